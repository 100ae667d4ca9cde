"""The field's symbols: their meaning, their other spellings, and how they are typeset."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from cfdsah.tables.names import key
from cfdsah.tables.table import Table


@dataclass(frozen=True)
class Symbol:
    """`spellings` need not list differences of case or punctuation."""

    meaning: str
    latex: str
    spellings: tuple[str, ...] = ()
    stands_for: str | None = None
    """The result, such as Nu or f, whose place this column can take in a comparison or a design."""
    fixes: Mapping[str, str] = field(default_factory=dict, hash=False)
    """The settings that hold for this column, whatever its row says."""
    if_empty: str = ""
    """What to do when a study's results have no value in this column."""


INPUTS = {
    "Re": Symbol(
        "Reynolds number, on the hydraulic diameter D",
        r"\mathrm{Re}",
        ("Reynolds", "Reynolds number", "Reynolds no", "Reynolds number Re", "Re no", "Re_D", "Re_Dh"),
    ),
    "Pr": Symbol("Prandtl number", r"\mathrm{Pr}", ("Prandtl", "Prandtl number")),
    "P_e": Symbol(
        "pitch over rib height", "P/e", ("relative roughness pitch", "relative pitch", "pitch ratio")
    ),
    "e_D": Symbol(
        "rib height over D",
        "e/D",
        ("e/Dh", "e/D_h", "eD", "eDh", "relative roughness height", "relative height", "height ratio"),
    ),
    "theta": Symbol("angle of the teeth, degrees", r"\theta", ("tooth angle", "saw-tooth angle")),
    "alpha": Symbol("angle of attack, degrees; 90 is transverse", r"\alpha", ("angle of attack",)),
    "phi": Symbol("chamfer or wedge angle, degrees", r"\phi", ("chamfer angle", "wedge angle")),
    "W_w": Symbol("number of Vs across the duct", "W/w", ("relative roughness width",)),
    "W_H": Symbol("duct width over height", "W/H", ("W/B", "aspect ratio")),
    "d_w": Symbol("position of the gap along a limb", "d/w", ("relative gap position",)),
    "g_e": Symbol("gap width over rib height", "g/e", ("gap/e", "relative gap width")),
    "B_S": Symbol("half length of a V over the length of its segments", "B/S"),
}
RESULTS = {
    "Nu": Symbol(
        "Nusselt number",
        r"\mathrm{Nu}",
        ("Nusselt", "Nusselt number", "Nusselt no", "Nusselt number Nu", "Nu_r"),
    ),
    "f": Symbol("Fanning friction factor", "f", ("friction", "friction factor", "friction factor f", "f_r")),
    "Nu_wetted": Symbol("Nusselt number on the wetted area", r"\mathrm{Nu}_\mathrm{wetted}"),
    "Nu_isothermal": Symbol(
        "Nusselt number of the same flow over an isothermal plate and ribs",
        r"\mathrm{Nu}_\mathrm{isothermal}",
        stands_for="Nu",
        fixes={"wall": "isothermal"},
        if_empty="Release 0.1.0 did not solve it: run the study again into a new folder, or fit Nu.",
    ),
    "THPP": Symbol("thermohydraulic performance parameter", r"\mathrm{THPP}"),
    "e_plus": Symbol("roughness Reynolds number", "e^+"),
    "R": Symbol("momentum roughness function", "R"),
    "G": Symbol("heat-transfer roughness function", "G"),
    "Re_0": Symbol("Re of a smooth duct at the same pumping power", r"\mathrm{Re}_0"),
}
SYMBOLS = INPUTS | RESULTS
FLOW = ("Re", "Pr")
"""Inputs that are not geometry."""
SIGNED = ("phi",)
"""Inputs that may be zero or negative."""

_NAMES = {key(spelling): name for name, symbol in SYMBOLS.items() for spelling in (name, *symbol.spellings)}


def canonical(name: str) -> str:
    """`e/Dh` to `e_D`, `θ` to `theta`. Any other name is kept; a gap `g` is not the function `G`."""
    return name if name in ("g", "r") else _NAMES.get(key(name), name)


def quantity(column: str) -> str:
    """What a column stands for: `Nu` for `Nu_isothermal`. Most stand for themselves."""
    return (RESULTS[column].stands_for if column in RESULTS else None) or column


def columns_for(name: str) -> list[str]:
    """The columns that can stand for Nu, or for f; its own comes first."""
    return [name, *(column for column, symbol in RESULTS.items() if symbol.stands_for == name)]


def fixed_settings(column: str) -> Mapping[str, str]:
    """The settings that hold for a column, whatever its row says."""
    return RESULTS[column].fixes if column in RESULTS else {}


def spellings(*others: str) -> tuple[str, ...]:
    """Every known column name, for the table reader."""
    return (*_NAMES, *others)


def with_symbols(table: Table) -> Table:
    """The table with its columns under their canonical names."""
    columns = (
        c if canonical(c.name) == c.name else replace(c, name=canonical(c.name)) for c in table.columns
    )
    return replace(table, columns=tuple(columns))


def latex(name: str) -> str:
    """The name in LaTeX's math mode. Of a user's own name, only letters and digits are kept."""
    if name in SYMBOLS:
        return SYMBOLS[name].latex
    return r"\mathrm{" + "".join(c if c.isalnum() else r"\_" for c in name) + "}"
