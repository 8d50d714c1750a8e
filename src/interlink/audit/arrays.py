"""Small operations on arrays of period × identifier."""

import numpy as np
import pandas as pd

Tables = dict[tuple[str, str], np.ndarray]  # by component and quantity


def column(table: pd.DataFrame, name: str) -> np.ndarray:
    """The numeric column `name` of a component `table`, which broadcasts over periods."""
    return table[name].to_numpy(float)


def previous(values: np.ndarray, initial: np.ndarray) -> np.ndarray:
    """Each period's predecessor in `values`, with `initial` before the first."""
    return np.vstack([initial, values[:-1]])


def first_period(values: np.ndarray) -> np.ndarray:
    """A mask of the first period of `values`."""
    return last_period(values)[::-1]


def last_period(values: np.ndarray) -> np.ndarray:
    """A mask of the last period of `values`."""
    return (np.arange(len(values)) == len(values) - 1)[:, None]


def total_at(nodes: pd.Index, sites: pd.Series | np.ndarray, values: np.ndarray) -> np.ndarray:
    """Sum the components' `values` by which of the `nodes` their `sites` name. No site adds nothing."""
    position = nodes.get_indexer(pd.Index(sites))
    total = np.zeros((len(nodes), len(values)))
    np.add.at(total, position[position >= 0], values.T[position >= 0])
    return total.T


def largest(*arrays: np.ndarray) -> float:
    """The largest finite magnitude, or 0 if there is none."""
    return max(float(np.abs(values[np.isfinite(values)]).max(initial=0.0)) for values in arrays)
