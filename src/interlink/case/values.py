"""Read and replace any time series by its name, whether it is a table of its own or a column by period."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from interlink.case.frames import series_frame
from interlink.case.schema import SERIES, VARYING
from interlink.case.system import Case


def values_of(case: Case, series: str, follow: bool = True) -> pd.DataFrame:
    """A `series` of `case` by period, with a column for every identifier. `follow` is as in `Case.values`."""
    if series in SERIES:
        return getattr(case, series)
    table, column = str(VARYING[series].refers_to), VARYING[series].column
    return series_frame(len(case.periods), getattr(case, table).index, case.values(table, column, follow))


def with_series_values(case: Case, series: Mapping[str, pd.DataFrame]) -> Case:
    """`case`, unchecked, with other values in some `series`. Each is given as `values_of` gives it."""
    varying = case.varying | {name: frame for name, frame in series.items() if name not in SERIES}
    own = {name: frame for name, frame in series.items() if name in SERIES}
    return replace(case.with_tables(**own), varying=varying)


def with_values(case: Case, rows: pd.DataFrame, first: int = 1) -> Case:
    """`case`, unchecked, with some single values replaced. Those that follow another column stay NaN.

    Args:
        case: The system.
        rows: With the columns series, id, period and value.
        first: A row without a period holds from this one on, wherever no row names the period.
    """
    changed = {}
    for name, group in rows.groupby("series"):
        frame, lasting = values_of(case, str(name), follow=False), group["period"].isna().to_numpy()
        values, columns = frame.to_numpy(float, copy=True), frame.columns.get_indexer(group["id"])
        periods, given = group["period"].to_numpy(float), group["value"].to_numpy(float)
        values[first - 1 :, columns[lasting]] = given[lasting]
        values[periods[~lasting].astype(int) - 1, columns[~lasting]] = given[~lasting]
        changed[str(name)] = series_frame(len(values), frame.columns, values)
    return with_series_values(case, changed)


def changed_values(case: Case, outcome: Case, series: list[str]) -> pd.DataFrame:
    """The values of some `series` in which an `outcome` differs from `case`, each with its `forecast`."""
    rows = []
    for name in series:
        before, after = values_of(case, name), values_of(outcome, name).to_numpy(float)
        for column, row in np.argwhere(before.to_numpy(float).T != after.T).tolist():
            rows.append((name, before.columns[column], row + 1, after[row, column], before.iat[row, column]))
    types = {"series": "str", "id": "str", "period": int, "value": float, "forecast": float}
    return pd.DataFrame(rows, columns=list(types)).astype(types)
