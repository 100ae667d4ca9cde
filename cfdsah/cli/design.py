"""`cfdsah design`."""

import math
from pathlib import Path
from typing import Annotated, Literal

import typer

from cfdsah.cli import display
from cfdsah.collector import (
    Collector,
    Design,
    Ranking,
    RibHeight,
    design,
    design_plot,
    load_collector,
    prasad_rib_height,
    rank,
)
from cfdsah.collector.air import ZERO_CELSIUS
from cfdsah.collector.plots import INSOLATIONS, RISES
from cfdsah.collector.prasad import RECORDS
from cfdsah.correlations import lookup, with_columns
from cfdsah.correlations.figures import figure_format, save_figure
from cfdsah.correlations.origin import describe_for
from cfdsah.correlations.symbols import canonical
from cfdsah.errors import InputError

_RISE = 0.01
_LINES = (
    ("thermal efficiency", "thermal_efficiency", ".4f"),
    ("effective efficiency", "effective_efficiency", ".4f"),
    ("exergetic efficiency", "exergetic_efficiency", ".4f"),
    ("Re", "Re", ".0f"),
    ("Nu", "Nu", ".1f"),
    ("f (Fanning)", "f", ".5f"),
    ("mass flow, kg/s", "mass_flow", ".4g"),
    ("heat, W", "heat", ".1f"),
    ("pressure drop, Pa", "pressure_drop", ".2f"),
    ("fan power, W", "fan_power", ".3f"),
    ("plate temperature, K", "plate_temperature", ".1f"),
    ("U_L, W/(m2 K)", "U_L", ".2f"),
    ("F'", "F_prime", ".3f"),
    ("F_R", "F_R", ".3f"),
    ("F_o", "F_o", ".3f"),
)


def command(
    correlation: Annotated[
        str | None, typer.Option(metavar="NAME", help="A correlation, or the path of a saved fit.")
    ] = None,
    criterion: Annotated[
        Literal["thermal", "effective", "exergetic", "prasad"],
        typer.Option(help="The efficiency to maximise, or Prasad's optimal e+."),
    ] = "thermal",
    rise: Annotated[
        float | None, typer.Option(help=f"Temperature rise over insolation, K m2/W.  [default: {_RISE}]")
    ] = None,
    insolation: Annotated[float, typer.Option(help="W/m2 on the collector's plane.")] = 1000.0,
    collector_file: Annotated[
        Path | None, typer.Option("--collector", metavar="FILE", help="See `cfdsah init collector`.")
    ] = None,
    settings: Annotated[
        list[str] | None,
        typer.Option(
            "--set", metavar="NAME=VALUE", help="Hold a parameter, such as e_D=0.03. May be repeated."
        ),
    ] = None,
    ranked: Annotated[
        bool, typer.Option("--rank", help="Rank all usable roughnesses for this duty.")
    ] = False,
    sides: Annotated[
        int | None, typer.Option(metavar="1|3", help="Rough sides, for Prasad's criterion.")
    ] = None,
    plot: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write Hans's design plots: png, pdf or svg.")
    ] = None,
    as_json: display.AsJson = False,
    nusselt: Annotated[
        str | None,
        typer.Option(metavar="COLUMN", help="The column of a saved fit to use as Nu, such as Nu_isothermal."),
    ] = None,
    friction: Annotated[
        str | None, typer.Option(metavar="COLUMN", help="The column of a saved fit to use as f.")
    ] = None,
) -> None:
    """Find the roughness that makes a collector most efficient for a duty."""
    collector = load_collector(collector_file) if collector_file else Collector()
    fixed = {name: display.number(name, text) for name, text in display.pairs(settings).items()}
    if criterion == "prasad":
        _refuse(
            "--criterion prasad",
            {"--rank": ranked, "--plot": plot, "--nusselt": nusselt, "--friction": friction},
        )
        _show_height(_prasad(correlation, sides, fixed, rise, insolation, collector), as_json)
        return
    _refuse(f"--criterion {criterion}", {"--sides": sides is not None})
    rise = _RISE if rise is None else rise
    if ranked:
        _refuse("--rank", {"--set": fixed, "--plot": plot})
        also = [correlation] if correlation else []
        ranking = rank(
            criterion,
            rise=rise,
            insolation=insolation,
            collector=collector,
            also=also,
            nusselt=nusselt,
            friction=friction,
        )
        _show_ranking(ranking, as_json)
        return
    if not correlation:
        raise InputError("Give --correlation NAME, such as hans-2009, or --rank to compare all roughnesses.")
    if plot:
        figure_format(plot)
    record = with_columns(lookup(correlation), nusselt, friction)
    best = design(record, criterion, rise=rise, insolation=insolation, collector=collector, fixed=fixed)
    if plot:
        rises, insolations = (min(RISES[0], rise), max(RISES[1], rise)), sorted({*INSOLATIONS, insolation})
        figure = design_plot(
            record, criterion, collector=collector, fixed=fixed, rises=rises, insolations=insolations
        )
        save_figure(figure, plot)
    _show_design(best, as_json)
    if plot:
        typer.echo(f"Wrote {plot}.", err=as_json)


