"""Some days of a back-test: each policy's plan, and what that plan then costs on the real day."""

import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from datetime import date
from itertools import product
from math import ceil
from typing import Any, TypeVar

import numpy as np
import pandas as pd

from interlink.analysis.backtest.days import (
    Values,
    case_of_day,
    outcome_with,
    quick_units,
    spans_days,
    with_band,
    with_day_values,
    with_reserve,
    with_shed_cost,
)
from interlink.analysis.backtest.models import Models, Plan
from interlink.analysis.backtest.outcomes import (
    AS_COMMITTED,
    COLUMNS,
    FORESIGHT,
    NO_DISPATCH,
    NO_PLAN,
    QUICK_START,
    SHED,
    WITHOUT,
)
from interlink.analysis.backtest.settings import Backtest, Policy
from interlink.analysis.backtest.winds import bound_name
from interlink.case import Case, apply_variant
from interlink.case.outcomes import at_level, differences, values_of
from interlink.errors import AuditError, InfeasibleError, NoScheduleError
from interlink.results.storage import failure_status
from interlink.settings import SolveSettings

T = TypeVar("T")


def run_days(
    case: Case,
    settings: Backtest,
    solve: SolveSettings,
    winds: pd.DataFrame,
    days: Sequence[date],
    progress: Callable[[str], None] = lambda line: None,
) -> pd.DataFrame:
    """A row per day, policy and option.

    Args:
        case: The system.
        settings: The back-test.
        solve: The settings of its solves.
        winds: What `wind_table` gives.
        days: Those to run.
        progress: Is told of each day.
    """
    case = with_shed_cost(apply_variant(case, solve.without), settings.shed_cost)
    solve = replace(solve, tighten=0, prove=None)
    rows = list(_rows(case, settings, solve, winds, days, progress))
    if settings.worth:
        policies = settings.worth.policies or settings.policies
        fewer = settings.model_copy(update={"policies": policies, "fairness": None})
        for feature in settings.worth.of:
            lesser = apply_variant(case, [feature])
            found = _rows(lesser, fewer, replace(solve, without=lesser.without), winds, days, progress)
            rows += [row | {"option": WITHOUT + feature} for row in found]
    return pd.DataFrame(rows, columns=list(COLUMNS))


def _rows(
    case: Case,
    settings: Backtest,
    solve: SolveSettings,
    winds: pd.DataFrame,
    days: Sequence[date],
    progress: Callable[[str], None],
) -> Iterator[dict[str, Any]]:
    models = None
    for day in days:
        if (series := winds[winds["day"] == str(day)]).empty:
            yield from (_label(day, policy) | _failure("no_history") for policy in settings.all_policies())
            continue
        if models is None or spans_days(case):
            models = Models(case_of_day(case, day), solve, settings.gap)
        progress(f"Planning {day}" + (f" without {', '.join(case.without)}" if case.without else ""))
        try:
            yield from _Day(day, models, settings, series).rows()
        except AuditError as error:
            raise AuditError(f"The back-test of {day}: {error}") from None


def _label(day: date, policy: Policy, option: str = AS_COMMITTED) -> dict[str, Any]:
    return {
        "day": str(day),
        "policy": policy.name,
        "option": option,
        "coverage": policy.coverage,
        "weight": policy.weight,
        "budget": policy.budget,
    }


def _failure(status: str) -> dict[str, Any]:
    return {"status": status, "reason": NO_DISPATCH[status]}


def _attempt(work: Callable[..., T], *arguments: Any) -> T | str:
    """The outcome, or the status of a search that has none."""
    try:
        return work(*arguments)
    except (InfeasibleError, NoScheduleError) as error:
        return failure_status(error)


def _timed(work: Callable[..., Plan], argument: Any) -> tuple[Plan | str, float]:
    began = time.process_time()
    return _attempt(work, argument), round(time.process_time() - began, 2)


