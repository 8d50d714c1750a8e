"""The rows of a component table, read cell by cell against its schema."""

import re
import unicodedata
from collections.abc import Sequence
from math import inf, nan

from interlink.case import limits
from interlink.case.draft import Record
from interlink.case.faults import Faults, UnreadableError, listing, quote
from interlink.case.schema import Column, Table
from interlink.formats.reading.numbers import NumberStyle, TooLargeError, read_number, read_plain
from interlink.formats.reading.sheet import HeaderScore, Sheet, is_notes, name_key

_FLAGS = {
    **dict.fromkeys(("true", "yes", "y", "1", "1.0", "wahr", "vrai"), True),
    **dict.fromkeys(("false", "no", "n", "0", "0.0", "falsch", "faux"), False),
}
_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")


def header_score(table: Table) -> HeaderScore:
    keys = {name_key(column.name) for column in table.columns}
    return lambda cells: len(keys.intersection(map(name_key, cells)))


def match_columns(sheet: Sheet, table: Table, faults: Faults) -> dict[str, Sequence[str]]:
    """The cells of each column that the sheet has, by the schema's name."""
    names = {name_key(column.name): column.name for column in table.columns}
    present = {names.get(name_key(name)) for name in sheet.header}
    absent = [name for name in names.values() if name not in present]
    found: dict[str, Sequence[str]] = {}
    for typed, cells in zip(sheet.header, sheet.columns, strict=True):
        name = names.get(name_key(typed))
        if name in found:
            faults.add(sheet.source, f"column {name} occurs twice. Remove one.")
        elif name:
            found[name] = cells
        elif not is_notes(typed):
            mend = "Name a column of remarks `notes`." + (
                f" Not yet used: {listing(absent)}." if absent else ""
            )
            text = f"{quote(typed)} is not a column of this table."
            faults.add(sheet.source, text, near=(typed, absent), otherwise=mend)
    for column in table.columns:
        if column.default is None and column.name not in found:
            faults.add(sheet.source, f"column {column.name} is missing. Add it ({column.meaning.lower()}).")
    return found


def read_records(
    sheet: Sheet, table: Table, cells: dict[str, Sequence[str]], style: NumberStyle, faults: Faults
) -> list[Record]:
    """Every row, with defaults for what it leaves empty."""
    blank = [""] * len(sheet.rows)
    records = [
        Record(sheet.source, *row, faults)
        for row in zip(sheet.rows, cells.get(table.key, blank), strict=True)
    ]
    for column in table.columns:
        texts = cells.get(column.name, blank)
        plain = read_plain(texts, style) if column.kind == "number" else None
        values = [None] * len(texts) if plain is None else plain.tolist()
        unread = {"number": nan, "text": "", "flag": False}[column.kind]
        for record, text, value in zip(records, texts, values, strict=True):
            record.values[column.name] = unread if text or column.default is None else column.default
            if text:
                record.given.add(column.name)
                try:
                    record.values[column.name] = _read_cell(text, value, column, style)
                except UnreadableError as error:
                    is_limit = isinstance(error, TooLargeError) and column.default == inf
                    record.fault(column.name, f"{error}{' For no limit, leave it empty.' * is_limit}")
            elif column.default is None and column.name in cells:
                record.fault(
                    column.name, f"is empty, and has no default. Fill it in ({column.meaning.lower()})."
                )
    return records


def read_identifier(text: str) -> str:
    if len(text) > limits.IDENTIFIER_LENGTH:
        raise UnreadableError(
            f"{quote(text)} is longer than {limits.IDENTIFIER_LENGTH} characters. Shorten it."
        )
    if _CONTROL.search(text):
        raise UnreadableError(f"{quote(text)} holds a control character. Retype it.")
    return text


def _read_cell(text: str, value: float | None, column: Column, style: NumberStyle) -> float | str | bool:
    if column.kind == "text":
        return read_identifier(text)
    if column.kind == "flag":
        if (flag := _FLAGS.get(unicodedata.normalize("NFKC", text).lower())) is None:
            raise UnreadableError(f"{quote(text)} must be true or false.")
        return flag
    is_share = column.maximum == 1
    if is_share and text.endswith("%"):
        value = round(read_number(text[:-1].strip() or text, style) / 100, 14)
    elif value is None:
        value = read_number(text, style)
    if column.minimum <= value <= column.maximum:
        return value
    if column.maximum == inf:
        raise UnreadableError(f"{quote(text)} must be at least {column.minimum:g}. Check its sign.")
    mend = f" For {value:g} %, write {value / 100:g}." if is_share and 1 < value <= 100 else ""
    raise UnreadableError(f"{quote(text)} must lie between {column.minimum:g} and {column.maximum:g}.{mend}")
