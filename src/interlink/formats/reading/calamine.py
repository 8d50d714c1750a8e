"""An .ods or .xls workbook, through calamine.

calamine gives an error cell and a formula without a value as empty, so a scan of the file finds those.
"""

import io
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import timedelta

from interlink.formats.reading.workbook import Content, Merge, Workbook

Position = tuple[int, int]  # row and column, counted from 1
_DURATION = re.compile(r"PT(\d{1,6})H(\d\d)M(\d\d(?:\.\d+)?)S")


@dataclass
class Scan:
    """What calamine does not tell of a sheet."""

    errors: dict[Position, str] = field(default_factory=dict)
    uncomputed: list[Position] = field(default_factory=list)
    merges: list[Merge] = field(default_factory=list)


class CalamineBook(Workbook):
    def __init__(self, data: bytes, scans: list[Scan]) -> None:
        from python_calamine import CalamineWorkbook

        self._book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        self.names = self._book.sheet_names
        self._scans: Mapping[str, Scan] = dict(zip(self.names, scans, strict=True))

    def content(self, name: str) -> Content:
        from openpyxl.utils import get_column_letter

        sheet, scan = self._book.get_sheet_by_name(name), self._scans[name]
        rows = {i: [*map(_value, cells)] for i, cells in enumerate(sheet.to_python(skip_empty_area=False), 1)}
        for (row, column), error in scan.errors.items():
            cells = rows.setdefault(row, [])
            cells += [""] * (column - len(cells))
            cells[column - 1] = error
        merges = [Merge(a + 1, b + 1, c + 1, d + 1) for (a, b), (c, d) in sheet.merged_cell_ranges or ()]
        uncomputed = [f"{get_column_letter(column)}{row}" for row, column in scan.uncomputed]
        return Content(sorted(rows.items()), scan.merges + merges, uncomputed)


def _value(cell: object) -> object:
    """calamine leaves an .ods time from 24:00 on as the file spells it."""
    if isinstance(cell, str) and (match := _DURATION.fullmatch(cell)):
        return timedelta(hours=int(match[1]), minutes=int(match[2]), seconds=float(match[3]))
    return cell
