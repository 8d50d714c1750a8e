"""Some days of a back-test: each policy's plan, and what its commitment then costs under the real wind."""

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
    case_of_day,
    quick_units,
    spans_days,
    under_wind,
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
)
from interlink.analysis.backtest.settings import Backtest, Policy
from interlink.analysis.backtest.winds import bound_name
from interlink.case import Case, apply_variant, available_wind
from interlink.case.carriers import CARRIERS
from interlink.errors import AuditError, InfeasibleError, NoScheduleError
from interlink.results import Result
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
    """A row per day, policy and rule for the day itself. `winds` comes from `wind_table`."""
    case = with_shed_cost(apply_variant(case, solve.without), settings.shed_cost)
    solve, models = replace(solve, tighten=0, prove=None), None
    rows: list[dict[str, Any]] = []
    for day in days:
        if (series := winds[winds["day"] == str(day)]).empty:
            rows += [_label(day, policy) | _failure("no_history") for policy in settings.all_policies()]
            continue
        if models is None or spans_days(case):
            models = Models(case_of_day(case, day), solve, settings.gap)
        progress(f"Planning {day}")
        try:
            rows += _Day(day, models, settings, series).rows()
        except AuditError as error:
            raise AuditError(f"The back-test of {day}: {error}") from None
    return pd.DataFrame(rows, columns=list(COLUMNS))


def _label(day: date, policy: Policy, option: str = AS_COMMITTED) -> dict[str, Any]:
    return {
        "day": str(day),
        "policy": policy.name,
        "option": option,
        "coverage": policy.coverage,
        "weight": policy.weight,
    }


def _failure(status: str) -> dict[str, Any]:
    return {"status": status, "reason": NO_DISPATCH[status]}


def _attempt(work: Callable[..., T], *arguments: Any) -> T | str:
    """The outcome, or the status of a search that has none."""
    try:
        return work(*arguments)
    except InfeasibleError:
        return "infeasible"
    except NoScheduleError:
        return "no_schedule"


def _timed(work: Callable[..., Plan], argument: Any) -> tuple[Plan | str, float]:
    began = time.process_time()
    return _attempt(work, argument), round(time.process_time() - began, 2)


class _Day:
    """Every search starts from the forecast's pipe flows, so no plan depends on another policy or day."""

    def __init__(self, day: date, models: Models, settings: Backtest, series: pd.DataFrame) -> None:
        self.day, self.models, self.settings, self.case = day, models, settings, models.case
        self.series = dict(tuple(series.groupby("series", sort=False)))
        self.forecast = self._wind("forecast")
        self.near = models.loading(self.forecast)

    def rows(self) -> Iterator[dict[str, Any]]:
        """Every plan is made before the real wind is looked at. Equal commitments are dispatched once."""
        *policies, perfect = self.settings.all_policies()
        plans = {policy: _timed(self._plan, policy) for policy in policies}
        distinct = {_key(plan): plan for plan, _ in plans.values() if isinstance(plan, Plan)}
        met = {
            option: {key: _attempt(rule, plan.commitment) for key, plan in distinct.items()}
            for option, rule in self._rules().items()
        }
        plans[perfect] = _timed(self._hindsight, [real for found in met.values() for real in found.values()])
        for option, (policy, (plan, seconds)) in product(met, plans.items()):
            if isinstance(plan, Plan):
                figures = self._figures(
                    plan, plan.schedules[0] if policy is perfect else met[option][_key(plan)]
                )
            elif policy is perfect:
                figures = _failure(plan)
            else:
                figures = {"status": "no_plan", "reason": NO_PLAN[plan]}
            yield _label(self.day, policy, option) | figures | {"seconds": seconds}

    def _wind(self, name: str) -> pd.DataFrame:
        wide = self.series[name].pivot(index="period", columns="farm", values="mw")
        own = self.case.wind_forecast
        return pd.DataFrame(wide[own.columns].to_numpy(), own.index, own.columns)

    def _plan(self, policy: Policy) -> Plan:
        models = self.models
        if policy.kind == "stochastic":
            names = [name for name in self.series if str(name).startswith("scenario_")]
            chances = [self.series[name]["probability"].iloc[0] for name in names]
            return models.plan([*map(self._wind, names)], chances, self.near)
        if policy.weight is not None:
            return self._interval(policy.coverage, policy.weight)
        if policy.kind == "reserve":
            held = with_reserve(self.case, self.series["reserve"]["mw"].to_numpy())
            models = Models(held, models.settings, models.gap)
        return models.plan([self.forecast], [1.0], self.near)

    def _interval(self, coverage: float | None, weight: float) -> Plan:
        """w · average + (1 − w) · deviation is ½ · worst + (w − ½) · best, and w · worst up to w = ½."""
        case, width = under_wind(self.case, self.forecast), self.models.settings.width
        lower, upper = (
            self._wind(bound_name(side, coverage)) if coverage else available_wind(case, side, width)
            for side in ("lower", "upper")
        )
        if weight <= 0.5 or lower.equals(upper):
            return replace(self.models.plan([lower], [1.0], self.near), shares=[weight])
        return self.models.plan([lower, upper], [0.5, weight - 0.5], self.near)

    def _rules(self) -> dict[str, Callable[[np.ndarray], Result]]:
        """The ways in which a commitment meets the real wind on this day."""
        models, actual, fairness = self.models, self._wind("actual"), self.settings.fairness
        rules = {AS_COMMITTED: lambda on: models.dispatch(actual, on, self.near)}
        if not fairness or self.settings.days.index(self.day) % fairness.every:
            return rules
        if fairness.quick_start:
            free = np.repeat(quick_units(self.case, fairness.quick_start), len(actual))
            rules[QUICK_START] = lambda on: models.dispatch(actual, np.where(free, np.nan, on), self.near)
        if fairness.foresight_hours:
            ahead = ceil(round(fairness.foresight_hours / self.case.step_hours, 6))
            rules[FORESIGHT] = lambda on: models.as_it_comes(self.forecast, actual, ahead, on, self.near)
        return rules

    def _hindsight(self, others: list[Result | str]) -> Plan:
        """Any policy's schedule is open to perfect foresight too, so none can beat it by the solver's gap."""
        found = [result for result in others if isinstance(result, Result)]
        try:
            own = self.models.plan([self._wind("actual")], [1.0], self.near)
            found, cut_short = [*own.schedules, *found], own.timed_out
        except NoScheduleError:
            if not found:
                raise
            cut_short = True
        best = min(found, key=lambda result: result.cost["forecast"])
        return Plan(best.table("unit", "on").to_numpy().T.ravel(), [best], cut_short=cut_short)

    def _figures(self, plan: Plan, real: Result | str) -> dict[str, Any]:
        step = self.case.step_hours
        figures = {"planned_cost": plan.cost, "unit_hours": plan.commitment.sum() * step}
        if isinstance(real, str):
            return figures | _failure(real)
        sums = real.schedule.groupby(["component", "quantity"], observed=True)["value"].sum() * step
        sums = sums.round(6) + 0.0
        shed = {name: sums.get((carrier.component, "shed"), 0.0) for name, carrier in CARRIERS.items()}
        return figures | {
            "cost": real.cost["forecast"],
            "status": "feasible" if plan.timed_out else real.summary["status"],
            "curtailed_mwh": sums["wind_farm", "curtailed"],
            **{column: shed[name] for name, column in SHED.items()},
            "shedding_cost": sum(self.case.shed_cost.get(name, 0.0) * shed[name] for name in shed),
        }


def _key(plan: Plan) -> bytes:
    return (plan.commitment > 0.5).tobytes()
