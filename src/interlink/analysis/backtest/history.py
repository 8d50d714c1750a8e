"""A history of forecasts and outcomes, as whole days of a case's periods."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from math import gcd
from pathlib import Path

import numpy as np
import pandas as pd

from interlink._moved import old_names
from interlink.analysis.backtest.settings import RTS, Backtest, HistorySource
from interlink.analysis.calibrate.history import read_history
from interlink.analysis.calibrate.matches import WIND, Match, check_range, match_columns
from interlink.case import Case
from interlink.case.faults import Faults, listing, quote
from interlink.errors import InputError
from interlink.formats.reading.dialect import Dialect

RTS_PROFILES = {WIND: ["WIND"], "power_demand": ["Load"], "sources-supply_max": ["PV", "RTPV", "Hydro"]}
__getattr__ = old_names(__name__)


@dataclass(frozen=True)
class Shares:
    """Shares of a size by time and identifier. A value lasts from its time for the history's usual step."""

    shares: pd.DataFrame

    def on(self, days: Sequence[date], periods: int, step_hours: float) -> np.ndarray:
        """The mean by `days`, `periods` of `step_hours` from midnight, and identifier. NaN at a gap."""
        times = pd.DatetimeIndex(self.shares.index)
        own, step = pd.Series(times).diff().median(), pd.Timedelta(hours=step_hours).round("s")
        fine = pd.Timedelta(seconds=gcd(*(max(1, round(x.total_seconds())) for x in (own, step))))
        parts = step // fine
        midnights = pd.DatetimeIndex(days).tz_localize(
            times.tz, ambiguous=np.ones(len(days), bool), nonexistent="shift_forward"
        )
        wanted = midnights.repeat(periods * parts) + np.tile(np.arange(periods * parts), len(days)) * fine
        values = self.shares.reindex(wanted, method="ffill", tolerance=own - fine / 2).to_numpy()
        return values.reshape(len(days), periods, parts, -1).mean(axis=2)


@dataclass(frozen=True)
class SeriesHistory:
    """The forecasts and outcomes of some identifiers of one series."""

    matches: list[Match]
    forecast: Shares
    actual: Shares
    relative: bool = False

    def on(self, days: Sequence[date], own: np.ndarray, step_hours: float) -> np.ndarray:
        """The forecasts and the outcomes in the case's units, each by day, period and identifier.

        `own` holds the case's values on those `days`, whose periods last `step_hours`.
        """
        shares = np.array([side.on(days, own.shape[1], step_hours) for side in (self.forecast, self.actual)])
        sizes = np.array([match.size for match in self.matches])
        limits = np.transpose([match.limits for match in self.matches]) * sizes
        return np.clip(shares / shares[0] * own if self.relative else shares * sizes, *limits)


def load_history(case: Case, settings: Backtest, dialect: Dialect) -> list[SeriesHistory]:
    """The histories that `settings` name for `case`, read in its `dialect`. Raises `InputError`."""
    return [_load(case, series, key, source, dialect) for series, key, source in settings.sources()]


def _load(case: Case, series: str, key: str, source: HistorySource, dialect: Dialect) -> SeriesHistory:
    wanted = list(dict.fromkeys(match.column for match in match_columns(case, series, source.columns, {})))
    option = f"{key}.columns, as in {{{'FARM' if series == WIND else 'NAME'}: COLUMN}}"
    optional = series != WIND and not source.columns
    if source.history:
        frames, sizes = _read_rts(series, wanted, option, optional)
    else:
        frames, sizes = _read_files(source, wanted, dialect, option, optional), {}
    if source.persistence:
        frames[0] = frames[1].shift(freq="24h")
    matches = match_columns(case, series, source.columns, sizes | source.capacities)
    matches, faults = [match for match in matches if match.column in frames[0]], Faults()
    names = (source.forecast or source.actual or RTS, source.actual or RTS)
    for name, frame in zip(names, frames, strict=True):
        for match in matches:
            values = frame[match.column].dropna()
            if not source.relative:
                check_range(match, values.to_numpy(), name, f"give its MW under {key}.capacities", faults)
            elif len(low := values[values <= 0 if frame is frames[0] else values < 0]):
                text = f"is {low.iloc[0]:g}, which gives no relative error. Clear it, or {key}.relative."
                faults.add(name, text, f"{low.index[0]:%Y-%m-%d %H:%M}", match.column)
    faults.raise_any()
    forecast, actual = (
        Shares(pd.DataFrame({match.name: _shares(match, frame, source.relative) for match in matches}))
        for frame in frames
    )
    return SeriesHistory(matches, forecast, actual, source.relative)


def _shares(match: Match, frame: pd.DataFrame, relative: bool) -> pd.Series:
    values = frame[match.column]
    return values if relative else (values / (match.column_size or 1)).clip(*match.limits)


def _read_rts(
    series: str, columns: list[str], option: str, optional: bool
) -> tuple[list[pd.DataFrame], dict[str, float]]:
    """Both histories by time, and the sizes of their columns."""
    from interlink.formats.importers.rts_gmlc.data import profile_history

    forecast, actual, sizes = profile_history(RTS_PROFILES[series])
    unknown, what = [name for name in columns if name not in sizes], "farm" if series == WIND else "column"
    if unknown and (unknown == columns or not optional):
        raise InputError(
            f"{RTS}: has no {what} {quote(name)}, only {listing(sizes)}. Choose one with {option}."
            for name in unknown[: 1 if optional else None]
        )
    return [forecast, actual], sizes


def _read_files(
    source: HistorySource, columns: list[str], dialect: Dialect, option: str, optional: bool
) -> list[pd.DataFrame]:
    forecast, actual = (
        Path(str(name or source.actual)).expanduser() for name in (source.forecast, source.actual)
    )
    history = read_history(forecast, actual, columns, dialect, option, optional)
    if isinstance(first := history.times[0], int) or len(history.times) < 2:
        raise InputError(f"{forecast}: a back-test needs rows with dates and times. Add them.")
    times = pd.to_datetime(list(history.times), utc=bool(first.tzinfo))
    if first.tzinfo:
        times = times.tz_convert(history.zone or first.tzinfo)
    return [pd.DataFrame(values, times) for values in (history.forecast, history.actual)]
