"""The length of a period, as people write it and as timestamps show it."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from datetime import datetime
from itertools import pairwise

from interlink.case.clock import TOLERANCE, clock_hours, periods_within
from interlink.case.faults import UnreadableError, quote
from interlink.formats.reading.numbers import POINT, read_number

_SECONDS = {
    **dict.fromkeys(("s", "sec", "secs", "second", "seconds"), 1),
    **dict.fromkeys(("m", "t", "min", "mins", "minute", "minutes"), 60),
    **dict.fromkeys(("h", "hr", "hrs", "hour", "hours"), 3600),
    **dict.fromkeys(("d", "day", "days"), 86_400),
}
_PART = re.compile(r"(\d[\d.,]*|\.\d+)(?: ?/ ?([1-9]\d{0,8}))?[ -]?([a-z]*)\.? ?", re.ASCII)
_CLOCK = re.compile(r"(\d{1,4}):([0-5]\d)(?::([0-5]\d))?", re.ASCII)


def read_hours(cell: str) -> float:
    """The hours in `cell`: a number, or a spelling such as `1/12`, `5 min`, `0:05` or `PT5M`."""
    text = " ".join(cell.lower().split())
    if clock := _CLOCK.fullmatch(text):
        text = "{}h{}m{}s".format(*clock.groups("0"))
    elif iso := re.fullmatch(r"p(\d+d)?(?:t(.+))?", text):
        text = "".join(iso.groups(""))
    parts = _PART.findall(text) if len(text) < 50 and not _PART.sub("", text) else []
    units = ["h" if not unit and len(parts) == 1 else unit for _, _, unit in parts]
    if parts and all(unit in _SECONDS for unit in units) and any(parts[0][1:]):
        amounts = (read_number(top, POINT) / int(bottom or 1) for top, bottom, _ in parts)
        return sum(amount * _SECONDS[unit] for amount, unit in zip(amounts, units, strict=True)) / 3600
    if re.match(r"\d{4}-\d\d-\d\d", text):
        raise UnreadableError(f"{quote(cell)} is a date, as a spreadsheet makes of 1/12. Write 5 min.")
    if not re.fullmatch(r"[\d\W_e]+", text):
        raise UnreadableError(f"{quote(cell)} is not a number of hours. Write 0.25, 1/12 or 5 min.")
    return read_number(cell, POINT)


def hours_text(hours: float) -> str:
    """A spelling of `hours` that `read_hours` reads exactly."""
    if round(hours, 4) == hours:
        return f"{hours:g}"
    seconds = round(hours * 3600)
    return f"{seconds} s" if seconds % 60 else f"{seconds // 60} min"


def hours_between(earlier: datetime, later: datetime) -> float:
    """The hours from `earlier` to `later`."""
    return (later - earlier).total_seconds() / 3600


def is_off_step(earlier: datetime, later: datetime, step_hours: float) -> bool:
    """Whether `later` is not `step_hours` after `earlier`. An unreadable step, NaN, fits anything."""
    return abs(hours_between(earlier, later) - step_hours) > TOLERANCE * step_hours


def usual_step(series: Iterable[Sequence[datetime]]) -> float | None:
    """The commonest distance in hours between neighbouring times of `series`, and of several the shortest.

    One above half a day, but for a whole day, more likely shows swapped dates or rows, and is no answer.
    """
    pairs = (pair for times in series for pair in pairwise(sorted(set(times))))
    counts = Counter(hours_between(*pair) for pair in pairs)
    step = clock_hours(max(sorted(counts), key=counts.__getitem__, default=0.0))
    return step if 0 < step <= 12 or step == 24 else None


def finest_step(series: Sequence[Sequence[datetime]]) -> float | None:
    """The `usual_step` of the longest of `series`, if the usual step of them all is a multiple of it."""
    usual, finest = usual_step(series), usual_step([max(series, key=len, default=())])
    return finest if finest and periods_within(usual, finest) else usual
