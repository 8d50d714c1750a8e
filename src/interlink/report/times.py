"""A case's periods under the input's own timestamps."""

from datetime import datetime, timedelta
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from interlink.case import Case

_MOST_DAYS_BY_PERIOD, _MOST_DAYS_BY_DAY = 14, 120


class Blocks(NamedTuple):
    """The periods that a figure draws as one: `size` of them make a `name`, and `edges` are in hours."""

    name: str
    size: int
    edges: np.ndarray

    def group(self, values: Any) -> Any:
        """`values`, by period and perhaps by column, as pandas' groups."""
        table = values if isinstance(values, pd.DataFrame) else pd.Series(np.asarray(values, float))
        return table.groupby(np.arange(len(table)) // self.size)


def blocks(case: Case) -> Blocks:
    """Days or weeks if `case` has too many periods to draw each."""
    periods = len(case.periods)
    days, name, size = periods * case.step_hours / 24, "period", 1
    if days > _MOST_DAYS_BY_PERIOD:
        name, hours = ("day", 24) if days <= _MOST_DAYS_BY_DAY else ("week", 168)
        size = max(round(hours / case.step_hours), 1)
        if not np.isclose(size * case.step_hours, hours):
            name = f"run of {size} periods"
    return Blocks(name, size, np.append(np.arange(0, periods, size), periods) * case.step_hours)


def edges(case: Case) -> list[datetime]:
    """The local time at which each period of `case` starts, and the last ends. Empty without timestamps.

    Times that came without a date fall in the year 1.
    """
    if not case.timestamps:
        return []
    dated = (text if "T" in text or text[4:5] == "-" else f"0001-01-01T{text}" for text in case.timestamps)
    starts = [datetime.fromisoformat(text).replace(tzinfo=None) for text in dated]
    return [*starts, starts[-1] + timedelta(hours=case.step_hours)]


def day(time: datetime) -> str:
    """The date of a `time`, or nothing if the input gave none."""
    return "" if time.year == 1 else time.date().isoformat()


def period_names(case: Case) -> list[str]:
    """The periods of `case`, such as `2020-07-15 14:00`, or without timestamps `14–15 h`."""
    if times := edges(case):
        return [f"{day(time)} {time:%H:%M}".strip() for time in times[:-1]]
    hours = [f"{round(period * case.step_hours, 2):g}" for period in range(len(case.periods) + 1)]
    return [f"{start}–{end} h" for start, end in pairwise(hours)]
