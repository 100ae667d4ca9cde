"""docs/study-file.md describes the study file as it is."""

import re
import tomllib
from pathlib import Path
from typing import get_args

import pytest

from cfdsah.study import load_study
from cfdsah.study.schema import TABLES
from cfdsah.study.settings import Turbulence

PAGE = (Path(__file__).parents[2] / "docs/study-file.md").read_text(encoding="utf-8")


def test_the_example_gives_the_cases_that_the_page_says(tmp_path):
    (tmp_path / "study.toml").write_text(re.search(r"(?s)```toml\n(.*?)```", PAGE)[1])
    assert f"asks for {len(load_study(tmp_path).cases)} cases" in PAGE


@pytest.mark.parametrize("table", ["duct", "air", "model", "mesh", "solver"])
def test_every_key_is_listed_with_its_default(table):
    section = PAGE.split(f"### `[{table}]`")[1].split("###")[0]
    for key, field in TABLES[table].model_fields.items():
        default = re.search(rf"`{key}`[^|\n]*\| `?([^`,|]+)", section)[1].strip()
        stated = None if default == "none" else tomllib.loads(f"value = {default}")["value"]
        assert (() if stated == {} else stated) == field.default


def test_every_model_is_listed():
    assert [model for model in get_args(Turbulence) if f"| `{model}` |" not in PAGE] == []
