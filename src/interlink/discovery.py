"""Finding the files of a `components` package, so that a new component needs no entry in any list."""

from importlib import import_module
from pkgutil import iter_modules
from typing import Any


def declared_in(package: str, name: str) -> list[Any]:
    """What each module of a package calls `name`, in the order of the modules' names."""
    found = sorted(module.name for module in iter_modules(import_module(package).__path__))
    modules = [import_module(f"{package}.{module}") for module in found]
    return [getattr(module, name) for module in modules if hasattr(module, name)]
