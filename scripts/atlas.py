"""Solve the atlas's rows that the present revision has not, and add each to `cases/atlas` as it finishes.

The stored results in `cases/atlas/records` are all that is needed to go on from another machine. Given a
row's name, the script solves that row again instead, and compares the two. With --learn it solves the
modelled twins, and makes the correction again.
"""

import argparse
import math
import os
import sys
from pathlib import Path

from cfdsah import sweep
from cfdsah.cli.sweep_display import progress_bar
from cfdsah.study import Case, case_name
from cfdsah.sweep.store.corrections import CORRECTION_FILE, atlas_correction
from cfdsah.sweep.store.layout import Layout
from cfdsah.validation.atlas import Atlas

CHECKOUT = Path(__file__).resolve().parents[1]


def publish(atlas: Atlas, solved: Layout) -> None:
    """Take over what has converged, and write the atlas's tables anew."""
    atlas.records.take_from(solved, [atlas.resolved, atlas.modelled])
    atlas.records.results(
        atlas.resolved, table=atlas.folder / "results.csv", provenance=atlas.folder / "provenance.json"
    )


def relearn(atlas: Atlas, work: Path, cores: int | None) -> bool:
    """True if every modelled twin has converged."""
    layout = atlas.records.seed(work / "modelled")
    with progress_bar("Modelled twins:") as draw:
        results = sweep.run_study(atlas.modelled, layout.root, cores=cores, on_progress=draw)
    publish(atlas, layout)
    (atlas.folder / CORRECTION_FILE).write_text(atlas.learn().to_json(), encoding="utf-8")
    atlas_correction.cache_clear()
    atlas.records.results(atlas.modelled, table=atlas.folder / "modelled.csv")
    return results.all_converged


def complete(atlas: Atlas, work: Path, cores: int | None) -> bool:
    """One Re at a time, as its rows share a baseline. True if every row has converged."""
    converged, study = True, atlas.resolved
    for Re in sorted({case.Re for case in study.cases}):
        layout, published = atlas.records.seed(work / f"Re{Re:g}"), -1
        with progress_bar(f"Re {Re:g}:") as draw:

            def watch(progress: sweep.Progress, layout: Layout = layout) -> None:
                nonlocal published
                draw(progress)
                if progress.finished != published:
                    published = progress.finished
                    publish(atlas, layout)

            cases = [case for case in study.cases if case.Re == Re]
            results = sweep.run_study(cases, layout.root, cores=cores, on_progress=watch)
        publish(atlas, layout)
        for row in results.cases:
            print(f"{row.name}: {row.performance.status}. {row.note}", flush=True)
        converged &= results.all_converged
    return converged


def repeat(atlas: Atlas, case: Case, work: Path, cores: int | None) -> bool:
    """True if Nu and f agree with the atlas within both runs' sampling errors."""
    (stored,) = atlas.records.results([case]).rows
    if stored["status"] != "converged":
        sys.exit(f"The atlas has no result yet for {stored['case']}. Run this script without a name.")
    with progress_bar("Solved") as draw:
        (again,) = sweep.run_study([case], work / stored["case"], cores=cores, on_progress=draw).rows
    if again["status"] != "converged":
        sys.exit(f"The new run is {again['status']}: {again['note']}")
    agrees = True
    for name in ("Nu", "f"):
        gap = again[name] / stored[name] - 1
        allowed = math.hypot(again[f"{name}_sampling"], stored[f"{name}_sampling"])
        print(
            f"{name}: {stored[name]:.5g} stored, {again[name]:.5g} now; {gap:+.1%} of {allowed:.1%} allowed"
        )
        agrees &= abs(gap) <= allowed
    return agrees


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("row", nargs="?", help="a name from the atlas's results.csv")
    parser.add_argument("--learn", action="store_true", help="make the correction again; needs OpenFOAM")
    parser.add_argument("-j", "--jobs", type=int, help="cores to use; all by default")
    parser.add_argument("--atlas", type=Path, default=CHECKOUT / "cases" / "atlas", help="holds study.toml")
    parser.add_argument("--work", type=Path, default=CHECKOUT / "runs" / "atlas", help="for the checkpoints")
    given = parser.parse_args()
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    atlas = Atlas(given.atlas)
    named = {case_name(case): case for case in atlas.resolved.cases}
    if given.row and given.row not in named:
        parser.error(f"the atlas has no row {given.row!r}; choose from {', '.join(named)}")
    try:
        if given.row:
            return int(not repeat(atlas, named[given.row], given.work, given.jobs))
        return int(not (relearn if given.learn else complete)(atlas, given.work, given.jobs))
    except sweep.Stopped as stop:
        print("Stopped. The same command resumes.", file=sys.stderr)
        return stop.exit_status


if __name__ == "__main__":
    sys.exit(main())
