"""The ways to solve a case. A method is a module here, listed under the name that `settings.method` gives."""

from collections.abc import Sequence
from functools import partial
from importlib import import_module
from typing import Protocol

from interlink.results import Result
from interlink.solve.backends.adapter import Solver
from interlink.solve.problem import Problems


class Method(Protocol):
    def __call__(self, solver: Solver, problems: Problems, known: Sequence[Result]) -> Result:
        """`problems` holds the variant. `known` are earlier results of the same problem."""


def _solve(name: str, solver: Solver, problems: Problems, known: Sequence[Result]) -> Result:
    """A method is imported only when it runs, which a small solve notices."""
    return import_module(f"{__name__}.{name}").solve(solver, problems, known)


METHODS: dict[str, Method] = {
    name: partial(_solve, name) for name in ("level", "interval", "stochastic", "robust", "rolling")
}
