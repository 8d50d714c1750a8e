"""What a system is: its carriers and components, their checks, and edits of a case."""

from importlib import import_module
from typing import Any

from interlink.case.system import Case
from interlink.case.variants import apply_variant
from interlink.case.wind import available_wind, with_wind

__all__ = ["Case", "apply_variant", "available_wind", "with_wind"]


def __getattr__(name: str) -> Any:
    """`load_case` belongs to `interlink.formats`, and stays importable from here."""
    if name == "load_case":
        return import_module("interlink.formats").load_case
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
