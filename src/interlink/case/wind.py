"""The wind that is available at each level."""

import numpy as np
import pandas as pd

from interlink.case.system import Case


def available_wind(case: Case, level: str, width: float) -> pd.DataFrame:
    """MW by period and farm at `lower`, `forecast` or `upper`.

    A bound that the case does not give is the forecast × (1 ± width), kept between the farm's minimum
    output and its capacity.
    """
    forecast = case.wind_forecast
    if level == "forecast":
        return forecast
    given, sign = {"lower": (case.wind_lower, -1), "upper": (case.wind_upper, 1)}[level]
    if len(given.columns):
        return given
    bound = np.clip(
        forecast.to_numpy(float) * (1 + sign * width),
        case.wind_minimum.to_numpy(float),
        case.wind_farms["capacity_mw"].to_numpy(float),
    )
    return pd.DataFrame(bound, forecast.index, forecast.columns)


def with_wind(case: Case, wind: pd.DataFrame) -> Case:
    """The case with one wind path as its forecast, and no bounds of its own."""
    none = wind.iloc[:, :0]
    return case.with_tables(wind_forecast=wind, wind_lower=none, wind_upper=none)


def scenario_winds(case: Case) -> dict[str, pd.DataFrame]:
    """MW by period and farm in each of the case's scenarios."""
    winds = {name: case.wind_forecast.copy() for name in case.scenarios.index}
    for (name, farm), rows in case.wind_scenarios.groupby(["scenario", "farm"]):
        winds[name][farm] = rows["mw"].to_numpy()
    return winds
