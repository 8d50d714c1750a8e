"""A table as rows of cells, and its text as a CSV file."""

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from datetime import datetime, time

from interlink.case.checks.cells import name_key

Cell = str | float | bool | datetime | time | None
Grid = Sequence[Sequence[Cell]]  # the header, then the rows

_NEEDS_QUOTES = re.compile(r'[,;\t\n\r"]')  # any separator that a reader might take the file to have


def series_grid(columns: Mapping[str, Iterable[float]], times: Sequence[str | datetime | time] = ()) -> Grid:
    """A time series from its `columns` by name. Without `times`, the periods are numbered."""
    values = [list(column) for column in columns.values()]
    is_free = not {"period", "time"}.intersection(map(name_key, columns))
    rows = zip(times or range(1, len(values[0]) + 1), *values, strict=True)
    return [["time" if times and is_free else "period", *columns], *rows]


def parse_time(timestamp: str) -> datetime | time:
    """A `timestamp` of a case, which may lack a date."""
    return time.fromisoformat(timestamp) if timestamp[2:3] == ":" else datetime.fromisoformat(timestamp)


def is_blank(cell: Cell) -> bool:
    """No limit and an unknown value are both an empty cell."""
    return cell is None or cell == "" or (isinstance(cell, float) and not math.isfinite(cell))


def cell_text(cell: Cell, digits: int | None = None) -> str:
    """The text of `cell`. Without `digits`, a number reads back as the very same number."""
    if is_blank(cell):
        return ""
    if isinstance(cell, bool):
        return str(cell).lower()
    if isinstance(cell, datetime):
        return cell.isoformat(" ")
    if isinstance(cell, float):
        return f"{cell + 0.0:.{digits}g}" if digits else repr(float(cell) + 0.0).removesuffix(".0")
    return str(cell)


def csv_text(grid: Grid, digits: int | None = None) -> str:
    """`grid` as a CSV file, with numbers to `digits`, or else exact."""
    return "".join(",".join(_field(cell, digits) for cell in row) + "\n" for row in grid)


def _field(cell: Cell, digits: int | None) -> str:
    text = cell_text(cell, digits)
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text
