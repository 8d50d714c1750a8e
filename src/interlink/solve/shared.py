"""One commitment for several wind levels, found in two stages.

In the model with every level's dispatch, only the commitment is kept binary. That is a relaxation, and its
search no longer grows with the combinations of all the levels' store modes. Each level is then dispatched
alone, with binaries of its own.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from interlink.errors import InfeasibleError, NoScheduleError
from interlink.solve.backends.adapter import Solver
from interlink.solve.gas_flow.search import search
from interlink.solve.levels import LevelSolver, Solved
from interlink.solve.milp.staged import within
from interlink.solve.problem import Problem
from interlink.solve.program import Program

_ROOM = 0.9  # of the gap; the rest is for what the dispatches' own binaries cost
_WORTH = 0.05  # of the gap that stays unproven anyway


@dataclass(frozen=True)
class Draft:
    """A commitment, if one was found, and each level's loading. `value` is its relaxed objective."""

    commitment: np.ndarray | None
    loadings: list[np.ndarray]
    value: float
    bound: float
    timed_out: bool

    def vouches_for(self, objective: float, gap: float) -> bool:
        """Whether a search with all the binaries could gain too little on a schedule of this objective."""
        if within(self.value, self.bound, gap):
            return within(objective, self.bound, gap)
        return within(objective, self.value + _WORTH * (self.value - self.bound), gap)


def has_own_binaries(joint: Problem) -> bool:
    """Without any in the dispatches, a draft would be the whole search."""
    return len(joint.compiled.program.binaries) > len(joint.on)


def draft(solver: Solver, joint: Problem, program: Program, near: np.ndarray | None = None) -> Draft:
    """`program` is the joint problem under any objective that never rewards a dearer dispatch."""
    integer = np.zeros(program.size, bool)
    integer[joint.on] = True
    relaxed = replace(program, integer=integer, guards=program.guards[:0])
    goal = None if solver.settings.prove is None else _ROOM * solver.settings.prove
    solver = replace(solver, gap=_ROOM * solver.gap, settings=replace(solver.settings, prove=goal))
    found = search(solver, relaxed, joint.pipes.hourly, near, "draft")
    if found.values is None:
        return Draft(None, [], np.inf, found.bound, found.timed_out)
    loadings = np.split(joint.pipes.loading(found.values), len(joint.blocks))
    return Draft(np.round(found.values[joint.on]), loadings, found.objective, found.bound, found.timed_out)


def dispatch_each(
    solver: Solver,
    levels: LevelSolver,
    winds: Mapping[str, pd.DataFrame],
    commitment: np.ndarray,
    loadings: Mapping[str, np.ndarray],
) -> dict[str, Solved | None]:
    """The cheapest dispatch under each wind, where there is one. With no time left it takes the first."""

    def dispatch(worker: Solver, name: str) -> Solved | None:
        worker = worker.doing(f"re-dispatch at {name} wind")
        for one in (worker, replace(worker.unhurried(), gap=1.0)):
            try:
                solved = levels.redispatch(one, winds[name], commitment, loadings[name], "thorough")
                return replace(solved, timed_out=solved.timed_out or one is not worker)
            except (InfeasibleError, NoScheduleError):
                if worker.remaining:
                    break
        return None

    if solver.workers > 1 and len(winds) > 1:
        levels.prepare()
    return dict(zip(winds, solver.each(dispatch, list(winds)), strict=True))
