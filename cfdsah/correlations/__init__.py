"""Published correlations and saved fits, as records."""

from cfdsah.correlations.columns import with_columns
from cfdsah.correlations.curves import curves_plot
from cfdsah.correlations.formula import Peak, PowerLaw
from cfdsah.correlations.library import LIBRARY, lookup
from cfdsah.correlations.performance import against_smooth
from cfdsah.correlations.record import Correlation, RangeWarning
from cfdsah.forwards import moved_names

__all__ = [
    "LIBRARY", "Correlation", "Fit", "Peak", "PowerLaw", "RangeWarning", "against_smooth", "curves_plot",
    "fit", "fit_together", "lookup", "parity_plot", "save_fit", "with_columns",
]  # fmt: skip

__getattr__ = moved_names(__name__)
