"""Does the interval hold? Random wind paths, re-dispatched under fixed commitments."""

from interlink.analysis.robustness.batch import run_batch
from interlink.analysis.robustness.paths import PathSettings, wind_path

__all__ = ["PathSettings", "run_batch", "wind_path"]
