"""`cfdsah correlation`."""

from typing import Annotated, Any

import numpy as np
import typer

from cfdsah.cli import display
from cfdsah.correlations import LIBRARY, Correlation, against_smooth, lookup
from cfdsah.correlations.manual import formula_lines, range_line
from cfdsah.correlations.origin import describe_for
from cfdsah.correlations.performance import BASELINE
from cfdsah.correlations.record import DEFAULTS


def command(
    name: Annotated[
        str | None, typer.Argument(metavar="[NAME]", help="A correlation or a saved fit.", show_default=False)
    ] = None,
    values: Annotated[
        list[str] | None,
        typer.Argument(metavar="[VARIABLE=VALUE]...", help="Such as Re=9000 e_D=0.04.", show_default=False),
    ] = None,
    allow_unusable: Annotated[
        bool, typer.Option("--allow-unusable", help="Evaluate a record that is misprinted beyond repair.")
    ] = False,
    as_json: display.AsJson = False,
) -> None:
    """List the published correlations, show one, or evaluate it."""
    if name is None and as_json:
        display.show_json([_describe(record) for record in LIBRARY.values()])
    elif name is None:
        rows = [(r.name, r.standing, ", ".join(sorted(r.formulas)), r.roughness) for r in LIBRARY.values()]
        display.show_columns([("name", "standing", "gives", "for"), *rows], left=range(4))
        typer.echo(
            "`cfdsah correlation NAME` shows one; add Re=9000 e_D=0.04 ... to evaluate it. f is Fanning."
        )
    elif values:
        _evaluate(lookup(name), values, allow_unusable, as_json)
    elif as_json:
        display.show_json(_describe(lookup(name)))
    else:
        record = lookup(name)
        typer.echo(f"{record.name}: {record.roughness}")
        for line in formula_lines(record):
            typer.echo(f"  {line}")
        display.show_paragraph(f"Range: {range_line(record)}.")
        display.show_paragraph(f"Source: {record.source}.")
        _show_settings(record)
        display.show_paragraph(" ".join([f"Standing: {record.standing}.", *record.evidence]))
        for caution in record.cautions:
            display.show_paragraph(f"Caution: {caution}")


def _show_settings(record: Correlation) -> None:
    for target, settings in record.settings.items():
        if settings:
            typer.echo(f"Settings of {target}: {describe_for(target, settings)}")


def _describe(record: Correlation) -> dict[str, Any]:
    keys = ("name", "roughness", "kind", "standing", "evidence", "cautions", "source", "variables")
    return {key: getattr(record, key) for key in keys} | {
        "formulas": {name: formula.text() for name, formula in record.formulas.items()},
        "ranges": dict(record.ranges),
        "settings": record.settings,
        "conditions": [condition.text for condition in record.conditions],
    }


def _evaluate(record: Correlation, words: list[str], allow_unusable: bool, as_json: bool) -> None:
    if not allow_unusable:
        record.require_usable()
    inputs = record.inputs({name: display.number(name, text) for name, text in display.pairs(words).items()})
    results = record.compute(inputs)
    outside = record.outside(inputs | results)
    has_baseline = record.kind == "rough" and {"Nu", "f"} <= results.keys() and "Re" in inputs
    if has_baseline:
        Pr = inputs.get("Pr", np.array(record.settings_of("Nu").get("prandtl", DEFAULTS["Pr"])))
        smooth = against_smooth(inputs["Re"], Pr, results["Nu"], results["f"])
        # A fit of THPP brings its own baseline.
        has_baseline = "THPP" not in results
        results |= smooth if has_baseline else {}
    numbers = {name: float(results[name]) for name in sorted(results, key=lambda name: name != "Nu")}
    given = {name: float(value) for name, value in inputs.items()}
    warnings = [*outside, *record.warnings]
    if as_json:
        about = {"name": record.name, "standing": record.standing, "inputs": given, "in_range": not outside}
        about |= {"settings": record.settings}
        baseline = {"baseline": BASELINE} if has_baseline else {}
        display.show_json({"Nu": None, "f": None} | numbers | about | baseline | {"warnings": warnings})
    else:
        typer.echo(
            f"{record.name} ({record.standing}) at {', '.join(f'{n} = {v:g}' for n, v in given.items())}"
        )
        display.show_columns([(name, f"{value:.5g}") for name, value in numbers.items()], left=(0, 1))
        _show_settings(record)
        if has_baseline:
            typer.echo(f"f is Fanning; {BASELINE}.")
        elif "f" in numbers:
            typer.echo("f is Fanning.")
    display.show_warnings(warnings)
