import json
import os
import random
import re
import shlex
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

pytestmark = pytest.mark.openfoam


def ribbed_case(bench):
    (case,) = (bench.out / "cases").glob("square*")
    return case


def first_iteration(bench):
    """Of the solver's last run."""
    return int(
        re.search(r"^Time = (\d+)", (ribbed_case(bench) / "log.periodicDuctFoam").read_text(), re.M)[1]
    )


def parent(pid):
    return int(Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[1])


def interrupt(bench, until, number=signal.SIGTERM):
    run = bench.start()
    until(bench.checkpoints)
    os.killpg(run.pid, number) if number == signal.SIGINT else run.send_signal(number)
    assert "resumes" in bench.finish(run, 128 + number)[1]
    assert not bench.solvers()
    with pytest.raises(ProcessLookupError):
        os.killpg(run.pid, 0)


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_stops_every_child_and_the_study_resumes_from_its_checkpoint(
    bench, until, as_unbroken, number
):
    interrupt(bench.long(), until, number)
    assert [row["status"] for row in bench.rows()] == ["pending"]
    reached = bench.checkpoints()[-1]
    bench.run()
    assert first_iteration(bench) > reached
    as_unbroken(bench)


def test_cancel_stops_a_local_run(bench, until):
    run = bench.long(iterations=1_000_000).start("-j", 2)
    until(bench.checkpoints)
    status = json.loads(bench.ask("status", "--json")[0])
    assert status["counts"]["running"] == 1
    assert status["simulations"]["seconds_left"] > 0
    assert "Stopped" in bench.ask("cancel")[0]
    assert not bench.solvers()
    bench.finish(run, 128 + signal.SIGTERM)


def test_sigkill_at_random_moments_loses_nothing(bench, until, as_unbroken):
    chance, kept = random.Random(4), {}
    bench.long()
    for moment in (
        bench.out.exists,
        bench.solvers,
        bench.solvers,
        bench.solvers,
        bench.solvers,
        bench.solvers,
    ):
        run = bench.start()
        until(lambda run=run, moment=moment: moment() or run.poll() is not None)
        time.sleep(chance.uniform(0, 0.5))
        if run.poll() is None:
            chance.choice([os.kill, os.killpg])(run.pid, signal.SIGKILL)
        run.communicate()
        until(lambda: not bench.solvers())
        assert kept.items() <= bench.stored().items()
        kept = bench.stored()
    bench.run()
    assert kept.items() <= bench.stored().items()
    as_unbroken(bench)


def test_a_solver_that_alone_is_told_to_stop_fails_no_case(bench, until):
    run = bench.long(iterations=1_000_000).start()
    until(bench.checkpoints)
    os.kill(bench.solvers()[0], signal.SIGTERM)
    bench.finish(run, 128 + signal.SIGTERM)
    assert [row["status"] for row in bench.rows()] == ["pending"]


def test_a_killed_worker_is_replaced(bench, until, as_unbroken):
    run = bench.long().start()
    until(bench.checkpoints)
    os.kill(parent(bench.solvers()[0]), signal.SIGKILL)
    bench.finish(run)
    as_unbroken(bench)


@pytest.mark.parametrize("ranks", [1, 2])
def test_a_solver_that_is_killed_from_outside_goes_on_from_its_checkpoint(bench, until, as_unbroken, ranks):
    run = bench.long().start("-j", 2, "--ranks", ranks)

    def saved(place):
        return {path.parent.name for path in bench.out.glob(f"cases/square*/{place}[1-9]*/whole")}

    # Each rank ends its checkpoint by itself, and on a busy machine one may lag by seconds.
    until(lambda: saved("processor0/") & saved("processor1/") if ranks > 1 else saved(""))
    os.kill(bench.solvers()[-1], signal.SIGKILL)
    bench.finish(run)
    assert first_iteration(bench) > 1
    assert as_unbroken(bench)["note"] == ""


@pytest.mark.parametrize("victim", [int, parent], ids=["solver", "worker"])
def test_a_case_that_keeps_being_killed_fails_and_the_next_run_goes_on_with_it(
    bench, until, as_unbroken, victim
):
    interrupt(bench.long(), until)
    reached = bench.checkpoints()[-1]
    limits = ribbed_case(bench) / "system" / "fvSolution"
    limits.write_text(re.sub(r"checkpointSeconds .*", "checkpointSeconds 1000;", limits.read_text()))
    run = bench.start()
    while until(lambda: run.poll() is not None or bench.solvers()) is not True:
        for pid in bench.solvers():
            os.kill(victim(pid), signal.SIGKILL)
            until(lambda pid=pid: pid not in bench.solvers())
    bench.finish(run, 1)
    assert "killed 3 times" in bench.rows()[0]["note"]
    bench.run()
    assert first_iteration(bench) > reached
    as_unbroken(bench)


