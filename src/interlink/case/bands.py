"""The bands around a case's forecast: the least and the greatest value of each uncertain amount."""

import numpy as np
import pandas as pd

from interlink.case.schema import AMOUNTS
from interlink.case.system import Case
from interlink.case.values import values_of

Band = tuple[pd.DataFrame, pd.DataFrame]
CURTAILED = ("wind_forecast", "sources-supply_max", "wells-supply_max")


def bands_of(case: Case, width: float) -> dict[str, Band]:
    """The band of each series of `case` that has one. `width` serves for wind that has none of its own."""
    named = {"wind_forecast", *case.bands["series"], *(name.rpartition("-")[0] for name in case.varying)}
    bands = {name: band_of(case, name, width) for name in AMOUNTS if name in named}
    return {name: (low, high) for name, (low, high) in bands.items() if not low.equals(high)}


def band_of(case: Case, series: str, width: float = 0.0) -> Band:
    """The lower and upper values of a `series` of `case`, by period and identifier.

    A bound by period comes first, then a row of `bands`, and for wind last `width`. Wind is kept between its
    minimum and its capacity, and an availability at 1 or less.
    """
    forecast, is_wind = values_of(case, series), series == "wind_forecast"
    rows, values = case.bands[case.bands["series"] == series].set_index("id"), forecast.to_numpy(float)
    ends = []
    for side, column, sign in (("lower", "down", -1), ("upper", "up", 1)):
        default = rows[column].get("", width if is_wind else 0.0)
        shares = rows[column].reindex(forecast.columns, fill_value=default).to_numpy(float)
        end = values * (1 + sign * np.sign(values) * shares)
        if is_wind:
            end = np.clip(end, case.wind_minimum.to_numpy(float), case.wind_farms["capacity_mw"].to_numpy())
        if series.endswith("-availability"):
            end = np.minimum(end, 1.0)
        given = getattr(case, f"wind_{side}") if is_wind else case.varying.get(f"{series}-{side}")
        if given is not None and len(given.columns):
            end[:, forecast.columns.get_indexer(given.columns)] = given.to_numpy(float)
        ends.append(pd.DataFrame(end, forecast.index, forecast.columns))
    return ends[0], ends[1]


def can_be_curtailed(case: Case, width: float) -> bool:
    """Whether all bands of `case` at a `width` are on supply that may be left unused.

    More of that never costs more, so the level `lower` is the worst outcome within them.
    """
    return all(name in CURTAILED for name in bands_of(case, width))
