"""What the stages of one search share: a program, its incumbent and its lower bound."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from interlink.solve.backends.adapter import Solver
from interlink.solve.backends.session import Solution, Status, within
from interlink.solve.gas_flow.weymouth import Pipes
from interlink.solve.program import Program


@dataclass
class Search:
    """A bound of infinity proves that there is no schedule."""

    solver: Solver
    program: Program
    pipes: Pipes
    near: np.ndarray | None = None  # a loading of the pipes to start from
    basis: Any = None  # of a like LP, to start from
    unit: float = 0.0  # about what one model unit of gas is worth for one period, once that is known
    rough: bool = False  # only the binaries and a rough flow are wanted
    rival: float = np.inf  # the objective of a schedule that the caller holds

    def __post_init__(self) -> None:
        self.best = Solution("stopped")
        self.bound = -np.inf
        self.cutoff = np.inf  # the bound holds only for schedules that cost less than this
        self.timed_out = False
        self.satisfied = False  # a stage has found a schedule that further searching is unlikely to beat

    def keep(self, found: Solution) -> None:
        """Make what was `found` the incumbent, if it is the best so far."""
        if found.objective < self.best.objective:
            self.best, self.bound = found, min(self.bound, found.objective)

    def raise_bound(self, bound: float) -> None:
        """Tightening keeps only the schedules that beat the incumbent, so the bound stops at that."""
        self.bound = min(max(self.bound, bound), self.best.objective, self.cutoff)
        if self.best.values is not None:
            self.solver.say(f"cost {self.best.objective:,.2f}, bound {self.bound:,.2f}")

    def note(self, relaxed: Solution) -> None:
        """Record what `relaxed` proves. It holds the incumbent, unless rounding errors say otherwise."""
        self.timed_out |= relaxed.timed_out
        if not relaxed.infeasible:
            self.raise_bound(relaxed.bound)
        elif self.best.values is None or self.cutoff < self.best.objective:
            self.raise_bound(np.inf)

    def is_within(self, gap: float) -> bool:
        """Whether the bound proves the best schedule to a gap, or proves that there is none."""
        return self.bound == np.inf or within(min(self.best.objective, self.rival), self.bound, gap)

    def is_settled(self) -> bool:
        """Whether the gap that was asked for is proven, or no time is left."""
        if self.is_within(self.solver.target):
            return True
        self.timed_out |= not self.solver.remaining
        return not self.solver.remaining

    def solution(self) -> Solution:
        status: Status = "stopped"
        if self.is_within(self.solver.gap):  # later stages may have made up for one that ran out of time
            status = "infeasible" if self.bound == np.inf else "optimal"
        elif self.timed_out:
            status = "timed_out"
        return replace(self.best, status=status, bound=self.bound)
