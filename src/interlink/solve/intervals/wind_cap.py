"""Raise the best case's cost honestly: by using less wind, and dispatching as cheaply as that allows."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from interlink.solve.backends.adapter import Solver
from interlink.solve.backends.session import Solution
from interlink.solve.dispatch import Dispatch, read_dispatch
from interlink.solve.problem import Problem
from interlink.solve.program import Program
from interlink.solve.search import search
from interlink.solve.tolerances import PLAY

_STEPS = 25
_JUMP = 1e-4  # a range of shares so narrow that the cost must jump within it


@dataclass(frozen=True)
class _Trial:
    share: float
    program: Program
    values: np.ndarray
    cost: float


@dataclass(frozen=True)
class WindCap:
    """Dispatches of one commitment with wind capped a share of the way from the lower bound to the upper."""

    solver: Solver
    lower: Problem
    upper: Problem
    worst: Dispatch
    best: Dispatch

    def costing(self, target: float) -> tuple[Dispatch, float]:
        """The dispatch whose cost is `target`, or as little above it as can be found, and its share.

        The stores' modes are free until the cost is within the solver's gap of the target, or jumps across
        it. Then they are held, which makes the cost continuous in the share.
        """
        rough = max(self.solver.finer().gap, PLAY) * abs(target)
        ends = (0.0, self.worst.cost), (1.0, self.best.cost)
        dear = _close_in(self._solve, *ends, target, rough, aim=min(rough, self.worst.cost - target) / 2)
        dear = dear or self._solve(0.0)
        if dear is None or not target <= dear.cost <= self.worst.cost + rough:
            return self.worst, 0.0
        found = self._finish(dear, target)
        if found.cost > self.worst.cost:
            return self.worst, 0.0
        dispatch = read_dispatch(self.upper, found.program, Solution("stopped", found.values, found.cost))
        return dispatch.finished(self.solver), found.share

    def _finish(self, dear: _Trial, target: float) -> _Trial:
        close = PLAY * abs(target)
        cheap = self._solve(1.0, dear) if dear.cost > target + close / 1000 else None
        if cheap is None or cheap.cost >= target:
            return cheap if cheap and cheap.cost < dear.cost else dear
        ends = (dear.share, dear.cost), (1.0, cheap.cost)
        return (
            _close_in(lambda share: self._solve(share, dear), *ends, target, close, aim=close / 2000) or dear
        )

    def _solve(self, share: float, modes: _Trial | None = None) -> _Trial | None:
        problem, near = self.upper, self.worst.loading
        (_, least), (columns, most) = (one.supplies() for one in (self.lower, self.upper))
        program = problem.holding(self.worst.plan)
        program = program.with_bounds(columns, program.lower[columns], least + share * (most - least))
        if modes:
            program = program.fixed(program.binaries, modes.values)
            near = problem.pipes.loading(modes.values)
        found = search(self.solver.finer().without_proof(), program, problem.pipes, near)
        return None if found.values is None else _Trial(share, program, found.values, found.objective)


def _close_in(
    solve: Callable[[float], _Trial | None],
    dear: tuple[float, float],
    cheap: tuple[float, float],
    target: float,
    tolerance: float,
    aim: float,
) -> _Trial | None:
    """Regula falsi (Illinois) between two pairs of share and cost, aiming a little above the target.

    It returns the last trial that costs no less than the target.
    """
    (low, over), (high, under) = ((share, cost - target - aim) for share, cost in (dear, cheap))
    found, side = None, 0
    for _ in range(_STEPS):
        trial = solve(low + (high - low) * over / (over - under))
        if trial is None:
            break
        if trial.cost >= target:
            found, low, over = trial, trial.share, trial.cost - target - aim
            under, side = under / (2 if side > 0 else 1), 1
        else:
            high, under = trial.share, trial.cost - target - aim
            over, side = over / (2 if side < 0 else 1), -1
        if found and (found.cost <= target + tolerance or high - low < _JUMP):
            break
    return found