class _Day:
    """Every search starts from the forecast's pipe flows, so no plan depends on another policy or day."""

    def __init__(self, day: date, models: Models, settings: Backtest, series: pd.DataFrame) -> None:
        self.day, self.models, self.settings, self.case = day, models, settings, models.case
        self.series = dict(tuple(series.groupby("series", sort=False)))
        self.near = models.loading(self._outcome("forecast"))

    def rows(self) -> Iterator[dict[str, Any]]:
        """Every plan is made before the real day is looked at. Equal plans are dispatched once."""
        *policies, perfect = self.settings.all_policies()
        plans = {policy: _timed(self._plan, policy) for policy in policies}
        distinct = {_key(plan): plan for plan, _ in plans.values() if isinstance(plan, Plan)}
        met = {
            option: {key: _attempt(rule, plan.decisions) for key, plan in distinct.items()}
            for option, rule in self._rules().items()
        }
        plans[perfect] = _timed(self._hindsight, [real for found in met.values() for real in found.values()])
        for option, (policy, (plan, seconds)) in product(met, plans.items()):
            if isinstance(plan, Plan):
                figures = self._figures(plan, plan if policy is perfect else met[option][_key(plan)])
            elif policy is perfect:
                figures = _failure(plan)
            else:
                figures = {"status": "no_plan", "reason": NO_PLAN[plan]}
            yield _label(self.day, policy, option) | figures | {"seconds": seconds}

    def _values(self, name: str) -> Values:
        """An identifier without a history keeps the case's values."""
        found = {}
        for series, rows in self.series[name].groupby("case_series", sort=False):
            frame, given = values_of(self.case, str(series)).astype(float), rows.groupby("farm")["mw"]
            for identifier, values in given:
                frame[identifier] = values.to_numpy()
            found[str(series)] = frame
        return found

    def _outcome(self, name: str) -> Case:
        return outcome_with(self.case, self._values(name))

    def _plan(self, policy: Policy) -> Plan:
        models = self.models
        if policy.kind == "stochastic":
            names = [str(name) for name in self.series if str(name).startswith("scenario_")]
            chances = [self.series[name]["probability"].iloc[0] for name in names]
            return models.plan([*map(self._outcome, names)], chances, self.near)
        if policy.kind == "robust":
            return models.robust(self._banded(policy.coverage), policy.budget)
        if policy.weight is not None:
            return self._interval(policy.coverage, policy.weight)
        if policy.kind == "reserve":
            held = with_reserve(self.case, self.series["reserve"]["mw"].to_numpy())
            models = Models(held, models.settings, models.gap)
        return models.plan([outcome_with(models.case, self._values("forecast"))], [1.0], self.near)

    def _banded(self, coverage: float | None) -> Case:
        """The day's case with the calibrated band of a coverage, or else with the case's own shares."""
        if coverage is None:
            return with_day_values(self.case, self._values("forecast"))
        names = ("forecast", bound_name("lower", coverage), bound_name("upper", coverage))
        return with_band(self.case, *map(self._values, names))

    def _interval(self, coverage: float | None, weight: float) -> Plan:
        """w · average + (1 − w) · deviation is ½ · lower + (w − ½) · upper, and w · lower up to w = ½."""
        banded, width = self._banded(coverage), 0.0 if coverage else self.models.settings.width
        lower, upper = (at_level(banded, level, width) for level in ("lower", "upper"))
        if weight <= 0.5 or not differences(lower, upper):
            return self.models.plan([lower], [weight], self.near)
        return self.models.plan([lower, upper], [0.5, weight - 0.5], self.near)

    def _rules(self) -> dict[str, Callable[[np.ndarray], Plan]]:
        """The ways in which a plan meets this day."""
        models, actual, fairness = self.models, self._values("actual"), self.settings.fairness
        outcome = outcome_with(self.case, actual)
        rules = {AS_COMMITTED: lambda held: models.dispatch(outcome, held, self.near)}
        if not fairness or self.settings.days.index(self.day) % fairness.every:
            return rules
        if fairness.quick_start:
            quick = np.repeat(quick_units(self.case, fairness.quick_start), len(self.case.periods))
            rules[QUICK_START] = lambda held: models.dispatch(outcome, _freed(held, quick), self.near)
        if fairness.foresight_hours:
            ahead = ceil(round(fairness.foresight_hours / self.case.step_hours, 6))
            forecast = self._values("forecast")
            rules[FORESIGHT] = lambda held: models.as_it_comes(forecast, actual, ahead, held, self.near)
        return rules

    def _hindsight(self, others: list[Plan | str]) -> Plan:
        """Any policy's schedule is open to perfect foresight too, so none can beat it by the solver's gap."""
        found = [real for real in others if isinstance(real, Plan)]
        try:
            own = self.models.plan([self._outcome("actual")], [1.0], self.near)
            found, cut_short = [own, *found], own.timed_out
        except NoScheduleError:
            if not found:
                raise
            cut_short = True
        best = min(found, key=lambda real: real.cost)
        return replace(best, timed_out=cut_short or best.timed_out)

    def _figures(self, plan: Plan, real: Plan | str) -> dict[str, Any]:
        step, on = self.case.step_hours, plan.decisions[: len(self.case.units) * len(self.case.periods)]
        figures = {"planned_cost": plan.cost, "unit_hours": np.nansum(on) * step}
        if isinstance(real, str):
            return figures | _failure(real)
        shed = {name: round(amount, 6) for name, amount in real.result.summary["shed"]["forecast"].items()}
        curtailed = real.result.schedule.query("component == 'wind_farm' and quantity == 'curtailed'")
        return figures | {
            "cost": real.cost,
            "status": "feasible" if plan.timed_out or real.timed_out else "optimal",
            "curtailed_mwh": round(curtailed["value"].sum() * step, 6),
            **{column: shed.get(name, 0.0) for name, column in SHED.items()},
            "shedding_cost": sum(self.case.shed_cost.get(name, 0.0) * shed[name] for name in shed),
        }


def _freed(decisions: np.ndarray, quick: np.ndarray) -> np.ndarray:
    return np.concatenate([np.where(quick, np.nan, decisions[: len(quick)]), decisions[len(quick) :]])


def _key(plan: Plan) -> bytes:
    return plan.decisions.tobytes()