def test_a_crash_fails_its_case_alone_and_a_retry_keeps_the_attempt(bench, until, as_unbroken):
    run = bench.long().start()
    until(bench.checkpoints)
    os.kill(bench.solvers()[0], signal.SIGSEGV)
    bench.finish(run, 1)
    assert [(row["status"], row["Nu"]) for row in bench.rows()] == [("failed", "")]
    status = json.loads(bench.ask("status", "--json")[0])
    assert status["simulations"]["finished"] == 2
    (failure,) = status["failures"]
    assert "signal 11" in failure["cause"]
    log = Path(failure["log"]).read_bytes()

    stored = bench.stored()
    bench.run(status=1)
    assert bench.stored() == stored
    bench.run("--retry")
    as_unbroken(bench)
    assert [path.read_bytes() for path in bench.out.glob("earlier/*/case/log.periodicDuctFoam")] == [log]


def test_divergence_is_a_failure_and_an_edited_dictionary_is_named(bench):
    bench.ribbed().finish(bench.launch("generate", bench.study, "-o", bench.out))
    properties = ribbed_case(bench) / "constant" / "transportProperties"
    properties.write_text(re.sub(r"(?m)^nu\s.*", "nu -1e-3;", properties.read_text()))
    bench.run(status=1)
    (row,) = bench.rows()
    assert (row["status"], row["Nu"], row["f"]) == ("failed", "", "")
    assert "diverged" in row["note"]
    assert "constant/transportProperties changed" in row["note"]


def test_cut_off_logs_and_fields_do_not_change_the_answer(bench, until, as_unbroken):
    interrupt(bench.long(), until)
    case = ribbed_case(bench)
    for path in (*case.glob("log.*"), case / str(bench.checkpoints()[-1]) / "U"):
        os.truncate(path, path.stat().st_size // 2)
    bench.run()
    as_unbroken(bench)


def test_two_runs_at_once_solve_each_case_once(bench):
    bench.ribbed([5000, 7000, 9000])
    for run in [bench.start("-j", 1), bench.start("-j", 1)]:
        assert "3 of 3 cases converged" in bench.finish(run)[0]
    assert [row["status"] for row in bench.rows()] == ["converged"] * 3
    assert [len(list(case.glob("log.periodicDuctFoam*"))) for case in (bench.out / "cases").iterdir()] == [
        1
    ] * 6


def test_a_full_disk_stops_the_run_and_fails_no_case(bench, as_unbroken):
    disk = bench.ribbed().study.parent / "disk"
    disk.mkdir()
    run = shlex.join([sys.executable, "-m", "cfdsah", "run", str(bench.study), "-o", "disk/out"])
    # A small disk of our own, which grows until the study fits.
    script = f"""
        mount -t tmpfs -o size=16k tmpfs disk || exit
        trap 'umount disk' EXIT
        for size in 16 150 400 600 750 900 1100 1400 100000; do
            mount -o remount,size=${{size}}k disk
            {run} > /dev/null; status=$?
            echo $status
            [ $status = 2 ] || break
        done
        cp -a disk/out out
    """
    # In a chroot, the propagation of / cannot be changed.
    private = ["unshare", "--mount", "--map-root-user" if os.geteuid() else "--propagation=unchanged"]
    ran = subprocess.run([*private, "bash", "-c", script], cwd=disk.parent, capture_output=True, text=True)
    *full, last = ran.stdout.split() or [ran.stderr]
    assert last == "0", ran.stderr
    assert len(full) >= 3
    assert ran.stderr.count("No space left on device") == len(full)
    as_unbroken(bench)


def test_a_damaged_case_folder_fails_alone(bench):
    bench.laminar([500, 1000]).finish(bench.launch("generate", bench.study, "-o", bench.out))
    (case,) = bench.out.glob("cases/smooth_Re500-*")
    (case / "log.checkMesh").mkdir()
    bench.run(status=1)
    assert [row["status"] for row in bench.rows()] == ["failed", "converged"]
