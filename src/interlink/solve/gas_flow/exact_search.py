"""Find good schedules whose pipes obey the Weymouth equation."""

import time
from dataclasses import dataclass
from typing import Any

import numpy as np

from interlink.solve.backends.adapter import Solver
from interlink.solve.backends.session import Session, Solution
from interlink.solve.gas_flow.exact_flow import Flow, find_flow, linearised, price_unit
from interlink.solve.gas_flow.weymouth import Pipes, Ranges
from interlink.solve.milp.staged import branch, within
from interlink.solve.program import Program, Rows

_ROUNDS = 6
_FLOOR = 0.4  # of the lowest upper pressure limit
ROUGH = 1e-4  # a residual that is good enough to place tangents
_FORETOLD = 1e-5  # tangents that miss the exact cost by less than this are not moved again


@dataclass
class Outcome:
    """The best schedule and what is proven. A bound of infinity proves that there is no schedule."""

    values: np.ndarray | None = None
    objective: float = np.inf
    bound: float = -np.inf
    timed_out: bool = False
    obstacle: str = ""  # why there is no schedule, if the search knows: the end of a sentence

    @property
    def infeasible(self) -> bool:
        return self.values is None and self.bound == np.inf


class ExactSearch:
    """Keeps the best exact schedule, and the ranges of loading in which a better one could lie."""

    def __init__(self, solver: Solver, program: Program, pipes: Pipes) -> None:
        self.solver, self.program, self.pipes = solver, program, pipes
        self.best = Outcome()
        self.ranges = pipes.ranges(program)
        self.goal = solver.gap  # the proven gap at which nothing is left to do
        self.cuts: list[Rows] = []
        self.blame = np.zeros(len(pipes))  # for the gap, by the last LP of the bound
        self.cutoff = np.inf  # the ranges need not hold a schedule that costs more than this
        self.flow_cost = -np.inf  # of the exact flow with fractional binaries
        self.planes: float | None = None  # the cost of the first LP on narrowed ranges
        self.session: Session | None = None  # of the last LP of the bound
        self.unit = 0.0
        self.basis: Any = None
        self._flow_seconds = 0.0

    def relaxation(self, ranges: Ranges | None = None) -> Program:
        """The program with planes in place of the equation. One plane touches the best schedule."""
        ranges = ranges or self.ranges
        rows = self.pipes.planes(ranges)
        if self.best.values is not None:
            rows += self.touching(ranges)
        return self.program.with_rows(sum(self.cuts, rows))

    def touching(self, ranges: Ranges | None = None) -> Rows:
        """The planes that touch the best schedule."""
        assert self.best.values is not None
        return self.pipes.valid_tangents(ranges or self.ranges, self.pipes.loading(self.best.values))

    def raise_bound(self, bound: float) -> None:
        """Tightened ranges hold only the schedules that beat the best one, so the bound stops at that."""
        best = self.best
        best.bound = min(max(best.bound, bound), best.objective, self.cutoff)
        if best.values is not None:
            self.solver.say(f"cost {best.objective:,.2f}, bound {best.bound:,.2f}")

    def note(self, relaxed: Solution) -> None:
        """Record what a relaxation proves. It holds the best schedule, unless rounding says otherwise."""
        if relaxed.status != "infeasible":
            self.raise_bound(relaxed.bound)
        elif self.best.values is None or self.cutoff < self.best.objective:
            self.raise_bound(np.inf)

    def start_from_relaxation(self) -> None:
        """Solve the LP relaxation. If no schedule is in hand, start from its answer."""
        relaxed = self.solver.doing("relaxation").linear(self.relaxation())
        self.note(relaxed)
        if relaxed.values is None or self.best.values is not None:
            return
        self.unit = price_unit(self.program, relaxed.values)
        self._start_from(self.program, self.pipes.loading(relaxed.values))

    def start_from_rest(self) -> None:
        """A second start: no flow, and pressures held away from zero, where the tangents swing wildly."""
        program, pressures = self.program, self.pipes.columns[:, 1:].ravel()
        floor = np.maximum(program.lower[pressures], _FLOOR * program.upper[pressures].min())
        lifted = program.with_bounds(pressures, floor, program.upper[pressures])
        self._start_from(lifted, np.zeros(len(self.pipes)))

    def _start_from(self, program: Program, start: np.ndarray) -> None:
        """Find the exact flow with fractional binaries, and search around it."""
        flow = self.fractional_flow(program, start)
        self.search_around(start if flow is None else self.pipes.loading(flow.values))

    def fractional_flow(self, program: Program, start: np.ndarray) -> Flow | None:
        solver, began = self.solver.doing("gas flow").with_share(0.5), time.monotonic()
        if flow := find_flow(solver, program, self.pipes, start, self.unit, tolerance=ROUGH):
            self.basis, self.flow_cost = flow.basis, flow.objective
        self._flow_seconds = time.monotonic() - began
        self.best.timed_out |= not solver.remaining
        return flow

    def search_around(self, loading: np.ndarray) -> None:
        """Search the binaries on the tangents at a loading, until the tangents foretell the exact cost."""
        tried = set()
        for _ in range(_ROUNDS):
            found = self._branch_on_tangents(loading)
            if found.values is None:
                return
            choice = (found.values[self.program.binaries] > 0.5).tobytes()
            flow = None if choice in tried else self.settle(found.values[: self.program.size])
            tried.add(choice)
            if flow is None:
                return
            tolerance = max(self.solver.gap / 2, _FORETOLD) * abs(found.objective)
            if flow.exact and abs(flow.objective - found.objective) <= tolerance:
                return
            loading = self.pipes.loading(flow.values)

    def follow(self, values: np.ndarray) -> None:
        """Settle a relaxation's answer, and search around it if that is new ground."""
        before = self.best.objective
        flow = self.settle(values)
        if flow and not within(before, flow.objective, self.solver.gap):
            self.search_around(self.pipes.loading(flow.values))

    def settle(self, values: np.ndarray, loading: np.ndarray | None = None) -> Flow | None:
        """Hold the binaries and find the exact flow. Keep it if it is the best so far."""
        self.unit = self.unit or price_unit(self.program, values)
        solver = self.solver.doing("exact gas flow").unhurried()
        held = self.program.fixed(self.program.binaries, values)
        loading = self.pipes.loading(values) if loading is None else loading
        flow = find_flow(solver, held, self.pipes, loading, self.unit, self.basis)
        if flow and flow.exact and flow.objective < self.best.objective:
            self.best.values, self.best.objective = flow.values, flow.objective
            self.best.bound = min(self.best.bound, flow.objective)
        return flow

    def searcher(self, step: str) -> Solver:
        """A solver that leaves time for the exact flow."""
        settling = self._flow_seconds / max(self.solver.remaining, 1e-9)
        return self.solver.doing(step).with_share(max(0.5, 0.95 - settling))

    def _branch_on_tangents(self, loading: np.ndarray) -> Solution:
        solver = self.searcher("searching")
        found = branch(solver, self.program.with_rows(self.pipes.tangents(loading)))
        if found.status == "infeasible" and self.unit:
            found = branch(solver, linearised(self.program, self.pipes, loading, self.unit))
        self.best.timed_out |= found.status == "timed_out"
        return found
