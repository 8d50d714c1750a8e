"""A case as one workbook."""

import re
from functools import cache
from pathlib import Path
from typing import Any

from interlink.case.checks.cells import name_key
from interlink.case.faults import Faults, UnreadableError, quote, shorten, warn
from interlink.formats.opening.files import CaseFiles, Source
from interlink.formats.opening.names import Peek, is_remarks, near_miss, table_of
from interlink.formats.options import KEYS, Options, read_options
from interlink.formats.reading.pairs import sheet_pairs
from interlink.formats.reading.sheet import HEADER_WITHIN
from interlink.formats.reading.workbook import Workbook, open_workbook

_SETTINGS_SHEETS = ("case", "settings", "config")
_DECISIVE = {name_key(key) for key in KEYS if "_" in key}  # the settings that bear on results


def open_book(path: Path, faults: Faults) -> CaseFiles:
    """The settings and sheets of the workbook at `path`. What is wrong with one goes to `faults`."""
    book = open_workbook(path)
    values: dict[str, Any] = {"name": path.stem}
    sources: dict[str, Source | None] = {}
    sheets, others = _sort_sheets(book, faults)
    if not sheets:
        raise UnreadableError("not a case; no sheet is named after a table, such as `buses` or `gas_nodes`.")
    for name in others:
        label, peek = f"sheet {shorten(name)}", peek_sheet(book, name)
        if "case" not in sheets and _DECISIVE.intersection(peek()):
            faults.add(label, "holds settings that would be lost. Rename it to 'case'.")
            values["step_hours"] = float("nan")
        elif (miss := near_miss(_stem(name), sheets, peek)) and miss.table:
            mend = f"Did you mean {quote(miss.table)}? Rename it to that, or give it an unrelated name."
            faults.add(label, f"is not a table of a case. {mend}")
            sources[miss.table] = None
        elif miss:
            faults.add(label, miss.reason)
        elif not is_remarks(name):
            warn(f"{label} is not a table of a case, and was not read.")
    options = _sheet_options(book, sheets.pop("case", None), faults)
    sources |= {table: _sheet_source(book, name) for table, name in sheets.items()}
    return CaseFiles(Options("sheet case", values | options.values, options.purse), sources, "sheet {}")


def peek_sheet(book: Workbook, name: str) -> Peek:
    """A look at the first cells of the sheet `name` of `book`, which are read only when asked for."""

    @cache
    def keys() -> set[str]:
        try:
            rows = book.rows(name, strict=False)[:HEADER_WITHIN]
        except UnreadableError:
            return set()
        return {name_key(cell.partition(":")[0]) for _, cells in rows for cell in cells}

    return keys


def _sort_sheets(book: Workbook, faults: Faults) -> tuple[dict[str, str], list[str]]:
    """The sheet of each table and of the settings, and the other sheets."""
    sheets: dict[str, str] = {}
    others = []
    keys = {name: name_key(_stem(name)) for name in book.names}
    settings = next((key for key in _SETTINGS_SHEETS if key in keys.values()), None)
    for name, key in keys.items():
        table = "case" if key == settings else table_of(_stem(name), peek_sheet(book, name))
        if table is None:
            others.append(name)
        elif sheets.setdefault(table, name) != name:
            text = f"stands for the same thing as {quote(sheets[table])}. Remove one."
            faults.add(f"sheet {shorten(name)}", text)
    return sheets, others


def _stem(name: str) -> str:
    return re.sub(r"(?i)\.(csv|ya?ml)$", "", name)


def _sheet_source(book: Workbook, name: str) -> Source:
    return Source(f"sheet {shorten(name)}", lambda _: ("", book.rows(name)))


def _sheet_options(book: Workbook, name: str | None, faults: Faults) -> Options:
    if name is None:
        warn("the workbook has no sheet `case`, so every setting has its default.")
        return Options("", {})
    label = f"sheet {shorten(name)}"
    try:
        return read_options(label, sheet_pairs(book.rows(name), KEYS), faults)
    except UnreadableError as error:
        faults.add(label, str(error))
        return Options(label, {"step_hours": float("nan")})
