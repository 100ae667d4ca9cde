"""Saw-tooth ribs: a y-z section of half a tooth, inside included, carried along the flow."""

import math
from dataclasses import replace

import numpy as np

from cfdsah.base.errors import InputError
from cfdsah.mesh.extrude import Flags, Layers
from cfdsah.mesh.module import Module
from cfdsah.mesh.profile import Blocks
from cfdsah.mesh.spacing import FREE, SPAN_GROWTH, Floats, Sizes, Stretch, chain, fade, meshed_height, total
from cfdsah.mesh.span import Span, structured
from cfdsah.shapes import Teeth
from cfdsah.study.case import Case

_STEEP = math.tan(math.radians(50))
"""Flanks up to this slope are followed by the rows of cells, steeper ones by the columns."""
_LAND = 0.03
"""Width of the flats at the crest and trough of a steep tooth, in half teeth, at `medium`."""


def tooth_module(case: Case, teeth: Teeth) -> Module:
    """Half a tooth between symmetry planes, or a whole number of halves up to a side wall."""
    span, copies = Span.MODULE, 1
    if case.has_side_walls:
        fit = case.duct.width / 2 / teeth.span
        span, copies = Span.HALF, max(1, round(fit))
        if abs(fit / copies - 1) > 0.05:
            raise InputError(
                f"the duct is {fit:.3g} teeth wide, and side walls need a whole number to within 5 %; "
                f"use width_mm = {2e3 * copies * teeth.span:.4g}, or no side walls."
            )
        teeth = replace(teeth, span=case.duct.width / 2 / copies)
    e, sizes = teeth.height, Sizes.of(case, teeth.height)
    steep = teeth.depth > _STEEP * teeth.span * (1 + 1e-9)
    if steep:
        sizes = sizes.with_thinnest(min(teeth.span / 3, sizes.edge / 3, e - teeth.depth))
    else:
        sizes = sizes.with_thinnest(min(teeth.span, sizes.edge * min(1, 2 * (1 - teeth.depth / e))))
    sizes = sizes.with_thinnest((teeth.pitch - teeth.thickness) / 2)
    outline = ((0.0, 0.0), (0.0, e), (teeth.thickness, e), (teeth.thickness, 0.0))
    square = Blocks.around(outline, teeth.pitch, meshed_height(case), sizes)
    section = _SteepTooth(teeth, square, sizes) if steep else _ShallowTooth(teeth, square, sizes)

    def make() -> Layers:
        x = chain(square.along)[:, None, None]
        from_rib = np.maximum(abs(x - teeth.pitch / 2) - teeth.thickness / 2, 0)
        y, z, inside = section.grid(from_rib)
        at_rib = np.repeat([False, True, False], [stretch.count for stretch in square.along])
        return structured(x, y, z, ~(at_rib[:, None, None] & inside), span, copies)

    cells = square.columns * section.cells - square.along[1].count * section.solid
    across = copies * section.cells
    return Module(
        teeth.pitch, copies * teeth.span, copies * cells, across, sizes, make, square.columns * across
    )


class _ShallowTooth:
    """The square rib's rows, bent down to follow the flank from the crest to the trough at z = 0."""

    def __init__(self, teeth: Teeth, square: Blocks, sizes: Sizes) -> None:
        self.teeth, self.square = teeth, square
        # Rows meet the symmetry planes at the flank's angle: the steeper, the thinner the cells there.
        end = 2.5 * sizes.edge * min(4, teeth.span / teeth.depth)
        self.across = sizes.stretch(teeth.span, end, end, teeth.height + teeth.span / 6, SPAN_GROWTH)
        self.cells = self.across.count * square.rows
        self.solid = self.across.count * square.up[0].count

    def grid(self, from_rib: Floats) -> tuple[Floats, Floats, Flags]:
        e, depth, (lower, upper) = self.teeth.height, self.teeth.depth, self.square.up
        below, above, share = lower.points(), upper.points(), depth / e
        # Deep teeth regrade the rows under the trough; shallow ones bend only the rows near the flank.
        bent = below - depth * fade(e - below, e, 2 * depth / (1 - share))
        regraded = replace(lower, length=e - depth).points(lower.count)
        crest = np.concatenate([below, e + above[1:]])
        trough = np.concatenate(
            [
                (1 - share) * bent + share * regraded,
                (e + above - depth * fade(above, upper.length, 2 * depth))[1:],
            ]
        )
        z = self.across.points()[:, None]
        straight = z / self.teeth.span
        # Away from the flank, rows become waves, which meet the symmetry planes squarely.
        sharp = np.exp(-np.hypot(from_rib, crest - e) / (0.7 * depth))
        rise = sharp * straight + (1 - sharp) * (1 - np.cos(math.pi * straight)) / 2
        return trough + (crest - trough) * rise, z, np.arange(self.square.rows) < lower.count


class _SteepTooth:
    """Level rows, and columns that lean with the flank.

    A hexahedron cannot end in a point, so crest and trough get flats that vanish with the cell size.
    They keep the tooth's volume and wetted area.
    """

    def __init__(self, teeth: Teeth, square: Blocks, sizes: Sizes) -> None:
        self.teeth = teeth
        self.land = min(max(_LAND * teeth.span, 0.15 * sizes.edge) / sizes.refinement, 0.4 * teeth.span)
        flank = math.hypot(teeth.span, teeth.depth) - 2 * self.land
        self.trim = (teeth.depth - math.sqrt(flank**2 - (teeth.span - 2 * self.land) ** 2)) / 2
        e, edge = teeth.height, sizes.edge
        self.up: tuple[Stretch, ...] = (
            sizes.stretch(e - teeth.depth, edge, 3 * edge, e),
            sizes.stretch(teeth.depth, 3 * edge, edge, e / 3),
            square.up[-1],
        )
        self.side = sizes.stretch(teeth.span, 1.5 * edge, FREE, teeth.span, SPAN_GROWTH)
        self.cells = 2 * self.side.count * total(self.up)
        self.solid = self.side.count * (2 * self.up[0].count + self.up[1].count)

    def grid(self, from_rib: Floats) -> tuple[Floats, Floats, Flags]:
        e, width, y = self.teeth.height, self.teeth.span, chain(self.up)
        trough = e - self.teeth.depth
        lean = (np.clip((y - trough) / self.teeth.depth, 0, 1) - 0.5) * (width - 2 * self.land)
        # Away from the tooth the columns become even, since thin cells in the core slow the iteration.
        near = fade(np.maximum(y - e, 0), y[-1] - e, 1.5 * width) * np.exp(-from_rib / (3 * width))
        graded = self.side.points()[:, None] / width
        even = np.linspace(0, 1, len(graded))[:, None]

        def beside(room: Floats) -> Floats:
            return room * (even + (graded - even) * near * room / width)

        flank = width / 2 + lean * near
        z = np.concatenate([flank - beside(flank)[:, :0:-1], flank + beside(width - flank)], axis=1)
        z[:, 0], z[:, -1] = 0, width
        y = np.interp(y, [0, trough, e, y[-1]], [0, trough + self.trim, e - self.trim, y[-1]])
        row, column = np.arange(total(self.up)), np.arange(2 * self.side.count)[:, None]
        return y, z, (row < self.up[0].count) | ((row < total(self.up[:2])) & (column >= self.side.count))
