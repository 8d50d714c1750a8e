"""A whole study: its config, its jobs, and the Snakemake workflow that runs them."""

from importlib import import_module
from typing import Any

__all__ = ["init_study", "run_workflow"]

_HOMES = {"init_study": "template", "run_workflow": "launch"}


def __getattr__(name: str) -> Any:
    """Import on first use, so that no job loads the launcher, or runs again when that changes."""
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
