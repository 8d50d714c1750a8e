"""Wind farms: the one supply that is uncertain."""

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
        Flow("power", (Port("power", "bus"),), lambda farm: farm.case.wind_minimum.to_numpy(), "capacity_mw"),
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
