"""The figures of a study as a whole, for the page and for a notebook alike."""

from collections.abc import Sequence
from dataclasses import dataclass

from cfdsah.report.figures.comparison import draw_comparisons
from cfdsah.report.figures.fits import FitGroup, fit_groups
from cfdsah.report.figures.ratios import draw_ratios
from cfdsah.report.figures.style import Destination, Picture
from cfdsah.report.figures.trends import draw_trends
from cfdsah.report.summary.curves import Point


@dataclass(frozen=True)
class Section:
    pictures: list[Picture]
    left_out: list[str]
    """Sentences on what is not drawn."""


@dataclass(frozen=True)
class Overview:
    gains: Section
    published: Section
    trends: Section
    fits: list[FitGroup]
    unfitted: list[str]

    @property
    def pictures(self) -> list[Picture]:
        """In the page's order."""
        parities = [group.picture for group in self.fits if group.picture]
        return [*self.gains.pictures, *self.trends.pictures, *self.published.pictures, *parities]


def draw_overview(converged: Sequence[Point], folder: Destination) -> Overview:
    gains, published, trends = (
        Section(*draw(converged, folder)) for draw in (draw_ratios, draw_comparisons, draw_trends)
    )
    return Overview(gains, published, trends, *fit_groups(converged, folder))
