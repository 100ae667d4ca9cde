"""The report: one HTML page that needs no other file, with its figures beside it as PDF and PNG."""

import os
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from pathlib import Path

from cfdsah import __version__
from cfdsah.base.errors import InputError
from cfdsah.base.files import write_text
from cfdsah.base.own_output import refuse_foreign
from cfdsah.report.fields.pool import Drawn, drawing
from cfdsah.report.figures.folder import FigureFolder
from cfdsah.report.figures.overview import Overview, draw_overview
from cfdsah.report.figures.style import Picture
from cfdsah.report.page.template import page_template
from cfdsah.report.paper.draft import bibtex, draft_of
from cfdsah.report.paper.methods import methods_of
from cfdsah.report.paper.tables import paper_tables
from cfdsah.report.summary.accuracy import accuracy_of
from cfdsah.report.summary.corrected import CORRECTION, with_corrections
from cfdsah.report.summary.curves import Point, has_numbers, points_of
from cfdsah.report.summary.findings import best_of, warnings_of
from cfdsah.report.summary.literature import cited
from cfdsah.report.summary.selection import Opened, can_be_drawn, choose, results_of
from cfdsah.report.summary.table import table_of
from cfdsah.study.cautions import SURELY_LAMINAR
from cfdsah.sweep import CaseResult, StudyResults
from cfdsah.sweep.run.local import usable_cores

_MARK = rb"<title>[^<]*: cfdsah report</title>"
_MOST_CORES = 8
"""Unless more are asked for: each child holds VTK and a mesh, and a login node is shared."""


@dataclass(frozen=True)
class Report:
    """What was written."""

    path: Path
    figures: tuple[Path, ...]
    """Each PDF; a PNG and a CSV of the same name lie beside it."""
    lacks: tuple[str, ...]
    """What could not be drawn, and why. The page says the same."""
    warnings: tuple[str, ...] = ()
    """The study's own, and those on this report's values and files."""
    texts: tuple[Path, ...] = ()
    """The LaTeX and BibTeX files."""
    accuracy: tuple[str, ...] = ()
    """What is known of the errors of the mesh and of the turbulence model."""


def write_report(
    folder: Opened,
    output: str | os.PathLike[str] | None = None,
    *,
    details: int | None = None,
    cores: int | None = None,
    on_progress: Callable[[int, int], None] | None = None,
    cases: Iterable[str] | None = None,
    corrected: bool = False,
) -> Report:
    """Report a study, finished or not.

    Args:
        folder: What `run_study` gave, or a study's folder.
        output: The page; by default `report.html` in the study's folder. The figures and tables of NAME.html
            go to the folder NAME-figures.
        details: The most cases whose flow is drawn, the best first.
        cores: To draw on.
        on_progress: Told how many of how many cases are done.
        cases: The names of the cases whose flow is drawn; * matches anything.
        corrected: Use the rows' corrected values in place of the simulated ones.
    """
    if (details is not None and details < 0) or (cores is not None and cores < 1):
        raise InputError("details must be 0 or more, and cores 1 or more.")
    results = results_of(folder)
    home = results.path if isinstance(folder, StudyResults) else folder
    path = _page_path(Path(home if output is None else output).expanduser())
    refuse_foreign(path, "report", _MARK)
    points = points_of(with_corrections(results.cases) if corrected else results.cases)
    converged = [point for point in points if has_numbers(point)]
    patterns = [cases] if isinstance(cases, str) else list(cases or ())
    chosen, picked = choose(results, patterns, details), bool(patterns)
    cores = cores or min(usable_cores(), _MOST_CORES)
    with FigureFolder(path.with_name(f"{path.stem}-figures")) as figures:
        with drawing(results.path, figures.drafts, chosen, cores, picked) as pending:
            overview = draw_overview(converged, figures.drafts)
            shown: list[tuple[CaseResult, Drawn]] = []
            for result, drawn in zip(chosen, pending, strict=True):
                shown.append((result, drawn))
                if on_progress:
                    on_progress(len(shown), len(chosen))
        return _write(results, points, overview, shown, figures, path, picked, corrected)


def _write(
    results: StudyResults, points: list[Point], overview: Overview, shown: list[tuple[CaseResult, Drawn]],
    figures: FigureFolder, path: Path, picked: bool, corrected: bool,
) -> Report:  # fmt: skip
    """The page and the paper's files, once the figures are drawn."""
    converged = [point for point in points if has_numbers(point)]
    counts = Counter(lack for _, drawn in shown for lack in drawn.lacks)
    lacks = tuple(f"{n} of the cases drawn lack{'s' * (n == 1)} {lack}." for lack, n in counts.items())
    uncorrected = sum(point.result.performance.status == "converged" for point in points) - len(converged)
    left_out = [f"{uncorrected} of the rows have no correction: left out of all curves and fits."]
    left_out *= bool(uncorrected)
    warnings, accuracy = [*left_out, *warnings_of(results)], accuracy_of(results.cases)
    methods = [*methods_of(results, points_of(results.cases)), *[CORRECTION] * corrected]
    captions = [picture.caption for picture in overview.pictures]
    works = cited([*methods, *captions], results.versions.get("cfdsah") or [__version__])
    best, table = best_of(converged), table_of(points, results.grid_study)

    texts = paper_tables(points, converged, table, overview.fits)
    leading = [each for each in shown if picked or (best and each[0].name == best.result.name)]
    for_paper = [*overview.pictures, *_of_cases(leading)]
    texts["draft.tex"] = draft_of(
        results.name, [*accuracy, *warnings], methods, list(texts), for_paper, works
    )
    texts["references.bib"] = "\n".join(map(bibtex, works))
    page = page_template().render(
        study=results,
        states=Counter(result.performance.status for result in results.cases),
        corrected=CORRECTION if corrected else "",
        best=best,
        accuracy=accuracy,
        warnings=[*warnings, *lacks],
        table=table,
        overview=overview,
        cases=shown,
        eligible=can_be_drawn(points),
        picked=picked,
        anchors={result.name: f"case-{number}" for number, (result, _) in enumerate(shown, 1)},
        methods=methods,
        works=works,
        any_resolved=any(result.case.is_resolved for result in results.cases),
        surely_laminar=SURELY_LAMINAR,
        figures=figures.path.name,
        version=__version__,
        date=datetime.now(UTC).date().isoformat(),
    )
    pictures = [*overview.pictures, *(picture for _, drawn in shown for picture in drawn.pictures)]
    kept = figures.finish(pictures, texts)
    write_text(path, page.encode(errors="replace").decode())
    return Report(
        path,
        tuple(figures.path / f"{picture.stem}.pdf" for picture in pictures),
        lacks,
        (*results.warnings, *left_out, *kept),
        tuple(figures.path / name for name in texts),
        tuple(accuracy),
    )


def _of_cases(shown: Sequence[tuple[CaseResult, Drawn]]) -> list[Picture]:
    """Away from the page, a caption must say which case it is of."""
    return [
        replace(picture, caption=f"{result.name}. {picture.caption}")
        for result, drawn in shown
        for picture in drawn.pictures
    ]


def _page_path(given: Path) -> Path:
    if given.is_dir():
        return given / "report.html"
    if given.suffix.lower() not in (".html", ".htm"):
        raise InputError(
            f"{given} is not a folder, and does not end in .html. Name a file such as report.html."
        )
    return given
