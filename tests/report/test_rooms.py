"""The rooms of `report` import one way."""

import re
from pathlib import Path

import pytest

import cfdsah.report

ROOMS = ["summary", "geometry", "figures", "fields", "paper", "page"]


@pytest.mark.parametrize("room", ROOMS)
def test_a_room_imports_only_from_those_before_it(room):
    files = list(Path(cfdsah.report.__file__).with_name(room).glob("*.py"))
    used = {
        name for path in files for name in re.findall(r"from cfdsah\.report\.(\w+)", path.read_text("utf-8"))
    }
    assert files and used.isdisjoint(ROOMS[ROOMS.index(room) + 1 :])
