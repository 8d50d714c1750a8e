"""Dispatch the rest of the horizon after one failure. Those that begin in the same period share a model."""

import threading
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from interlink.analysis.stress.emergency import dearest_supply
from interlink.analysis.stress.failures import Failure
from interlink.audit import audit_result
from interlink.case import Case
from interlink.case.carriers import CARRIERS
from interlink.case.components.gas import closable
from interlink.errors import AuditError, InfeasibleError, NoScheduleError
from interlink.model import GasScale
from interlink.solve.backends.adapter import Solver
from interlink.solve.backends.session import AT_LOWER, Basis, Solution
from interlink.solve.dispatch import Dispatch, Reader
from interlink.solve.gas_flow.exact_flow import ROUGH, find_flow
from interlink.solve.problem import Problem
from interlink.solve.program import Program
from interlink.solve.route import route_for
from interlink.solve.search import search
from interlink.solve.summary import level_result

_BUILDING = threading.Lock()  # Pyomo pauses the garbage collector in a way that threads must not share
_MARGIN, _TIE = 1.01, 1e-3  # so that a trip that gains nothing is not made
_STOP = 1e-4  # of the schedule's cost per period: what a compressor's stop must gain
_NONE = 1e-6  # in MW, or model units of gas
_ASIDE = 1e-3  # the dearest other cost, where a unit of shedding counts as 1


@dataclass(frozen=True)
class Start:
    """What the schedule gives: its pipes' loading by pipe and period, and its cost per period."""

    loading: np.ndarray
    cost: float
    compressors: pd.DataFrame  # as they are without an emergency


@dataclass(frozen=True)
class Answer:
    """An audited dispatch. `met` counts the periods before the first in which it sheds."""

    dispatch: Dispatch
    values: np.ndarray
    met: int


