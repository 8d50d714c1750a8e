"""Generating units, which are switched on and off, with their regions and curves."""

from math import inf, nan
from typing import TYPE_CHECKING

import numpy as np

from interlink.case.declare import KIND, Flow, Output, Port, Series, Table, amount, flag, number, text

if TYPE_CHECKING:
    from interlink.case.flows import View

_LEAST = "its least output, or `p_max_mw` where `p_min_mw` is 0"
_COLUMNS = (
    text("unit", "Identifier"),
    text("bus", "Where it feeds in", "buses"),
    text("gas_node", "Where it draws gas; empty if not gas-fired", "gas_nodes", ""),
    text("heat_area", "Where its heat goes; empty if it gives none", "heat_demand", ""),
    number(
        "p_min_mw",
        "Least output when on; negative only for a must-run unit",
        "MW",
        0.0,
        at_most=("p_max_mw",),
    ),
    number("p_max_mw", "Greatest output", "MW"),
    amount("ramp_up_mw_h", "Greatest rise per hour between two running periods", "MW/h", inf),
    amount("ramp_down_mw_h", "Greatest fall per hour between two running periods", "MW/h", inf),
    amount(
        "startup_limit_mw", "Greatest output, with reserve, in its first period", "MW", nan, if_empty=_LEAST
    ),
    amount(
        "shutdown_limit_mw", "Greatest output, with reserve, in its last period", "MW", nan, if_empty=_LEAST
    ),
    amount(
        "shutdown_reserve_mw", "Reserve it may hold above the shut-down limit in its last period", "MW", 0.0
    ),
    amount("min_up_h", "Shortest run", "h", 0.0),
    amount("min_down_h", "Shortest pause", "h", 0.0),
    number(
        "initial_status_h",
        "Hours on (+) or off (−) before the first period",
        "h",
        not_zero="Give the hours on as a positive number, or the hours off as a negative one.",
    ),
    number("initial_mw", "Output before the first period", "MW", nan, if_empty="0 if off, else unknown"),
    flag("must_run", "On in every period in which it is available"),
    number("cost_no_load", "Cost per hour on", "currency/h", 0.0, varies=True),
    number("cost_linear", "Cost per MWh", "currency/MWh", 0.0, varies=True),
    amount("cost_quadratic", "Cost per MW² and hour, taken as a secant curve", "currency/MW²/h", 0.0),
    amount("cost_startup", "Cost per start", "currency", 0.0),
    amount("cost_shutdown", "Cost per stop", "currency", 0.0),
    amount("gas_no_load", "Gas per hour on", "gas/h", 0.0),
    amount("gas_linear", "Gas per MWh of power", "gas/MWh", 0.0),
    amount("gas_heat", "Gas per MWh of heat", "gas/MWh", 0.0),
    amount("gas_startup", "Gas per start", "gas", 0.0),
    amount("gas_shutdown", "Gas per stop", "gas", 0.0),
    amount(
        "availability",
        "Share of `p_max_mw` that it can give; at 0, or below its least output, it is off",
        "",
        1.0,
        maximum=1,
        varies=True,
    ),
    number("co2_t_mwh", "CO₂ per MWh of power, beside that of its gas", "t/MWh", 0.0),
    KIND,
    amount(
        "on_min",
        "Above 0, it is held on unless it is out",
        "",
        0.0,
        maximum=1,
        varies=True,
        at_most=("on_max",),
    ),
    amount(
        "on_max",
        "Below 1, it is held off; its minimum times and limits still apply",
        "",
        1.0,
        maximum=1,
        varies=True,
    ),
    amount("startup_floor_mw", "Least output in its first period", "MW", 0.0),
    amount("shutdown_floor_mw", "Least output in its last period, unless an outage ends the run", "MW", 0.0),
    flag("quick_start", "It is committed within each outcome, and is no part of the plan"),
)


def _highest(unit: "View", table: str, column: str) -> np.ndarray:
    """The greatest value among each unit's points, or 0."""
    points = getattr(unit.case, table)
    if points.empty:
        return np.zeros(len(unit.ids))
    return points.groupby("unit")[column].max().reindex(unit.ids, fill_value=0.0).to_numpy(float)


def _most_heat(unit: "View") -> np.ndarray:
    if "chp" in unit.case.without:
        return np.zeros(len(unit.ids))
    return _highest(unit, "chp_regions", "heat_mw")


def _most_gas(unit: "View") -> np.ndarray:
    running = unit["gas_no_load"] + unit["gas_linear"] * np.maximum(unit["p_max_mw"], 0)
    switching = (unit["gas_startup"] + unit["gas_shutdown"]) / unit.case.step_hours
    return running + switching + unit["gas_heat"] * _most_heat(unit) + _highest(unit, "fuel_curves", "gas")


UNITS = Table(
    "units",
    _COLUMNS,
    meaning="Generators that are switched on and off",
    component="unit",
    flows=(
        Flow(
            "power",
            (Port("power", "bus"),),
            low=lambda unit: np.minimum(unit["p_min_mw"], 0),
            high=lambda unit: np.maximum(unit["p_max_mw"], 0),
            cost="cost_linear",
            co2="co2_t_mwh",
        ),
        Flow("heat", (Port("heat", "heat_area"),), high=_most_heat),
        Flow(
            "gas",
            (Port("gas", "gas_node", -1, "burns"),),
            low=lambda unit: unit["gas_linear"] * np.minimum(unit["p_min_mw"], 0),
            high=_most_gas,
        ),
    ),
    outputs=(
        Output("on", "", "1 if it runs, else 0"),
        Output("power", "MW", "Output"),
        Output("heat", "MW", "Heat given"),
        Output("gas", "gas/h", "Gas drawn, that of starts and stops included"),
        Output("reserve", "MW", "Spinning reserve held", lambda case: len(case.reserve_demand.columns) > 0),
    ),
)

_OWNER = text("unit", "The unit", "units")
_POINT = number("power_mw", "Output at a point of a convex curve that spans its range", "MW")

DECLARED = (
    UNITS,
    Table(
        "chp_regions",
        (
            text("unit", "The CHP unit", "units"),
            amount("power_mw", "Power at a corner of its region", "MW"),
            amount("heat_mw", "Heat at that corner", "MW"),
            text(
                "part", "The part that the corner belongs to, if the region is a union of parts", default=""
            ),
        ),
        points=True,
        meaning="The power and heat that a CHP unit can give together",
    ),
    Table(
        "cost_curves",
        (
            _OWNER,
            _POINT,
            number("cost", "Cost per hour at that output, added to the unit's other costs", "currency/h"),
        ),
        points=True,
        meaning="Running costs as points",
    ),
    Table(
        "fuel_curves",
        (
            _OWNER,
            _POINT,
            amount("gas", "Gas per hour at that output, added to the unit's other gas", "gas/h"),
        ),
        points=True,
        meaning="Heat-rate curves as points",
    ),
    Table(
        "startup_costs",
        (
            _OWNER,
            amount("off_h", "Hours off from which the row applies; the first row also covers less", "h"),
            amount(
                "cost", "Cost per start, added to `cost_startup`; it may not fall with time off", "currency"
            ),
        ),
        points=True,
        meaning="Start-up costs that rise with the time off",
    ),
    Series("reserve_demand", None, "Spinning reserve in MW, in one column named `system`"),
)
