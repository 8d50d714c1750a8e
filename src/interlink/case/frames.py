"""The pandas tables of a `Case`, with the same types whatever they were read from."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from interlink.case.schema import Table


def component_frame(table: Table, columns: Mapping[str, Sequence[Any]]) -> pd.DataFrame:
    data: dict[str, Any] = {
        column.name: pd.array(columns[column.name], dtype="str")
        if column.kind == "text"
        else np.array(columns[column.name], dtype=bool if column.kind == "flag" else float)
        for column in table.columns
    }
    return pd.DataFrame(data, index=None if table.points else pd.Index(data.pop(table.key), name=table.key))


def series_frame(periods: int, identifiers: Sequence[str], values: np.ndarray) -> pd.DataFrame:
    """`values` has one row per period and one column per identifier."""
    index = pd.RangeIndex(1, periods + 1, name="period")
    return pd.DataFrame(values, index, pd.Index(identifiers, dtype="str"))
