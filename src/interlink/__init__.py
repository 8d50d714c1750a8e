"""Day-ahead scheduling of coupled power, gas, heat and hydrogen systems under wind intervals."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from interlink import _moved  # noqa: F401

if TYPE_CHECKING:
    from interlink.audit import audit_result
    from interlink.case import Case
    from interlink.errors import InfeasibleError, InputError, InterlinkError, NoScheduleError
    from interlink.formats import load_case
    from interlink.results import Result, load_result, save_result
    from interlink.settings import SolveSettings
    from interlink.solve import solve_case

__version__ = "1.0.0"

__all__ = [
    "Case",
    "InfeasibleError",
    "InputError",
    "InterlinkError",
    "NoScheduleError",
    "Result",
    "SolveSettings",
    "audit_result",
    "load_case",
    "load_result",
    "save_result",
    "solve_case",
]

_HOMES = {
    "audit": ("audit_result",),
    "case": ("Case",),
    "formats": ("load_case",),
    "errors": ("InfeasibleError", "InputError", "InterlinkError", "NoScheduleError"),
    "results": ("Result", "load_result", "save_result"),
    "settings": ("SolveSettings",),
    "solve": ("solve_case",),
}


def __getattr__(name: str) -> Any:
    """Import on first use, so that `--help` and short jobs start fast."""
    for module, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"interlink.{module}"), name)
    raise AttributeError(f"module 'interlink' has no attribute {name!r}")
