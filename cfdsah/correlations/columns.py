"""Which of a saved fit's columns stands for Nu, and which for f."""

from dataclasses import replace

from cfdsah.base.errors import InputError
from cfdsah.correlations.plain import to_correlation
from cfdsah.correlations.record import Correlation
from cfdsah.correlations.symbols import canonical, columns_for, fixed_settings, quantity

OPTIONS = {"Nu": "--nusselt", "f": "--friction"}


def with_columns(record: Correlation, nusselt: str | None = None, friction: str | None = None) -> Correlation:
    """The record with these columns as its Nu and f. Their rivals leave, with their ranges and warnings.

    Unless one is named, Nu is the column `Nu`, or else the only one that can stand for it. So is f, except
    that a column which fixes the same model as that of Nu comes first.
    """
    heat = _choose(record, "Nu", nusselt, None)
    flow = _choose(record, "f", friction, fixed_settings(heat or "Nu").get("turbulence"))
    columns = {name: column for name, column in (("Nu", heat), ("f", flow)) if column}
    if all(quantity(target) == target for target in fitted_columns(record)):
        return replace(record, columns=columns)
    kept = [
        each
        for each in record.fits
        if each["target"] == columns.get(quantity(each["target"]), quantity(each["target"]))
    ]
    made = to_correlation(kept or record.fits, record.name)
    return replace(
        made,
        nusselt=made.formulas[heat] if heat else None,
        friction=made.formulas[flow] if flow else None,
        others={name: law for name, law in made.others.items() if name not in columns.values()},
        columns=columns,
        fits=record.fits,
    )


def fitted_columns(record: Correlation) -> list[str]:
    """The targets of a saved fit, chosen or not; the results of any other record."""
    return [each["target"] for each in record.fits] or list(record.formulas)


def _choose(record: Correlation, name: str, asked: str | None, model: str | None) -> str | None:
    held = [column for column in columns_for(name) if column in fitted_columns(record)]
    if asked is not None:
        return _checked(record, name, canonical(asked), held)
    if name in record.columns:
        return record.columns[name]
    alike = [column for column in held if model and fixed_settings(column).get("turbulence") == model]
    choices = alike or held
    if len(choices) > 1 and name not in choices:
        raise InputError(
            f"{record.name} holds {' and '.join(choices)}. Say which is to be {name}, as with "
            f"{OPTIONS[name]} {choices[0]}."
        )
    return choices[0] if choices else None


def _checked(record: Correlation, name: str, column: str, held: list[str]) -> str:
    if column not in columns_for(name):
        raise InputError(
            f"{OPTIONS[name]} {column}: that column cannot stand for {name} in a design. Choose from: "
            f"{', '.join(columns_for(name))}."
        )
    if column not in held and not record.fits:
        raise InputError(
            f"{record.name} gives no {column}. {OPTIONS[name]} chooses among the columns of a saved fit; "
            "leave it out."
        )
    if column not in held:
        raise InputError(
            f"{record.name} holds no fit of {column}, only of {', '.join(fitted_columns(record))}. Add it "
            f"with `cfdsah fit TABLE --target {column} --save FILE.json`."
        )
    return column
