"""A part of a case's horizon, and a commitment that is given in advance."""

from dataclasses import replace

import numpy as np
import pandas as pd

from interlink.case.frames import series_frame
from interlink.case.hashes import sealed
from interlink.case.schema import SERIES
from interlink.case.system import Case
from interlink.errors import InputError


def window(case: Case, first: int, count: int) -> Case:
    """`count` periods of `case` from `first`, numbered from 1. Initial and final states stay as they are."""
    case = case.checked()
    if first < 1 or count < 1 or first + count - 1 > len(case.periods):
        raise InputError(f"Periods {first} to {first + count - 1} are not within 1 to {len(case.periods)}.")
    span = slice(first - 1, first - 1 + count)

    def cut(frame: pd.DataFrame) -> pd.DataFrame:
        return series_frame(count, frame.columns, frame.to_numpy()[span].copy())

    scenarios = case.wind_scenarios.assign(period=case.wind_scenarios["period"] - (first - 1))
    case = case.with_tables(
        **{name: cut(getattr(case, name)) for name in SERIES},
        wind_scenarios=scenarios[scenarios["period"].between(1, count)].reset_index(drop=True),
    )
    varying = {name: cut(frame) for name, frame in case.varying.items()}
    return sealed(replace(case, varying=varying, timestamps=case.timestamps[span]))


def with_series(case: Case, table: str, column: str, values: np.ndarray) -> Case:
    """`case` with `values` by period and identifier in a `column` of `table`, unchecked."""
    frame = series_frame(len(values), getattr(case, table).index, values)
    return replace(case, varying=case.varying | {f"{table}-{column}": frame})


def with_commitment(case: Case, on: pd.DataFrame) -> Case:
    """The case with units held on (1) or off (0), by period and unit. NaN leaves a unit as it was."""
    case, on, held = case.checked(), on.astype(float).round(), {}
    for column in ("on_min", "on_max"):
        name = f"units-{column}"
        held[name] = on.combine_first(case.varying.get(name, on)).fillna(case.units[column])
    return replace(case, varying=case.varying | held).checked()
