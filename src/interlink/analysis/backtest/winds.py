"""Every series of a back-test: what each policy knows the day before, and what came."""

from collections.abc import Iterator, Sequence
from datetime import date

import numpy as np
import pandas as pd

from interlink.analysis.backtest.days import first_period, periods_a_day
from interlink.analysis.backtest.history import SeriesHistory
from interlink.analysis.backtest.outcomes import COVERAGE_COLUMNS
from interlink.analysis.backtest.settings import Backtest
from interlink.analysis.backtest.training import Training, Uncertain
from interlink.analysis.calibrate.band import QUARTERS, quarter_of, rows_needed
from interlink.analysis.calibrate.matches import WIND, Match, match_columns
from interlink.case import Case
from interlink.case.outcomes import values_of
from interlink.case.schema import ALL_SERIES, AMOUNTS, DEMANDS
from interlink.errors import InputError

# `farm` holds any identifier of the `case_series`, and `mw` its value in that series' unit.
WIND_COLUMNS = ("day", "series", "probability", "farm", "period", "mw", "case_series")


def bound_name(side: str, coverage: float | None) -> str:
    """The name in `wind_table` of the bound on one `side` of the band with a `coverage`."""
    return f"{side}_{coverage:.12g}"


def wind_table(case: Case, settings: Backtest, *histories: SeriesHistory) -> pd.DataFrame:
    """A row per day of `settings`, series, identifier and period. A day with a gap in `histories` has none.

    The series are `forecast`, `actual`, `lower_0.9`, `upper_0.9`, `scenario_1` and so on, and `reserve`,
    which belongs to no identifier of `case`.
    """
    matches = [match for history in histories for match in history.matches]
    own = [_own_values(case, history.matches, settings.days) for history in histories]

    def values(days: list[date], own: list[np.ndarray]) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        parts = [history.on(days, its, case.step_hours) for history, its in zip(histories, own, strict=True)]
        expected, came = np.concatenate(parts, axis=3)
        return expected, came, ~np.isnan(expected + came).any(axis=(1, 2))

    # Relative errors are learnt on the case's mean day, since it need not hold the training days.
    past_days = list(pd.date_range(settings.train.start, settings.train.stop).date)
    past, outcomes, whole = values(past_days, [its.mean(axis=0, keepdims=True) for its in own])
    _check_dates(settings, histories, int(whole.sum()) * periods_a_day(case))
    training = Training(past[whole], outcomes[whole], [_uncertain(case, m) for m in matches], case.step_hours)
    labels = [(match.name, match.series) for match in matches]
    rows = [
        (str(day), name, probability, identifier, period, value, series)
        for day, expected, came, known in zip(settings.days, *values(settings.days, own), strict=True)
        if known
        for name, probability, path in (*_known(training, settings, expected), ("actual", 1.0, came))
        for (identifier, series), course in zip(
            [("", "")] if name == "reserve" else labels, path.T, strict=True
        )
        for period, value in enumerate(course, 1)
    ]
    return pd.DataFrame(rows, columns=list(WIND_COLUMNS))


def _own_values(case: Case, matches: list[Match], days: list[date]) -> np.ndarray:
    """The case's values by day, period and identifier."""
    values = values_of(case, matches[0].series)[[match.name for match in matches]].to_numpy(float)
    starts = np.array([first_period(case, day) - 1 for day in days])
    return values[starts[:, None] + np.arange(periods_a_day(case))]


def _uncertain(case: Case, match: Match) -> Uncertain:
    series, table = match.series, ALL_SERIES[match.series].refers_to
    if series not in AMOUNTS:
        return Uncertain(match, series, -1.0 if "cost" in series or "co2" in series else 1.0)
    if series in DEMANDS:
        return Uncertain(match, series.removesuffix("_demand"), -1.0)
    if table == "sources":
        return Uncertain(match, case.sources["carrier"][match.name])
    if table == "units":
        return Uncertain(match, "power", case.units["p_max_mw"][match.name])
    return Uncertain(match, "power" if series == WIND else "gas")


def _known(
    training: Training, settings: Backtest, forecast: np.ndarray
) -> Iterator[tuple[str, float, np.ndarray]]:
    """Name, probability and values of each series that follows from the training days and one forecast."""
    yield "forecast", 1.0, forecast
    if "reserve" in settings.policies:
        yield "reserve", 1.0, training.reserve(settings.reserve_coverage, forecast)[:, None]
    for coverage in settings.all_coverages():
        for side, bound in zip(("lower", "upper"), training.bounds(coverage, forecast), strict=True):
            yield bound_name(side, coverage), 1.0, bound
    if "stochastic" in settings.policies:
        for number, (probability, path) in enumerate(training.scenarios(settings.scenarios, forecast), 1):
            yield f"scenario_{number}", probability, path


def _check_dates(settings: Backtest, histories: Sequence[SeriesHistory], rows: int) -> None:
    times, faults = [history.forecast.shares.index for history in histories], []
    first, last = max(its[0].date() for its in times), min(its[-1].date() for its in times)
    span = f"The history {'of all series together ' if times[1:] else ''}runs from {first} to {last}."
    if outside := [day for day in settings.days if not first <= day <= last]:
        more = f" and {len(outside) - 1:,} more days" if len(outside) > 1 else ""
        faults.append(f"backtest.days: there is no history for {outside[0]}{more}. {span}")
    if rows < (needed := max(map(rows_needed, settings.all_coverages()), default=1)):
        text = f"its days without a gap have {rows:,} periods, and the policies need {needed:,}."
        faults.append(f"backtest.train: {text} {span}")
    if faults:
        raise InputError(faults)


def coverage_table(case: Case, settings: Backtest, winds: pd.DataFrame) -> pd.DataFrame:
    """How often each calibrated band of `settings` held the outcome in `winds`.

    That is given by the forecast's share of its size in `case`.
    """
    rows = []
    for _, own in winds[winds["case_series"].isin(AMOUNTS)].groupby(["case_series", "farm"], sort=False):
        series, name = own[["case_series", "farm"]].iloc[0]
        size = next(m.size for m in match_columns(case, series, {name: name}, {}) if m.name == name)
        mw = own.pivot(index=["day", "period"], columns="series", values="mw")
        quarter = quarter_of(mw["forecast"].to_numpy() / (size or 1))
        levels = {"all": mw} | {level: mw[quarter == number] for number, level in enumerate(QUARTERS)}
        for coverage in settings.all_coverages():
            for level, part in ((level, part) for level, part in levels.items() if len(part)):
                lower, upper = (part[bound_name(side, coverage)] for side in ("lower", "upper"))
                below, above = part["actual"] < lower - 1e-9, part["actual"] > upper + 1e-9
                figures = ((~(below | above)).mean(), below.mean(), (upper - lower).mean())
                rows.append((coverage, name, level, len(part), *figures, series))
    return pd.DataFrame(rows, columns=list(COVERAGE_COLUMNS))
