"""Cases with a known answer: solve them, and set the results beside their references."""

from cfdsah.validation.comparison import Band, Comparison, Validation
from cfdsah.validation.models import ModelRow
from cfdsah.validation.run import compare_models, validate, validate_resolved

__all__ = ["Band", "Comparison", "ModelRow", "Validation", "compare_models", "validate", "validate_resolved"]
