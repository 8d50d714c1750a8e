"""Cases: their schema, reading, checks, variants and wind bounds."""

from interlink.case.load import load_case
from interlink.case.system import Case
from interlink.case.variants import apply_variant
from interlink.case.wind import available_wind, with_wind

__all__ = ["Case", "apply_variant", "available_wind", "load_case", "with_wind"]
