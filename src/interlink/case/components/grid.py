"""Buses and lines."""

from math import inf, nan
from typing import TYPE_CHECKING

import numpy as np

from interlink.case.carriers import POSITION
from interlink.case.declare import Flow, Output, Port, Series, Table, amount, flag, in_service, number, text

if TYPE_CHECKING:
    from interlink.case.system import Case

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
            "With `--secure`: greatest flow, either way, after the loss of another line",
            "MW",
            nan,
            varies=True,
            follows="limit_mw",
            if_empty="its usual limits",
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


def emergency_limits(case: "Case") -> tuple[np.ndarray, np.ndarray]:
    """The most that each line of `case` may carry after an outage, in reverse and forwards, by period."""
    given = case.lines["emergency_limit_mw"].notna().to_numpy()
    given = given | case.lines.index.isin(list(case.varying.get("lines-emergency_limit_mw", ())))
    forward = case.values("lines", "emergency_limit_mw")
    return np.where(given, forward, case.values("lines", "limit_reverse_mw")), forward
