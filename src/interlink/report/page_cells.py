"""The parts of a table on the page: cells with flags, columns, and rows merged where they are equal."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd

from interlink.case import Case
from interlink.report import wording
from interlink.report.catalog import caption
from interlink.report.wording import number

MOST_ROWS = 250


@dataclass(frozen=True)
class Cell:
    """`flags` are short labels shown beside the text."""

    text: str
    flags: tuple[str, ...] = ()


@dataclass(frozen=True)
class Column:
    """Rows that differ only in a column with `join` become one, with their texts joined by it."""

    header: str
    cell: Callable[[Any], str | Cell]
    numeric: bool = True
    join: Callable[[list[str]], str] | None = None


@dataclass(frozen=True)
class PageTable:
    """`source` is the name of the CSV file, and `cut` the number of rows left out."""

    name: str
    title: str
    caption: str
    columns: Sequence[Column]
    rows: list[list[Cell]]
    cut: int
    source: str


def page_table(
    name: str, title: str, columns: Sequence[Column], rows: Iterable[Any], note: str = ""
) -> PageTable:
    """The table `name` with a `title` and `columns`. Like `rows` are merged, and cut to `MOST_ROWS`.

    `note` follows its caption.
    """
    shown = _merged(columns, rows)
    cut = max(len(shown) - MOST_ROWS, 0)
    return PageTable(name, title, caption("table", name) + note, columns, shown[:MOST_ROWS], cut, name)


def _merged(columns: Sequence[Column], rows: Iterable[Any]) -> list[list[Cell]]:
    alike: dict[tuple[Cell, ...], list[list[Cell]]] = {}
    for row in rows:
        cells = [cell if isinstance(cell := column.cell(row), Cell) else Cell(cell) for column in columns]
        key = tuple(cell for cell, column in zip(cells, columns, strict=True) if not column.join)
        alike.setdefault(key, []).append(cells)
    return [list(map(_joined, columns, zip(*group, strict=True))) for group in alike.values()]


def _joined(column: Column, cells: Sequence[Cell]) -> Cell:
    if not column.join:
        return cells[0]
    flags = dict.fromkeys(flag for cell in cells for flag in cell.flags)
    return Cell(column.join([cell.text for cell in cells]), tuple(flags))


def status_flags(*statuses: str) -> tuple[str, ...]:
    """The names of those `statuses` that are not optimal, each once."""
    return tuple(wording.STATUS_NAMES[status] for status in dict.fromkeys(statuses) if status != "optimal")


def text_column(
    header: str, cell: Callable[[Any], str | Cell], join: Callable[[list[str]], str] | None = None
) -> Column:
    """A `Column` of words, with its `header`, `cell` and `join`."""
    return Column(header, cell, numeric=False, join=join)


VARIANT = text_column("Variant", lambda row: wording.variant_label(row.variant))


def number_columns(headers: dict[str, str], write: Callable[[float], str] = number) -> list[Column]:
    """A column for each field of a row that `headers` names. `write` formats its numbers."""

    def column(key: str) -> Column:
        return Column(headers[key], lambda row: write(getattr(row, key)))

    return [column(key) for key in headers]


def with_shed_flags(table: pd.DataFrame, case: Case) -> pd.DataFrame:
    """`table`, with the flags of each cost in columns such as `worst_sheds`, in the units of `case`."""
    rows, flags = table.to_dict("records"), {}
    for prefix in (name.removesuffix("shed_gas") for name in table if name.endswith("shed_gas")):
        subject = "the baseline sheds" if prefix == "baseline_" else "sheds"
        texts = (wording.shed(row, case, prefix) for row in rows)
        flags[f"{prefix}sheds"] = [(f"{subject} {text}",) if text else () for text in texts]
    return table.assign(**flags)


def cost_column(header: str, key: str, prefix: str = "", status: str = "") -> Column:
    """Under `header`, the cost `key`, flagged with the column `status` and what is shed under `prefix`."""

    def cell(row: Any) -> Cell:
        flags = status_flags(getattr(row, status)) if status else ()
        return Cell(number(getattr(row, key)), flags + getattr(row, f"{prefix}sheds"))

    return Column(header, cell)


def span(least: float, most: float) -> str:
    """The range from `least` to `most` as text, or a dash if there is none."""
    return "–" if math.isnan(least) else f"{number(least)} to {number(most)}"


def largest_gap(costs: pd.DataFrame) -> str:
    """That of the rows of `costs` that have a schedule, or a dash if one has no bound."""
    return wording.percent(costs.loc[costs["cost"].notna(), "gap"].max(skipna=False))


def difference(value: float, row: Any, *statuses: str, shed: tuple[str, ...] = ()) -> Cell:
    """A `value`, flagged if its `row` is within the gaps, and with `statuses` and what is `shed`."""
    gaps = ("within the gaps",) if row.within_gaps is True else ()
    return Cell(number(value), gaps + status_flags(*statuses) + shed)
