"""Wind farms: sources of power that cost nothing, with series of their own."""

import numpy as np

from interlink.case.declare import Flow, Output, Port, Series, Table, amount, text

WIND_FARMS = Table(
    "wind_farms",
    (
        text("farm", "Identifier"),
        text("bus", "Where it feeds in", "buses"),
        amount("capacity_mw", "Installed capacity", "MW"),
    ),
    meaning="Wind farms, whose output is uncertain",
    component="wind_farm",
    flows=(
        Flow(
            "power",
            (Port("power", "bus"),),
            low=lambda farm: np.minimum(
                farm.case.wind_minimum.to_numpy(), farm.case.wind_forecast.to_numpy()
            ),
            high=lambda farm: farm.case.wind_forecast.to_numpy(),
        ),
    ),
    outputs=(Output("power", "MW", "Wind used"), Output("curtailed", "MW", "Wind left unused")),
)

DECLARED = (
    WIND_FARMS,
    Series("wind_forecast", "wind_farms", "MW expected", filled=True),
    Series("wind_lower", "wind_farms", "MW at the lower bound"),
    Series("wind_upper", "wind_farms", "MW at the upper bound"),
    Series("wind_minimum", "wind_farms", "MW that may not be curtailed", filled=True),
)
