"""Raise the best case's cost honestly: by using less wind, and dispatching as cheaply as that allows."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from interlink.solve.adapter import Solver
from interlink.solve.dispatch import Dispatch
from interlink.solve.levels import LevelSolver
from interlink.solve.program import Program
from interlink.solve.search import search

_MODE_STEPS = 8
_ROOT_STEPS = 30
_CLOSE = 1e-6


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
    levels: LevelSolver
    lower: pd.DataFrame
    upper: pd.DataFrame
    worst: Dispatch

    def costing(self, target: float) -> tuple[Dispatch, float]:
        """The dispatch whose cost is `target`, or as little above it as can be found, and its share.

        A store's change of mode makes the cost jump. So the modes are bisected first, until one set of them
        spans the target; with those held, the cost is continuous in the share.
        """
        best, share, low, high = None, 0.0, 0.0, 1.0
        for _ in range(_MODE_STEPS):
            trial = self._solve(share)
            if trial is not None and trial.cost < target:
                high = share
            else:
                low = share
                found = trial and self._descend(trial, target)
                best = found if found and (best is None or found.cost < best.cost) else best
            if not high or (best and best.cost <= target + _CLOSE * abs(target)):
                break
            share = (low + high) / 2
        if best is None or best.cost > self.worst.cost:
            return self.worst, 0.0
        return self.levels.reader.read(self.solver, best.program, best.values), best.share

    def _descend(self, dear: _Trial, target: float) -> _Trial:
        """With the modes held, close in on the target from above, by regula falsi (Illinois)."""
        cheap = self._solve(1.0, dear)
        if cheap is None or cheap.cost >= target:
            return cheap if cheap and cheap.cost < dear.cost else dear
        aim = target + 1e-10 * abs(target)
        over, under, last = dear.cost - aim, cheap.cost - aim, 0
        for _ in range(_ROOT_STEPS):
            if dear.cost <= target + _CLOSE * abs(target):
                break
            trial = self._solve(dear.share + (cheap.share - dear.share) * over / (over - under), dear)
            if trial is None:
                break
            if trial.cost >= target:
                dear, over, under, last = trial, trial.cost - aim, under / (2 if last > 0 else 1), 1
            else:
                cheap, under, over, last = trial, trial.cost - aim, over / (2 if last < 0 else 1), -1
        return dear

    def _solve(self, share: float, modes: _Trial | None = None) -> _Trial | None:
        problem = self.levels.problem
        wind = self.lower + share * (self.upper - self.lower)
        program = problem.program(wind, commitment=self.worst.commitment(problem.case))
        near = self.levels.loading(self.worst)
        if modes:
            program = program.fixed(program.binaries, modes.values)
            near = problem.pipes.loading(modes.values)
        outcome = search(self.solver, program, problem.pipes, near, "quick")
        return None if outcome.values is None else _Trial(share, program, outcome.values, outcome.objective)
