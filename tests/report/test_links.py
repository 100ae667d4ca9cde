"""Pages, pictures and exports replace a link, and leave what it points to alone."""

import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from cfdsah import sweep
from cfdsah.errors import InputError
from cfdsah.report import export_case, write_report
from cfdsah.report.preview import preview_study


@pytest.fixture
def out(tmp_path):
    return shutil.copytree(Path(__file__).parents[1] / "sweep" / "format-2", tmp_path / "out")


def test_no_file_of_collect_report_export_or_preview_is_written_through_a_link(out, tmp_path):
    (notes := tmp_path / "notes.txt").write_text("mine")
    (study := tmp_path / "study.toml").write_text('[[sweep]]\nrib = "smooth"\nRe = 9000')

    def write_all():
        export_case(out, sweep.collect_study(out).cases[1].name)
        write_report(out, details=0)
        list(preview_study(study, out))

    write_all()
    written = [path for path in (*out.iterdir(), *out.glob("report-figures/*")) if path.is_file()]
    assert {".csv", ".json", ".html", ".vtu", ".png"} <= {path.suffix for path in written}
    for path in written:
        path.unlink()
        path.symlink_to(notes)
    write_all()
    assert notes.read_text() == "mine"
    assert not any(path.is_symlink() for path in written)


def test_a_linked_folder_of_figures_is_refused_by_name(out, tmp_path):
    (out / "report-figures").symlink_to(tmp_path)
    with pytest.raises(InputError, match="report-figures is a link"):
        write_report(out, details=0)
    assert list(tmp_path.iterdir()) == [out]


def test_standard_output_is_still_written_to():
    script = "from cfdsah.base.files import write_text; write_text('/dev/fd/1', 'a')"
    assert subprocess.check_output([sys.executable, "-c", script]) == b"a"
