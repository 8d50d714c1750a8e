"""Plants that turn one carrier into another. A boiler turns gas into heat."""

from math import nan
from typing import TYPE_CHECKING

from interlink.case.carriers import carrier_column
from interlink.case.declare import (
    KIND,
    Flow,
    Output,
    Port,
    Series,
    Table,
    amount,
    check_reserve,
    flag,
    number,
    reserve_output,
    text,
)

if TYPE_CHECKING:
    from interlink.case.draft import TableRow

_BYPRODUCT = ("byproduct_carrier", "byproduct_place", "byproduct_efficiency")


def _check(converter: "TableRow") -> None:
    used = {name for name in _BYPRODUCT if converter[name]}
    if used and (missing := [name for name in _BYPRODUCT if name not in converter.given]):
        converter.fault(missing[0], f"is empty. Give all of {', '.join(_BYPRODUCT)}, or none.")
    if "blend_max" in converter.given and converter["to_carrier"] not in ("gas", ""):
        converter.fault("blend_max", "applies only where to_carrier is gas. Leave it empty.")
    check_reserve(converter, "from_carrier")


CONVERTERS = Table(
    "converters",
    (
        text("converter", "Identifier"),
        carrier_column("from_carrier", "What it takes in"),
        text("from_place", "Where it draws that"),
        carrier_column("to_carrier", "What it gives"),
        text("to_place", "Where it feeds that in"),
        amount(
            "efficiency",
            "Output per input, each in its carrier's unit",
            "to_carrier/from_carrier",
            varies=True,
        ),
        amount("input_max", "Greatest input", "from_carrier/h", varies=True),
        amount("input_min", "Least input, unless it is off", "from_carrier/h", 0.0, at_most=("input_max",)),
        number("cost", "Cost per amount of input", "currency/from_carrier", 0.0, varies=True),
        number(
            "co2", "CO₂ per amount of input; `gas_co2` does not apply", "t/from_carrier", 0.0, varies=True
        ),
        carrier_column("byproduct_carrier", "What else it gives", ""),
        text("byproduct_place", "Where it feeds that in", default=""),
        number(
            "byproduct_efficiency",
            "By-product per input; negative for a second input",
            "byproduct_carrier/from_carrier",
            0.0,
            varies=True,
        ),
        amount(
            "blend_max",
            "Greatest output, as a share of the gas used at its node",
            "",
            nan,
            maximum=1,
            if_empty="no limit",
        ),
        KIND,
        flag("reserve", "It may hold spinning reserve by drawing less power, down to `input_min`"),
    ),
    meaning="Heat pumps, electrolysers, fuel cells, injection into gas, and the like",
    component="converter",
    flows=(
        Flow(
            "input",
            (
                Port("from_carrier", "from_place", -1, "uses"),
                Port("to_carrier", "to_place", "efficiency"),
                Port("byproduct_carrier", "byproduct_place", "byproduct_efficiency"),
            ),
            high="input_max",
            cost="cost",
            co2="co2",
        ),
    ),
    outputs=(
        Output("input", "from_carrier/h", "Drawn at `from_place`"),
        Output("output", "to_carrier/h", "Fed in at `to_place`"),
        reserve_output("converters"),
    ),
    check=_check,
)

BOILERS = Table(
    "boilers",
    (
        text("boiler", "Identifier"),
        text("heat_area", "Where its heat goes", "heat_demand"),
        text("gas_node", "Where it draws gas", "gas_nodes"),
        amount("max_mw", "Greatest heat output", "MW", varies=True),
        amount("gas_heat", "Gas per MWh of heat", "gas/MWh", nan, if_empty="from its `efficiency`"),
        amount(
            "efficiency",
            "Heat over the energy of the gas, in place of `gas_heat`",
            "",
            nan,
            not_zero="Give a share such as 0.9.",
        ),
    ),
    meaning="Gas boilers",
    component="boiler",
    flows=(
        Flow(
            "heat",
            (Port("heat", "heat_area"), Port("gas", "gas_node", lambda boiler: -boiler["gas_heat"], "burns")),
            high="max_mw",
        ),
    ),
    outputs=(Output("heat", "MW", "Heat given"),),
)

DECLARED = (CONVERTERS, BOILERS, Series("heat_demand", None, "MW; its columns define the heat areas"))
