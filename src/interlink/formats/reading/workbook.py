"""The sheets of a workbook, as text cells."""

import io
import unicodedata
import warnings
import zipfile
from abc import ABC, abstractmethod
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from datetime import date, datetime, time, timedelta
from pathlib import Path
from typing import NamedTuple

from interlink.case import limits
from interlink.case.faults import UnreadableError
from interlink.formats.reading.decoding import read_bytes
from interlink.formats.reading.numbers import StoredNumber
from interlink.formats.reading.sheet import Covered, Row

SUFFIXES = (".xlsx", ".xlsm", ".ods", ".xls")
_ODS = b"application/vnd.oasis.opendocument.spreadsheet"


class Merge(NamedTuple):
    """The first and last row and column of a merged cell, counted from 1."""

    top: int
    left: int
    bottom: int
    right: int


class Content(NamedTuple):
    """A sheet's values by row number. `uncomputed` names the formulas that have no stored value."""

    rows: Iterable[tuple[int, Iterable[object]]]
    merges: list[Merge]
    uncomputed: list[str]


class Workbook(ABC):
    """A workbook that is within the size limits."""

    names: list[str]

    @abstractmethod
    def content(self, name: str) -> Content:
        """The sheet `name`. An error cell holds its text, since an empty one would take a default."""

    def rows(self, name: str, strict: bool = True) -> list[Row]:
        """The non-empty rows of the sheet `name`. If `strict`, a formula with no stored value is refused."""
        with _reading():
            content = self.content(name)
            rows = [(number, texts) for number, cells in content.rows if any(texts := [*map(_text, cells)])]
        if strict and content.uncomputed:
            raise UnreadableError(
                f"cell {content.uncomputed[0]} has a formula but no stored value. "
                "Open the workbook in a spreadsheet program and save it."
            )
        _unmerge(rows, content.merges)
        return rows


def open_workbook(path: Path) -> Workbook:
    """Open `path`. The content tells the format, since a workbook is often saved under another's ending."""
    from interlink.formats.reading.calamine import CalamineBook
    from interlink.formats.reading.ods import scan_ods
    from interlink.formats.reading.xls import SIGNATURE, scan_xls
    from interlink.formats.reading.xlsx import XlsxBook

    data = read_bytes(path, limits.FILE_BYTES)
    with _reading():
        if data.startswith(SIGNATURE):
            return CalamineBook(data, scan_xls(data))
        parts = dict(_unpack(data))
        if parts.get("mimetype", b"").startswith(_ODS):
            return CalamineBook(data, scan_ods(parts["content.xml"]))
        return XlsxBook(data, parts)


def check_span(rows: int, cells: int) -> None:
    """Refuse a sheet of more `rows` or `cells` than the limits."""
    if rows > limits.ROWS or cells > limits.CELLS:
        raise UnreadableError(
            f"spans more than the limit of {limits.ROWS:,} rows or {limits.CELLS:,} cells. "
            "Delete the rows and columns outside the table."
        )


@contextmanager
def _reading() -> Iterator[None]:
    """A damaged workbook fails in the zip, XML or cell layer with nearly any exception, or a Rust panic."""
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="openpyxl")  # about styles and extensions
            yield
    except (UnreadableError, ImportError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:
        raise UnreadableError(
            f"cannot be read as a workbook ({type(error).__name__}). Save it as .xlsx, with no password."
        ) from error


def _unpack(data: bytes) -> Iterator[tuple[str, bytes]]:
    """Refuse a workbook beyond the limits before parsing it."""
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
            yield part.filename, content


def _unmerge(rows: list[Row], merges: list[Merge]) -> None:
    """Repeat a merged cell's value down its rows. Sideways it only covers, since it may be a title."""
    numbers = [number for number, _ in rows]
    width, count = max((len(cells) for _, cells in rows), default=0), 0
    for top, left, bottom, right in merges:
        within = rows[bisect_left(numbers, top) : bisect_right(numbers, bottom)]
        if not within or within[0][0] != top or not any(within[0][1][left - 1 : left]):
            continue
        value, right = within[0][1][left - 1], min(right, width)
        check_span(0, count := count + len(within) * right)
        for _, cells in within:
            cells += [""] * (right - len(cells))
            cells[left - 1 : right] = [value, *[Covered(value)] * (right - left)]


def _text(value: object) -> str:
    if value is None:
        return ""
    if isinstance(value, StoredNumber):
        return value
    if isinstance(value, float):
        return StoredNumber(repr(value).removesuffix(".0"))
    if isinstance(value, datetime) and _is_time_alone(value):
        return _text(value - _day_zero(value))
    if isinstance(value, datetime):
        return (value + timedelta(seconds=0.5)).isoformat(" ", "seconds")  # filled-down times drift
    if isinstance(value, time):
        return _text(datetime.combine(date.min, value) - datetime.min)
    if isinstance(value, timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
    return unicodedata.normalize("NFC", str(value)).strip()


def _is_time_alone(value: datetime) -> bool:
    """A time from 24:00 on is stored as a date soon after a spreadsheet's first day."""
    return value.year in (1899, 1900, 1904) and value >= _day_zero(value)


def _day_zero(value: datetime) -> datetime:
    """Spreadsheets count days from 1904, or from 1900, which they take for a leap year."""
    if value.year == 1904:
        return datetime(1904, 1, 1)
    return datetime(1899, 12, 31 if value < datetime(1900, 3, 1) else 30)
