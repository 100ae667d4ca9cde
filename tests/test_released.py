"""The public names of each release, with their arguments. Never make these files anew.

`released.json` holds every name of the first release. `released-2.json` holds what the second listed in an
`__all__` or in its manual, and `released-2-options.json` its commands. Both releases call themselves 0.1.0.
"""

import enum
import importlib
import inspect
import json
import re
from pathlib import Path

import pytest

import cfdsah
from cfdsah.cli.app import main

FIRST, SECOND, OPTIONS = (
    json.loads(Path(__file__).with_name(f"released{part}.json").read_text())
    for part in ("", "-2", "-2-options")
)
RELEASES = {"first": FIRST, "second": SECOND}


def arguments_of(thing):
    return list(inspect.signature(thing).parameters.values())


@pytest.mark.parametrize(
    ("release", "module"), [(name, each) for name in RELEASES for each in RELEASES[name]]
)
def test_a_released_module_keeps_its_names_and_their_arguments(release, module):
    found = importlib.import_module(module)
    for name, released in RELEASES[release][module].items():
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


def test_a_moved_package_loads_none_of_its_modules_a_second_time():
    from cfdsah.study.shapes.sections import Square

    assert Square is cfdsah.shapes.Square is cfdsah.study.shapes.Square is cfdsah.shapes.SHAPES["square"]
    assert cfdsah.errors.InputError is cfdsah.InputError
    with pytest.raises(ModuleNotFoundError):
        importlib.import_module("cfdsah.study.shapes.absent")


@pytest.mark.parametrize("command", OPTIONS)
def test_a_released_command_keeps_its_options(command, capsys):
    with pytest.raises(SystemExit) as end:
        main([command, "--help"])
    assert end.value.code == 0
    assert set(OPTIONS[command]) <= set(re.findall(r"--?\w[\w-]*", capsys.readouterr().out))


def test_the_citation_names_this_version_which_no_release_has_used():
    citation = (Path(__file__).parents[1] / "CITATION.cff").read_text(encoding="utf-8")
    assert re.findall(r"(?m)^version: (.*)", citation) == [cfdsah.__version__] != ["0.1.0"]


def test_a_name_that_left_its_package_is_the_same_thing_in_either():
    from cfdsah.correlations.fitting import fit as module

    from cfdsah import collector, correlations, fitting, rig

    assert correlations.fit is fitting.fit is module.fit is cfdsah.fit
    assert collector.reduce_rig is rig.reduce_rig
