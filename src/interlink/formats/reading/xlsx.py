"""An .xlsx workbook. openpyxl streams its rows, and tells an error cell from an empty one."""

import io
import re
from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import Any

from openpyxl.cell.text import Text
from openpyxl.reader.excel import ExcelReader
from openpyxl.utils import range_boundaries
from openpyxl.utils.escape import unescape
from openpyxl.xml.constants import SHARED_STRINGS, SHEET_MAIN_NS
from openpyxl.xml.functions import iterparse

from interlink.case import limits
from interlink.case.faults import UnreadableError
from interlink.formats.reading.numbers import StoredShare
from interlink.formats.reading.workbook import Content, Merge, Workbook, check_span

_CELL = re.compile(rb"<(?:\w{1,20}:)?c[\s>/]")
_FORMULA = re.compile(rb"<(?:\w{1,20}:)?f[\s>/]")
_PERCENT = re.compile(r'(?:[^%"\\]|"[^"]*"|\\.)*%')  # a quoted or escaped sign does not scale the number
_MERGE = re.compile(rb"""<(?:\w{1,20}:)?mergeCell\s+ref=["']([A-Z]{1,3}\d{1,7}:[A-Z]{1,3}\d{1,7})""")


class XlsxBook(Workbook):
    def __init__(self, data: bytes, parts: Mapping[str, bytes]) -> None:
        sheets = [content for content in parts.values() if b"sheetData" in content]
        most = limits.WORKBOOK_CELLS
        if sum(_CELL.subn(b"", content, most + 1)[1] for content in sheets) > most:
            raise UnreadableError(f"has more than the limit of {most:,} cells. Use CSV files.")
        self._data, self._parts = data, parts
        self._values = self._open(data_only=True)
        self.names = [sheet.title for sheet in self._values.worksheets]

    def content(self, name: str) -> Content:
        sheet = self._values[name]
        xml = self._parts[sheet._worksheet_path]  # a streamed sheet does not list its merged cells
        corners = (range_boundaries(ref.decode()) for ref in _MERGE.findall(xml))
        merges = [Merge(top, left, bottom, right) for left, top, right, bottom in corners]
        has_formulas, rows, unset = bool(_FORMULA.search(xml)), [], set()
        for number, cells in _cells(sheet):
            rows.append((number, [*map(_value, cells)]))
            if has_formulas:
                unset |= {cell.coordinate for cell in cells if _is_unset(cell)}
        written = (cell for _, cells in _cells(self._formulas[name]) for cell in cells) if unset else ()
        return Content(
            rows, merges, [c.coordinate for c in written if c.data_type == "f" and c.coordinate in unset]
        )

    @cached_property
    def _formulas(self) -> Any:
        return self._open(data_only=False)

    def _open(self, data_only: bool) -> Any:
        reader = _Reader(io.BytesIO(self._data), read_only=True, data_only=data_only, keep_links=False)
        reader.read()
        return reader.wb


class _Reader(ExcelReader):
    def read_strings(self) -> None:
        """Keep the shared strings as written. openpyxl drops `x005F_`, which tells text from an escape."""
        if part := self.package.find(SHARED_STRINGS):
            with self.archive.open(part.PartName[1:]) as file:
                for _, node in iterparse(file):
                    if node.tag == f"{{{SHEET_MAIN_NS}}}si":
                        self.shared_strings.append(Text.from_tree(node).content)
                        node.clear()


def _value(cell: Any) -> object:
    value = cell.value
    if isinstance(value, str) and "_x" in value:
        return unescape(value).encode("utf-16", "surrogatepass").decode("utf-16", "replace")
    if type(value) in (int, float) and cell._style_id and _PERCENT.match(cell.number_format):
        return StoredShare(repr(value).removesuffix(".0"))
    return value


def _cells(sheet: Any) -> Iterator[tuple[int, Any]]:
    sheet.reset_dimensions()  # some programs state a wrong size, which would cut the sheet short
    count = 0
    for number, cells in enumerate(sheet.iter_rows(), 1):
        count += len(cells)
        check_span(number, count)
        if cells:
            yield number, cells


def _is_unset(cell: Any) -> bool:
    """Whether the file lists the cell without a value. A formula that gives "" has the type `str`."""
    return cell.value is None and cell.data_type == "n" and hasattr(cell, "coordinate")
