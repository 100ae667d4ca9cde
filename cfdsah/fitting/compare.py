"""A fit's rows beside a published correlation, and that correlation's own form refitted to them."""

import math

import numpy as np

from cfdsah.base.errors import InputError
from cfdsah.base.notices import coded
from cfdsah.correlations.formula import Array, Peak, PowerLaw
from cfdsah.correlations.origin import Settings, bearing_on, describe, differences
from cfdsah.correlations.record import DEFAULTS, Correlation, describe_range
from cfdsah.correlations.symbols import quantity
from cfdsah.fitting.regression import Term, design_matrix
from cfdsah.fitting.result import Comparison, Deviations, r_squared
from cfdsah.fitting.sample import Sample, numbers
from cfdsah.fitting.terms import identify

# What a study file calls the gap of a V rib.
_STUDY_NAMES = {"g_e": "gap", "d_w": "gap_position"}


def result_name(sample: Sample, record: Correlation) -> str:
    """The record's result that stands for the target. Papers have one Nu, on whichever area and wall."""
    if sample.target in record.formulas:
        return sample.target
    return "Nu" if sample.target == "Nu_wetted" else quantity(sample.target)


def compare(sample: Sample, record: Correlation, settings: Settings | None = None) -> Comparison:
    """How far the data, which came from `settings`, lie from the record."""
    record.require_usable()
    result = result_name(sample, record)
    if result not in record.formulas:
        raise InputError(
            f"{record.name} gives {', '.join(record.formulas)}, not {sample.target}. Compare with another "
            "one."
        )
    inputs = _inputs(sample, record)
    results = record.compute(inputs)
    predicted = results[result]
    settings = {name: value for name, value in (settings or {}).items() if name in bearing_on(result)}
    fluid = {"Pr": np.array(settings["prandtl"])} if "prandtl" in settings else {}
    warnings = [*_unlike_areas(sample, record), *record.warnings, *record.outside(fluid | inputs | results)]
    theirs = record.settings_of(result)
    if unlike := tuple(differences(settings, theirs, bearing_on(result))):
        warnings.append(
            f"This sets {sample.target} for {describe(settings, unlike)} beside the {result} of "
            f"{record.name} for {describe(theirs, unlike)}."
        )
    warnings += [
        f"The comparison assumes {name} = {float(inputs[name][0]):g}; a column {name} would set it."
        for name in DEFAULTS
        if name in record.formulas[result].variables and not sample.table.find(name)
    ]
    if not np.isfinite(predicted).all():
        raise InputError(f"{' '.join(record.outside(inputs | results))} Compare with another correlation.")
    deviations = Deviations.of(sample.observed / predicted)
    formula = record.formulas[result]
    if not isinstance(formula, PowerLaw) or not set(formula.variables) <= inputs.keys():
        return Comparison(
            record.name, predicted, deviations, None, None, None, None, coded("comparison", warnings), result
        )
    published = formula.unscaled()
    refitted = _refit(sample, published, inputs, warnings)
    fitted = refitted(inputs)
    return Comparison(
        record.name,
        predicted,
        deviations,
        published,
        refitted,
        r_squared(np.log(sample.observed), np.log(fitted)),
        Deviations.of(fitted / sample.observed),
        coded("comparison", warnings),
        result,
    )


def _unlike_areas(sample: Sample, record: Correlation) -> list[str]:
    """A rough duct's Nu is larger on the plate's area than on the wetted one, which can hide a gap."""
    like = "Nu_wetted" if record.on_wetted_area else "Nu"
    is_nusselt = result_name(sample, record) == "Nu" and record.kind == "rough"
    if not is_nusselt or quantity(sample.target) == like or not sample.table.find("Nu_wetted"):
        return []
    return [
        f"This sets {sample.target} beside the Nu of {record.name}, which is taken to be on the "
        f"{'wetted' if record.on_wetted_area else 'plate'} area. To compare like with like, give "
        f"--target {like}"
        + ("." if quantity(sample.target) == sample.target else ", which is for the study's own settings.")
    ]


def _inputs(sample: Sample, record: Correlation) -> dict[str, Array]:
    table = sample.table
    inputs = {}
    for name in dict.fromkeys([*record.variables, *record.ranges]):
        column = table.find(name) or table.find(_STUDY_NAMES.get(name, name))
        values = (
            numbers(table, column.name) if column else np.full(len(table.rows), DEFAULTS.get(name, np.nan))
        )
        if np.isfinite(values).all() and (name == "phi" or values.min() > 0):
            inputs[name] = values
        elif name in record.variables:
            span = f" ({describe_range(*record.ranges[name])})" if name in record.ranges else ""
            raise InputError(
                f"{table.source}: {record.name} needs a value of {name}{span} in every row. "
                "Add or complete that column, or compare with another correlation."
            )
    return inputs


def _refit(sample: Sample, published: PowerLaw, inputs: dict[str, Array], warnings: list[str]) -> PowerLaw:
    """Terms that the data cannot identify keep their published values, so that the others compare."""
    values = {
        Term(name, order): value
        for name, factor in published.factors.items()
        for order, value in ((1, factor.power), (2, factor.quadratic))
        if value
    }
    free, held = identify(inputs, list(values))
    if held:
        warnings.append(
            f"The data cannot identify {' or '.join(map(str, held))}: the refit keeps the published value."
        )
    rest = np.log(sample.observed / published(inputs))
    shift, *changes = np.linalg.lstsq(design_matrix(inputs, free, len(rest)), rest)[0].tolist()
    values |= {term: values[term] + change for term, change in zip(free, changes, strict=True)}
    return power_law(math.log(published.constant) + shift, values)


def power_law(log_constant: float, values: dict[Term, float]) -> PowerLaw:
    """The formula with these coefficients."""
    if abs(log_constant) > 600:
        raise InputError(
            f"The fitted constant, e^{log_constant:.0f}, is beyond all reason: an input varies too little "
            "for its terms. Choose fewer terms with --power."
        )
    factors = {
        name: Peak(values.get(Term(name, 1), 0.0), values.get(Term(name, 2), 0.0)) for name, _ in values
    }
    return PowerLaw(math.exp(log_constant), **factors)
