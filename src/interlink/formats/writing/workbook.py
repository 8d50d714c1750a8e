"""Tables as the sheets of an .xlsx workbook, in which text stays text and numbers stay exact."""

import re
from collections.abc import Mapping
from datetime import datetime, time
from pathlib import Path
from typing import Any

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter

from interlink.case import limits
from interlink.errors import InputError
from interlink.files import atomic_path
from interlink.formats.writing.grids import Cell, Grid, cell_text, is_blank

# What XML cannot hold, and an underscore that would read as the start of an escape such as `_x0020_`.
_NEEDS_ESCAPE = re.compile(r"[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4})")
_FIRST_YEAR = 1905  # earlier dates do not exist in a spreadsheet, or stand for times beyond 24:00


def write_workbook(path: Path, sheets: Mapping[str, Grid]) -> None:
    """Write `sheets` by name to `path`. Each one's header and first column stay in view."""
    for name, grid in sheets.items():
        if len(grid) > limits.ROWS or len(grid[0]) > limits.COLUMNS:
            raise InputError(f"{path}: {name} is too large for a sheet. Name a folder, to get CSV files.")
    book = Workbook(write_only=True)
    book.properties.creator = "Interlink"
    for name, grid in sheets.items():
        _fill(book.create_sheet(name), grid)
    with atomic_path(path) as temporary:
        book.save(temporary)


def _fill(sheet: Any, grid: Grid) -> None:
    sheet.freeze_panes = "B2"
    for number, cells in enumerate(zip(*grid[:50], strict=False), 1):
        width = max(len(cell_text(cell, digits=8)) for cell in cells) + 3
        sheet.column_dimensions[get_column_letter(number)].width = min(max(width, 10), 60)
    header = [_cell(sheet, str(name)) for name in grid[0]]
    for cell in filter(None, header):
        cell.font = Font(bold=True)
    sheet.append(header)
    for row in grid[1:]:
        sheet.append([_cell(sheet, value) for value in row])


def _cell(sheet: Any, value: Cell) -> Any:
    """Left to itself, openpyxl makes a formula of `=A`, an error of `#N/A`, and keeps only 16 digits."""
    if is_blank(value):
        return None
    if isinstance(value, int) or (isinstance(value, float) and float(f"{value:.16g}") == value):
        return value
    if isinstance(value, datetime | time) and _fits_a_cell(value):
        cell = WriteOnlyCell(sheet, value)
        clock = "hh:mm:ss" if value.second else "hh:mm"
        cell.number_format = f"yyyy-mm-dd {clock}" if isinstance(value, datetime) else clock
        return cell
    cell = WriteOnlyCell(sheet, _NEEDS_ESCAPE.sub(lambda found: f"_x{ord(found[0]):04X}_", cell_text(value)))
    cell.data_type = "n" if isinstance(value, float) else "s"
    if isinstance(value, str) and value[0] in "=+-@":
        cell.quotePrefix = True  # so that it stays text when someone edits it
    return cell


def _fits_a_cell(value: datetime | time) -> bool:
    """A time with an offset, or with too early a date, is written as text."""
    return not value.tzinfo and (isinstance(value, time) or value.year >= _FIRST_YEAR)
