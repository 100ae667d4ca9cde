import csv
import io
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from cfdsah.base.files import write_text
from cfdsah.errors import InputError
from cfdsah.tables import format_csv


def test_numbers_stay_numbers_and_unknown_values_are_empty():
    row = {"a": -15.0, "b": np.float64(0.043), "c": np.int64(7), "d": None, "e": math.nan, "g": "x, y"}
    assert format_csv(list("abcdefg"), [row]) == 'a,b,c,d,e,f,g\n-15,0.043,7,,,,"x, y"\n'


@given(st.text(alphabet='=+-@ \t\r\n;,"a1(', max_size=12))
def test_no_text_starts_a_formula_whichever_separator_opens_the_file(text):
    written = format_csv([text, "b"], [{text: text, "b": text}])
    for separator in ",;\t":
        cells = [cell for row in csv.reader(io.StringIO(written), delimiter=separator) for cell in row]
        assert not any(cell.lstrip().startswith(("=", "+", "-", "@")) for cell in cells)


@given(st.floats(allow_nan=False))
def test_a_number_keeps_every_digit(value):
    assert float(format_csv(["x"], [{"x": value}]).split()[1]) == value


def test_writing_makes_folders_and_leaves_no_draft(tmp_path):
    write_text(tmp_path / "new é" / "a.csv", "θ\n")
    assert [(path.name, path.read_bytes()) for path in (tmp_path / "new é").iterdir()] == [
        ("a.csv", "θ\n".encode())
    ]


def test_a_place_that_cannot_be_written_is_named(tmp_path):
    with pytest.raises(InputError, match="cannot be written"):
        write_text(tmp_path, "text")
