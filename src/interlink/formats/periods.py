"""Putting the rows of a time series in order, one per period."""

from dataclasses import dataclass
from datetime import datetime
from itertools import pairwise

from interlink.case import limits
from interlink.case.checks.cells import name_key
from interlink.case.faults import Faults, quote, warn
from interlink.formats.reading.clock import to_instants, zones_with_clock_changes
from interlink.formats.reading.dialect import Dialect
from interlink.formats.reading.timeline import (
    HOUR_NAMES,
    TimeColumn,
    check_unique,
    is_dated,
    localise,
    read_periods,
    read_timestamps,
)


@dataclass(frozen=True)
class Timeline:
    """The position of each period's row, and the first timestamp if there are any."""

    order: list[int]
    start: datetime | None = None

    def starts_with(self, other: "Timeline") -> bool:
        """Whether both start together, as far as their timestamps can tell."""
        a, b = self.start, other.start
        if a is None or b is None:
            return True
        if not (is_dated(a) and is_dated(b)):
            return a.time() == b.time()
        if a.tzinfo and b.tzinfo:
            return a.timestamp() == b.timestamp()
        return a.replace(tzinfo=None) == b.replace(tzinfo=None)


def read_timeline(
    columns: list[TimeColumn], step_hours: float, dialect: Dialect, faults: Faults
) -> Timeline | None:
    """The order that the time columns give, or None after a fault."""
    lines = [
        _by_time(column, step_hours, dialect, faults)
        if column.has_timestamps
        else _by_number(column, step_hours, faults)
        for column in columns
    ]
    first, last = lines[0], lines[-1]
    if first is None or last is None:
        return None
    for numbered, stamped in zip(first.order, last.order, strict=True):
        if numbered != stamped:
            text = f"is not in the same order as column {quote(columns[-1].name)}. Correct or remove one."
            columns[0].fault(faults, numbered, text)
            return None
    return last


def _by_number(column: TimeColumn, step_hours: float, faults: Faults) -> Timeline | None:
    if name_key(column.name) in HOUR_NAMES and abs(step_hours - 1) > 0:
        text = f"counts hours, but step_hours is {step_hours:g}. Name it `period`, or correct step_hours."
        faults.add(column.sheet.source, text, column=column.name)
        return None
    periods = read_periods(column, faults)
    if periods is None:
        return None
    before = len(faults)
    check_unique(column, periods, faults)
    order = sorted(range(len(periods)), key=periods.__getitem__)
    if (first := periods[order[0]]) != 1 and column.sheet.whole:
        mend = "Number the periods from 1."
        if 20_000 < first < limits.PERIODS or first > 1e9:
            mend += " If these are times, write them like 2024-01-31 13:00."
        column.fault(faults, order[0], f"the first period is {first}. {mend}")
    for a, b in pairwise(order):
        low, high = periods[a] + 1, periods[b] - 1
        if low <= high and column.sheet.whole:
            missing = f"period {low} is" if low == high else f"periods {low} to {high} are"
            column.fault(faults, b, f"{missing} missing before this row. Give every period.")
    return Timeline(order) if len(faults) == before and column.sheet.whole else None


def _by_time(column: TimeColumn, step_hours: float, dialect: Dialect, faults: Faults) -> Timeline | None:
    stamps = read_timestamps(column, dialect, faults)
    if stamps is None or not column.sheet.whole:
        return None
    zone = dialect.timezone if is_dated(stamps[0]) else None
    times = (
        localise(column, stamps, zone, faults) if zone else _across_clock_change(column, stamps, step_hours)
    )
    if times is None:
        return None
    unique = check_unique(column, times, faults)
    order = sorted(range(len(times)), key=times.__getitem__)
    wrong = [(a, b) for a, b in pairwise(order) if _is_off_step(times[a], times[b], step_hours)]
    wrong = [(a, b) for a, b in wrong if times[a] != times[b]]
    steps = {times[b] - times[a] for a, b in pairwise(order)}
    for a, b in wrong[:1] if len(steps) == 1 else wrong:
        hours = (times[b] - times[a]).total_seconds() / 3600
        mend = f"Set step_hours to {hours:.6g}." if len(steps) == 1 else "Give one row per period."
        if not is_dated(stamps[0]):
            mend += " Times without dates must be in order."
        text = f"{quote(column.cells[b])} is {hours:g} h after {quote(column.cells[a])}"
        column.fault(faults, b, f"{text}, but step_hours is {step_hours:g}. {mend}")
    start = times[order[0]].astimezone(zone) if zone else stamps[order[0]]
    return Timeline(order, start) if unique and not wrong else None


def _across_clock_change(column: TimeColumn, stamps: list[datetime], step_hours: float) -> list[datetime]:
    """Instants for local times that are uneven only where some country changes its clocks."""
    if stamps[0].tzinfo or not is_dated(stamps[0]):
        return stamps
    uneven = [b for a, b in pairwise(sorted(stamps)) if _is_off_step(a, b, step_hours)]
    if not uneven or len({stamp.date() for stamp in uneven}) > 2 + len(stamps) * step_hours / 4000:
        return stamps
    for zone in zones_with_clock_changes():
        instants = list(filter(None, to_instants(stamps, zone)))
        even = not any(_is_off_step(a, b, step_hours) for a, b in pairwise(sorted(instants)))
        if even and len(instants) == len(stamps):
            warn(
                f"{column.sheet.source}: the step to {uneven[0]:%Y-%m-%d %H:%M} is read as a clock change, "
                f"as in {zone}. Set `timezone` in the case's settings to confirm that, or to UTC if not."
            )
            return instants
    return stamps


def _is_off_step(earlier: datetime, later: datetime, step_hours: float) -> bool:
    """The tolerance lets 0.0833 stand for five minutes. An unreadable step, NaN, fits anything."""
    return abs((later - earlier).total_seconds() / 3600 - step_hours) > 1e-3 * step_hours
