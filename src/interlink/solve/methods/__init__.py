"""The ways to solve a case. A method is a module here, listed under the name that `settings.method` gives."""

from collections.abc import Sequence
from typing import Protocol

from interlink.results import Result
from interlink.solve.backends.adapter import Solver
from interlink.solve.methods import interval, level, robust, rolling, stochastic
from interlink.solve.problem import Problems


class Method(Protocol):
    def __call__(self, solver: Solver, problems: Problems, known: Sequence[Result]) -> Result:
        """`problems` holds the variant. `known` are earlier results of the same problem."""


METHODS: dict[str, Method] = {
    "level": level.solve,
    "interval": interval.solve,
    "stochastic": stochastic.solve,
    "robust": robust.solve,
    "rolling": rolling.solve,
}
