"""The sheets of an .xlsx workbook, as text cells.

openpyxl streams rows and tells an error cell from an empty one, which must not take a default.
"""

import io
import re
import unicodedata
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, datetime, time, timedelta
from functools import cached_property
from pathlib import Path
from typing import Any

from interlink.case import limits
from interlink.case.faults import UnreadableError
from interlink.formats.reading.decoding import read_bytes
from interlink.formats.reading.numbers import StoredNumber
from interlink.formats.reading.sheet import Row

SUFFIXES = (".xlsx", ".xlsm")
_CELL = re.compile(rb"<(?:\w{1,20}:)?c[\s>/]")
_FORMULA = re.compile(rb"<(?:\w{1,20}:)?f[\s>/]")


class Workbook:
    """A workbook that is within the size limits."""

    def __init__(self, path: Path) -> None:
        self._data = read_bytes(path, limits.FILE_BYTES)
        with _reading():
            self._has_formulas = _inspect(self._data)
            self._values = self._open(data_only=True)
            self.names: list[str] = [sheet.title for sheet in self._values.worksheets]

    def rows(self, name: str) -> list[Row]:
        """The non-empty rows of a sheet."""
        with _reading():
            rows, unset = [], set()
            for number, cells in _cells(self._values[name]):
                if any(texts := [_text(cell.value) for cell in cells]):
                    rows.append((number, texts))
                if self._has_formulas:
                    unset |= {cell.coordinate for cell in cells if _is_unset(cell)}
            if unset:
                self._check_formulas(name, unset)
        return rows

    def _check_formulas(self, name: str, unset: set[str]) -> None:
        for _, cells in _cells(self._formulas[name]):
            for cell in cells:
                if cell.data_type == "f" and cell.coordinate in unset:
                    raise UnreadableError(
                        f"cell {cell.coordinate} has a formula but no stored value. "
                        "Open the workbook in a spreadsheet program and save it."
                    )

    @cached_property
    def _formulas(self) -> Any:
        return self._open(data_only=False)

    def _open(self, data_only: bool) -> Any:
        from openpyxl import load_workbook

        return load_workbook(io.BytesIO(self._data), read_only=True, data_only=data_only, keep_links=False)


@contextmanager
def _reading() -> Iterator[None]:
    """A damaged workbook fails in the zip, XML or cell layer, with nearly any exception."""
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="openpyxl")  # about styles and extensions
            yield
    except (UnreadableError, ImportError):
        raise
    except Exception as error:
        raise UnreadableError(
            f"cannot be read as a workbook ({type(error).__name__}). Save it as .xlsx, with no password."
        ) from error


def _inspect(data: bytes) -> bool:
    """Refuse a workbook beyond the limits before parsing it. Return whether it has formulas."""
    cells, formulas = 0, False
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        parts = archive.infolist()
        if sum(part.file_size for part in parts) > limits.FILE_BYTES:
            raise UnreadableError(
                f"unpacks to more than the limit of {limits.FILE_BYTES:,} bytes. "
                "Remove unrelated sheets, or use CSV files."
            )
        for part in parts:
            if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise zipfile.BadZipFile
            with archive.open(part) as file:
                content = file.read(part.file_size + 1)  # bounded, even if the stated size is false
            if b"<!ENTITY" in content.replace(b"\0", b""):
                raise UnreadableError(
                    "declares XML entities, as no spreadsheet does. Save it again as .xlsx."
                )
            if b"sheetData" in content:
                cells += _CELL.subn(b"", content, limits.WORKBOOK_CELLS + 1)[1]
                formulas = formulas or bool(_FORMULA.search(content))
    if cells > limits.WORKBOOK_CELLS:
        raise UnreadableError(f"has more than the limit of {limits.WORKBOOK_CELLS:,} cells. Use CSV files.")
    return formulas


def _cells(sheet: Any) -> Iterator[tuple[int, Any]]:
    sheet.reset_dimensions()  # some programs state a wrong size, which would cut the sheet short
    count = 0
    for number, cells in enumerate(sheet.iter_rows(), 1):
        count += len(cells)
        if number > limits.ROWS or count > limits.CELLS:
            raise UnreadableError(
                f"spans more than the limit of {limits.ROWS:,} rows or {limits.CELLS:,} cells. "
                "Delete the rows and columns outside the table."
            )
        if cells:
            yield number, cells


def _is_unset(cell: Any) -> bool:
    """Whether the file lists the cell without a value. A formula that gives "" has the type `str`."""
    return cell.value is None and cell.data_type == "n" and hasattr(cell, "coordinate")


def _text(value: object) -> str:
    if value is None:
        return ""
    if isinstance(value, float):
        return StoredNumber(repr(value).removesuffix(".0"))
    if isinstance(value, datetime) and value.date() == date(1900, 1, 1):  # how a time from 24:00 is stored
        return _text(value - datetime(1899, 12, 31))
    if isinstance(value, datetime):
        return (value + timedelta(seconds=0.5)).isoformat(" ", "seconds")  # filled-down times drift
    if isinstance(value, time):
        return _text(datetime.combine(date.min, value) - datetime.min)
    if isinstance(value, timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
    return unicodedata.normalize("NFC", str(value)).strip()
