"""The pandas tables of a `Case`, with the same types whatever they were read from."""

from collections.abc import Mapping, Sequence
from functools import cache
from typing import Any

import numpy as np
import pandas as pd

from interlink.case.declare import Column, Table
from interlink.case.schema import TABLES
from interlink.case.system import Case


def component_frame(table: Table, columns: Mapping[str, Sequence[Any]]) -> pd.DataFrame:
    """The frame of `table` from its `columns` by name. One that is not given has its default."""
    rows = len(columns.get(table.key, ()))
    return _frame(table, columns, rows) if rows else _empty(table).copy(deep=False)


@cache
def _empty(table: Table) -> pd.DataFrame:
    return _frame(table, {}, 0)


def _frame(table: Table, columns: Mapping[str, Sequence[Any]], rows: int) -> pd.DataFrame:
    data: dict[str, Any] = {}
    for column in table.columns:
        values = columns.get(column.name, [column.default] * rows)
        dtype = bool if column.kind == "flag" else float
        data[column.name] = (
            pd.array(values, dtype="str") if column.kind == "text" else np.array(values, dtype)
        )
    return pd.DataFrame(data, index=None if table.points else pd.Index(data.pop(table.key), name=table.key))


def series_frame(periods: int, identifiers: Sequence[str], values: np.ndarray) -> pd.DataFrame:
    """A time series of `values`, with a row for each of `periods` and a column for each of `identifiers`."""
    index = pd.RangeIndex(1, periods + 1, name="period")
    return pd.DataFrame(values, index, pd.Index(identifiers, dtype="str"))


def is_default(column: Column, values: pd.Series | pd.Index) -> np.ndarray:
    """Which of the `values` of a checked `column` are as if left empty."""
    return np.asarray(values.isna() if column.may_be_unknown else values == column.default)


def as_given(case: Case, table: str) -> pd.DataFrame:
    """A copy of a `table` of `case`, with NaN for each value that the checks worked out from others."""
    frame = getattr(case, table).copy()
    for column in TABLES[table].by_name:
        if derived := case.origin.derived.get(f"{table}-{column}"):
            frame[column] = frame[column].where([derived.get(name) is None for name in frame.index])
    return frame
