"""The wind that is available at each level."""

import pandas as pd

from interlink.case.bands import band_of
from interlink.case.outcomes import scenario_outcomes
from interlink.case.system import Case


def available_wind(case: Case, level: str, width: float) -> pd.DataFrame:
    """The MW of `case` by period and farm at the `level` `lower`, `forecast` or `upper`.

    A bound that the case does not give is the forecast × (1 ± `width`), kept between the farm's minimum
    output and its capacity.
    """
    return (
        case.wind_forecast if level == "forecast" else band_of(case, "wind_forecast", width)[level == "upper"]
    )


def with_wind(case: Case, wind: pd.DataFrame) -> Case:
    """The case with one wind path as its forecast, and no bounds of its own."""
    none = wind.iloc[:, :0]
    return case.with_tables(wind_forecast=wind, wind_lower=none, wind_upper=none)


def scenario_winds(case: Case) -> dict[str, pd.DataFrame]:
    """MW by period and farm in each of the case's scenarios."""
    return {name: outcome.wind_forecast for name, outcome in scenario_outcomes(case).items()}
