"""Every wind series of a back-test: what each policy knows the day before, and what came."""

from collections.abc import Iterator
from datetime import date

import numpy as np
import pandas as pd

from interlink.analysis.backtest.days import periods_a_day
from interlink.analysis.backtest.history import WindHistory
from interlink.analysis.backtest.outcomes import COVERAGE_COLUMNS
from interlink.analysis.backtest.settings import Backtest
from interlink.analysis.backtest.training import Training
from interlink.analysis.calibrate.band import QUARTERS, quarter_of, rows_needed
from interlink.case import Case
from interlink.errors import InputError

WIND_COLUMNS = ("day", "series", "probability", "farm", "period", "mw")


def bound_name(side: str, coverage: float | None) -> str:
    return f"{side}_{coverage:.12g}"


def wind_table(case: Case, settings: Backtest, forecast: WindHistory, actual: WindHistory) -> pd.DataFrame:
    """A row per day, series, farm and period. A day with a gap in its history has none.

    The series are `forecast`, `actual`, `lower_0.9`, `upper_0.9`, `scenario_1` and so on, and `reserve`,
    which belongs to no farm.
    """
    capacity, periods = case.wind_farms["capacity_mw"].to_numpy(float), periods_a_day(case)

    def megawatts(days: list[date]) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        expected, came = (
            record.on(days, periods, case.step_hours) * capacity for record in (forecast, actual)
        )
        return expected, came, ~np.isnan(expected + came).any(axis=(1, 2))

    past, outcomes, whole = megawatts(list(pd.date_range(settings.train.start, settings.train.stop).date))
    _check_dates(settings, forecast.shares.index, int(whole.sum()) * periods)
    training = Training(past[whole], outcomes[whole], capacity, case.step_hours)
    rows = [
        (str(day), name, probability, farm, period, mw)
        for day, expected, came, known in zip(settings.days, *megawatts(settings.days), strict=True)
        if known
        for name, probability, series in (*_known(training, settings, expected), ("actual", 1.0, came))
        for farm, course in zip([""] if name == "reserve" else case.wind_farms.index, series.T, strict=True)
        for period, mw in enumerate(course, 1)
    ]
    return pd.DataFrame(rows, columns=list(WIND_COLUMNS))


def _known(
    training: Training, settings: Backtest, forecast: np.ndarray
) -> Iterator[tuple[str, float, np.ndarray]]:
    """Name, probability and MW of each series that follows from the training days and one forecast."""
    yield "forecast", 1.0, forecast
    if "reserve" in settings.policies:
        yield "reserve", 1.0, training.reserve(settings.reserve_coverage, forecast)[:, None]
    for coverage in settings.coverages if "calibrated" in settings.policies else ():
        for side, bound in zip(("lower", "upper"), training.bounds(coverage, forecast), strict=True):
            yield bound_name(side, coverage), 1.0, bound
    if "stochastic" in settings.policies:
        for number, (probability, wind) in enumerate(training.scenarios(settings.scenarios, forecast), 1):
            yield f"scenario_{number}", probability, wind


def _check_dates(settings: Backtest, times: pd.Index, rows: int) -> None:
    first, last, faults = times[0].date(), times[-1].date(), []
    span = f"The history runs from {first} to {last}."
    if outside := [day for day in settings.days if not first <= day <= last]:
        more = f" and {len(outside) - 1:,} more days" if len(outside) > 1 else ""
        faults.append(f"backtest.days: there is no history for {outside[0]}{more}. {span}")
    needed = rows_needed(max(settings.coverages)) if "calibrated" in settings.policies else 1
    if rows < needed:
        text = f"its days without a gap have {rows:,} periods, and the policies need {needed:,}."
        faults.append(f"backtest.train: {text} {span}")
    if faults:
        raise InputError(faults)


def coverage_table(case: Case, settings: Backtest, winds: pd.DataFrame) -> pd.DataFrame:
    """How often each calibrated band held the wind on the days of the test, by the level of the forecast."""
    rows = []
    coverages = settings.coverages if "calibrated" in settings.policies else []
    for farm, own in winds[winds["series"] != "reserve"].groupby("farm", sort=False):
        mw = own.pivot(index=["day", "period"], columns="series", values="mw")
        quarter = quarter_of(mw["forecast"].to_numpy() / (case.wind_farms.at[farm, "capacity_mw"] or 1))
        levels = {"all": mw} | {name: mw[quarter == number] for number, name in enumerate(QUARTERS)}
        for coverage in coverages:
            for level, part in ((level, part) for level, part in levels.items() if len(part)):
                lower, upper = (part[bound_name(side, coverage)] for side in ("lower", "upper"))
                below, above = part["actual"] < lower - 1e-9, part["actual"] > upper + 1e-9
                figures = ((~(below | above)).mean(), below.mean(), (upper - lower).mean())
                rows.append((coverage, farm, level, len(part), *figures))
    return pd.DataFrame(rows, columns=list(COVERAGE_COLUMNS))
