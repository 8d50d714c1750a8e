"""The gas network: nodes, pipes, compressors and valves."""

from math import inf, nan
from typing import TYPE_CHECKING

import numpy as np

from interlink.case.carriers import POSITION
from interlink.case.declare import (
    Flow,
    Output,
    Port,
    Series,
    Table,
    amount,
    check_final_value,
    final_value,
    flag,
    in_service,
    text,
)

if TYPE_CHECKING:
    from interlink.case.draft import TableRow
    from interlink.case.flows import View
    from interlink.case.system import Case

_ENDS = ("from_node", "to_node")
_ACROSS = (Port("gas", "from_node", -1), Port("gas", "to_node"))
_BRANCH = (
    text("from_node", "Start; a positive flow leaves it", "gas_nodes"),
    text("to_node", "End", "gas_nodes"),
)
_POSITIVE = "Give a positive value."

GAS_NODES = Table(
    "gas_nodes",
    (
        text("node", "Identifier"),
        amount("pressure_min", "Lowest absolute pressure", "pressure", at_most=("pressure_max",)),
        amount(
            "pressure_max", "Highest absolute pressure", "pressure", not_zero="Give an absolute pressure."
        ),
        *POSITION,
        flag(
            "holds_pressure", "It is an entry that holds its pressure within a period, and its supply follows"
        ),
    ),
    meaning="The places of gas",
    component="gas_node",
    outputs=(Output("pressure", "pressure", "Absolute pressure at the end of the period"),),
)


def _swing(pipe: "View") -> np.ndarray:
    """The most that a pipe's stock can change per hour. What it keeps while out is within the same range."""
    nodes = pipe.case.gas_nodes
    span = (nodes["pressure_max"] - nodes["pressure_min"]).to_dict()
    spans = [[span[node] for node in pipe.labels(end)] for end in _ENDS]
    return np.where(pipe["in_service"], pipe["linepack"] * np.mean(spans, axis=0) / pipe.case.step_hours, 0)


PIPES = Table(
    "pipes",
    (
        text("pipe", "Identifier"),
        *_BRANCH,
        amount(
            "weymouth",
            "Flow per unit of pressure in the Weymouth equation",
            "gas/h/pressure",
            nan,
            if_empty="from its geometry",
            not_zero=_POSITIVE,
        ),
        amount(
            "linepack",
            "Gas held per unit of mean pressure",
            "gas/pressure",
            nan,
            if_empty="from its geometry, or 0",
        ),
        amount(
            "initial_linepack",
            "Gas held before the first period",
            "gas",
            nan,
            if_empty="the stock at the end",
            carries="linepack",
        ),
        amount("length_m", "Length, in place of the two constants", "m", nan, not_zero=_POSITIVE),
        amount("diameter_m", "Inner diameter, in place of the two constants", "m", nan, not_zero=_POSITIVE),
        amount(
            "friction", "Darcy friction factor, in place of the two constants", "", nan, not_zero=_POSITIVE
        ),
        amount(
            "final_linepack",
            "Least gas held at the end",
            "gas",
            nan,
            follows="initial_linepack",
            unless="final_value",
        ),
        in_service("is shut at both ends, keeps its gas and ties no pressures"),
        final_value("gas"),
    ),
    meaning="Gas pipes, which obey the Weymouth equation",
    component="pipe",
    flows=(
        Flow(
            "flow",
            _ACROSS,
            low=lambda pipe: np.where(pipe["in_service"], -inf, 0),
            high=lambda pipe: np.where(pipe["in_service"], inf, 0),
            saved=lambda pipe: (pipe["inflow"] + pipe["outflow"]) / 2,
        ),
        Flow(
            "packing",
            (Port("gas", "from_node", -0.5), Port("gas", "to_node", -0.5)),
            low=lambda pipe: -_swing(pipe),
            high=_swing,
            saved=lambda pipe: pipe["inflow"] - pipe["outflow"],
        ),
    ),
    outputs=(
        Output("inflow", "gas/h", "At `from_node`; positive towards `to_node`"),
        Output("outflow", "gas/h", "At `to_node`; positive towards it"),
        Output("linepack", "gas", "Gas held at the end of the period"),
    ),
    ends=_ENDS,
    check=lambda pipe: check_final_value(pipe, "initial_linepack"),
)


