"""The search on a gas network, and its stages that find schedules on the Weymouth equation's tangents."""

import time
from dataclasses import replace
from functools import cached_property

import numpy as np

from interlink.solve.backends.adapter import Solver
from interlink.solve.backends.session import Basis, Session, Solution, within
from interlink.solve.gas_flow.exact_flow import CONVERGED, ROUGH, Flow, find_flow, linearised, price_unit
from interlink.solve.gas_flow.network import summed_network
from interlink.solve.gas_flow.ties import switches, tied
from interlink.solve.gas_flow.weymouth import Ranges
from interlink.solve.milp.staged import branch
from interlink.solve.program import Program, Rows
from interlink.solve.state import Search
from interlink.solve.tolerances import SLIGHT


class GasSearch(Search):
    """Also keeps the ranges of loading in which a better schedule could lie."""

    def __post_init__(self) -> None:
        super().__post_init__()
        self.ranges = self.pipes.ranges(self.program)
        self.switches = switches(self.program, self.pipes)
        self.cuts: list[Rows] = []
        self.gap_shares = np.zeros(len(self.pipes))  # of each pipe and period, by the last LP of the bound
        self.session: Session | None = None  # of that LP
        self.planes_cost = -np.inf  # and its cost before any cuts
        self.beyond_planes = False  # the bound is known to be better than that LP's
        self.fractional: Flow | None = None  # the exact flow with fractional binaries
        self.start = self.near  # a loading of the pipes for the first exact flow
        self.binds = False  # the pipes are known to add much to the cost
        self._flow_basis: Basis | None = None
        self._flow_seconds = 0.0

    @cached_property
    def summed(self) -> tuple[Program, Solution]:
        """The program on a copper plate for gas, and its LP relaxation's answer."""
        program = summed_network(self.program, self.pipes)
        self.note(relaxed := self.solver.doing("relaxation").linear(program, self.basis))
        if relaxed.values is not None:
            self.unit = price_unit(program, relaxed.values)
        return program, relaxed

    def tangents(self) -> None:
        """Search the binaries on the tangents at the start that was given, or at the relaxation's flow."""
        if self.satisfied:
            return
        if self.near is not None and self.fractional is None:
            if self.solver.remaining < np.inf:  # or time could end with nothing proven
                self._relax(self.solver.with_share(self.solver.route.side_share))
            self.search_around(self.near)
            if self.best.values is not None:
                return
        if (values := self._relax(self.solver)) is not None:
            self.unit = price_unit(self.program, values)
            self._start_from(self.program, self.pipes.loading(values))

    def restart(self) -> None:
        """With no schedule or a doubtful one, start from no flow, and pressures held away from zero."""
        if self.bound == -np.inf or self.is_within(self.solver.route.doubtful_gap) or self.is_settled():
            return
        program, pressures = self.program, self.pipes.columns[:, 1:].ravel()
        least = np.maximum(program.lower[pressures], self.solver.route.lift * program.upper[pressures].min())
        self._start_from(program.with_bounds(pressures, least, program.upper[pressures]), 0 * self.ranges.low)

    def relaxation(self, ranges: Ranges | None = None) -> Program:
        """The program with planes over `ranges` in place of the equation. One touches the incumbent."""
        ranges = ranges or self.ranges
        rows = self.pipes.planes(ranges)
        if self.best.values is not None:
            rows += self.touching(ranges)
        return self.program.with_rows(sum(self.cuts, rows))

    def touching(self, ranges: Ranges | None = None) -> Rows:
        """The planes over `ranges` that touch the incumbent."""
        assert self.best.values is not None
        return self.pipes.valid_tangents(ranges or self.ranges, self.pipes.loading(self.best.values))

    def fractional_flow(self, program: Program, start: np.ndarray) -> Flow | None:
        """The flow of `program` with fractions for its binaries, from the loading `start`."""
        solver, began = self.solver.doing("gas flow").with_share(1 / 2), time.monotonic()
        if flow := find_flow(solver, program, self.pipes, start, self.unit, tolerance=ROUGH):
            self.fractional = flow
        self._flow_seconds = time.monotonic() - began
        self.timed_out |= not solver.remaining
        return flow

    def search_around(self, loading: np.ndarray) -> None:
        """Search the binaries on the tangents at a loading, until the tangents foretell the exact cost."""
        route, gap, tried = self.solver.route, self.solver.gap, set()
        error = np.inf  # of the last tangents, as a share of the cost. A finer search would be wasted.
        earlier = self.best.objective
        for _ in range(route.rounds):
            enough = min(error, route.switch_gap) if len(self.switches) else 0
            found = self._branch_on_tangents(loading, enough)
            if (
                found.values is None
                or (choice := (found.values[self.program.binaries] > 0.5).tobytes()) in tried
            ):
                return
            tried.add(choice)
            if (flow := self.settle(found.values[: self.program.size])) is None:
                return
            if len(self.switches) and len(tried) == 1 and earlier < flow.objective:
                return  # a further start that does no better is not worth more of those slow searches
            miss = abs(flow.objective - found.objective) if self._will_do(flow) else np.inf
            error = miss / max(abs(found.objective), 1e-9)
            if error <= max(gap / 2, SLIGHT) and (enough <= gap or within(found.objective, found.bound, gap)):
                return
            loading = self.loading_at(flow.values, loading)

    def loading_at(self, values: np.ndarray, earlier: np.ndarray) -> np.ndarray:
        """The loading in `values`. A tied pipe keeps its `earlier` one, in case the switch shuts."""
        still = tied(self.program.fixed(self.program.binaries, values), self.pipes)
        return np.where(still, earlier, self.pipes.loading(values))

    def follow(self, values: np.ndarray) -> None:
        """Settle a relaxation's `values`, and search around them if that is new ground."""
        before = self.best.objective
        flow = self.settle(values)
        if flow and not within(before, flow.objective, self.solver.gap):
            self.search_around(self.loading_at(flow.values, self.pipes.loading(values)))

    def settle(
        self, values: np.ndarray, loading: np.ndarray | None = None, basis: object = None
    ) -> Flow | None:
        """Find the exact flow under the binaries of `values`, from a `loading` and `basis`. Keep the best."""
        self.unit = self.unit or price_unit(self.program, values)
        solver = self.solver.doing("exact gas flow").unhurried()
        held = self.program.fixed(self.program.binaries, values)
        loading = self.pipes.loading(values) if loading is None else loading
        tolerance = ROUGH if self.rough else CONVERGED
        basis = basis or (self.fractional.basis if self.fractional else self._flow_basis)
        flow = find_flow(solver, held, self.pipes, loading, self.unit, basis, tolerance)
        if flow and self._will_do(flow):
            self.keep(Solution("stopped", flow.values, flow.objective, basis=flow.basis))
        return flow

    def searcher(self, step: str) -> Solver:
        """A solver for a `step`, which leaves time for the exact flow."""
        settling = self._flow_seconds / max(self.solver.remaining, 1e-9)
        return self.solver.doing(step).with_share(max(1 / 2, 0.95 - settling))

    def _will_do(self, flow: Flow) -> bool:
        return flow.residual <= ROUGH if self.rough else flow.exact

    def _relax(self, solver: Solver) -> np.ndarray | None:
        relaxed = solver.doing("relaxation").on_network().linear(self.relaxation())
        self.note(relaxed)
        return relaxed.values

    def _start_from(self, program: Program, start: np.ndarray) -> None:
        """Find the exact flow with fractional binaries, and search around it."""
        flow = self.fractional_flow(program, start)
        self.search_around(start if flow is None else self.pipes.loading(flow.values))

    def _branch_on_tangents(self, loading: np.ndarray, enough: float) -> Solution:
        solver = self.searcher("searching").on_network()
        if enough > (solver.enough or solver.gap):
            solver = replace(solver, enough=enough)
        found = branch(solver, self.program.with_rows(self.pipes.tangents(loading)))
        if found.infeasible and self.unit:
            found = branch(solver, linearised(self.program, self.pipes, loading, self.unit))
        self.timed_out |= found.timed_out
        if self._flow_basis is None and not solver.interior:  # a third of the pivots of a cold start
            self._flow_basis = found.basis or found.root
        return found
