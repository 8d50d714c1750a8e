"""The case of one day of a back-test."""

from dataclasses import replace
from datetime import date, datetime

import numpy as np
import pandas as pd

from interlink.analysis.calibrate.matches import WIND, bound_series
from interlink.case import Case
from interlink.case.checks.outcomes import ORDERS
from interlink.case.hashes import sealed
from interlink.case.outcomes import certain, values_of, with_series_values
from interlink.case.schema import AMOUNTS
from interlink.case.windows import window
from interlink.errors import InputError

Values = dict[str, pd.DataFrame]  # of some series, each by period and identifier

_YEAR_DAYS = (365, 366)
_QUICK_HOURS = 1.0


def spans_days(case: Case) -> bool:
    """Whether the horizon of `case` is longer than a day."""
    return len(case.periods) * case.step_hours > 24 + 1e-9


def periods_a_day(case: Case) -> int:
    """The periods in 24 hours, or all of a `case` that is no longer."""
    if not spans_days(case):
        return len(case.periods)
    if abs((periods := 24 / case.step_hours) - round(periods)) > 1e-9:
        raise InputError(f"backtest: a day is not a whole number of periods of {case.step_hours:g} h.")
    return round(periods)


def first_period(case: Case, day: date) -> int:
    """A case of one day stands for every day. A longer one has dates, or else begins on 1 January."""
    if not spans_days(case):
        return 1
    count, first = periods_a_day(case), None
    if case.timestamps:
        midnight = datetime.combine(day, datetime.min.time()).isoformat(timespec="minutes")
        first = next((t for t, stamp in enumerate(case.timestamps, 1) if stamp.startswith(midnight)), None)
    elif len(case.periods) / count in _YEAR_DAYS:
        first = (day - date(day.year, 1, 1)).days * count + 1
    else:
        raise InputError(
            "backtest: the case is longer than a day and is not a whole year, so its series need timestamps."
        )
    if first is None or first + count - 1 > len(case.periods):
        raise InputError(f"backtest.days: the case's series do not hold all of {day}, from midnight.")
    return first


def case_of_day(case: Case, day: date) -> Case:
    """Each day starts from the case's own initial state."""
    return window(case, first_period(case, day), periods_a_day(case)) if spans_days(case) else case


def with_day_values(case: Case, values: Values) -> Case:
    """`case` with these `values`, and without the bounds by period that it gave for their series.

    A least value gives way to the greatest: wind that does not come cannot be a least output.
    """
    none = case.wind_forecast.iloc[:, :0]
    if WIND in values:
        case = case.with_tables(wind_lower=none, wind_upper=none)
    stale = {bound for series in values for bound in bound_series(series)}
    case = replace(case, varying={name: frame for name, frame in case.varying.items() if name not in stale})
    case = with_series_values(case, values)
    least = {
        low: values_of(case, low).clip(upper=values_of(case, high))
        for low, high in ORDERS
        if low in values or high in values
    }
    return with_series_values(case, least)


def outcome_with(case: Case, values: Values) -> Case:
    """The outcome of `case` that has these `values`."""
    return certain(with_day_values(case, values))


def with_band(case: Case, forecast: Values, lower: Values, upper: Values) -> Case:
    """`case` with a `forecast`, and no band but that from `lower` to `upper`."""
    bounds = {
        name: side[series]
        for series in forecast
        if series in AMOUNTS
        for name, side in zip(bound_series(series), (lower, upper), strict=True)
    }
    return sealed(with_series_values(outcome_with(case, lower), {**forecast, **bounds}))


def with_reserve(case: Case, reserve: np.ndarray) -> Case:
    """The case with this spinning reserve on top of its own."""
    total = case.reserve_demand.sum(axis=1).to_numpy() + reserve
    return case.with_tables(reserve_demand=pd.DataFrame({"system": total}, case.power_demand.index)).checked()


def quick_units(case: Case, chosen: bool | list[str]) -> np.ndarray:
    """The units of `case` that `chosen` names, or with `True` those that can switch within an hour."""
    if isinstance(chosen, list):
        return case.units.index.isin(chosen)
    return chosen & (case.units[["min_up_h", "min_down_h"]] <= _QUICK_HOURS).all(axis=1).to_numpy()


def with_shed_cost(case: Case, prices: dict[str, float]) -> Case:
    """`case`, checked, with these `prices` by carrier for demand that is not met."""
    return replace(case, shed_cost=case.shed_cost | prices).checked()
