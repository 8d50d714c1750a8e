"""The rows of a component table, read cell by cell against its schema."""

from collections.abc import Sequence
from math import inf

from interlink.case.checks.cells import in_range, match_names, name_key, read_flag, read_identifier
from interlink.case.draft import TableRow
from interlink.case.faults import Faults, UnreadableError
from interlink.case.schema import Column, Table
from interlink.formats.reading.numbers import NumberStyle, TooLargeError, read_number, read_plain
from interlink.formats.reading.sheet import HeaderScore, Sheet
from interlink.formats.reading.slips import check_slips


def header_score(table: Table) -> HeaderScore:
    keys = {name_key(column.name) for column in table.columns}
    return lambda cells: len(keys.intersection(map(name_key, cells)))


def match_columns(sheet: Sheet, table: Table, faults: Faults) -> dict[str, Sequence[str]]:
    """The cells of each column that the sheet has, by the schema's name."""
    positions = match_names(sheet.source, sheet.header, table, faults)
    check_slips(sheet, {i for name, i in positions.items() if table.by_name[name].kind == "number"}, faults)
    return {name: sheet.columns[i] for name, i in positions.items()}


def read_records(
    sheet: Sheet, table: Table, cells: dict[str, Sequence[str]], style: NumberStyle, faults: Faults
) -> list[TableRow]:
    """Every row, with defaults for what it leaves empty."""
    blank = [""] * len(sheet.rows)
    records = [
        TableRow(sheet.source, *row, faults)
        for row in zip(sheet.rows, cells.get(table.key, blank), strict=True)
    ]
    for column in table.columns:
        texts = cells.get(column.name, blank)
        plain = read_plain(texts, style) if column.kind == "number" else None
        values = [None] * len(texts) if plain is None else plain.tolist()
        for record, text, value in zip(records, texts, values, strict=True):
            if text:
                record.read(column, _read_cell, text, value, column, style)
            else:
                record.leave_empty(column, is_listed=column.name in cells)
    return records


def _read_cell(text: str, value: float | None, column: Column, style: NumberStyle) -> float | str | bool:
    if column.kind == "text":
        return read_identifier(text, column)
    if column.kind == "flag":
        return read_flag(text)
    try:
        if column.maximum == 1 and text.endswith("%"):
            value = round(read_number(text[:-1].strip() or text, style) / 100, 14)
        elif value is None:
            value = read_number(text, style)
    except TooLargeError as error:
        raise UnreadableError(
            f"{error}{' For no limit, leave it empty.' * (column.default == inf)}"
        ) from None
    return in_range(value, column, text)
