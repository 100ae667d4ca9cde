"""Which terms the data can identify, and which of them predict best."""

from collections.abc import Mapping, Sequence
from functools import cache

import numpy as np

from cfdsah.correlations.formula import Array
from cfdsah.fitting.regression import (
    CrossValidation,
    Term,
    design_matrix,
    p_between_groups,
    regress,
    unexplained,
)
from cfdsah.fitting.sample import Sample

# Two columns that agree this closely differ only by the rounding of their digits.
_LEAST_INDEPENDENCE = {1: 1e-4, 2: 1e-8}
_LEAST_SPREAD = 1.02
_GAIN_PER_TERM = 1.02
_STANDARD_ERRORS = 1.5
_SIGNIFICANT = 0.01
_BEYOND_DOUBT = 0.001
LEVEL = 0.05
"""A term whose p is above this cannot be told from zero."""


def identify(inputs: Mapping[str, Array], terms: Sequence[Term]) -> tuple[list[Term], dict[Term, str]]:
    """The terms that the data can identify, and the reason for each other. Earlier terms take precedence."""
    kept: list[Term] = []
    lost = {}
    for term in sorted(terms, key=lambda term: term.order):
        matrix = design_matrix(inputs, [*kept, term], len(inputs[term.variable]))
        levels = np.unique(inputs[term.variable])
        if len(levels) == 1:
            lost[term] = f"{term.variable} is {levels[0]:g} in every row"
        elif levels[-1] < _LEAST_SPREAD * levels[0]:
            lost[term] = f"{term.variable} varies by under 2 %"
        elif term.order == 2 and len(levels) == 2:
            lost[term] = f"{term.variable} has only two values, and a curve needs three"
        elif len(matrix) <= matrix.shape[1]:
            lost[term] = f"{len(matrix)} rows are too few for {matrix.shape[1]} coefficients and their errors"
        elif unexplained(matrix[:, -1], matrix[:, :-1]) < _LEAST_INDEPENDENCE[term.order]:
            weights = np.linalg.lstsq(matrix[:, :-1], matrix[:, -1])[0][1:] * matrix[:, 1:-1].std(axis=0)
            partners = [
                t.variable for t, w in zip(kept, weights, strict=True) if abs(w) > 0.02 * matrix[:, -1].std()
            ]
            others = ", ".join(dict.fromkeys(name for name in partners if name != term.variable))
            lost[term] = (
                f"{term.variable} changes in step with {others}, so their effects cannot be told apart"
                if others
                else f"{term.variable} varies too little"
            )
        else:
            kept.append(term)
    return kept, lost


def choose(sample: Sample) -> tuple[list[Term], list[str]]:
    """The terms with the least cross-validated error, and a warning for each variable that is left out.

    A term must lower that error by 2 %, and by 1.5 standard errors, to earn its place. Of those that do, only
    the significant stay.
    """
    terms, lost = identify(
        sample.inputs, [Term(name, order) for name in sample.variables for order in (1, 2)]
    )
    terms = [term for term in terms if Term(term.variable, 1) in terms]
    warnings = [f"The data cannot identify {term}: {why}." for term, why in lost.items() if term.order == 1]
    if short := [term.variable for term in lost if Term(term.variable, 1) in terms and term.variable != "Re"]:
        warnings.append(f"The data cannot identify a curve in {', '.join(short)}: more values are needed.")
    if not terms:
        return [], warnings
    search = _Search(sample, terms)
    chosen = _significant(sample, search.terms_of(search.best()))
    if idle := [name for name in search.names if name not in dict(chosen)]:
        warnings.append(
            f"The formula leaves out {', '.join(idle)}, whose terms are not significant or predict no "
            "better. "
            "That does not prove that there is no effect; name the terms with --power to put them in."
        )
    return chosen, warnings


