"""The errors, uncomputed formulas and merged cells of an OpenDocument spreadsheet."""

import io
import re
from itertools import product
from xml.etree.ElementTree import Element, iterparse

from interlink.formats.reading.calamine import Scan
from interlink.formats.reading.workbook import Merge, check_span

_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_TYPE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}value-type"
_TEXT = "{urn:oasis:names:tc:opendocument:xmlns:text:1.0}p"
_CALC_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"
_ERROR = re.compile(r"#[A-Z][A-Z/0]*[!?]|#N/A|Err:\d+")


def scan_ods(xml: bytes) -> list[Scan]:
    """A scan of each sheet in `xml`. One whose repeated cells would fill the memory is refused."""
    scans, row, last, width, cells = [Scan()], 1, 0, 0, 0
    for _, element in iterparse(io.BytesIO(xml)):
        if element.tag == f"{_TABLE}table-row":
            rows = range(row, row := row + _count(element, "rows-repeated"))
            if filled := _filled(element):
                last, width = rows[-1], max(width, filled[-1][0][-1])
                check_span(last, cells + last * width)
                for columns, cell in filled:
                    _note(scans[-1], cell, rows, columns)
            element.clear()
        elif element.tag == f"{_TABLE}table":
            scans.append(Scan())
            row, width, cells = 1, 0, cells + last * width
    return scans[:-1]


def _count(element: Element, what: str) -> int:
    return max(int(element.get(f"{_TABLE}number-{what}", "1")), 1)


def _filled(row: Element) -> list[tuple[range, Element]]:
    filled, column = [], 1
    for cell in row:
        columns = range(column, column := column + _count(cell, "columns-repeated"))
        if cell.get(_TYPE) or cell.get(f"{_TABLE}formula") or cell.find(_TEXT) is not None:
            filled.append((columns, cell))
    return filled


def _note(scan: Scan, cell: Element, rows: range, columns: range) -> None:
    """A formula that gives "" has an empty paragraph. Some programs store an error as 0, beside its text."""
    paragraph, formula = cell.find(_TEXT), cell.get(f"{_TABLE}formula")
    text = "" if paragraph is None else "".join(paragraph.itertext())
    if cell.get(_CALC_TYPE) == "error" or (formula and _ERROR.fullmatch(text)):
        scan.errors |= dict.fromkeys(product(rows, columns), "#" + text.removeprefix("#"))
    elif formula and not cell.get(_TYPE) and (paragraph is None or text):
        scan.uncomputed.append((rows[0], columns[0]))
    down, across = _count(cell, "rows-spanned") - 1, _count(cell, "columns-spanned") - 1
    if down or across:
        scan.merges += [
            Merge(row, column, row + down, column + across) for row, column in product(rows, columns)
        ]
