"""Putting the rows of a time series in order, one per period."""

from dataclasses import dataclass
from datetime import datetime, time, timedelta, timezone
from itertools import pairwise
from typing import NamedTuple
from zoneinfo import ZoneInfo

from interlink.case import limits
from interlink.case.checks.cells import name_key
from interlink.case.clock import TOLERANCE, held_note, periods_within
from interlink.case.faults import Faults, quote, warn
from interlink.formats.reading.clock import to_instants, zones_with_clock_changes
from interlink.formats.reading.dialect import Dialect
from interlink.formats.reading.steps import finest_step, hours_between, hours_text, is_off_step, usual_step
from interlink.formats.reading.timeline import (
    HOUR_NAMES,
    TimeColumn,
    check_unique,
    is_dated,
    localise,
    read_periods,
    read_timestamps,
)
from interlink.formats.reading.timestamps import NO_DATE

Stamps = list[datetime] | None  # as written, or None after a fault


@dataclass(frozen=True)
class Timeline:
    """The position of each period's row, and each period's timestamp if there are any."""

    order: list[int]
    times: tuple[datetime, ...] = ()
    is_held: bool = False

    @property
    def start(self) -> datetime | None:
        return self.times[0] if self.times else None

    @classmethod
    def starting(cls, start: datetime | time) -> "Timeline":
        """One period at `start`."""
        return cls([0], (start if isinstance(start, datetime) else datetime.combine(NO_DATE, start),))

    def held(self, count: int, step_hours: float) -> "Timeline":
        """Each row over `count` periods of `step_hours`."""
        steps = [timedelta(seconds=round(3600 * step_hours * i)) for i in range(count)]
        times = tuple(stamp + step for stamp in self.times for step in steps)
        return Timeline([row for row in self.order for _ in steps], times, is_held=True)

    def timestamps(self, step_hours: float) -> tuple[str, ...]:
        """In ISO 8601. Times without dates are dropped where `step_hours` is a day or more."""
        if self.start and is_dated(self.start):
            return tuple(stamp.isoformat() for stamp in self.times)
        return tuple(stamp.time().isoformat() for stamp in self.times if step_hours < 24)

    def starts_with(self, other: "Timeline") -> bool:
        """Whether this and `other` start together, as far as their timestamps can tell."""
        return all(map(_is_same_time, self.times[:1], other.times))

    def keeps_time_with(self, other: "Timeline") -> bool:
        """Whether all periods have the times of those in `other`, as far as their timestamps can tell."""
        return all(map(_is_same_time, self.times, other.times))


def _is_same_time(a: datetime, b: datetime) -> bool:
    if not (is_dated(a) and is_dated(b)):
        return a.time() == b.time()
    if a.tzinfo and b.tzinfo:
        return a.timestamp() == b.timestamp()
    return a.replace(tzinfo=None) == b.replace(tzinfo=None)


def read_timelines(
    series: list[list[TimeColumn]], written_step: float | None, dialect: Dialect, faults: Faults
) -> tuple[list[Timeline | None], float]:
    """The timeline of each of `series`, or None where it adds to `faults`, and the step in hours.

    A series is its time columns, spelt in `dialect`. `written_step` is the setting, if there is one.
    """
    stamps = [
        [read_timestamps(column, dialect, faults) if column.has_timestamps else None for column in columns]
        for columns in series
    ]
    own = [usual_step([times for times in group if times]) for group in stamps]
    step = _step([times for group in stamps for times in group if times], written_step, dialect.timezone)
    lengths = {len(columns[0].cells) for columns in series}
    has_finest = any(periods_within(hours, step) == 1 for hours in own)
    lines = []
    for columns, group, hours in zip(series, stamps, own, strict=True):
        count = periods_within(hours, step)
        # Without a finer series, a longer distance between times shows a wrong step_hours.
        if count > 1 and (has_finest or count * len(columns[0].cells) in lengths):
            lines.append(_held(columns, group, count, step, dialect, faults))
        else:
            lines.append(_timeline(columns, group, step, dialect, faults))
    return lines, step


def _held(
    columns: list[TimeColumn], stamps: list[Stamps], count: int, step: float, dialect: Dialect, faults: Faults
) -> Timeline | None:
    source = columns[0].sheet.source
    if count * len(columns[0].cells) > limits.PERIODS:
        faults.add(source, f"spans more than the limit of {limits.PERIODS:,} periods. Shorten it.")
        return None
    line = _timeline(columns, stamps, count * step, dialect, faults)
    if line:
        warn(held_note(source, count, step))
    return line and line.held(count, step)


