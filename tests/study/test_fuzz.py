"""Any study file gives a study or a refusal, within a cap on time and memory.

The fuzzer is a child process with limits, which prints each seed before it tries it.
"""

import contextlib
import dataclasses
import random
import resource
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from cfdsah.errors import InputError
from cfdsah.shapes import SHAPES
from cfdsah.study import load_study
from cfdsah.study.schema import TABLES

MOST_BYTES, MOST_SECONDS = 1_500_000_000, 10
"""Of address space, and of CPU time for one file."""
SWEEP = '[[sweep]]\nrib = "square"\nRe = [6000, 15000]\nP_e = 8\ne_D = 0.043\n'
VALUES = [
    "0", "1", "2", "-1", "0.5", "30", "1e308", "1e-320", "inf", "-inf", "nan", "9" * 400, "0x" + "f" * 5000,
    "true", '""', '"resolved"', '"conducting"', '"\\u0000"', '"' + "a" * 5000 + '"', "[]", "[[]]", "[1, 2]",
    '[1, "a"]', "{}", "{min = 1, max = 2}", "[{a = 1}]", "2025-01-02", "10:00:00",
    "[[0, 0], [0, 1], [1, 0]]", "[[0, 0], [0, 0]]", "[[[0, 0], [1, 1]]]", "[[0, 0], [1e308, 1], [1, 0]]",
    "[" * 300 + "]" * 300, "{a = " * 200 + "1" + "}" * 200, "1,5", "3 000", "8..12", "5 mm",
]  # fmt: skip
FLOODS = [
    "a.",
    '"a".',
    "a . ",
    "[",
    "{a=",
    '"',
    '\\"',
    "'",
    "#",
    " ",
    "\n",
    "1",
    "1,",
    "=",
    "a=1\n",
    "[[sweep]]\n",
]


def random_study(pick):
    name, shape = pick.choice(list(SHAPES.items()))
    tables = {"[[sweep]]": {"rib": f'"{name}"', "Re": "9000", "P_e": "10", "e_D": "0.04"}}
    keys = {f"[{table}]": list(model.model_fields) for table, model in TABLES.items()}
    keys["[[sweep]]"] = ["rib", "Re", *(field.name for field in dataclasses.fields(shape))]
    for _ in range(pick.randrange(4)):
        table = pick.choice([*keys, *["[[sweep]]"] * 5])
        tables.setdefault(table, {})[pick.choice(keys[table])] = pick.choice(VALUES)
    lines = [[table, *(f"{key} = {value}" for key, value in own.items())] for table, own in tables.items()]
    text = "".join(f"{line}\n" for each in lines for line in each)
    at, flood = pick.randrange(len(text)), pick.choice(FLOODS) * pick.choice([1, 20, 1000, 50_000])
    return pick.choice([text, text, text, text[:at], text[:at] + flood + text[at:], text + flood + "a = 1"])


def fuzz(path, count):
    resource.setrlimit(resource.RLIMIT_AS, (MOST_BYTES, MOST_BYTES))
    studies = 0
    for seed in range(count):
        print("seed", seed, flush=True)
        path.write_text(random_study(random.Random(seed)))
        signal.setitimer(signal.ITIMER_PROF, MOST_SECONDS)
        with contextlib.suppress(InputError):
            studies += len(load_study(path).cases) > 0
    assert 0.05 * count < studies < 0.9 * count


@pytest.mark.parametrize("count", [1000, pytest.param(20_000, marks=pytest.mark.slow)])
def test_any_damaged_study_gives_a_study_or_a_refusal(tmp_path, count):
    program = [sys.executable, __file__, tmp_path / "study.toml", str(count)]
    done = subprocess.run(program, capture_output=True, text=True, check=False)
    assert done.returncode == 0, (done.stdout[-12:], done.stderr[-3000:])


@pytest.mark.parametrize("line", ["{} = 1", "[{}]", "x = {{{} = 1}}", 'x = {{y = """\n""", {} = 1}}'])
@pytest.mark.parametrize("part", ["a", ' "a.b" ', "'#'", "1"])
def test_an_overlong_key_is_refused_with_its_line(tmp_path, line, part):
    (tmp_path / "study.toml").write_text(SWEEP + line.format(".".join([part] * 40)))
    with pytest.raises(
        InputError, match=rf"line {6 + line.count(chr(10))}: the key `.{{,40}}\.\.\.` is too long"
    ):
        load_study(tmp_path / "study.toml")


def test_dots_in_numbers_keys_and_comments_are_no_overlong_key(tmp_path):
    pitches = ",".join(f"{n}.5" for n in range(4, 44))
    text = "duct.width_mm = 200\n# v1.2.3 " + "." * 80 + "\n" + SWEEP.replace("8", f"[{pitches}]")
    (tmp_path / "study.toml").write_text(text)
    assert len(load_study(tmp_path / "study.toml").cases) == 80


if __name__ == "__main__":
    fuzz(Path(sys.argv[1]), int(sys.argv[2]))
