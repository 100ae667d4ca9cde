"""Any file gives a result or a refusal, within a cap on time and memory.

Each fuzzer is a child process with limits, which prints each seed before it tries it.
"""

import contextlib
import random
import resource
import runpy
import signal
import subprocess
import sys
import warnings
from pathlib import Path

import pytest

MOST_BYTES, MOST_SECONDS = 2_000_000_000, 10
"""Of address space, and of CPU time for one file."""
TOKENS = [
    "", "0", "-1", "1e308", "1e-320", "1e999", "0e999999999", "3,000", "1.000", "NaN", "#DIV/0!", "4%",
    "30°", "°F", "K", "m", "-", "kg/hr", "(torr)", "Re", "Nu", "f", "X", "Y", "P/e=8", "=", "T_in",
    "u_T_in", "Tp1", "dp_o", "v (m/s)", "f_Darcy", "rib", "status", "note", "wall", "Pr", "series", "Total",
    "SD", "Units", "#", '"', "P1", "P1 - Re", "x1000", "²", "٣", "\u202e", "9" * 400, "(" * 400,
    "a=1 " * 100, "Nu_corrected", "warning: a",
]  # fmt: skip
FLOODS = [b",", b"\n", b'"', b" ", b"1", b"a,", b"(", b"1,2\n", b"a=1\n", b"P1 - ", b"\xff", b"a,b\n"]


def damaged_cells(pick, rows):
    rows = [list(row) for row in rows]
    for _ in range(pick.randrange(5)):
        down, token = pick.choice([0, 1, 2, pick.randrange(99)]) % len(rows), pick.choice(TOKENS)
        across = pick.randrange(len(rows[down]) + 1)
        match pick.randrange(6):
            case 0:
                rows.insert(down, pick.choices(TOKENS, k=len(rows[-1])))
            case 1:
                rows = rows[: down + 1 + pick.randrange(4)]
            case 2:
                rows[down:] = [[*row[:across], token, *row[across + 1 :]] for row in rows[down:]]
            case 3:
                rows = [[*row, *row[across : across + 1]] for row in rows]
            case _:
                rows[down][across : across + 1] = [token]
    return rows


def damaged_bytes(pick, content):
    at = pick.randrange(len(content) + 1)
    flood = pick.choice(FLOODS) * pick.choice([1, 30, 3000, 30_000])
    return pick.choice(
        [
            content[:at],
            content[:at] + flood + content[at:],
            content[:at] + pick.randbytes(4) + content[at + 4 :],
        ]
    )


def fuzz(path, count):
    from cfdsah.errors import InputError
    from cfdsah.fitting import fit_together
    from cfdsah.rig import reduce_rig

    here = Path(__file__).parent
    writers, layouts = (runpy.run_path(here / name) for name in ("conftest.py", "test_random_layouts.py"))
    resource.setrlimit(resource.RLIMIT_AS, (MOST_BYTES, MOST_BYTES))
    warnings.simplefilter("error", RuntimeWarning)
    results = 0
    for seed in range(count):
        print("seed", seed, flush=True)
        pick = random.Random(seed)
        kind = pick.choice(["RIG", "FIT"])
        rows, form, merges = layouts["random_file"](
            seed, lambda *made, **_: made, layouts[kind], layouts[f"{kind}_GROUPS"]
        )
        content = writers[f"as_{form}"](damaged_cells(pick, rows), merges)
        path.write_bytes(damaged_bytes(pick, content) if pick.random() < 0.3 else content)
        signal.setitimer(signal.ITIMER_PROF, MOST_SECONDS)
        with contextlib.suppress(InputError):
            if kind == "RIG":
                numbers = reduce_rig(path).columns["Nu"]
            else:
                numbers = fit_together(path, skip_bad_rows=seed % 2 == 0).fits[0].predicted
            assert all(0 < each < float("inf") for each in numbers)
            results += 1
    assert 0.1 * count < results < 0.9 * count


@pytest.mark.parametrize("count", [300, pytest.param(4000, marks=pytest.mark.slow)])
def test_any_damaged_table_gives_a_result_or_a_refusal(tmp_path, count):
    program = [sys.executable, __file__, tmp_path / "table", str(count)]
    done = subprocess.run(program, capture_output=True, text=True, check=False)
    assert done.returncode == 0, (done.stdout[-12:], done.stderr[-3000:])


if __name__ == "__main__":
    fuzz(Path(sys.argv[1]), int(sys.argv[2]))
