"""The searches of a back-test. A model is built once, and wind and commitment only change its bounds."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TypeVar

import numpy as np
import pandas as pd

from interlink.analysis.backtest.days import under_wind
from interlink.analysis.backtest.rounding import round_commitment
from interlink.audit import audit_result
from interlink.case import Case
from interlink.case.hashes import sealed
from interlink.errors import AuditError, InfeasibleError, NoScheduleError
from interlink.results import Result
from interlink.settings import SolveSettings
from interlink.solve.backends.adapter import Solver, check_gurobi
from interlink.solve.backends.session import LicenceError
from interlink.solve.dispatch import DispatchReader
from interlink.solve.gas_flow.exact_search import Outcome
from interlink.solve.gas_flow.search import search
from interlink.solve.levels import Solved
from interlink.solve.milp.staged import within
from interlink.solve.problem import Problem
from interlink.solve.program import Program, Rows
from interlink.solve.run import say_why_highs
from interlink.solve.summary import level_result

T = TypeVar("T")
Loading = np.ndarray | None  # of the pipes: where a search starts
_MISLED = 0.002  # a share of the exact cost, missed by a rounded plan, at which a full search follows
_SEARCH_GAP = 0.005  # the widest for that search
_FINER = 20  # a dispatch needs no smaller a gap than this part of a plan's
_HELD = 1e-6  # the play left in a decision that has been taken, in the model's units


@dataclass(frozen=True)
class Plan:
    """A commitment by unit and then period, with an audited schedule for each wind that it was made for."""

    commitment: np.ndarray
    schedules: Sequence[Result]
    shares: Sequence[float] = (1.0,)
    cut_short: bool = False

    @property
    def cost(self) -> float:
        return float(np.dot(self.shares, [result.cost["forecast"] for result in self.schedules]))

    @property
    def timed_out(self) -> bool:
        return self.cut_short or any(result.summary["status"] == "feasible" for result in self.schedules)


class Models:
    """For one case with its variant applied. `gap` is that of the plans.

    A search without an answer raises `InfeasibleError` or `NoScheduleError`. None spends time on the bound of
    a large gas network, since a back-test judges a plan by what it really costs.
    """

    def __init__(self, case: Case, settings: SolveSettings, gap: float | None) -> None:
        self.case, self.settings = case, settings
        usual = Solver.for_case(case, settings).gap
        self.gap = usual if gap is None else gap
        self._fine_gap = max(usual, self.gap / _FINER)
        self._single = Problem(case, settings)
        self._problems, self._reader = {1: self._single}, DispatchReader(self._single)
        self._name = "highs" if settings.solver == "highs" else "gurobi"

    def loading(self, wind: pd.DataFrame) -> Loading:
        """That of the cheapest dispatch with units partly on."""
        pipes, program = self._single.pipes, self._single.program(wind).relaxed()
        found = self._run(lambda solver: search(solver, program, pipes, None, "quick"), self._fine_gap)
        return None if found.values is None else pipes.loading(found.values)

    def plan(self, winds: Sequence[pd.DataFrame], shares: Sequence[float], near: Loading) -> Plan:
        """The commitment with the least weighted cost of some winds.

        Rounding the relaxation is tried first, and stands if its exact cost is close to its cost in the
        linear model, and within the gap of the relaxation.
        """
        if len(winds) not in self._problems:
            self._problems[len(winds)] = Problem(self.case, self.settings, len(winds))
        joint, start = self._problems[len(winds)], None if near is None else np.tile(near, len(winds))
        program = joint.program(*winds).with_cost(np.array(shares) @ np.array(joint.costs) / sum(shares))

        def dispatched(values: np.ndarray, cut_short: bool = False) -> Plan:
            on = np.round(values[joint.on])
            return Plan(on, [self.dispatch(wind, on, near) for wind in winds], shares, cut_short)

        rounded = None
        if start is not None:
            linear = program.with_rows(joint.pipes.tangents(start))
            if quick := self._run(lambda solver: round_commitment(solver, linear, joint.on), self.gap):
                with suppress(InfeasibleError, NoScheduleError):
                    rounded = dispatched(quick.values)
                    cost = rounded.cost / sum(shares)
                    if within(cost, quick.cost, _MISLED) and within(cost, quick.least, self.gap):
                        return rounded
        try:
            found = self._search(joint, program, start, min(self.gap, _SEARCH_GAP))
            assert found.values is not None
            searched = dispatched(found.values, found.timed_out)
        except NoScheduleError:
            if not rounded:
                raise
            return replace(rounded, cut_short=True)
        return (
            replace(rounded, cut_short=found.timed_out)
            if rounded and rounded.cost < searched.cost
            else searched
        )

    def dispatch(self, wind: pd.DataFrame, commitment: np.ndarray, near: Loading) -> Result:
        """The cheapest audited schedule that keeps to a commitment, in which NaN leaves a free choice."""
        program = self._program(wind, commitment)
        return self._audited(
            program, self._search(self._single, program, near, self._fine_gap), wind, commitment
        )

    def as_it_comes(
        self, forecast: pd.DataFrame, actual: pd.DataFrame, ahead: int, commitment: np.ndarray, near: Loading
    ) -> Result:
        """Dispatch a period at a time, seeing `ahead` periods of real wind and the forecast after them.

        Each search is of the whole day with its past held, so the last one holds the whole day's schedule.
        """
        rows, periods = self._decisions
        taken, seen, late = np.full(len(rows), np.nan), None, False
        for now in range(1, max(1, len(actual) - ahead + 1) + 1):
            wind = pd.concat([actual.iloc[: now - 1 + ahead], forecast.iloc[now - 1 + ahead :]])
            if seen is None or not wind.equals(seen):
                past = replace(rows, lower=taken - _HELD, upper=taken + _HELD).take(periods < now)
                found = self._search(
                    self._single, self._program(wind, commitment).with_rows(past), near, self._fine_gap
                )
                assert found.values is not None
                seen, near, late = wind, self._single.pipes.loading(found.values), late or found.timed_out
                decided = rows.times(found.values)
            taken = np.where(periods == now, decided, taken)
        whole = replace(found, timed_out=late, bound=-np.inf)
        return self._audited(self._program(actual, commitment), whole, actual, commitment)

    @cached_property
    def _decisions(self) -> tuple[Rows, np.ndarray]:
        """Every quantity of a schedule as a row, and its period."""
        groups = self._single.blocks[0].ledger.reported.values()
        rows, _ = self._single.compiled.linear(term for terms in groups for term in terms.values())
        return rows, np.array([period for terms in groups for _, period in terms])

    def _program(self, wind: pd.DataFrame, commitment: np.ndarray) -> Program:
        held = ~np.isnan(commitment)
        return self._single.program(wind).with_bounds(
            self._single.on[held], commitment[held], commitment[held]
        )

    def _run(self, work: Callable[[Solver], T], gap: float | None) -> T:
        """`auto` turns to HiGHS for good once Gurobi's licence falls short."""
        try:
            if self._name == "gurobi":
                check_gurobi()
            return work(Solver.for_case(self.case, replace(self.settings, solver=self._name, gap=gap)))
        except LicenceError as error:
            if self.settings.solver == "gurobi":
                raise
            say_why_highs(error)
            self._name = "highs"
            return self._run(work, gap)

    def _search(self, problem: Problem, program: Program, near: Loading, gap: float | None) -> Outcome:
        found = self._run(lambda solver: search(solver, program, problem.pipes, near, "thorough"), gap)
        if found.values is None:
            raise (
                InfeasibleError("There is no schedule.")
                if found.infeasible
                else NoScheduleError("No schedule was found.")
            )
        return found

    def _audited(
        self, program: Program, found: Outcome, wind: pd.DataFrame, commitment: np.ndarray
    ) -> Result:
        def read(solver: Solver) -> Result:
            assert found.values is not None
            dispatch = self._reader.read(solver, program, found.values, steady=False)
            if (np.abs(dispatch.commitment(self.case) - commitment) > 0.5).any():
                raise AuditError("A schedule does not keep to its commitment.")
            return level_result(
                solver, self.case, Solved(dispatch, found.bound, found.timed_out), "forecast", wind
            )

        result = self._run(read, self._fine_gap)
        if not (report := audit_result(sealed(under_wind(self.case, wind)), result)).passed:
            raise AuditError(f"A schedule failed its audit.\n{report.describe()}")
        return result
