"""The time column of a table: period numbers or timestamps."""

from collections.abc import Collection
from dataclasses import dataclass
from datetime import datetime, timedelta
from itertools import pairwise
from zoneinfo import ZoneInfo

from interlink.case.checks.cells import is_notes, name_key
from interlink.case.faults import Faults, UnreadableError, quote
from interlink.case.python_series import TIME_NAMES
from interlink.formats.reading.clock import to_instants
from interlink.formats.reading.dialect import Dialect
from interlink.formats.reading.sheet import HeaderScore, Sheet
from interlink.formats.reading.timestamps import (
    NO_DATE,
    AmbiguousDateError,
    date_order_in,
    looks_like_time,
    read_timestamp,
)

HOUR_NAMES = ("hour", "hours", "hr", "hourending", "hourbeginning")
_PERIOD_NAMES = ("periods", "timestep", "step", "interval", "t", *HOUR_NAMES)  # unless one is an identifier


@dataclass(frozen=True)
class TimeColumn:
    """The cells that place each row in time."""

    sheet: Sheet
    name: str
    cells: list[str]

    def fault(self, faults: Faults, position: int, text: str) -> None:
        """Add the fault `text` at `position` to `faults`."""
        faults.add(self.sheet.source, text, f"row {self.sheet.rows[position]}", self.name)

    @property
    def has_timestamps(self) -> bool:
        return any(map(looks_like_time, self.cells[:50]))


def identifier_key(name: str) -> str:
    """The identifier `name` as a header may spell it: in any case, and with spaces for underscores."""
    return " ".join(name.casefold().replace("_", " ").split())


def _time_names(identifiers: Collection[str]) -> list[str]:
    taken = set(map(name_key, identifiers))
    return [*TIME_NAMES, *(name for name in _PERIOD_NAMES if name not in taken)]


def series_score(identifiers: Collection[str]) -> HeaderScore:
    """Recognise the header of a time series over these identifiers."""
    keys = set(map(identifier_key, identifiers))
    names = _time_names(identifiers)

    def score(cells: list[str]) -> int:
        named = any(name_key(cell) in names for cell in cells)
        known = sum(identifier_key(cell) in keys for cell in cells if not cell.isdigit() or named)
        if any(looks_like_time(cell) and identifier_key(cell) not in keys for cell in cells):
            return 1 if known and not any(map(str.isdigit, cells)) else -1
        return 2 * named + known

    return score


def split_columns(sheet: Sheet, identifiers: Collection[str]) -> tuple[list[TimeColumn], list[int]]:
    """The time columns of `sheet`, a series over `identifiers`, and the positions of its value columns."""
    keys = set(map(identifier_key, identifiers))
    columns = [TimeColumn(sheet, *pair) for pair in zip(sheet.header, map(list, sheet.columns), strict=True)]
    free = [i for i, name in enumerate(sheet.header) if identifier_key(name) not in keys]
    notes = {i for i in free if is_notes(sheet.header[i])}
    named = {name_key(sheet.header[i]): i for i in reversed(range(len(columns)))}
    stamped = [i for i in free if i not in notes and columns[i].has_timestamps]
    numbered = [named["period"]] if "period" in named and named["period"] not in stamped else []
    if not stamped and not numbered:
        numbered = [named[name] for name in _time_names(identifiers) if name in named][:1]
    hours = [i for i in free if name_key(sheet.header[i]) in HOUR_NAMES and i not in stamped]
    days = [i for i in stamped if not any(":" in _day(cell) for cell in columns[i].cells[:50])]
    clocks = [i for i in stamped if i not in days] or (hours[:1] if days else [])
    times = [columns[i] for i in numbered + stamped[:1]]
    if len(days) == len(clocks) == 1:
        times[-1], stamped = _joined(columns[days[0]], columns[clocks[0]]), days + clocks
    elif len(stamped) == 2 and {name_key(sheet.header[i]) for i in stamped} == {"date", "time"}:
        times[-1] = _joined(columns[named["date"]], columns[named["time"]])
    else:
        stamped = stamped[:1]
    used = {*numbered, *stamped, *notes}
    return times, [i for i in range(len(columns)) if i not in used]


