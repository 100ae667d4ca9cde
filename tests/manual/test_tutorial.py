"""docs/tutorial.md works as written: its files, commands and Python are taken from the page."""

import contextlib
import csv
import json
import math
import re
import shlex
from pathlib import Path
from types import SimpleNamespace

import pytest
from pytest import approx

PAGE = (Path(__file__).parents[2] / "docs/tutorial.md").read_text(encoding="utf-8")
NUMBER = re.compile(r"(?<![\w.])\d+(?:\.\d+)?(?!\w)")


def lines_of(language):
    return "".join(re.findall(rf"(?s)```{language}\n(.*?)```", PAGE)).splitlines()


def rows_of(path):
    return list(csv.DictReader(path.read_text(encoding="utf-8").splitlines()))


def printed(tutorial, label):
    return float(re.search(rf"(?m)^ +{label} +([\d.]+)", tutorial.output)[1])


@pytest.fixture(scope="module")
def tutorial(toolchain, cli, tmp_path_factory):
    folder, output = tmp_path_factory.mktemp("tutorial"), ""
    for name, text in re.findall(r"(?s)Save this as `(.*?)`.*?```toml\n(.*?)```", PAGE):
        (folder / name).write_text(text)
    for line in lines_of("sh"):
        program, *arguments = shlex.split(line)
        done = cli(*arguments, cwd=folder)
        assert (program, done.returncode) == ("cfdsah", 0), done.stderr
        output += done.stdout
    return SimpleNamespace(folder=folder, output=output)


def test_the_page_quotes_what_the_commands_print(tutorial):
    def parts(line):
        return NUMBER.sub("#", line).split(), [float(number) for number in NUMBER.findall(line)]

    output = [parts(line) for line in tutorial.output.splitlines()]
    quoted = [parts(line) for line in lines_of("text") if line != "..."]
    assert quoted
    for words, numbers in quoted:
        assert (words, approx(numbers, rel=0.05)) in output


def test_the_files_that_the_page_names_are_written(tutorial):
    assert len(list(tutorial.folder.glob("preview/*.png"))) == 4
    assert list(tutorial.folder.glob("out/report-figures/*.pdf"))
    assert all(
        (tutorial.folder / name).exists() for name in ("out/report.html", "parity.png", "grid/grid.csv")
    )


def test_Nu_on_the_plate_exceeds_that_on_the_wetted_area_by_the_ribs_surface(tutorial):
    added = 1 + 0.5 + math.hypot(1.5, 1) - 2
    for row in rows_of(tutorial.folder / "out/results.csv"):
        assert float(row["Nu"]) / float(row["Nu_wetted"]) == approx(1 + added / float(row["P_e"]), rel=1e-3)
        assert float(row["Nu"]) > float(row["Nu_smooth"]) and float(row["f"]) > float(row["f_smooth"])


def test_the_grid_uncertainty_is_as_small_as_the_page_says(tutorial):
    (row,) = rows_of(tutorial.folder / "grid/results.csv")
    assert 0 < float(row["Nu_gci"]) < 0.01 and 0 < float(row["f_gci"]) < 0.03


def test_the_design_uses_the_plates_Nu_and_fannings_f(tutorial, cli):
    """Its Nu and pressure drop follow from the simulated rows on either side of its Re."""
    line = next(line for line in lines_of("sh") if line.startswith("cfdsah design"))
    best = json.loads(cli(*shlex.split(line)[1:], "--json", cwd=tutorial.folder).stdout)
    rows = rows_of(tutorial.folder / "out/results.csv")
    low, high, _ = (row for row in rows if {n: float(row[n]) for n in ("P_e", "e_D")} == best["geometry"])
    share = math.log(best["Re"] / float(low["Re"])) / math.log(float(high["Re"]) / float(low["Re"]))
    names = "Nu_isothermal_corrected", "f_corrected"
    Nu, f = (float(low[name]) ** (1 - share) * float(high[name]) ** share for name in names)
    density, D = 1.155, 2 * 0.3 * 0.025 / 0.325  # air at 306 K
    velocity = best["mass_flow"] / (density * 0.3 * 0.025)
    assert best["in_range"] and best["Nu"] == approx(Nu, rel=0.05)
    assert best["pressure_drop"] == approx((4 * f * 1.5 / D + 1.5) * density * velocity**2 / 2, rel=0.05)


def test_python_gives_what_the_commands_gave(tutorial):
    names = {}
    with contextlib.chdir(tutorial.folder):
        exec("\n".join(lines_of("python")), names)
    assert names["heat"].formula in tutorial.output and names["friction"].formula in tutorial.output
    assert names["best"].efficiency == approx(printed(tutorial, "effective efficiency"), abs=1e-4)
    assert (tutorial.folder / "grid/report.html").exists()
