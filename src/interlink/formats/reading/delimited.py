"""Text separated by commas, semicolons or tabs."""

import csv
import io
import re
from collections.abc import Iterator

from interlink.case import limits
from interlink.case.faults import UnreadableError
from interlink.formats.reading.sheet import HeaderScore, Row, find_header

_SEPARATORS = (",", ";", "\t")


def split_rows(text: str, score: HeaderScore) -> tuple[str, list[Row]]:
    """The separator that gives the header with the best `score`, and the non-empty rows of `text`."""
    lines = text.count("\n")
    if lines > limits.ROWS:
        raise UnreadableError(f"has more than the limit of {limits.ROWS:,} rows. Shorten it.")
    if lines + max(map(text.count, _SEPARATORS)) > limits.CELLS:
        raise UnreadableError(f"has more than the limit of {limits.CELLS:,} cells. Shorten it.")
    present = [separator for separator in _SEPARATORS if separator in text] or [","]
    separator = present[0]
    if len(present) > 1:
        separator = max(present, key=lambda candidate: _rank(text[:1_000_000], candidate, score))
    try:
        rows = list(_rows(text, separator, strict=True))
    except UnreadableError:
        text = re.sub(f'" +(?={separator}|\n|$)', '"', text)  # spaces after a closing quotation mark
        rows = list(_rows(text, separator, strict=True))
    if separator == "," and _is_split_list(rows, score):
        return ";", list(_rows(text, ";", strict=True))
    return separator, rows


def _is_split_list(rows: list[Row], score: HeaderScore) -> bool:
    """Whether commas split the names of a single column, which a semicolon file leaves unquoted."""
    known, _, position = find_header(rows, score)
    return known == 1 and len(rows[position][1]) == 1 and any(any(c[1:]) for _, c in rows[position:])


def _rank(text: str, separator: str, score: HeaderScore) -> tuple[int, int]:
    try:
        return find_header(_rows(text, separator, strict=False), score)[:2]
    except UnreadableError:
        return -1, 0


def _rows(text: str, separator: str, strict: bool) -> Iterator[Row]:
    number = 0
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True, strict=strict)
    try:
        for number, cells in enumerate(reader, 1):
            if len(cells) > limits.COLUMNS:
                raise UnreadableError(f"row {number} has more than the limit of {limits.COLUMNS:,} columns.")
            cells = [cell.strip() for cell in cells]
            if any(cells):
                yield number, cells
    except csv.Error as error:
        raise UnreadableError(
            f"row {number + 1} cannot be split into cells ({error}). Check that its quotation marks pair up."
        ) from None