def _check_drive(compressor: "TableRow") -> None:
    if compressor["power_mwh"] > 0 and "bus" not in compressor.given:
        compressor.fault("bus", "is empty, but power_mwh is set. Name the bus, or clear power_mwh.")


def closable(case: "Case") -> np.ndarray:
    """Which compressors of `case` may be shut in some period."""
    return case.compressors["can_close"].to_numpy(bool) | ~case.values("compressors", "in_service").all(
        axis=0
    )


COMPRESSORS = Table(
    "compressors",
    (
        text("compressor", "Identifier"),
        text("from_node", "Inlet", "gas_nodes"),
        text("to_node", "Outlet", "gas_nodes"),
        amount("ratio_min", "Least outlet pressure over inlet pressure", "", 1.0, at_most=("ratio_max",)),
        amount(
            "ratio_max",
            "Greatest outlet pressure over inlet pressure",
            "",
            not_zero="Give outlet pressure over inlet pressure, such as 1.5.",
        ),
        amount("fuel_fraction", "Gas burnt at the inlet per unit delivered", "", 0.0, maximum=1),
        amount(
            "flow_min", "Least flow delivered, unless bypassed or shut", "gas/h", 0.0, at_most=("flow_max",)
        ),
        amount("flow_max", "Greatest flow, either way", "gas/h", inf, varies=True),
        flag("bypass", "Gas may instead pass either way at equal pressures, without fuel or power"),
        flag("can_close", "It may shut, which leaves the two pressures free"),
        text("bus", "Where it draws power; empty if it draws none", "buses", ""),
        amount("power_mwh", "Power drawn per unit of gas delivered", "MWh/gas", 0.0),
        in_service("cannot work, and so is shut or bypassed"),
        flag("holds_pressure", "While it works it holds its outlet pressure within a period, not its ratio"),
    ),
    meaning="Compressors, and with ratios below 1, pressure regulators",
    component="compressor",
    flows=(
        Flow(
            "compressed",
            (
                *_ACROSS,
                Port("gas", "from_node", lambda compressor: -compressor["fuel_fraction"], "burns"),
                Port("power", "bus", lambda compressor: -compressor["power_mwh"]),
            ),
            high="flow_max",
            saved=lambda outputs: outputs["flow"] * (1 - outputs.get("bypassed", 0)),
        ),
        Flow(
            "passed",
            _ACROSS,
            low=lambda compressor: np.where(compressor["bypass"], -compressor["flow_max"], 0),
            high=lambda compressor: np.where(compressor["bypass"], compressor["flow_max"], 0),
            saved=lambda outputs: outputs["flow"] * outputs.get("bypassed", 0),
        ),
    ),
    outputs=(
        Output("flow", "gas/h", "Delivered at `to_node`; negative only when bypassed"),
        Output("bypassed", "", "1 if gas passes round it", lambda case: case.compressors["bypass"].any()),
        Output("shut", "", "1 if it is shut", lambda case: bool(closable(case).any())),
    ),
    ends=_ENDS,
    exclusive=True,
    check=_check_drive,
)

VALVES = Table(
    "valves",
    (
        text("valve", "Identifier"),
        *_BRANCH,
        amount("flow_max", "Greatest flow, either way", "gas/h", inf, varies=True),
    ),
    meaning="Valves: open, with equal pressures and flow either way, or shut",
    component="valve",
    flows=(Flow("flow", _ACROSS, low=lambda valve: -valve["flow_max"], high="flow_max"),),
    outputs=(
        Output("open", "", "1 if it is open, else 0"),
        Output("flow", "gas/h", "Positive towards `to_node`"),
    ),
    ends=_ENDS,
)

_DEMAND = "Gas per hour; a negative value is a fixed injection"
DECLARED = (
    GAS_NODES,
    PIPES,
    COMPRESSORS,
    VALVES,
    Series("gas_demand", "gas_nodes", _DEMAND, "gas/h", signed=True, filled=True),
)
