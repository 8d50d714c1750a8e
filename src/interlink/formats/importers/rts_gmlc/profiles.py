"""The day-ahead profiles of the chosen days, found through timeseries_pointers.csv."""

from datetime import date
from functools import cache
from pathlib import Path

import pandas as pd

from interlink.errors import InputError
from interlink.formats.importers.rts_gmlc.data import RtsRow, read_profiles, read_rows


class Profiles:
    """Reads each file once, and remembers which profiles were not asked for."""

    def __init__(self, source: Path, first: date, days: int) -> None:
        self._source, self._first, self._days = source, first, days
        self._pointers = {
            (row.text("Object"), row.text("Parameter")): row
            for row in read_rows(source / "timeseries_pointers.csv")
            if row.text("Simulation") == "DAY_AHEAD"
        }
        self._unread = dict(self._pointers)
        self._frame = cache(self._read)
        loads = [row for (_, parameter), row in self._pointers.items() if parameter == "MW Load"]
        if not loads:
            raise InputError(
                f"{source / 'timeseries_pointers.csv'}: has no DAY_AHEAD row for MW Load; add one"
            )
        self.hours = self._frame(loads[0].text("Data File")).index

    def get(self, name: str, parameter: str, default: float, column: str = "") -> list[float]:
        """The MW by hour of a `parameter` of `name`, from its own column or `column`, or else `default`."""
        if (pointer := self._pointers.get((name, parameter))) is None:
            return [default] * len(self.hours)
        self._unread.pop((name, parameter), None)
        frame = self._frame(pointer.text("Data File"))
        if name not in frame and column not in frame:
            raise pointer.fault("Object", f"{pointer.text('Data File')} has no column {name}; add it")
        return frame[name if name in frame else column].tolist()

    def has(self, name: str, parameter: str) -> bool:
        """Whether a `parameter` of the object `name` has a profile."""
        return (name, parameter) in self._pointers

    def unread(self) -> list[RtsRow]:
        return list(self._unread.values())

    def _read(self, relative: str) -> pd.DataFrame:
        file = _in_any_case(self._source, relative)
        frame = read_profiles(file)
        first, last = frame.index[0].date(), frame.index[-1].date()
        if not first <= self._first <= last:
            raise InputError(f"--start: {self._first} is outside the data, which cover {first} to {last}")
        if self._days > (left := (last - self._first).days + 1):
            raise InputError(f"--days: the data end on {last}; give at most {left}, or an earlier --start")
        hours = pd.date_range(self._first, periods=24 * self._days, freq="h")
        if len(missing := hours.difference(frame.index)):
            raise InputError(f"{file}: lacks the hour from {missing[0]:%Y-%m-%d %H:%M}; add it")
        return frame.loc[hours]


def _in_any_case(path: Path, relative: str) -> Path:
    """A pointer may spell a folder HYDRO that is named Hydro, which only some file systems forgive."""
    for part in relative.replace("\\", "/").split("/"):
        if path.is_dir() and not (path / part).exists():
            part = next((other.name for other in path.iterdir() if other.name.lower() == part.lower()), part)
        path /= part
    return path
