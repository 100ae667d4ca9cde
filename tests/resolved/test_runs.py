"""Turbulent runs in a study folder: repeatable, resumable, and frank about what they are."""

import csv
import os
import signal
import subprocess
import sys
import time
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from cfdsah import sweep
from cfdsah.errors import InputError
from cfdsah.resolved.run import checkpoints
from cfdsah.resolved.run.solve import solve_case
from cfdsah.resolved.setup.cost import cost_of
from cfdsah.shapes import Circular, Dimple, Pin, Square, V, Wavy
from cfdsah.study import Case, Duct, Lengths, MeshSettings, Model, Wall
from cfdsah.sweep.run.progress import Forecast
from cfdsah.sweep.store.job import Job
from cfdsah.sweep.store.layout import Layout

STUDY = """
duct = { width_mm = inf, height_mm = 25 }
model = { turbulence = "resolved" }
mesh = { resolution = "coarse", refinement = 0.6, box = 0.5 }
solver = { sampling_error = 0.3, checkpoint_seconds = 0.1 }
sweep = [{ rib = "square", Re = 5000, P_e = 8, e_D = 0.08 }]
"""


@pytest.fixture(scope="module")
def unbroken(tiny, tmp_path_factory):
    return solve_case(tiny(), tmp_path_factory.mktemp("unbroken"))


