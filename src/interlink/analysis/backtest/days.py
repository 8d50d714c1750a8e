"""The case of one day of a back-test."""

from dataclasses import replace
from datetime import date, datetime

import numpy as np
import pandas as pd

from interlink.case import Case, with_wind
from interlink.case.windows import window
from interlink.errors import InputError

_YEAR_DAYS = (365, 366)
_QUICK_HOURS = 1.0


def spans_days(case: Case) -> bool:
    return len(case.periods) * case.step_hours > 24 + 1e-9


def periods_a_day(case: Case) -> int:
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


def under_wind(case: Case, wind: pd.DataFrame) -> Case:
    """The case with this wind and no other. Wind that does not come cannot be a least output."""
    return with_wind(case, wind).with_tables(
        wind_minimum=case.wind_minimum.clip(upper=wind),
        scenarios=case.scenarios.iloc[:0],
        wind_scenarios=case.wind_scenarios.iloc[:0],
    )


def with_reserve(case: Case, reserve: np.ndarray) -> Case:
    """The case with this spinning reserve on top of its own."""
    total = case.reserve_demand.sum(axis=1).to_numpy() + reserve
    return case.with_tables(reserve_demand=pd.DataFrame({"system": total}, case.power_demand.index)).checked()


def quick_units(case: Case, chosen: bool | list[str]) -> np.ndarray:
    """Those that are named, or with `True` those that may start and stop within an hour."""
    if isinstance(chosen, list):
        return case.units.index.isin(chosen)
    return chosen & (case.units[["min_up_h", "min_down_h"]] <= _QUICK_HOURS).all(axis=1).to_numpy()


def with_shed_cost(case: Case, prices: dict[str, float]) -> Case:
    return replace(case, shed_cost=case.shed_cost | prices).checked()
