"""Buses and lines."""

from math import inf, nan

import numpy as np

from interlink.case.carriers import POSITION
from interlink.case.declare import Flow, Output, Port, Series, Table, amount, flag, in_service, number, text

BUSES = Table("buses", (text("bus", "Identifier"), *POSITION), meaning="The places of power", component="bus")

LINES = Table(
    "lines",
    (
        text("line", "Identifier"),
        text("from_bus", "Start; a positive flow leaves it", "buses"),
        text("to_bus", "End", "buses"),
        number("reactance_pu", "Reactance on `base_mva`; 0 makes the two angles equal", "p.u."),
        amount("limit_mw", "Greatest flow", "MW", inf, varies=True),
        number("phase_shift_deg", "Angle that a phase shifter takes off the from side", "degrees", 0.0),
        amount(
            "limit_reverse_mw", "Greatest flow towards the start", "MW", nan, varies=True, follows="limit_mw"
        ),
        in_service("carries nothing and ties no angles"),
        amount(
            "emergency_limit_mw",
            "Greatest flow, either way, after the loss of another line. Only `--secure` reads it",
            "MW",
            nan,
            varies=True,
            follows="limit_mw",
        ),
        flag("contingency", "Whether `--secure` guards against its loss", True),
    ),
    meaning="Lines and transformers of the AC grid",
    component="line",
    flows=(
        Flow(
            "flow",
            (Port("power", "from_bus", -1), Port("power", "to_bus")),
            low=lambda line: np.where(line["in_service"], -line["limit_reverse_mw"], 0),
            high=lambda line: np.where(line["in_service"], line["limit_mw"], 0),
        ),
    ),
    outputs=(Output("flow", "MW", "Positive from `from_bus` to `to_bus`"),),
    ends=("from_bus", "to_bus"),
)

DECLARED = (
    BUSES,
    LINES,
    Series("power_demand", "buses", "MW; a negative value is a fixed injection", signed=True, filled=True),
)
