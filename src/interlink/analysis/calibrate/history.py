"""Reading two histories and pairing their rows by time."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from datetime import datetime
from itertools import pairwise
from pathlib import Path
from typing import Any
from zoneinfo import ZoneInfo

import numpy as np

from interlink.case.faults import Faults, listing, quote, warn
from interlink.formats.opening import open_table
from interlink.formats.reading.clock import to_instants, zones_with_clock_changes
from interlink.formats.reading.dialect import Dialect
from interlink.formats.reading.numbers import marks_in
from interlink.formats.reading.timeline import (
    TimeColumn,
    check_unique,
    is_dated,
    localise,
    read_periods,
    read_timestamps,
    series_score,
)
from interlink.formats.series import Profile, match_series, read_values

_MISSING = ("", "na", "n/a", "#n/a", "nan", "null", "-")


@dataclass(frozen=True)
class History:
    """Values by column, in order of time, for the times that both files have. A missing value is NaN."""

    forecast: dict[str, np.ndarray]
    actual: dict[str, np.ndarray]
    only_forecast: int
    only_actual: int
    times: Sequence[Any] = ()
    zone: ZoneInfo | None = None  # in which local times were read


def read_history(
    forecast: Path,
    actual: Path,
    columns: Collection[str],
    dialect: Dialect,
    option: str = "--column FARM=COLUMN",
    optional: bool = False,
) -> History:
    """Read the wanted `columns` of the files `forecast` and `actual`. Raises `InputError` with all faults.

    `dialect` is the case's, and `option` is how a user chooses a column. If the columns are `optional`, only
    those that either file has are wanted.
    """
    faults = Faults()
    profiles = [profile for path in (forecast, actual) if (profile := _open(path, columns, dialect, faults))]
    if optional:
        found = [name for name in columns if any(name in profile.cells for profile in profiles)]
        columns = found or list(columns)[:1]
    for profile in profiles:
        _keep(profile, columns, option, faults)
    profiles = [profile for profile in profiles if profile.times and profile.sheet.rows]
    marks = {p.sheet.source: (p.sheet.separator, marks_in(p.cells.values())) for p in profiles}
    styles = dialect.number_styles(marks)
    for profile in profiles:
        read_values(profile, styles[profile.sheet.source], faults, blanks=_MISSING)
    times, zone = _read_times([profile.times[-1] for profile in profiles], dialect, faults)
    faults.raise_any()
    rows = [{time: row for row, time in enumerate(column)} for column in times]
    common = sorted(rows[0].keys() & rows[1].keys())
    if not common:
        starts = " and ".join(quote(profile.times[-1].cells[0]) for profile in profiles)
        faults.add(str(actual), f"has no time in common with {forecast}; they begin at {starts}.")
        faults.raise_any()
    picks = [np.array([row[time] for time in common]) for row in rows]
    paired = [
        {name: p.values[name][pick] for name in columns} for p, pick in zip(profiles, picks, strict=True)
    ]
    return History(paired[0], paired[1], len(rows[0]) - len(common), len(rows[1]) - len(common), common, zone)


def _open(path: Path, columns: Collection[str], dialect: Dialect, faults: Faults) -> Profile | None:
    sheet = open_table(path, dialect).read(series_score(columns), faults)
    return None if sheet is None else match_series(sheet, columns, None, faults)


def _keep(profile: Profile, columns: Collection[str], option: str, faults: Faults) -> None:
    others = [name for name in profile.cells if name not in columns]
    for name in columns:
        if name not in profile.cells:
            text = f"has no column {quote(name)}" + (f", only {listing(others)}." if others else ".")
            faults.add(profile.sheet.source, f"{text} Rename one, or choose one with {option}.")
    profile.cells = {name: cells for name, cells in profile.cells.items() if name in columns}


def _read_times(
    columns: list[TimeColumn], dialect: Dialect, faults: Faults
) -> tuple[list[list[Any]], ZoneInfo | None]:
    """Times that compare across the files, and their zone. Of no use after a fault."""
    before = len(faults)
    read = [
        read_timestamps(column, dialect, faults) if column.has_timestamps else read_periods(column, faults)
        for column in columns
    ]
    if len(faults) > before or len(columns) < 2:
        return [], None
    times: list[list[Any]] = [list(values or ()) for values in read]
    kinds = [_kind(values[0], dialect) for values in times]
    if "times without dates" in kinds or kinds[0] != kinds[1]:
        text = (
            f"has {kinds[1]}, and {columns[0].sheet.source} has {kinds[0]}, so their rows cannot be paired."
        )
        mend = "Give both full timestamps. If only one has offsets, set `timezone` in the case's settings."
        faults.add(columns[1].sheet.source, f"{text} {mend}")
        return [], None
    zone = _zone_of_repeats(columns, times) if kinds[0] == "local times" else dialect.timezone
    if zone and kinds[0] != "period numbers":
        times = [localise(column, t, zone, faults) or [] for column, t in zip(columns, times, strict=True)]
    for column, values in zip(columns, times, strict=True):
        check_unique(column, values, faults)
    return times, zone


def _kind(time: int | datetime, dialect: Dialect) -> str:
    if isinstance(time, int):
        return "period numbers"
    if not is_dated(time):
        return "times without dates"
    return "times with offsets" if time.tzinfo or dialect.timezone else "local times"


def _zone_of_repeats(columns: list[TimeColumn], times: list[list[datetime]]) -> ZoneInfo | None:
    """A zone in which each repeated local time is one that the clock passes twice."""
    repeating = [c.sheet.source for c, t in zip(columns, times, strict=True) if len(set(t)) < len(t)]
    if not repeating:
        return None
    ordered = sorted(times[0] if columns[0].sheet.source in repeating else times[1])
    repeat = next(a for a, b in pairwise(ordered) if a == b)
    for zone in zones_with_clock_changes():
        if zone.utcoffset(repeat) == zone.utcoffset(repeat.replace(fold=1)):
            continue
        if all(len(set(to_instants(stamps, zone)) - {None}) == len(stamps) for stamps in times):
            warn(
                f"{listing(repeating)}: the repeat of {repeat:%Y-%m-%d %H:%M} is read as a clock change, "
                f"as in {zone}. Set `timezone` in the case's settings to confirm that."
            )
            return zone
    return None
