"""The plans and dispatches of a back-test: the product's own searches, with each schedule audited."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

import numpy as np
import pandas as pd

from interlink.analysis.backtest.days import Values, outcome_with
from interlink.audit import audit_result
from interlink.case import Case
from interlink.case.outcomes import differences
from interlink.errors import AuditError
from interlink.results import Result
from interlink.settings import SolveSettings
from interlink.solve.backends.adapter import Solver
from interlink.solve.dispatch import Dispatch, following
from interlink.solve.gas_flow.exact_flow import fractional_loadings
from interlink.solve.methods.robust import robust_plan
from interlink.solve.objectives import Weighted
from interlink.solve.plan import dispatch, find_plan
from interlink.solve.problem import Problems
from interlink.solve.summary import level_result

T = TypeVar("T")
Loading = np.ndarray | None  # of the pipes: where a search starts


@dataclass(frozen=True)
class Plan:
    """A plan's `decisions`, with the audited `result` of one outcome. `cost` is what its search minimised."""

    decisions: np.ndarray  # as `solve.decisions` describes them
    result: Result
    cost: float
    timed_out: bool = False


class Models:
    """For one `case` with its variant applied, and the `settings` of its solves. `gap` is that of the plans.

    A search without an answer raises `InfeasibleError` or `NoScheduleError`. None spends time on the bound of
    a large gas network, since a back-test judges a plan by what it really costs.
    """

    def __init__(self, case: Case, settings: SolveSettings, gap: float | None) -> None:
        self.case, self.settings, self.gap = case, settings, settings.gap if gap is None else gap
        self._problems, self._solver_name = Problems(case, settings), settings.solver

    def loading(self, outcome: Case) -> Loading:
        """That of the cheapest dispatch of an `outcome` with units partly on."""
        problem = self._problems.of(outcome)
        parts = [(problem.program, problem.pipes.hourly)]
        return self._run(lambda solver: fractional_loadings(solver, parts)) if len(problem.pipes) else None

    def plan(self, outcomes: Sequence[Case], shares: Sequence[float], near: Loading) -> Plan:
        """The plan with the least sum of the costs of `outcomes` times `shares`, searched from `near`."""
        problems = {f"in outcome {n}": self._problems.of(outcome) for n, outcome in enumerate(outcomes, 1)}
        objective = Weighted([share / sum(shares) for share in shares])

        def work(solver: Solver) -> Plan:
            found = find_plan(
                solver, problems, objective, None if near is None else dict.fromkeys(problems, near)
            )
            audited = [self._audited(solver, one, found.plan) for one in found.dispatches.values()]
            cost = float(np.dot(shares, [one.cost for one in audited]))
            return replace(audited[0], cost=cost, timed_out=found.timed_out)

        return self._run(work)

    def robust(self, banded: Case, budget: int | None) -> Plan:
        """The robust method's plan for a `banded` case, in which `budget` values may leave the forecast."""
        settings = replace(self.settings, wind="robust", budget=budget, width=0.0, gap=self.gap)

        def work(solver: Solver) -> Plan:
            found = robust_plan(replace(solver, settings=settings), Problems(banded, settings))
            assert found.forecast and found.dispatch
            audited = [self._audited(solver, one, found.plan) for one in (found.dispatch, found.forecast)]
            return replace(audited[0], timed_out=not solver.remaining)

        return self._run(work)

    def dispatch(self, outcome: Case, held: np.ndarray, near: Loading) -> Plan:
        """The cheapest dispatch of an `outcome` that keeps the decisions `held`, searched from `near`."""
        problem = self._problems.of(outcome)
        return self._run(lambda solver: self._audited(solver, dispatch(solver, problem, held, near), held))

    def as_it_comes(
        self, forecast: Values, actual: Values, ahead: int, held: np.ndarray, near: Loading
    ) -> Plan:
        """Dispatch a period at a time, seeing `ahead` periods of `actual` and then the `forecast`.

        Each search is of the whole day with its past fixed, so the last one holds the whole day's schedule.
        All keep the decisions `held`, and the first starts from `near`.
        """

        def work(solver: Solver) -> Plan:
            found, late = None, False
            for past in range(max(1, len(self.case.periods) - ahead + 1)):
                end = past + ahead
                seen = {name: pd.concat([actual[name][:end], forecast[name][end:]]) for name in actual}
                outcome = outcome_with(self.case, seen)
                if found is None or differences(outcome, found.case):
                    problem = self._problems.of(outcome)
                    problem = problem if found is None else following(problem, found, past)
                    found = dispatch(solver, problem, held, near if found is None else found.loading)
                    late |= found.timed_out
            assert found is not None
            return self._audited(solver, replace(found, timed_out=late, bound=-np.inf), held)

        return self._run(work)

    def _run(self, work: Callable[[Solver], T]) -> T:
        """`auto` turns to HiGHS for good once Gurobi's licence falls short."""

        def remembering(solver: Solver) -> T:
            self._solver_name = solver.name
            return work(solver)

        solver = Solver.for_case(self.case, replace(self.settings, gap=self.gap)).without_proof()
        return replace(solver, name=self._solver_name).on_either(remembering)

    def _audited(self, solver: Solver, found: Dispatch, held: np.ndarray) -> Plan:
        if not _keeps_to(found, held):
            raise AuditError("A schedule does not keep to its plan.")
        result = level_result(solver, found, "forecast")
        if not (report := audit_result(found.case, result)).passed:
            raise AuditError(f"A schedule failed its audit.\n{report.describe()}")
        return Plan(np.where(np.isnan(held), found.plan, held), result, found.cost, found.timed_out)


def _keeps_to(found: Dispatch, held: np.ndarray) -> bool:
    """A unit that is out in this outcome may be off against the plan."""
    kept = np.isnan(held) | np.isclose(found.plan, held, rtol=1e-6, atol=1e-6)
    out = np.repeat((found.case.values("units", "availability") == 0).any(axis=0), len(found.case.periods))
    kept[: len(out)] |= out & (found.plan[: len(out)] == 0)
    return bool(kept.all())
