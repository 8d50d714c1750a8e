"""The columns and values of a time series."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from math import nan

import numpy as np

from interlink.case.checks.cells import read_identifier
from interlink.case.checks.rows import same_number
from interlink.case.draft import Course
from interlink.case.faults import Faults, UnreadableError, listing, quote
from interlink.formats.periods import Timeline
from interlink.formats.reading.numbers import NumberStyle, read_number, read_plain
from interlink.formats.reading.sheet import Sheet
from interlink.formats.reading.slips import check_slips
from interlink.formats.reading.timeline import TimeColumn, identifier_key, split_columns


@dataclass
class Profile:
    """A time series as read. `cells`, `values` and `units` are by identifier, with rows as in the file."""

    sheet: Sheet
    times: list[TimeColumn]
    cells: dict[str, Sequence[str]]
    values: dict[str, np.ndarray]
    timeline: Timeline | None = None
    units: dict[str, str] = field(default_factory=dict)

    def place(self, position: int) -> str:
        """How a message names the row at `position`."""
        when = self.times[0].cells[position] if self.times else ""
        when = f"period {when}" if when.isdigit() else when
        return f"row {self.sheet.rows[position]}" + (f" ({quote(when)[1:-1]})" if when else "")

    def fault(self, faults: Faults, identifier: str, position: int, text: str) -> None:
        """Add the fault `text` in the value of `identifier` at `position` to `faults`."""
        faults.add(self.sheet.source, text, self.place(position), identifier)

    def course(self, faults: Faults) -> Course:
        """The values in the order of the periods, if that is known. Their checks will add to `faults`."""
        order = self.timeline.order if self.timeline else list(range(len(self.sheet.rows)))
        values = {identifier: column[order] for identifier, column in self.values.items()}
        return Course(self.sheet.source, values, lambda i: self.place(order[i]), faults, bool(self.timeline))


def match_series(sheet: Sheet, identifiers: Collection[str], home: str | None, faults: Faults) -> Profile:
    """Find the time column of `sheet` and the identifier of each other one.

    Any name outside `identifiers` goes to `faults` if there is a `home` that should list it.
    """
    times, positions = split_columns(sheet, identifiers)
    check_slips(sheet, set(positions), faults, has_blanks=False)
    headers = {sheet.header[i] for i in positions}
    spellings: dict[str, list[str]] = {}
    for identifier in identifiers:
        if identifier not in headers:
            spellings.setdefault(identifier_key(identifier), []).append(identifier)
    unused = [name for names in spellings.values() for name in names]
    cells: dict[str, Sequence[str]] = {}
    units = {}
    for i in positions:
        name = sheet.header[i]
        if name not in identifiers and len(spelt := spellings.get(identifier_key(name), [])) == 1:
            name = spelt[0]
        elif name not in identifiers and (whole := same_number(name, identifiers)):
            name = whole
        if name in cells:
            faults.add(sheet.source, f"column {quote(name)} occurs twice. Remove one, or add them up.")
        elif name in identifiers or (home is None and _is_identifier(sheet, name, faults)):
            cells[name] = sheet.columns[i]
            if unit := sheet.units.get(sheet.header[i]):
                units[name] = unit
        elif home and (times or i):
            mend = f"Not yet used: {listing(unused)}." if unused else "Remove the column, or name it `notes`."
            faults.add(
                sheet.source, f"column {quote(name)} is not {home}.", near=(name, unused), otherwise=mend
            )
    if not times:
        first = sheet.header[0] if sheet.header else ""
        mend = f"If {quote(first)} is meant, rename it."
        if not first or first in identifiers:
            mend = "Add one that counts 1, 2, …"
        faults.add(sheet.source, f"has no column `period` and no timestamps. {mend}")
    elif not sheet.rows and sheet.whole:
        faults.add(sheet.source, "has no periods. Add a row for each, or remove it.")
    return Profile(sheet, times, cells, {}, units=units)


def _is_identifier(sheet: Sheet, name: str, faults: Faults) -> bool:
    try:
        read_identifier(name)
    except UnreadableError as error:
        faults.add(sheet.source, f"column {error}")
        return False
    return True


def read_values(profile: Profile, style: NumberStyle, faults: Faults, blanks: Collection[str] = ()) -> None:
    """Fill `profile.values` from cells in `style`. Those with `faults`, or among `blanks`, become NaN."""
    for identifier, cells in profile.cells.items():
        values = read_plain(cells, style)
        if values is None:
            values = np.full(len(cells), nan)
            for position, cell in enumerate(cells):
                if cell.lower() in blanks:
                    continue
                try:
                    if not cell:
                        raise UnreadableError("is empty. Give a value for every period, 0 included.")
                    values[position] = read_number(cell, style)
                except UnreadableError as error:
                    profile.fault(faults, identifier, position, str(error))
        profile.values[identifier] = values
