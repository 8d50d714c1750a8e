"""Supplies of any carrier at a price. A well is a source of gas."""

from math import inf, nan

import numpy as np

from interlink.case.carriers import carrier_column
from interlink.case.declare import (
    KIND,
    Column,
    Flow,
    Output,
    Port,
    Table,
    amount,
    check_reserve,
    flag,
    number,
    reserve_output,
    text,
)

_DAY_AHEAD = flag("day_ahead", "Its supply is part of the plan, and so the same in every outcome")


def _supply(carrier: str) -> tuple[Column, ...]:
    least = "Least supply; a negative supply is a buyer who pays `cost`"
    return (
        number("supply_min", least, f"{carrier}/h", 0.0, varies=True, at_most=("supply_max",)),
        number("supply_max", "Greatest supply", f"{carrier}/h", varies=True),
    )


SOURCES = Table(
    "sources",
    (
        text("source", "Identifier"),
        carrier_column("carrier", "What it supplies"),
        text("place", "Where it feeds in"),
        *_supply("carrier"),
        number("cost", "Cost per amount supplied", "currency/carrier", 0.0, varies=True),
        number("co2", "CO₂ per amount supplied; a sale earns no credit", "t/carrier", 0.0, varies=True),
        KIND,
        flag("reserve", "It may hold spinning reserve, up to `supply_max`"),
        _DAY_AHEAD,
    ),
    meaning="Solar, hydro, imports and sales, of any carrier",
    component="source",
    flows=(
        Flow(
            "supplied",
            (Port("carrier", "place"),),
            low=lambda source: np.maximum(source["supply_min"], 0),
            high=lambda source: np.maximum(source["supply_max"], 0),
            cost="cost",
            co2="co2",
            saved=lambda outputs: np.maximum(outputs["supply"], 0),
        ),
        Flow(
            "sold",
            (Port("carrier", "place", -1),),
            low=lambda source: np.maximum(-source["supply_max"], 0),
            high=lambda source: np.maximum(-source["supply_min"], 0),
            cost=lambda source: -source["cost"],
            saved=lambda outputs: np.maximum(-outputs["supply"], 0),
        ),
    ),
    outputs=(Output("supply", "carrier/h", "Negative for a sale"), reserve_output("sources")),
    check=check_reserve,
    exclusive=True,
)

WELLS = Table(
    "wells",
    (
        text("well", "Identifier"),
        text("node", "Where it feeds in", "gas_nodes"),
        *_supply("gas"),
        number("cost", "Cost per unit of gas", "currency/gas", varies=True),
        amount("ramp", "Greatest change of supply per hour", "gas/h/h", inf),
        number(
            "initial_supply",
            "Supply before the first period, for the ramp",
            "gas/h",
            nan,
            if_empty="unknown",
            carries="supply",
        ),
        _DAY_AHEAD,
        amount("ramp_down", "Greatest fall of supply per hour", "gas/h/h", nan, varies=True, follows="ramp"),
    ),
    meaning="Supplies of gas, and its buyers",
    component="well",
    flows=(Flow("supply", (Port("gas", "node"),), "supply_min", "supply_max", "cost"),),
    outputs=(Output("supply", "gas/h", "Negative for a sale"),),
)

DECLARED = (SOURCES, WELLS)