def _step(stamps: list[list[datetime]], written: float | None, zone: ZoneInfo | None) -> float:
    """The timestamps' own step, unless the one that was written disagrees. Without either, an hour."""
    found = finest_step(stamps)
    if written is not None:
        return found if found and abs(found - written) <= TOLERANCE * written else written
    if found == 2 and len(stamps[0]) == 2 and _clock_change(stamps[0], 1.0, zone):
        return 1.0  # the only step is the one over a skipped hour
    return found or 1.0


def _timeline(
    columns: list[TimeColumn], stamps: list[Stamps], step_hours: float, dialect: Dialect, faults: Faults
) -> Timeline | None:
    lines = [
        _by_time(column, times, step_hours, dialect.timezone, faults)
        if column.has_timestamps
        else _by_number(column, step_hours, faults)
        for column, times in zip(columns, stamps, strict=True)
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


def _by_time(
    column: TimeColumn, stamps: Stamps, step_hours: float, zone: ZoneInfo | None, faults: Faults
) -> Timeline | None:
    if stamps is None or not column.sheet.whole:
        return None
    zone = zone if is_dated(stamps[0]) else None
    times: Stamps = stamps
    if change := _clock_change(stamps, step_hours, zone):
        times = change.instants
        if not zone:
            warn(
                f"{column.sheet.source}: the step to {change.first:%Y-%m-%d %H:%M} is read as a clock "
                f"change, as in {change.zone}. Set `timezone` in the case's settings to confirm that, or to "
                "UTC if not."
            )
    elif zone:
        times = localise(column, stamps, zone, faults)
    if times is None:
        return None
    order = sorted(range(len(times)), key=times.__getitem__)
    is_unique = check_unique(column, times, faults)
    if not _check_steps(column, times, order, step_hours, faults) or not is_unique:
        return None
    return Timeline(order, tuple(_as_written(stamps[i], times[i]) if zone else stamps[i] for i in order))


def _as_written(stamp: datetime, instant: datetime) -> datetime:
    """The time on the user's clock, with the offset that makes it this instant."""
    return stamp if stamp.tzinfo else stamp.replace(tzinfo=timezone(stamp - instant.replace(tzinfo=None)))


def _check_steps(
    column: TimeColumn, times: list[datetime], order: list[int], step_hours: float, faults: Faults
) -> bool:
    pairs = [(a, b) for a, b in pairwise(order) if times[a] != times[b]]
    wrong = [(a, b) for a, b in pairs if is_off_step(times[a], times[b], step_hours)]
    is_even = len({times[b] - times[a] for a, b in pairwise(order)}) == 1
    for a, b in wrong[:1] if is_even else wrong:
        hours = hours_between(times[a], times[b])
        mend = f"Set step_hours to {hours_text(hours)}." if is_even else "Give one row per period."
        if not is_dated(times[0]):
            mend += " Times without dates must be in order."
        text = f"{quote(column.cells[b])} is {hours:g} h after {quote(column.cells[a])}"
        column.fault(faults, b, f"{text}, but step_hours is {step_hours:g}. {mend}")
    return not wrong


class _Change(NamedTuple):
    zone: ZoneInfo
    first: datetime
    instants: list[datetime]


def _clock_change(stamps: list[datetime], step_hours: float, zone: ZoneInfo | None) -> _Change | None:
    """Instants for local times that are uneven only where `zone`, or else some country, changes its clocks.

    A time that marks the end of its period is on the clock of the period's start.
    """
    if stamps[0].tzinfo or not is_dated(stamps[0]) or not step_hours < 1000:
        return None
    uneven = [b for a, b in pairwise(sorted(stamps)) if is_off_step(a, b, step_hours)]
    if not uneven or len({stamp.date() for stamp in uneven}) > 2 + len(stamps) * step_hours / 4000:
        return None
    for lag in (timedelta(0), timedelta(hours=step_hours)):
        for candidate in [zone] if zone else zones_with_clock_changes():
            starts = to_instants([stamp - lag for stamp in stamps], candidate)
            instants = [start + lag for start in starts if start]
            is_even = not any(is_off_step(a, b, step_hours) for a, b in pairwise(sorted(instants)))
            if is_even and len(instants) == len(stamps):
                return _Change(candidate, uneven[0], instants)
    return None
