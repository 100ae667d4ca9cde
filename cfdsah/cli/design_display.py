"""What `cfdsah design` shows for a steady duty."""

import math

from cfdsah.cli import collector_display as shared
from cfdsah.cli import display
from cfdsah.collector import Collector, Design, Ranking, RibHeight
from cfdsah.collector.air import ZERO_CELSIUS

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
    ("plate temperature, °C", "plate_temperature", ".1f"),
    ("outlet temperature, °C", "outlet_temperature", ".1f"),
    ("U_L, W/(m2 K)", "U_L", ".2f"),
    ("F'", "F_prime", ".3f"),
    ("F_R", "F_R", ".3f"),
    ("F_o", "F_o", ".3f"),
)


def show_design(best: Design, as_json: bool) -> None:
    if as_json:
        display.show_json(best.to_dict())
    else:
        _show_duty(best)
        shared.show_columns_used(best)
        display.show_line(f"Best by {best.criterion} efficiency, with {best.correlation} ({best.standing}):")
        sizes = ", ".join(
            f"{n.removesuffix('_mm').replace('_', ' ')} {x:.3g} mm" for n, x in best.sizes.items()
        )
        display.show_line(f"  {shared.describe_geometry(best.geometry)}{f' ({sizes})' if sizes else ''}")
        shared.show_edges(best)
        display.show_line("")
        points = (best.point, best.smooth)
        rows = [
            (label, *(f"{getattr(p, name) - ZERO_CELSIUS * ('°C' in label):{spec}}" for p in points))
            for label, name, spec in _LINES
            if not math.isnan(getattr(best.point, name))
        ]
        display.show_columns([("", "rough", "smooth"), *rows])
        display.show_line(f"\nEnhancement (thermal efficiency over smooth): {best.enhancement:.2f}")
    display.show_warnings([*best.warnings, *best.advice])


def show_ranking(ranking: Ranking[Design], as_json: bool) -> None:
    ranked = ranking.designs
    if as_json:
        display.show_json({"ranking": [each.to_dict() for each in ranked], "left_out": ranking.left_out})
    else:
        _show_duty(ranked[0])
        shared.show_ranked(
            (ranked[0].criterion, "enhancement", "Re"),
            [
                (f"{each.efficiency:.4f}", f"{each.enhancement:.2f}", f"{each.point.Re:.0f}")
                for each in ranked
            ],
            [(each, bool(each.outside)) for each in ranked],
            "Outside its range",
        )
        shared.show_left_out(ranking.left_out)
    shared.show_ranking_warnings([text for each in ranked for text in (*each.warnings, *each.advice)])


def show_height(height: RibHeight, as_json: bool) -> None:
    if as_json:
        display.show_json(height.to_dict())
    else:
        display.show_line(f"Prasad's criterion, rough sides: {height.rough_sides} ({height.correlation})")
        display.show_line(f"  e+ {height.e_plus:.1f} is optimal at Pr {height.Pr:.3f}.")
        display.show_line(
            f"  At Re {height.Re:.0f} that takes {shared.describe_geometry(height.geometry)}: ribs of "
            f"{height.rib_height_mm:.2f} mm."
        )
        thermal = "" if height.efficiency is None else f", thermal efficiency {height.efficiency:.4f}"
        display.show_line(f"  Nu {height.Nu:.1f}, f {height.f:.5f}{thermal}")
    display.show_warnings(height.warnings)


def _show_duty(best: Design) -> None:
    collector, duty = best.collector, best.duty
    inlet, outlet = (kelvin - ZERO_CELSIUS for kelvin in (collector.inlet, best.point.outlet_temperature))
    at_flow = duty and (duty.Re or duty.mass_flow)
    air = f"at {inlet:.1f} °C and {duty}," if at_flow else f"from {inlet:.1f} to {outlet:.1f} °C"
    display.show_line(
        f"Air {air} at {best.insolation:g} W/m2, in {'the default' if collector == Collector() else 'a'} "
        f"collector of {shared.describe_size(collector)}."
    )
