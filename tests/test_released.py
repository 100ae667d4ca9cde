"""`released.json` lists every public name of release 0.1.0, with its arguments. Never make it anew."""

import enum
import importlib
import inspect
import json
from pathlib import Path

import pytest

RELEASED = json.loads(Path(__file__).with_name("released.json").read_text())


def arguments_of(thing):
    return list(inspect.signature(thing).parameters.values())


@pytest.mark.parametrize("module", RELEASED)
def test_a_released_module_keeps_its_names_and_their_arguments(module):
    found = importlib.import_module(module)
    for name, released in RELEASED[module].items():
        thing = found
        for part in name.split("."):
            thing = getattr(thing, part)
        # An enumeration's arguments are Python's own, and differ between its versions.
        if released is not None and not isinstance(thing, enum.EnumType):
            now = arguments_of(thing)
            by_place = [each.name for each in now if each.kind < each.VAR_POSITIONAL]
            assert set(released) <= {each.name for each in now}, name
            kept = [each for each in by_place if each in released]
            assert by_place[: len(kept)] == released[: len(kept)], name
            assert all(each.default is not each.empty for each in now if each.name not in released), name


def test_a_moved_module_is_the_same_module_under_either_name():
    from cfdsah.sweep import locks
    from cfdsah.sweep.store import locks as moved

    assert locks is moved
