"""Which cases to solve next: a Bayesian search over a shape's parameters, with `sweep` in the loop."""

from typing import TYPE_CHECKING

from cfdsah.base.lazy import lazy_names

if TYPE_CHECKING:
    from cfdsah.optimise.figure import search_plot
    from cfdsah.optimise.findings import Findings
    from cfdsah.optimise.folder import optimise_study
    from cfdsah.optimise.load import Search, load_search

__all__ = ["Findings", "Search", "load_search", "optimise_study", "search_plot"]

__getattr__ = lazy_names(
    __name__,
    {
        "figure": ("search_plot",),
        "findings": ("Findings",),
        "folder": ("optimise_study",),
        "load": ("Search", "load_search"),
    },
)
