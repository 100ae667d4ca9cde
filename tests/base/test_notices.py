"""A notice is a string that keeps its code: between processes, on disk, and from a release's plain text."""

import copy
import json
import pickle
from dataclasses import replace

import pytest

from cfdsah import Air, Case, Notice, generate_study, open_study
from cfdsah.base.notices import Note, notices_in, row_warning
from cfdsah.shapes import Square
from cfdsah.solution import Solution
from cfdsah.sweep.store.layout import Layout
from cfdsah.sweep.store.outcomes import read_outcome, record_outcome, was_killed
from cfdsah.sweep.store.plan import load_plan

NOTE = Note("it stalled", "", "it was retried", row_warning("y-plus", "y+ is 3; refine"))


@pytest.mark.parametrize("carry", [copy.deepcopy, lambda note: pickle.loads(pickle.dumps(note))])
def test_a_note_is_its_text_and_keeps_its_notices_in_a_copy(carry):
    note = carry(NOTE)
    assert note == "it stalled; it was retried; warning: y+ is 3; refine"
    assert [(each.code, each.severity, each.text) for each in note.notices] == [
        ("remark", "note", "it stalled; it was retried"),
        ("y-plus", "warning", "y+ is 3; refine"),
    ]


def test_a_release_s_plain_note_is_split_and_given_codes():
    remarks = {
        "killed": "simpleFoam failed: it was killed; try again",
        "edited": "warning: 0/U, 0/T changed after the case was written",
        "wall": "warning: set [wall] heating",
        "gci": "Nu_gci: no bound; refine",
        "not-corrected": "not corrected: no atlas",
    }
    found = notices_in("; ".join(remarks.values()))
    assert {each.code: each for each in found} == remarks
    assert found[1].about == ("0/U", "0/T")


def test_a_folder_keeps_the_codes_whatever_the_wording(tmp_path):
    generate_study([Case(Square(P_e=8, e_D=0.04), 9000, air=Air(prandtl=7.1))], tmp_path)
    assert [each.code for each in open_study(tmp_path).warnings] == ["unusual"]
    layout = Layout.of_study(tmp_path)
    ended, other = load_plan(layout).jobs.values()
    failure = Solution("failed", None, 0, 0, 0.0, Notice("killed", "it is gone", "note"))
    record_outcome(layout, ended, failure, None, 1)
    record_outcome(layout, other, replace(failure, note=NOTE), None, 1)
    assert (was_killed(layout, ended.key), was_killed(layout, other.key)) == (True, False)
    assert [each.code for each in read_outcome(layout, other.key).solution.note.notices] == [
        "remark",
        "y-plus",
    ]
    assert json.loads(layout.outcome(other.key).read_text())["solution"]["note"] == NOTE
