"""Solve the cases behind the tables in docs/, and write the tables.

Each table stands in its page between `<!-- evidence: PART -->` and `<!-- end -->`. The parts share one
study folder, so a second run solves only what is new.
"""

import argparse
from collections.abc import Callable
from pathlib import Path

import evidence_atlas
import evidence_claims
import evidence_gaps
import evidence_han
import evidence_numerics
import evidence_physics
import evidence_resolved
import evidence_trials
import evidence_walls
from evidence_tables import Solver

PARTS: dict[str, Callable[[Solver], str]] = {
    "grid": evidence_numerics.grid,
    "iteration": evidence_numerics.iteration,
    "checks": evidence_physics.checks,
    "models": evidence_physics.models,
    "smooth": evidence_physics.smooth,
    "walls": evidence_walls.walls,
    "sections": evidence_physics.sections,
    "gupta": evidence_physics.gupta,
    "hans": evidence_physics.hans,
    "han": evidence_han.han,
    "assumptions": evidence_physics.assumptions,
    "side-walls": evidence_physics.side_walls,
    "developing": evidence_physics.developing,
    "matrix": evidence_claims.matrix,
    "correlations": evidence_claims.correlations,
    "atlas-smooth": evidence_atlas.smooth,
    "atlas-rough": evidence_atlas.rough,
    "estimates-families": evidence_atlas.families,
    "estimates-geometries": evidence_atlas.geometries,
    "estimates-set-aside": evidence_atlas.set_aside,
    "estimates-trials": evidence_trials.trials,
    "estimates-lengths": evidence_atlas.lengths,
    "gaps": evidence_gaps.gaps,
    "resolved-outside": evidence_resolved.outside,
    "resolved-grids": evidence_resolved.grids,
    "resolved-biases": evidence_resolved.biases,
    "resolved-boxes": evidence_resolved.boxes,
    "resolved-steep": evidence_resolved.steep,
    "resolved-card": evidence_resolved.card,
    "resolved-intervals": evidence_resolved.intervals,
}


def place(part: str, text: str) -> None:
    """Put a part's tables into the page that has its marks."""
    for page in (Path(__file__).resolve().parents[1] / "docs").glob("*.md"):
        before, mark, rest = page.read_text(encoding="utf-8").partition(f"<!-- evidence: {part} -->\n")
        if mark:
            page.write_text(f"{before}{mark}{text}\n{rest[rest.index('<!-- end -->') :]}", encoding="utf-8")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"by default all: {', '.join(PARTS)}")
    parser.add_argument("-o", "--output", type=Path, default=Path("runs/evidence"), help="the study folder")
    options = parser.parse_args()
    if unknown := set(options.parts) - set(PARTS):
        parser.error(f"no such part: {', '.join(sorted(unknown))}")

    for part in options.parts or PARTS:
        text = PARTS[part](Solver(options.output))
        print(f"{part}\n\n{text}\n", flush=True)
        place(part, text)


if __name__ == "__main__":
    main()