def _significant(sample: Sample, terms: list[Term]) -> list[Term]:
    """Drop the weakest term and fit again, until none is weak, or only the exponent of Re is left.

    The exponent beside a curve is its slope at x = 1, and is judged last. If it is weak, the curve goes,
    unless that is beyond doubt: then it truly turns near 1, and needs no exponent.
    """
    y = np.log(sample.observed)
    while terms and terms != [Term("Re", 1)]:
        p = dict(
            zip(terms, regress(design_matrix(sample.inputs, terms, len(y)), y).p_values[1:], strict=True)
        )
        weak = [term for term in terms if p[term] > LEVEL]
        if not weak:
            break
        weakest = max(weak, key=lambda term: (term.order == 2 or Term(term.variable, 2) not in p, p[term]))
        curve = Term(weakest.variable, 2)
        gone = curve if p.get(curve, 0) > _BEYOND_DOUBT else weakest
        terms = [term for term in terms if term != gone]
    return terms


Model = tuple[int, ...]
"""The highest order of each variable: 0, 1 or 2."""


class _Search:
    """Stepwise search among the models made of `terms`."""

    def __init__(self, sample: Sample, terms: list[Term]) -> None:
        self.sample, self.terms = sample, terms
        self.names = [name for name, order in terms if order == 1]
        self.y = np.log(sample.observed)
        self.matrix = design_matrix(sample.inputs, terms, len(self.y))
        self.validation = CrossValidation(self.matrix, self.y, sample.groups)
        self.lowest, self.highest = self._bounds()
        self.score = cache(self._score)

    def best(self) -> Model:
        if not self.validation.testable.any():
            return self.lowest
        return self._prune(min(self._descend(self.highest), self._descend(self.lowest), key=self.score))

    def terms_of(self, model: Sequence[int]) -> list[Term]:
        return [term for term in self.terms if term.order <= model[self.names.index(term.variable)]]

    def _columns(self, terms: Sequence[Term]) -> list[int]:
        return [0, *(self.terms.index(term) + 1 for term in terms)]

    def _bounds(self) -> tuple[Model, Model]:
        """Settle by significance what cross-validation judges badly.

        Leaving out the geometry at an end of a range is an extrapolation, which punishes a true curve. So
        a geometry's term stays if it is significant against the scatter between geometries. A term that
        rests on a single geometry cannot be cross-validated: an exponent then stays, and a curve goes unless
        it is significant. The search always keeps the exponent of Re.
        """
        lowest = [int(name == "Re") for name in self.names]
        highest = [2 if Term(name, 2) in self.terms else 1 for name in self.names]
        for index, name in enumerate(self.names):
            for order in range(highest[index], lowest[index], -1):
                own = self._columns([Term(name, each + 1) for each in range(order)])
                testable = self.validation.testable.any() and self.validation.survives(own)
                if testable and self.sample.geometry and name not in self.sample.geometry:
                    break
                columns = self._columns(self.terms_of([*highest[:index], order, *highest[index + 1 :]]))
                p_values = p_between_groups(self.matrix[:, columns], self.y, self.sample.groups)
                if p_values[columns.index(own[-1])] < _SIGNIFICANT or (order == 1 and not testable):
                    lowest[index] = order
                    break
                if not testable:
                    highest[index] = order - 1
        return tuple(lowest), tuple(highest)

    def _score(self, model: Model) -> float:
        residuals = self.validation.residuals(self._columns(self.terms_of(model)))
        return max(float(np.sqrt(np.mean(residuals**2))), 1e-9) * _GAIN_PER_TERM ** sum(model)

    def _prune(self, model: Model) -> Model:
        """Drop terms whose gain is within its own scatter over the geometries: one lucky extrapolation."""
        groups = np.unique(self.sample.groups[self.validation.testable], return_inverse=True)[1]

        def errors(of: Model) -> Array:
            squares = self.validation.residuals(self._columns(self.terms_of(of))) ** 2
            return np.asarray(np.bincount(groups, weights=squares), dtype=float)

        for index, order in enumerate(model):
            if order > self.lowest[index]:
                simpler = (*model[:index], order - 1, *model[index + 1 :])
                gains = errors(simpler) - errors(model)
                if gains.mean() <= _STANDARD_ERRORS * gains.std() / np.sqrt(max(len(gains) - 1, 1)):
                    return self._prune(simpler)
        return model

    def _descend(self, model: Model) -> Model:
        neighbours = (
            (*model[:index], order, *model[index + 1 :])
            for index in range(len(model))
            for order in range(self.lowest[index], self.highest[index] + 1)
        )
        best = min(neighbours, key=self.score)
        return self._descend(best) if self.score(best) < self.score(model) else model