@pytest.fixture(autouse=True)
def heeding_ctrl_c():
    """A shell makes its background jobs ignore it."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


def interrupted(case, folder, monkeypatch, steps):
    """Stop a run by a signal in the middle of a step."""
    from cfdsah.resolved.scheme.flow import Flow

    project, calls = Flow._project, iter(range(10**9))

    def counting(*arguments, **keywords):
        if next(calls) == 2 * steps + 1:
            signal.raise_signal(signal.SIGINT)
        project(*arguments, **keywords)

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(Flow, "_project", counting)
        solve_case(case, folder)


def test_a_resumed_run_equals_an_unbroken_one(tiny, unbroken, tmp_path, monkeypatch):
    assert unbroken.measurements.sampling.turbulent
    for steps in (7, 380, 200):
        interrupted(tiny(), tmp_path, monkeypatch, steps)
    resumed = solve_case(tiny(), tmp_path, threads=2)
    assert replace(resumed, seconds=0) == replace(unbroken, seconds=0)
    assert not list(tmp_path.glob("checkpoint.*"))


def test_a_resumed_run_counts_the_time_of_its_earlier_stretches(tiny, tmp_path, monkeypatch):
    """`--hours` and the pace of later plans rest on it."""
    interrupted(tiny(), tmp_path, monkeypatch, 7)
    path = tmp_path / "checkpoint.1.npz"
    arrays, identity = checkpoints.read_arrays(path), str(np.load(path)["identity"])
    assert arrays["seconds"] > 0
    checkpoints.write_arrays(path, arrays | {"seconds": np.array(1e6)}, identity)
    interrupted(tiny(), tmp_path, monkeypatch, 7)
    assert solve_case(tiny(), tmp_path).seconds == approx(1e6, rel=0.01)


@pytest.mark.parametrize("damage", ["cut off", "one byte", "empty", "of another case"])
def test_a_damaged_checkpoint_costs_only_the_time_since_the_one_before(tiny, tmp_path, monkeypatch, damage):
    for steps in (10, 10):
        interrupted(tiny(), tmp_path, monkeypatch, steps)
    newest, content = tmp_path / "checkpoint.2.npz", (tmp_path / "checkpoint.2.npz").read_bytes()
    expected, middle = checkpoints.read_arrays(newest), len(content) // 2
    spoiled = {"cut off": content[:middle], "one byte": content[:middle] + b"?" + content[middle + 1 :]}
    newest.write_bytes(spoiled.get(damage, b""))
    if damage == "of another case":
        checkpoints.write_arrays(newest, expected, "another")
    interrupted(tiny(), tmp_path, monkeypatch, 10)
    assert (tmp_path / "damaged.checkpoint.2.npz").exists()
    assert (checkpoints.read_arrays(newest)["state"] == expected["state"]).all()


def test_another_seed_gives_other_digits_within_the_intervals(tiny, unbroken, tmp_path):
    one, other = unbroken.measurements, solve_case(tiny(seed=1), tmp_path).measurements
    assert one.pressure_gradient != other.pressure_gradient
    bound = one.sampling.pressure_gradient + other.sampling.pressure_gradient
    assert one.pressure_gradient == approx(other.pressure_gradient, rel=bound)
    assert max(one.mass_imbalance, one.force_imbalance, one.heat_imbalance) < 1e-3


def test_a_run_that_is_cut_short_is_unconverged(tiny, tmp_path):
    solution = solve_case(tiny(max_iterations=20), tmp_path)
    assert (solution.status, solution.iterations) == ("unconverged", 20)
    assert "raise [solver] max_iterations" in solution.note


def test_turbulence_that_dies_says_so_and_gives_the_laminar_result(resolved, tmp_path):
    (row,) = sweep.run_study(
        [resolved(Re=1200, resolution="coarse", refinement=0.7, box=0.25)], tmp_path
    ).rows
    assert (row["status"], row["f"] * 1200) == ("converged", approx(24, rel=0.01))
    assert "the turbulence died" in row["note"]


def test_the_time_left_counts_down_within_a_case_and_never_ends_before_it(tiny, tmp_path):
    case, layout = tiny(), Layout.for_output(tmp_path)
    job = Job.of(case, 1, "any", 100.0)
    (folder := layout.cases / job.key).mkdir(parents=True)
    (folder / "progress.txt").write_text("under way")

    def left(*rungs):
        rows = [f"0,{rung},1,1,1" for rung in rungs]
        (folder / "history.csv").write_text("\n".join(["time,grid,f,Nu,Nu_isothermal", *rows]))
        return Forecast({job.key: job}).progress(1, layout, [job.key]).seconds_left

    # A sample of the final grid costs more than one of the first.
    assert left() == 100 > left(*[0] * 10) > left(*[2] * 10) > left(*[2] * 20) > left(*[2] * 10_000) > 0
    assert left("damaged") == 100


def test_a_killed_study_resumes_to_the_same_digits_without_openfoam(cli, unbroken, tmp_path):
    study, out = tmp_path / "study.toml", tmp_path / "out"
    study.write_text(STUDY)
    bare = os.environ | {"PATH": "/nowhere"}
    assert "Estimated time" in cli("run", study, "-o", out, "--dry-run").stdout
    command = [sys.executable, "-m", "cfdsah", "run", study, "-o", out, "-j", "1"]
    with subprocess.Popen(command, env=bare, start_new_session=True, stderr=subprocess.DEVNULL) as process:
        try:
            awaited = ("cases/square*/progress.txt", "cases/square*/checkpoint.*")
            while not all(list(out.glob(pattern)) for pattern in awaited) and process.poll() is None:
                time.sleep(0.01)
            os.killpg(process.pid, signal.SIGSTOP)
            (means,) = sweep.study_status(out).simulations.means
        finally:
            os.killpg(process.pid, signal.SIGKILL)
    assert "Nu" in means
    done = cli("run", study, "-o", out, env=bare)
    assert done.returncode == 0, done.stderr
    (result,) = sweep.open_study(out).cases
    assert result.solution.measurements == unbroken.measurements
    (row,) = csv.DictReader((out / "results.csv").read_text(encoding="utf-8").splitlines())
    assert 0 < float(row["f_sampling"]) < 0.3
    assert float(row["Nu_isothermal"]) > float(row["Nu"]) > float(row["Nu_smooth"])


@pytest.mark.parametrize(
    ("change", "remedy"),
    [
        ({"wall": Wall("conducting")}, 'use heating = "isothermal"'),
        ({"duct": Duct(side_walls=True), "shape": Dimple(P_e=8, e_D=0.04)}, "remove side_walls"),
        ({"duct": Duct(side_walls=True), "shape": Pin(P_e=8, e_D=0.04)}, "remove side_walls"),
        ({"duct": Duct(rough_sides=3), "shape": V(P_e=8, e_D=0.04, W_w=6)}, "use rough_sides = 1"),
        ({"duct": Duct(lengths=Lengths(0.1, 0.2, 0.1))}, "remove entry_mm"),
        ({"shape": Wavy(P_e=8, e_D=0.04), "wall": Wall(heated_ribs=False)}, "remove heated_ribs"),
        ({"shape": Square(P_e=0.9, e_D=0.04)}, "overlap"),
        ({"Re": 80_000}, 'hours on one core.*resolution = "coarse", for about'),
        ({"Re": 1e7}, "GB.*Lower Re"),
    ],
)
def test_what_cannot_be_done_is_refused_with_the_nearest_thing_that_can(resolved, tmp_path, change, remedy):
    case = replace(resolved(Square(P_e=8, e_D=0.04), 10_000), **change)
    with pytest.raises(InputError, match=remedy):
        sweep.generate_study([case], tmp_path / "out")
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize(("box", "measured_peak"), [(1, 352e6), (2, 619e6)])
def test_the_memory_estimate_covers_a_whole_process(box, measured_peak):
    case = Case(Circular(P_e=12, e_D=0.055), 6000, mesh=MeshSettings(box=box), model=Model("resolved"))
    assert measured_peak < cost_of(case).memory < 2 * measured_peak


def test_kernels_are_cached_for_each_processor_and_never_in_the_package(tmp_path):
    probe = "from cfdsah.resolved.scheme import compiled, periodic; "
    probe += "print(compiled.kernel_folder(), periodic.wrap.stats.cache_path)"

    def ask(cache, prelude=""):
        environment = os.environ | {"XDG_CACHE_HOME": str(cache)}
        return subprocess.check_output(
            [sys.executable, "-c", prelude + probe], env=environment, text=True
        ).split()

    folder, used = ask(tmp_path)
    assert used.startswith(folder) and folder.startswith(str(tmp_path))
    assert (
        ask(tmp_path, "import llvmlite.binding as b; b.get_host_cpu_name = lambda: 'another'; ")[0] != folder
    )
    (tmp_path / "file").touch()
    assert ask(tmp_path / "file") == ["None", "None"]


@pytest.mark.parametrize("damage", ["empty", "one byte", "empty index", "no room"])
def test_a_damaged_or_full_cache_costs_only_a_compilation(tmp_path, damage):
    probe = """
import numpy as np
from cfdsah.resolved.scheme.periodic import wrap
field = np.arange(192, dtype=np.float32)
wrap(field, (64, 16, 2, 2), 0)
print(field[79], len(wrap.stats.cache_hits))
"""

    def ask(prelude=""):
        environment = os.environ | {"XDG_CACHE_HOME": str(tmp_path)}
        return subprocess.check_output([sys.executable, "-c", prelude + probe], env=environment, text=True)

    if damage == "no room":
        assert ask("import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (99, 99))") == "81.0 0\n"
        return
    ask()
    (path,) = tmp_path.rglob("*.nbi" if "index" in damage else "*.nbc")
    content = bytearray(path.read_bytes())
    content[len(content) // 2] ^= 1
    path.write_bytes(content if damage == "one byte" else b"")
    assert (ask(), ask()) == ("81.0 0\n", "81.0 1\n")
