"""A history of forecasts and outcomes, as whole days of a case's periods and farms."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from math import gcd
from pathlib import Path

import numpy as np
import pandas as pd

from interlink._moved import old_names
from interlink.analysis.backtest.settings import RTS, Backtest
from interlink.analysis.calibrate.farms import Farm, check_range
from interlink.analysis.calibrate.history import read_history
from interlink.case import Case
from interlink.case.faults import Faults, listing, quote
from interlink.errors import InputError
from interlink.formats.reading.dialect import Dialect

_COLUMNS = "backtest.columns, as in {FARM: COLUMN}"
__getattr__ = old_names(__name__)


@dataclass(frozen=True)
class WindHistory:
    """Shares of capacity by time and farm. A value lasts from its time for the history's usual step."""

    shares: pd.DataFrame

    def on(self, days: Sequence[date], periods: int, step_hours: float) -> np.ndarray:
        """The mean by day, period from midnight, and farm. NaN where any part of a period is missing."""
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


def load_history(case: Case, settings: Backtest, dialect: Dialect) -> tuple[WindHistory, WindHistory]:
    """The forecasts and the outcomes. Raises `InputError` with all faults."""
    faults, capacity = Faults(), case.wind_farms["capacity_mw"]
    column = {name: settings.columns.get(name, name) for name in capacity.index}
    frames, stated = _read(settings, list(dict.fromkeys(column.values())), dialect)
    farms = [Farm(name, capacity[name], col, stated.get(col, capacity[name])) for name, col in column.items()]
    for source, frame in zip((settings.forecast or RTS, settings.actual or RTS), frames, strict=True):
        for farm in farms:
            mend = "give its MW under backtest.capacities"
            check_range(farm, frame[farm.column].dropna().to_numpy(), source, mend, faults)
    faults.raise_any()
    forecast, actual = (
        WindHistory(pd.DataFrame({f.name: frame[f.column] / (f.column_mw or 1) for f in farms}).clip(0, 1))
        for frame in frames
    )
    return forecast, actual


def _read(
    settings: Backtest, columns: list[str], dialect: Dialect
) -> tuple[list[pd.DataFrame], dict[str, float]]:
    """Both histories in MW by time, and the capacities that are known for their columns."""
    if not (settings.forecast and settings.actual):
        from interlink.formats.importers.rts_gmlc.data import wind_history

        forecast, actual, capacities = wind_history()
        if unknown := [name for name in columns if name not in capacities]:
            raise InputError(
                f"{RTS}: has no farm {quote(name)}, only {listing(capacities)}. Choose one with {_COLUMNS}."
                for name in unknown
            )
        return [forecast, actual], capacities | settings.capacities
    files = (Path(settings.forecast).expanduser(), Path(settings.actual).expanduser())
    history = read_history(*files, columns, dialect, _COLUMNS)
    if isinstance(first := history.times[0], int) or len(history.times) < 2:
        raise InputError(f"{settings.forecast}: a back-test needs rows with dates and times. Add them.")
    times = pd.to_datetime(list(history.times), utc=bool(first.tzinfo))
    if first.tzinfo:
        times = times.tz_convert(history.zone or first.tzinfo)
    return [pd.DataFrame(values, times) for values in (history.forecast, history.actual)], settings.capacities
