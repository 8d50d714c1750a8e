"""Rows of a comma file that an unquoted 1,000 has shifted, though no cell is left over to show it."""

import re
from collections.abc import Collection

from interlink.case.checks.cells import is_notes
from interlink.case.faults import Faults, quote
from interlink.formats.reading.sheet import Sheet

_THOUSANDS = re.compile(r"[-+(]?[^\w,]?[1-9]\d{0,2},\d{3}(\.\d*)?( ?[^\d,.]{1,3})?")
_DECIMAL = re.compile(r"[-+]?\d+,\d+")
_PADDED = re.compile(r"(?m)^0\d\d(?!\d)")
_VALUE = re.compile(r"(?i)[-+]?[^\w]?[\d.]*\d(e[-+]?\d+)? ?[^\w]?|true|false")


def check_slips(sheet: Sheet, numeric: Collection[int], faults: Faults, has_blanks: bool = True) -> None:
    """Add to `faults` the rows of `sheet` in which a comma seems to have split a number in two.

    `numeric` are the positions of the columns of numbers. Only with `has_blanks` may the last be empty. A row
    that only has two such cells side by side, such as `10,100`, is sound. It takes a further sign.
    """
    if sheet.separator != "," or not sheet.rows:
        return
    starts = [i for i in numeric if i + 1 < len(sheet.columns)]

    def split(position: int, pattern: re.Pattern[str], among: list[int] = starts) -> str:
        pairs = (f"{sheet.columns[i][position]},{sheet.columns[i + 1][position]}" for i in among)
        return next(filter(pattern.fullmatch, pairs), "")

    found: dict[int, str] = {}
    for i in (i for i in starts if i + 1 in numeric):
        for position in _oddly_padded(sheet, i + 1):
            found[position] = found.get(position) or split(position, _THOUSANDS, [i])
    shortest = min(sheet.lengths)
    for signs, is_strong in ((_values_among_notes(sheet), True), (_spare_cells(sheet, has_blanks), False)):
        pairs = {position: split(position, _THOUSANDS) for position in signs}
        if len(pairs) == len(sheet.rows) and not all(pairs.values()):
            continue  # every row has the sign, also where nothing can have slipped
        for position, pair in pairs.items():
            is_plain = is_strong and sheet.lengths[position] > shortest
            found[position] = found.get(position) or pair or (split(position, _DECIMAL) if is_plain else "")
    for position, pair in sorted(found.items()):
        if pair:
            text = (
                f"{quote(pair)} may be one number that its comma has split, which would shift the row. If "
                "so, remove the comma. If they are two numbers, write the first with .0 after it."
            )
            faults.add(sheet.source, text, f"row {sheet.rows[position]}")


def _oddly_padded(sheet: Sheet, column: int) -> list[int]:
    """The rows with a cell like 000, unless a column of several rows is padded throughout."""
    cells = sheet.columns[column]
    if not _PADDED.search("\n".join(cells)):
        return []
    if len(set(cells)) > 2 and all(re.match(r"\d{3}", cell) for cell in cells):
        return []
    return [position for position, cell in enumerate(cells) if _PADDED.match(cell)]


def _values_among_notes(sheet: Sheet) -> list[int]:
    """The rows in which a remark reads like a value of the column before it."""
    rows = []
    for i in (i for i, name in enumerate(sheet.header) if i and is_notes(name)):
        before, is_label = sheet.columns[i - 1], sheet.header[i - 1].lower() == "kind"
        known = set(before)
        for position, (value, note) in enumerate(zip(before, sheet.columns[i], strict=True)):
            if note and (_VALUE.fullmatch(note) or note in known or (is_label and _VALUE.fullmatch(value))):
                rows.append(position)
    return rows


def _spare_cells(sheet: Sheet, has_blanks: bool) -> list[int]:
    """The rows that end in an empty cell which others, or the header, do without."""
    if not has_blanks and len(set(sheet.lengths)) == 1:
        return []
    least = min(sheet.width, *sheet.lengths)
    last = sheet.columns[-1] if is_notes(sheet.header[-1]) else [""] * len(sheet.rows)
    return [i for i, length in enumerate(sheet.lengths) if length > least and not last[i]]