class Redispatch:
    """An emergency `case`. With `met_first`, it sheds as little as it can, whatever else that costs."""

    def __init__(
        self, solver: Solver, case: Case, start: Start, scale: GasScale | None = None, met_first: bool = False
    ) -> None:
        self.case, self.start, self.met_first = case, start, met_first
        self.route = route_for(case, solver.settings).without_proof()
        with _BUILDING:
            self.problem = Problem(case, solver.settings, scale)
            self.reader = Reader(self.problem)
        self.program = self._with_charges(self.problem.program)
        loading = start.loading[:, : len(case.periods)].ravel()
        self.near = loading * _in_service(case) if len(self.problem.pipes) else None
        self.basis: Basis | None = None

    def warm_up(self, solver: Solver) -> None:
        """Let `solver` solve the LP relaxation without a failure. Each failure then takes few pivots."""
        solver, pipes = replace(solver, route=self.route), self.problem.pipes
        if self.near is None:
            self.basis = solver.on_network().linear(self.program).basis
        elif self._is_large and (
            flow := find_flow(solver, self.program, pipes, self.near, self._unit, tolerance=ROUGH)
        ):
            self.near, self.basis = pipes.loading(flow.values), flow.basis

    def answer(self, solver: Solver, failure: Failure | None = None) -> Answer:
        """What `solver` does on a `failure`. Raises `InfeasibleError`, `NoScheduleError` or `AuditError`."""
        if failure is None:
            return self._solve(solver, self.case, self.program)
        failed = failure.applied_to(self.case)
        if failure.table not in ("pipes", "compressors"):
            return self._solve(solver, failed, self._without(failure))
        # The loss of these changes the model itself.
        other = Redispatch(solver, failed, self.start, self.problem.scale, self.met_first)
        if self.near is not None:
            other.near = self.near * _in_service(failed)
            other.basis = self._basis_for(other)
        return other.answer(solver)

    def is_idle(self, failure: Failure, answer: Answer) -> bool:
        """Whether an answer does without what fails, and the failure only takes choices away."""
        if failure.table in ("lines", "pipes", "compressors"):  # these also free angles or pressures
            return False
        return not answer.values[self._columns(failure)].any()

    @property
    def _is_large(self) -> bool:
        return self.route.interior or len(self.program.rows) > self.route.large_rows

    @property
    def _unit(self) -> float:
        return 0.1 if self.met_first else max(self.start.cost / 100, 1e-3)

    def _solve(self, solver: Solver, case: Case, program: Program) -> Answer:
        solver, pipes, found = replace(solver, route=self.route), self.problem.pipes, Solution("stopped")
        if len(pipes) and self._is_large:
            warm = replace(solver, route=replace(self.route, stages=("from_basis",)))
            found = search(warm, program, pipes, self.near, basis=self.basis, unit=self._unit)
        if found.values is None and not (found.infeasible or found.obstacle):
            basis = None if len(pipes) else self.basis
            found = search(solver.finer(), program, pipes, self.near, basis=basis)
        if found.values is None:
            raise InfeasibleError("") if found.infeasible else NoScheduleError("")
        values = np.where(program.integer, np.round(found.values), found.values)
        values = np.clip(values, program.lower, program.upper)
        dispatch = replace(self.reader.read(self.problem, values), case=case)
        if not (report := audit_result(case, level_result(solver, dispatch, "forecast"))).passed:
            raise AuditError(report.describe())
        sheds = (values[self._shedding] > _NONE).any(axis=0)
        return Answer(dispatch, values, int(sheds.argmax()) if sheds.any() else len(sheds))

    @cached_property
    def _shedding(self) -> np.ndarray:
        """The columns of unmet demand, by place and period."""
        parts = (self.problem.block.component(f"{name}_shed").values() for name in CARRIERS)
        columns = self.problem.compiled.columns(variable for part in parts for variable in part)
        return columns.reshape(-1, len(self.case.periods))

    def _with_charges(self, program: Program) -> Program:
        """A trip is charged what it would save, and a compressor's stop a little, so neither is made idly."""
        problem, case, cost = self.problem, self.case, program.cost.copy()
        gas = np.zeros(len(program.rows))
        gas[problem.balances["gas"]] = dearest_supply(problem.scaled, "gas") * case.step_hours
        full = np.maximum(program.cost - program.rows.charges(gas, program.size), 0)
        on = problem.decisions.on
        starts = problem.compiled.columns(problem.model.start.values()).reshape(on.shape)
        allowed = case.values("units", "on_max").T >= 1
        starting = np.diff(allowed * 1, prepend=case.units[["initial_status_h"]].to_numpy() > 0) > 0
        saving = full[on] + np.where(starting, full[starts], 0)
        cost[on] -= np.where(allowed & problem.decisions.planned, _MARGIN * saving + _TIE, 0)
        shut = problem.compiled.columns(problem.block.shut.values()).reshape(-1, program.periods)
        can_close = self.start.compressors["can_close"].to_numpy(bool)
        cost[shut[~can_close[closable(case)]]] += _STOP * self.start.cost + _TIE
        if self.met_first:
            cost[self._shedding] = 0
            cost *= _ASIDE / max(np.abs(cost).max(), _TIE)
            cost[self._shedding] = 1
        return program.with_cost(cost).with_bounds(on[~allowed], 0.0, 0.0)

    def _keys(self, failure: Failure) -> list[tuple[str, int]]:
        return [(failure.name, t) for t in self.case.periods[: failure.length]]

    def _columns(self, failure: Failure) -> np.ndarray:
        """Those that a failure holds at 0."""
        flows = [terms for (table, _), terms in self.problem.ledger.flows.items() if table == failure.table]
        terms = [self.problem.model.on] if failure.table == "units" else flows
        return self.problem.compiled.columns(one[key] for one in terms for key in self._keys(failure))

    def _without(self, failure: Failure) -> Program:
        """The program of the failed case, made from this one's."""
        program, block = self.program.with_bounds(self._columns(failure), 0.0, 0.0), self.problem.block
        lower, upper = program.rows.lower.copy(), program.rows.upper.copy()
        if failure.table == "lines":
            keys = [key for key in self._keys(failure) if key in block.dc_flow]
            laws = self.problem.compiled.rows(block.dc_flow[key] for key in keys)
            lower[laws], upper[laws] = -np.inf, np.inf
        return replace(program, rows=replace(program.rows, lower=lower, upper=upper))

    def _basis_for(self, other: "Redispatch") -> Basis | None:
        """A pipe that is out only adds fixed columns, which stand in for its pressures."""
        if self.basis is None:
            return None
        own, theirs = (
            one.problem.compiled.columns(one.problem.block.stand_in.values()) for one in (self, other)
        )
        if other.program.size - len(theirs) != self.program.size - len(own):
            return None
        statuses = np.insert(np.delete(self.basis.codes, own), theirs - np.arange(len(theirs)), AT_LOWER)
        return Basis(self.basis.columns + len(theirs) - len(own), self.basis.rows, statuses)


def _in_service(case: Case) -> np.ndarray:
    return case.values("pipes", "in_service").T.ravel()
