"""The rows of a component table, read cell by cell against its schema."""

from collections.abc import Sequence
from datetime import time
from math import inf, isnan

from interlink.case.checks.cells import in_range, match_names, name_key, read_flag, read_identifier
from interlink.case.draft import TableRow
from interlink.case.faults import Faults, UnreadableError
from interlink.case.schema import Column, Table
from interlink.formats.headings import StatedUnits, converted, is_percentage
from interlink.formats.reading.money import Purse
from interlink.formats.reading.numbers import NumberStyle, StoredShare, TooLargeError, read_number, read_plain
from interlink.formats.reading.sheet import HeaderScore, Sheet
from interlink.formats.reading.slips import check_slips
from interlink.formats.reading.timeline import is_dated
from interlink.formats.reading.timestamps import date_order_in, read_timestamp
from interlink.formats.reading.unit_sizes import CaseUnits


def header_score(table: Table) -> HeaderScore:
    """Recognise the header of `table`."""
    keys = {name_key(column.name) for column in table.columns}
    return lambda cells: len(keys.intersection(map(name_key, cells)))


def match_columns(sheet: Sheet, table: Table, faults: Faults) -> dict[str, Sequence[str]]:
    """The cells of each column of `table` that `sheet` has, by its declared name. Adds to `faults`."""
    positions = match_names(sheet.source, sheet.header, table, faults)
    check_slips(sheet, {i for name, i in positions.items() if table.by_name[name].kind == "number"}, faults)
    return {name: sheet.columns[i] for name, i in positions.items()}


def read_records(
    sheet: Sheet,
    table: Table,
    cells: dict[str, Sequence[str]],
    style: NumberStyle,
    faults: Faults,
    stated: StatedUnits | None = None,
    date_order: str = "",
) -> list[TableRow]:
    """Every row of `sheet`, with the defaults of `table` for what it leaves empty. Adds to `faults`.

    `cells` is what `match_columns` gave, `style` how numbers are written, and `stated` the headings' units.
    `date_order` is the setting, for a column `time`.
    """
    stated = stated or StatedUnits(sheet.source, {}, CaseUnits({}, Purse()), faults)
    blank, date_order = [""] * len(sheet.rows), date_order or date_order_in(list(cells.get("time", ())))
    records = [
        TableRow(sheet.source, *row, faults)
        for row in zip(sheet.rows, cells.get(table.key, blank), strict=True)
    ]
    for column in table.columns:
        texts = cells.get(column.name, blank)
        plain = read_plain(texts, style) if column.kind == "number" else None
        values = [None] * len(texts) if plain is None else plain.tolist()
        for record, text, value in zip(records, texts, values, strict=True):
            if not text:
                record.leave_empty(column, is_listed=column.name in cells)
            elif column.name == "time":
                record.read(column, _read_time, text, date_order)
            elif column.kind == "text":
                record.read(column, read_identifier, text, column)
            elif column.kind == "flag":
                record.read(column, read_flag, text)
            else:
                record.read(column, _read_number, text, value, column, style, record, stated)
        if column.name in stated.written:
            given = (record[column.name] for record in records if column.name in record.given)
            stated.warn_of_shares(column.name, max(given, default=0))
    return records


def _read_time(text: str, date_order: str) -> str:
    """In ISO 8601, with as much as was written: a date, a time of day, or both."""
    stamp = read_timestamp(text, date_order)
    if not is_dated(stamp):
        return stamp.time().isoformat()
    return stamp.isoformat(" ") if ":" in text or stamp.time() != time() else stamp.date().isoformat()


def _read_number(
    text: str, value: float | None, column: Column, style: NumberStyle, row: TableRow, stated: StatedUnits
) -> float:
    """`value` is the number in `text`, if that has been read already."""
    number, unit = text, stated.written.get(column.name, "")
    if is_percentage(text, column.unit):
        number, unit = text[:-1].strip(), "%"
    elif isinstance(text, StoredShare) and unit == "%":
        unit = "1"
    if unit == "%" or isinstance(text, StoredShare):
        row.percentages.add(column.name)
    try:
        value = read_number(number, style) if value is None else value
    except TooLargeError as error:
        if column.default == inf:
            raise UnreadableError(f"{error} For no limit, leave it empty.") from None
        raise
    if unit:
        value = converted(value, stated.factor(column.name, unit, column.unit, row.values, row.place))
    return value if isnan(value) else in_range(value, column, text)
