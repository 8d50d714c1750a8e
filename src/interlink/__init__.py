"""Day-ahead scheduling of coupled power, gas, heat and hydrogen systems under wind intervals."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from interlink import _moved, hooks  # noqa: F401
from interlink.version import __version__ as __version__

if TYPE_CHECKING:
    from interlink.analysis.stress import stress as stress
    from interlink.audit import audit_result as audit_result
    from interlink.audit.replay import replay_result as replay_result
    from interlink.case import Case as Case
    from interlink.case.edits import apply_edits as apply_edits
    from interlink.errors import InfeasibleError as InfeasibleError
    from interlink.errors import InputError as InputError
    from interlink.errors import InterlinkError as InterlinkError
    from interlink.errors import NoScheduleError as NoScheduleError
    from interlink.formats import load_case as load_case
    from interlink.formats.build import build_case as build_case
    from interlink.formats.join import join_cases as join_cases
    from interlink.formats.save import save_case as save_case
    from interlink.results import Result as Result
    from interlink.results import load_result as load_result
    from interlink.results import save_result as save_result
    from interlink.settings import SolveSettings as SolveSettings
    from interlink.solve import solve_case as solve_case

_HOMES = {
    "analysis.export": ("export",),
    "analysis.stress": ("stress",),
    "audit": ("audit_result",),
    "audit.replay": ("replay_result",),
    "case": ("Case",),
    "case.edits": ("apply_edits",),
    "errors": ("InfeasibleError", "InputError", "InterlinkError", "NoScheduleError"),
    "formats": ("load_case",),
    "formats.build": ("build_case",),
    "formats.join": ("join_cases",),
    "formats.save": ("save_case",),
    "results": ("Result", "load_result", "save_result"),
    "settings": ("SolveSettings",),
    "solve": ("solve_case",),
}
__all__ = sorted(name for names in _HOMES.values() for name in names)


def __getattr__(name: str) -> Any:
    """Import on first use, so that `--help` and short jobs start fast."""
    for module, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"interlink.{module}"), name)
    raise AttributeError(f"module 'interlink' has no attribute {name!r}")


def _plot_result(*arguments: Any) -> Any:
    return import_module("interlink.report.figures.single").plot(*arguments)


def _accounts_of(*arguments: Any) -> Any:
    return import_module("interlink.analysis.accounts").accounts_of(*arguments)


hooks.plot_result, hooks.accounts_of = _plot_result, _accounts_of


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
