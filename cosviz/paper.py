"""The computations behind page 04, for the lines of Python that it shows."""

from cosviz.experiments.claims import claims
from cosviz.experiments.concentration import concentration
from cosviz.experiments.precision import rounding_errors
from cosviz.experiments.timing import mean_gaps, time_formulas

__all__ = ["claims", "concentration", "mean_gaps", "rounding_errors", "time_formulas"]
