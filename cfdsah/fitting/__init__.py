"""New correlations, fitted to a table."""

from cfdsah.fitting.one_target import fit
from cfdsah.fitting.parity import parity_plot
from cfdsah.fitting.result import Fit
from cfdsah.fitting.save import save_fit
from cfdsah.fitting.together import fit_together

__all__ = ["Fit", "fit", "fit_together", "parity_plot", "save_fit"]
