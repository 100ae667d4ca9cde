"""A modelled row's corrected numbers: from the atlas, and from the rows of its study that were verified."""

import math
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace

from cfdsah.estimate.learnt import Bias, Learnt
from cfdsah.estimate.pairs import Pair, known
from cfdsah.estimate.reach import beyond_range, unlike_settings
from cfdsah.post.performance import Performance, thpp
from cfdsah.shapes import Smooth
from cfdsah.study.case import Case

_Ratios = dict[str, tuple[float, float]]
"""For each quantity, the logarithm of resolved over modelled, and its half-width."""


@dataclass(frozen=True)
class Correction:
    """Its fields are columns of results.csv. A band is the half-width of a 95 % interval, as a fraction."""

    Nu_corrected: float
    f_corrected: float
    THPP_corrected: float
    Nu_band: float
    f_band: float
    THPP_band: float
    Nu_smooth_corrected: float
    f_smooth_corrected: float


class _OutOfReachError(Exception):
    """Names what the atlas lacks."""


class Corrector:
    """`verified` holds a study's own pairs, with their smooth baselines."""

    def __init__(self, learnt: Learnt, revisions: Sequence[str], verified: Sequence[Pair] = ()) -> None:
        self._learnt, self._is_current = learnt, learnt.modelled_revision in revisions
        self._verified: dict[Hashable, list[Pair]] = {}
        for pair in verified:
            self._verified.setdefault(_kin(pair.case), []).append(pair)
        self._smooth: dict[Case, _Ratios] = {}

    def correct(self, case: Case, row: Performance) -> Correction | str:
        """Of a converged row; or else a note that says why it has none."""
        try:
            own, baseline = self._ratios(case, row), case.baseline()
            if baseline not in self._smooth:
                smooth = Performance("converged", row.Nu_smooth, Nu_isothermal=row.Nu_smooth)
                self._smooth[baseline] = self._ratios(baseline, smooth)
        except _OutOfReachError as lack:
            return f"not corrected: the atlas does not reach {lack}, so check the row with `cfdsah verify`"
        base = own if baseline is case else self._smooth[baseline]
        Nu, f, Nu_smooth, f_smooth = (
            known(row, name + suffix) * math.exp(ratios[name][0])
            for ratios, suffix in ((own, ""), (base, "_smooth"))
            for name in ("Nu", "f")
        )
        Nu_band, f_band, band = (math.expm1(own.get(name, (0, 0))[1]) for name in ("Nu", "f", "THPP"))
        return Correction(Nu, f, thpp(Nu, f, Nu_smooth, f_smooth), Nu_band, f_band, band, Nu_smooth, f_smooth)

    def _ratios(self, case: Case, row: Performance) -> _Ratios:
        learnt = self._learnt
        bias = learnt.smooth if isinstance(case.shape, Smooth) else learnt.rough
        lack = (
            ("this revision of the solver" if not self._is_current else "")
            or unlike_settings(case, row)
            or ("this shape" if case.shape.name not in learnt.seen else beyond_range(case, learnt.seen))
        )
        if self._verified and (found := self._from_verified(case, row, bias, is_in_atlas=not lack)):
            return found
        if lack:
            raise _OutOfReachError(lack)
        return _from_atlas(bias, case, row)

    def _from_verified(self, case: Case, row: Performance, bias: Bias, is_in_atlas: bool) -> _Ratios:
        from cfdsah.estimate.nearby import gaps_to, krige

        kin = self._verified.get(_kin(case), [])
        near = [(pair, gap) for pair, gap in zip(kin, gaps_to(case, kin), strict=True) if gap < math.inf]
        if not near or not (is_in_atlas or min(gap for _, gap in near) <= 1):
            return {}
        pairs, gaps = zip(*near, strict=True)

        def expected(case: Case, row: Performance) -> _Ratios:
            if is_in_atlas:
                return _from_atlas(bias, case, row)
            return {name: (0.0, bias.spreads[key]) for name, key in _keys(bias, case).items()}

        at_pairs, ratios = [expected(pair.case, pair.modelled) for pair in pairs], {}
        for name, (prior, spread) in expected(case, row).items():
            misses = [pair.log_ratio(name) - at[name][0] for pair, at in zip(pairs, at_pairs, strict=True)]
            miss, band = krige(pairs, gaps, misses, name, spread, is_in_atlas)
            ratios[name] = prior + miss, band
        return ratios


def _from_atlas(bias: Bias, case: Case, row: Performance) -> _Ratios:
    """THPP follows from the others, so only its half-width counts."""
    return {
        name: (bias.trends[key].at(case, row) if name != "THPP" else 0.0, bias.bands[key])
        for name, key in _keys(bias, case).items()
    }


def _keys(bias: Bias, case: Case) -> dict[str, str]:
    """Under which name the bias has each of a row's quantities."""
    keys = {"Nu": "Nu" if case.wall.heating == "flux" else "Nu_isothermal", "f": "f", "THPP": "THPP"}
    return {name: key for name, key in keys.items() if key in bias.bands}


def _kin(case: Case) -> Hashable:
    """The same for cases that differ only in Re and in their shape's parameters."""
    return case.shape.name, replace(case, shape=Smooth(), Re=0.0)
