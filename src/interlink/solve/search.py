"""Find the best schedule of a program whose pipes obey the Weymouth equation, and prove a bound."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from interlink.solve.adapter import Solver
from interlink.solve.branching import branch, within
from interlink.solve.exact_flow import Flow, find_flow, linearised, price_unit
from interlink.solve.program import Program
from interlink.solve.tightening import tighten
from interlink.solve.weymouth import Pipes

_LOCAL_ROUNDS = 6
_RESCUE_ROUNDS = 4  # of tightening, when no exact flow turns up
_FEW_PIPES = 24  # up to this many pipes × periods tightening takes no time, so it is always done
_FEW_PIPES_ROUNDS = 12
_ROUGH = 1e-5  # a residual that is good enough to place tangents
_SLACK_PRICE = 1e3


@dataclass
class Outcome:
    """The best exact schedule and what is proven. A bound of infinity proves that there is no schedule."""

    values: np.ndarray | None = None
    objective: float = np.inf
    bound: float = -np.inf
    timed_out: bool = False

    @property
    def infeasible(self) -> bool:
        return self.values is None and self.bound == np.inf


def search(
    solver: Solver,
    program: Program,
    pipes: Pipes,
    periods: int,
    near: np.ndarray | None = None,
    prove: bool = True,
) -> Outcome:
    """`near` is a loading to start from. Without `prove`, no time goes into the bound."""
    if not len(pipes):
        return _search_linear(solver, program)
    run = _ExactSearch(solver, program, pipes, periods)
    run.find_schedule(near, prove)
    run.close_gap(prove)
    return run.best


def _search_linear(solver: Solver, program: Program) -> Outcome:
    found = branch(solver.doing("searching"), program, solver.settings.gap)
    outcome = Outcome(
        bound=np.inf if found.status == "infeasible" else found.bound, timed_out=found.status == "stopped"
    )
    if found.values is not None:
        # The last LP puts the binaries on whole numbers and leaves no slack in any cost.
        final = solver.unhurried().linear(program.fixed(np.flatnonzero(program.integer), found.values))
        best = final if final.values is not None else found
        outcome.values, outcome.objective = best.values, best.objective
    return outcome


@dataclass
class _ExactSearch:
    solver: Solver
    program: Program
    pipes: Pipes
    periods: int
    best: Outcome = field(default_factory=Outcome)

    def __post_init__(self) -> None:
        self.gap = self.solver.settings.gap
        self.ranges = self.pipes.ranges(self.program)
        self.binaries = np.flatnonzero(self.program.integer)
        self.unit = 0.0
        self.basis: Any = None
        self.provable = False  # whether the planes are so close to the equation that branching proves the gap

    def find_schedule(self, near: np.ndarray | None, prove: bool) -> None:
        """Find the exact flow with fractional binaries, and search the binaries on its tangents."""
        if near is not None:
            self._search_around(near)
            if self.best.values is not None and not prove:
                return
        relaxed = self.solver.doing("relaxation").linear(self._relaxation())
        self._note(relaxed.status, relaxed.bound)
        if relaxed.values is None or self.best.values is not None:
            return
        self.unit = price_unit(self.program, relaxed.values, self.periods)
        start = self.pipes.loading(relaxed.values)
        flow = find_flow(
            self.solver.doing("gas flow"), self.program, self.pipes, start, self.unit, tolerance=_ROUGH
        )
        if flow:
            self.basis = flow.basis
            self.provable = within(flow.objective, relaxed.bound, self.gap / 2)
            start = self.pipes.loading(flow.values)
        self._search_around(start)

    def close_gap(self, prove: bool) -> None:
        """Raise the bound, by cuts and by rounds of tightening. This also yields new places to search."""
        few = len(self.pipes) <= _FEW_PIPES
        asked = self.solver.settings.tighten if prove else 0
        gap = np.inf
        for done in range(max(asked, _FEW_PIPES_ROUNDS) + 1):
            found = self.best.values is not None
            if self._settled() or (found and not (prove or few)):
                return
            if few or not found or done >= asked:
                self._solve_relaxation(fully=few or not found or self.provable)
            before, gap = gap, self.best.objective - self.best.bound
            if self.best.values is None:
                more = done < (_FEW_PIPES_ROUNDS if few else _RESCUE_ROUNDS)
            else:
                more = few and gap < 0.9 * before and done < _FEW_PIPES_ROUNDS
            if self._settled() or not (more or done < asked):
                return
            solver = self.solver.doing(f"tightening, round {done + 1}").with_share(0.8)
            self.ranges = tighten(solver, self.program, self.pipes, self.ranges, self.best.objective)

    def _settled(self) -> bool:
        best = self.best
        if best.infeasible or within(best.objective, best.bound, self.gap):
            return True
        best.timed_out |= not self.solver.remaining
        return not self.solver.remaining

    def _relaxation(self) -> Program:
        rows = self.pipes.planes(self.ranges)
        if self.best.values is not None:
            rows += self.pipes.valid_tangents(self.ranges, self.pipes.loading(self.best.values))
        return self.program.with_rows(rows)

    def _note(self, status: str, bound: float) -> None:
        """Record a relaxation's bound. Tightened ranges only hold the schedules that beat the best one."""
        best = self.best
        if status == "infeasible":
            bound = (
                np.inf if best.values is None else -np.inf
            )  # with a schedule in hand, only rounding says so
        best.bound = min(max(best.bound, bound), best.objective)
        if best.values is not None:
            self.solver.say(f"cost {best.objective:,.2f}, bound {best.bound:,.2f}")

    def _solve_relaxation(self, fully: bool) -> None:
        solver = self.solver.doing("lower bound")
        found = solver.discrete(
            self._relaxation(), self.gap / 2, self.best.values, nodes=None if fully else 1
        )
        self._note(found.status, found.bound)
        if fully and found.values is not None and not self._settled():
            self.basis = None
            before = self.best.objective
            flow = self._settle(found.values)
            if flow and (not flow.exact or not within(before, flow.objective, self.gap)):
                self._search_around(self.pipes.loading(flow.values))

    def _search_around(self, loading: np.ndarray) -> None:
        """Search the binaries on the tangents at a loading, until the tangents foretell the exact cost."""
        tried = set()
        for _ in range(_LOCAL_ROUNDS):
            solver = self.solver.doing("searching").with_share(0.9)
            found = branch(solver, self.program.with_rows(self.pipes.tangents(loading)), self.gap)
            if found.status == "infeasible" and self.unit:
                found = branch(
                    solver, linearised(self.program, self.pipes, loading, _SLACK_PRICE * self.unit), self.gap
                )
            self.best.timed_out |= found.status == "stopped"
            if (
                found.values is None
                or (choice := np.round(found.values[self.binaries]).astype(bool).tobytes()) in tried
            ):
                return
            tried.add(choice)
            flow = self._settle(found.values[: self.program.size])
            tolerance = max(self.gap, 1e-4) * abs(found.objective)
            if flow is None or (flow.exact and abs(flow.objective - found.objective) <= tolerance):
                return
            loading = self.pipes.loading(flow.values)

    def _settle(self, values: np.ndarray) -> Flow | None:
        """Hold the binaries and find the exact flow. Keep it if it is the best so far."""
        self.unit = self.unit or price_unit(self.program, values, self.periods)
        solver = self.solver.doing("exact gas flow").unhurried()
        held = self.program.fixed(self.binaries, values)
        flow = find_flow(solver, held, self.pipes, self.pipes.loading(values), self.unit, self.basis)
        if flow and flow.exact and flow.objective < self.best.objective:
            self.best.values, self.best.objective = flow.values, flow.objective
            self.best.bound = min(self.best.bound, flow.objective)
        return flow
