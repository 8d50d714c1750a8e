"""A case's periods under the input's own timestamps."""

from datetime import datetime, timedelta
from itertools import pairwise

from interlink.case import Case


def edges(case: Case) -> list[datetime]:
    """The local time at which each period starts, and the last ends. Empty if the input gave none.

    Times that came without a date fall in the year 1.
    """
    if not case.timestamps:
        return []
    dated = (text if "T" in text or text[4:5] == "-" else f"0001-01-01T{text}" for text in case.timestamps)
    starts = [datetime.fromisoformat(text).replace(tzinfo=None) for text in dated]
    return [*starts, starts[-1] + timedelta(hours=case.step_hours)]


def day(time: datetime) -> str:
    return "" if time.year == 1 else time.date().isoformat()


def period_names(case: Case) -> list[str]:
    """Such as `2020-07-15 14:00`, or without timestamps `14–15 h`."""
    if times := edges(case):
        return [f"{day(time)} {time:%H:%M}".strip() for time in times[:-1]]
    hours = [f"{round(period * case.step_hours, 2):g}" for period in range(len(case.periods) + 1)]
    return [f"{start}–{end} h" for start, end in pairwise(hours)]