def _refuse(mode: str, options: dict[str, object]) -> None:
    if given := [name for name, value in options.items() if value]:
        raise InputError(f"{given[0]} does not go with {mode}. Leave out one of them.")


def _prasad(
    correlation: str | None,
    sides: int | None,
    fixed: dict[str, float],
    rise: float | None,
    insolation: float,
    collector: Collector,
) -> RibHeight:
    implied = next((count for count, record in RECORDS.items() if record.name == correlation), None)
    if correlation and (implied is None or sides not in (None, implied)):
        raise InputError(
            "Prasad's criterion has its own model. Leave out --correlation, and give --sides 1 or 3."
        )
    values = {canonical(name): value for name, value in fixed.items()}
    if others := sorted(values.keys() - {"Re", "P_e"}):
        raise InputError(
            f"Prasad's criterion cannot hold {others[0]}. It takes --set P_e=... and --set Re=..."
        )
    return prasad_rib_height(
        implied or (1 if sides is None else sides),
        P_e=values.get("P_e", 10.0),
        Re=values.get("Re"),
        rise=_RISE if rise is None and "Re" not in values else rise,
        insolation=insolation,
        collector=collector,
    )


def _geometry(geometry: dict[str, float]) -> str:
    return ", ".join(f"{name} {value:.3g}" for name, value in geometry.items()) or "no parameters"


def _show_duty(best: Design) -> None:
    collector = best.collector
    typer.echo(
        f"Air from {collector.inlet - ZERO_CELSIUS:.1f} to "
        f"{best.point.outlet_temperature - ZERO_CELSIUS:.1f} C at {best.insolation:g} W/m2, in "
        f"{'the default' if collector == Collector() else 'a'} collector of {collector.length_mm:g} x "
        f"{collector.width_mm:g} x {collector.height_mm:g} mm."
    )


def _show_columns_used(best: Design) -> None:
    if best.standing == "fitted":
        for name, column in best.columns.items():
            settings = describe_for(column, best.settings[name])
            typer.echo(f"{name} is the fit of {column} in {best.correlation} ({settings}).")


def _show_design(best: Design, as_json: bool) -> None:
    if as_json:
        display.show_json(best.to_dict())
    else:
        _show_duty(best)
        _show_columns_used(best)
        typer.echo(f"Best by {best.criterion} efficiency, with {best.correlation} ({best.standing}):")
        sizes = ", ".join(
            f"{n.removesuffix('_mm').replace('_', ' ')} {x:.3g} mm" for n, x in best.sizes.items()
        )
        typer.echo(f"  {_geometry(best.geometry)}{f' ({sizes})' if sizes else ''}\n")
        rows = [
            (label, f"{getattr(best.point, name):{spec}}", f"{getattr(best.smooth, name):{spec}}")
            for label, name, spec in _LINES
            if not math.isnan(getattr(best.point, name))
        ]
        display.show_columns([("", "rough", "smooth"), *rows])
        typer.echo(f"\nEnhancement (thermal efficiency over smooth): {best.enhancement:.2f}")
    display.show_warnings(best.warnings)


def _show_ranking(ranking: Ranking, as_json: bool) -> None:
    if as_json:
        display.show_json(
            {"ranking": [each.to_dict() for each in ranking.designs], "left_out": ranking.left_out}
        )
    else:
        _show_duty(ranking.designs[0])
        for each in ranking.designs:
            _show_columns_used(each)
        rows = [
            (
                f"{place}{'*' if each.outside else ''}",
                each.correlation,
                each.standing,
                f"{each.efficiency:.4f}",
                f"{each.enhancement:.2f}",
                f"{each.point.Re:.0f}",
                _geometry(each.geometry),
            )
            for place, each in enumerate(ranking.designs, start=1)
        ]
        header = (
            "",
            "correlation",
            "standing",
            ranking.designs[0].criterion,
            "enhancement",
            "Re",
            "best geometry",
        )
        display.show_columns([header, *rows], left=(0, 1, 2, 6))
        if any(each.outside for each in ranking.designs):
            typer.echo("* Outside its range, and so placed after the others.")
        display.show_paragraph(
            f"Left out: {', '.join(f'{n} ({why})' for n, why in ranking.left_out.items())}."
        )
    # The table shows each standing; `cfdsah correlation NAME` gives its evidence.
    display.show_warnings(
        warning for each in ranking.designs for warning in each.warnings if " is unconfirmed. " not in warning
    )


def _show_height(height: RibHeight, as_json: bool) -> None:
    if as_json:
        display.show_json(height.to_dict())
    else:
        typer.echo(f"Prasad's criterion, rough sides: {height.rough_sides} ({height.correlation})")
        typer.echo(f"  e+ {height.e_plus:.1f} is optimal at Pr {height.Pr:.3f}.")
        typer.echo(
            f"  At Re {height.Re:.0f} that takes {_geometry(height.geometry)}: ribs of "
            f"{height.rib_height_mm:.2f} mm."
        )
        thermal = "" if height.efficiency is None else f", thermal efficiency {height.efficiency:.4f}"
        typer.echo(f"  Nu {height.Nu:.1f}, f {height.f:.5f}{thermal}")
    display.show_warnings(height.warnings)