def _day(cell: str) -> str:
    return cell.removesuffix(" 00:00:00")


def _joined(day: TimeColumn, clock: TimeColumn) -> TimeColumn:
    """A date with a time, or with the number of an hour."""
    times = [f"{cell}:00" if cell.isdecimal() else cell for cell in clock.cells]
    cells = [f"{_day(date)} {time}" for date, time in zip(day.cells, times, strict=True)]
    return TimeColumn(day.sheet, day.name, cells)


def read_periods(column: TimeColumn, faults: Faults) -> list[int] | None:
    """The whole numbers in `column`, or None after adding to `faults`."""
    periods = []
    for position, cell in enumerate(column.cells):
        whole, _, fraction = cell.replace(",", ".").partition(".")
        if whole.isdecimal() and len(whole) < 16 and not fraction.strip("0") and len(fraction) != 3:
            periods.append(int(whole))
        else:
            text = f"{quote(cell)} is not a period." if cell else "is empty."
            if whole.isdecimal() and len(whole) == 5:
                text += " If it is a spreadsheet's date, format the column as dates before saving."
            column.fault(faults, position, f"{text} Write 1, 2, … or times like 2024-01-31 13:00.")
    return periods if len(periods) == len(column.cells) else None


def read_timestamps(column: TimeColumn, dialect: Dialect, faults: Faults) -> list[datetime] | None:
    """The times of `column` in `dialect`, or None after `faults`. Undated ones run on past midnight."""
    order = dialect.date_order or date_order_in(column.cells)
    stamps = []
    for position, cell in enumerate(column.cells):
        try:
            stamps.append(read_timestamp(cell, order))
        except UnreadableError as error:
            column.fault(faults, position, str(error))
            if isinstance(error, AmbiguousDateError):
                return None
    if len(stamps) < len(column.cells):
        return None
    kinds = [(is_dated(stamp), bool(stamp.tzinfo or dialect.timezone)) for stamp in stamps]
    for position, kind in enumerate(kinds):
        if kind != kinds[0]:
            part = "a date" if kind[0] != kinds[0][0] else "a UTC offset"
            cells = f"{quote(column.cells[0])} and {quote(column.cells[position])}"
            column.fault(faults, position, f"only one of {cells} has {part}. Write all times alike.")
            return None
    return stamps if is_dated(stamps[0]) else _run_on(stamps)


def is_dated(stamp: datetime) -> bool:
    """Whether `stamp` was written with a date."""
    return stamp.year >= NO_DATE.year + 999


def _run_on(stamps: list[datetime]) -> list[datetime]:
    days, dated = 0, stamps[:1]
    for before, stamp in pairwise(stamps):
        days += stamp < before <= NO_DATE + timedelta(days=1)
        dated.append(stamp + timedelta(days=days))
    return dated


def localise(
    column: TimeColumn, stamps: list[datetime], zone: ZoneInfo, faults: Faults
) -> list[datetime] | None:
    """The instants of the local `stamps` of `column` in `zone`, or None after adding to `faults`."""
    instants = to_instants(stamps, zone)
    for position, instant in enumerate(instants):
        if instant is None:
            text = f"{quote(column.cells[position])} does not exist in {zone}, where the clock skips it."
            column.fault(faults, position, f"{text} Check the row and `timezone`.")
    return None if None in instants else list(filter(None, instants))


def check_unique(column: TimeColumn, times: list[int] | list[datetime], faults: Faults) -> bool:
    """Whether none of the `times` of `column` occurs twice. Repeats go to `faults`."""
    first: dict[object, int] = {}
    for position, time in enumerate(times):
        if first.setdefault(time, position) != position:
            mend = "Remove or correct one."
            if isinstance(time, datetime):
                mend += (
                    " If the clock went back, add UTC offsets, or keep the rows in order and set `timezone`."
                )
            earlier = column.sheet.rows[first[time]]
            column.fault(faults, position, f"{quote(column.cells[position])} repeats row {earlier}. {mend}")
    return len(first) == len(times)
