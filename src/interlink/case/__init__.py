"""What a system is: its carriers and components, their checks, and edits of a case."""

from interlink._moved import old_names
from interlink.case.system import Case
from interlink.case.variants import apply_variant
from interlink.case.wind import available_wind, with_wind

__all__ = ["Case", "apply_variant", "available_wind", "with_wind"]
__getattr__ = old_names(__name__)
