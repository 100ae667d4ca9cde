import json
import multiprocessing
import os
import shutil
import signal
import time

from cfdsah.sweep.store import locks

FORK = multiprocessing.get_context("fork")


def die_holding(folder, key="case"):
    def hold():
        assert locks.acquire(folder, key)
        os.kill(os.getpid(), signal.SIGKILL)

    process = FORK.Process(target=hold)
    process.start()
    process.join()
    assert process.exitcode == -signal.SIGKILL


def from_another_host(folder, age, **more):
    path = folder / "case.1"
    path.write_text(
        json.dumps({"format": 1, "host": "node7", "machine": "other", "pid": os.getpid(), **more})
    )
    os.utime(path, (time.time() - age,) * 2)


def test_a_lock_has_one_owner_until_it_is_released(tmp_path):
    lock = locks.acquire(tmp_path, "case_eD0.04")
    assert locks.acquire(tmp_path, "case_eD0.04") is None
    assert locks.held_keys(tmp_path) == {"case_eD0.04"}
    lock.release()
    assert locks.held_keys(tmp_path) == set()
    assert locks.acquire(tmp_path, "case_eD0.04")


def test_a_killed_owners_lock_is_recovered_at_once(tmp_path):
    for _ in range(3):
        die_holding(tmp_path)
        assert locks.held_keys(tmp_path) == set()
    assert locks.acquire(tmp_path, "case")
    assert locks.acquire(tmp_path, "case") is None


def test_another_hosts_lock_lasts_as_long_as_its_lease(tmp_path):
    from_another_host(tmp_path, age=locks.LEASE_SECONDS / 2)
    assert locks.acquire(tmp_path, "case") is None
    from_another_host(tmp_path, age=locks.LEASE_SECONDS + 5)
    assert locks.acquire(tmp_path, "case")


def test_an_owner_that_was_taken_for_dead_learns_of_it(tmp_path, monkeypatch):
    silent = locks.acquire(tmp_path, "case")
    os.utime(silent.path, (0, 0))
    monkeypatch.setattr(locks, "_machine", lambda: "another host")
    heir = locks.acquire(tmp_path, "case")
    assert heir.renew()
    assert not silent.renew()
    silent.release()
    assert locks.acquire(tmp_path, "case") is None


def test_a_requeued_task_takes_over_from_itself_but_not_from_another(tmp_path, monkeypatch):
    from_another_host(tmp_path, age=0, slurm_task={"job": "site 12", "restarts": 0})
    monkeypatch.setenv("SLURM_CLUSTER_NAME", "site")
    monkeypatch.setenv("SLURM_RESTART_COUNT", "1")
    monkeypatch.setenv("SLURM_JOB_ID", "13")
    assert locks.acquire(tmp_path, "case") is None
    monkeypatch.setenv("SLURM_JOB_ID", "12")
    assert locks.acquire(tmp_path, "case")


def test_a_lock_that_was_never_signed_is_recovered(tmp_path):
    (tmp_path / "case.1").touch()
    os.utime(tmp_path / "case.1", (time.time() - 30,) * 2)
    assert locks.acquire(tmp_path, "case")


def test_a_copy_of_a_folder_is_not_held_by_the_originals_run(tmp_path):
    (tmp_path / "original").mkdir()
    assert locks.acquire(tmp_path / "original", "case")
    assert locks.acquire(shutil.copytree(tmp_path / "original", tmp_path / "copy"), "case")


def test_racing_heirs_never_hold_a_lock_together(tmp_path):
    folder, inside, turns = tmp_path / "locks", tmp_path / "inside", 25
    folder.mkdir()
    die_holding(folder)

    def contend():
        for turn in range(turns):
            while not (lock := locks.acquire(folder, "case")):
                time.sleep(0.001)
            inside.mkdir()
            time.sleep(0.001)
            inside.rmdir()
            if turn < turns - 1:  # the last one ends with the lock in hand
                lock.release()

    rivals = [FORK.Process(target=contend) for _ in range(4)]
    for rival in rivals:
        rival.start()
    for rival in rivals:
        rival.join()
    assert [rival.exitcode for rival in rivals] == [0] * 4
