"""The plans and dispatches of a back-test: the product's own searches, with each schedule audited."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

import numpy as np
import pandas as pd

from interlink.analysis.backtest.days import under_wind
from interlink.audit import audit_result
from interlink.case import Case
from interlink.case.hashes import sealed
from interlink.errors import AuditError
from interlink.results import Result
from interlink.settings import SolveSettings
from interlink.solve.backends.adapter import Solver
from interlink.solve.dispatch import Dispatch, following
from interlink.solve.gas_flow.exact_flow import fractional_loadings
from interlink.solve.objectives import Weighted
from interlink.solve.plan import dispatch, find_plan
from interlink.solve.problem import Problem, Problems
from interlink.solve.summary import level_result

T = TypeVar("T")
Loading = np.ndarray | None  # of the pipes: where a search starts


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
        self.case, self.settings, self.gap = case, settings, settings.gap if gap is None else gap
        self._problems, self._solver_name = Problems(case, settings), settings.solver

    def loading(self, wind: pd.DataFrame) -> Loading:
        """That of the cheapest dispatch with units partly on."""
        problem = self._problem(wind)
        parts = [(problem.program, problem.pipes.hourly)]
        return self._run(lambda solver: fractional_loadings(solver, parts)) if len(problem.pipes) else None

    def plan(self, winds: Sequence[pd.DataFrame], shares: Sequence[float], near: Loading) -> Plan:
        """The commitment with the least weighted cost of some winds."""
        problems = {f"in outcome {number}": self._problem(wind) for number, wind in enumerate(winds, 1)}
        objective = Weighted([share / sum(shares) for share in shares])

        def work(solver: Solver) -> Plan:
            found = find_plan(
                solver, problems, objective, None if near is None else dict.fromkeys(problems, near)
            )
            plan = next(iter(found.dispatches.values())).plan
            schedules = [self._audited(solver, one, plan) for one in found.dispatches.values()]
            return Plan(plan, schedules, shares, found.timed_out)

        return self._run(work)

    def dispatch(self, wind: pd.DataFrame, commitment: np.ndarray, near: Loading) -> Result:
        """The cheapest audited schedule that keeps to a commitment, in which NaN leaves a free choice."""
        problem = self._problem(wind)
        return self._run(
            lambda solver: self._audited(solver, dispatch(solver, problem, commitment, near), commitment)
        )

    def as_it_comes(
        self, forecast: pd.DataFrame, actual: pd.DataFrame, ahead: int, commitment: np.ndarray, near: Loading
    ) -> Result:
        """Dispatch a period at a time, seeing `ahead` periods of real wind and the forecast after them.

        Each search is of the whole day with its past held, so the last one holds the whole day's schedule.
        """

        def work(solver: Solver) -> Result:
            found, late = None, False
            for past in range(max(1, len(actual) - ahead + 1)):
                wind = pd.concat([actual.iloc[: past + ahead], forecast.iloc[past + ahead :]])
                if found is None or not wind.equals(found.case.wind_forecast):
                    problem = self._problem(wind)
                    problem = problem if found is None else following(problem, found, past)
                    found = dispatch(solver, problem, commitment, near if found is None else found.loading)
                    late |= found.timed_out
            assert found is not None
            return self._audited(solver, replace(found, timed_out=late, bound=-np.inf), commitment)

        return self._run(work)

    def _problem(self, wind: pd.DataFrame) -> Problem:
        return self._problems.of(sealed(under_wind(self.case, wind)))

    def _run(self, work: Callable[[Solver], T]) -> T:
        """`auto` turns to HiGHS for good once Gurobi's licence falls short."""

        def remembering(solver: Solver) -> T:
            self._solver_name = solver.name
            return work(solver)

        solver = Solver.for_case(self.case, replace(self.settings, gap=self.gap)).without_proof()
        return replace(solver, name=self._solver_name).on_either(remembering)

    def _audited(self, solver: Solver, found: Dispatch, commitment: np.ndarray) -> Result:
        if (np.abs(found.plan - commitment) > 0.5).any():
            raise AuditError("A schedule does not keep to its commitment.")
        result = level_result(solver, found, "forecast")
        if not (report := audit_result(found.case, result)).passed:
            raise AuditError(f"A schedule failed its audit.\n{report.describe()}")
        return result
