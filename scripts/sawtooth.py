"""Solve the saw-tooth matrix, narrow its bands from Re 6000 up, and write `cases/sawtooth-matrix` again.

The resolved runs are kept in its `resolved/`, so only the model's cases are solved again on another machine.
"""

import argparse
import json
import os
import shutil
import sys
from pathlib import Path

from cfdsah import sweep
from cfdsah.fitting import fit
from cfdsah.fitting.save import save_fit
from cfdsah.study import case_from_dict
from cfdsah.sweep.accuracy.reach import resolve
from cfdsah.sweep.store.layout import Layout
from cfdsah.validation.records import Records

CHECKOUT = Path(__file__).resolve().parents[1]
FOLDER = CHECKOUT / "cases" / "sawtooth-matrix"
RECORDS = Records(FOLDER / "resolved")
ACCURACY, LEAST_RE = 0.1, 6000
POWER, QUADRATIC = ["Re", "P_e", "e_D", "theta"], ["P_e"]
"""Singh's form."""


def with_stored_runs(results: sweep.StudyResults, cores: int) -> None:
    """A card may have solved them, and none is needed to read them."""
    stored = (case_from_dict(json.loads(path.read_bytes())["case"]) for path in RECORDS.folder.glob("*.json"))
    if cases := [case.on("cpu") for case in stored]:
        RECORDS.seed(Layout(results.path).verification)
        resolve(results, cases, "local", cores, True, lambda _: None)


def publish(work: Path) -> None:
    results, layout = sweep.collect_study(work), Layout(work)
    twins = [twin.case for each in results.cases for twin in each.twins]
    RECORDS.take_from(Layout(layout.verification), [twins])
    for path in (layout.table, layout.provenance):
        shutil.copyfile(path, FOLDER / path.name)
    for target in ("Nu", "f"):
        found = fit(FOLDER / layout.table.name, target, power=POWER, quadratic=QUADRATIC)
        save_fit(found, FOLDER / "correlation.json")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--hours", type=float, help="the most that all the resolved runs may take")
    parser.add_argument("--device", choices=("cpu", "gpu"))
    parser.add_argument(
        "--work", type=Path, default=CHECKOUT / "runs" / "sawtooth", help="the study's folder"
    )
    parser.add_argument("-j", "--jobs", type=int, default=os.cpu_count(), help="cores to use; all by default")
    given = parser.parse_args()
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    results = sweep.run_study(FOLDER / "study.toml", given.work, cores=given.jobs)
    with_stored_runs(results, given.jobs)
    names = [each.name for each in results.cases if each.case.Re >= LEAST_RE]
    try:
        missed = sweep.reach_accuracy(
            given.work, ACCURACY, hours=given.hours, names=names, device=given.device, cores=given.jobs,
            on_notice=print,
        ).missed  # fmt: skip
    except sweep.Stopped as stop:
        print("Stopped. The same command resumes.", file=sys.stderr)
        return stop.exit_status
    finally:
        publish(given.work)
    print(f"{len(names) - len(missed)} of {len(names)} rows are within {ACCURACY:.0%}.")
    return int(bool(missed))


if __name__ == "__main__":
    sys.exit(main())
