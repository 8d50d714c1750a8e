"""The tables that a join works on, and those that steer it."""

from pathlib import Path
from typing import TypeAlias

import pandas as pd

from interlink.formats.opening import Source, open_table
from interlink.formats.reading.dialect import Dialect
from interlink.formats.reading.numbers import StoredNumber
from interlink.formats.writing.grids import cell_text

Frames = dict[str, pd.DataFrame]  # a case's tables and series, by name
TableSource: TypeAlias = pd.DataFrame | str | Path


def source_of(table: TableSource, label: str, dialect: Dialect) -> Source:
    """A `table` in `dialect`. A DataFrame is read like a file named `label`, to get the same checks."""
    if not isinstance(table, pd.DataFrame):
        return open_table(Path(table), dialect)
    rows = [[*map(str, table.columns)], *([*map(_text, row)] for row in table.to_numpy(object).tolist())]
    return Source(label, lambda _: ("", list(enumerate(rows, 1))))


def _text(value: object) -> str:
    if isinstance(value, float):
        return StoredNumber(cell_text(value))
    return "" if pd.isna(value) else str(value).strip()
