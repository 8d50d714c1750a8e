"""Stores of any carrier. A hydrogen store is an electrolyser, a tank and a fuel cell: a store of power."""

from math import nan
from typing import TYPE_CHECKING

import numpy as np

from interlink.case.carriers import carrier_column
from interlink.case.declare import (
    KIND,
    Flow,
    Output,
    Port,
    Table,
    amount,
    check_final_value,
    check_reserve,
    efficiency,
    final_value,
    flag,
    number,
    reserve_output,
    text,
)

if TYPE_CHECKING:
    from interlink.case.draft import TableRow
    from interlink.case.flows import View


def _flows(carrier: str, place: str, mw: str = "", mwh: str = "") -> tuple[Flow, Flow]:
    """No more can pass in one period than the store holds. `mw` and `mwh` end the columns' names."""

    def tank(store: "View") -> np.ndarray:
        fullest = np.fmax(store[f"level_max{mwh}"].max(axis=0), store[f"level_initial{mwh}"])
        return fullest / store.case.step_hours

    return (
        Flow(
            "charge",
            (Port(carrier, place, -1),),
            high=lambda s: np.minimum(s[f"charge_max{mw}"], tank(s) / s["charge_efficiency"]),
        ),
        Flow(
            "discharge",
            (Port(carrier, place),),
            high=lambda s: np.minimum(s[f"discharge_max{mw}"], tank(s) * s["discharge_efficiency"]),
            cost="cost_discharge",
        ),
    )


def _outputs(flow: str, level: str) -> tuple[Output, ...]:
    return (
        Output("charge", flow, "Drawn from its place"),
        Output("discharge", flow, "Fed in at its place"),
        Output("level", level, "Content at the end of the period"),
    )


def _check(store: "TableRow") -> None:
    check_reserve(store)
    check_final_value(store, "level_initial")


STORES = Table(
    "stores",
    (
        text("store", "Identifier"),
        carrier_column("carrier", "What it stores"),
        text("place", "Where it charges and discharges"),
        amount("charge_max", "Greatest flow drawn", "carrier/h", varies=True),
        amount("discharge_max", "Greatest flow fed in", "carrier/h", varies=True),
        amount("level_max", "Highest level", "carrier", varies=True),
        amount(
            "level_min", "Lowest level", "carrier", 0.0, varies=True, at_most=("level_max", "level_initial")
        ),
        amount(
            "level_initial",
            "Level before the first period",
            "carrier",
            nan,
            if_empty="the level at the end",
            carries="level",
            at_most=("level_max",),
        ),
        amount(
            "level_final",
            "Least level at the end",
            "carrier",
            nan,
            follows="level_initial",
            unless="final_value",
            at_most=("level_max",),
        ),
        efficiency("charge_efficiency", "Share of the flow drawn that is stored", 1.0),
        efficiency("discharge_efficiency", "Share of the amount taken out that is fed in", 1.0),
        amount(
            "loss_per_hour", "Share of the level that is lost in an hour", "", 0.0, maximum=1, varies=True
        ),
        number("cost_discharge", "Cost per amount fed in", "currency/carrier", 0.0, varies=True),
        KIND,
        flag("reserve", "It may hold spinning reserve, as far as it can discharge for a period"),
        final_value("carrier"),
    ),
    meaning="Batteries, heat tanks, caverns and other stores, of any carrier",
    component="store",
    flows=_flows("carrier", "place"),
    outputs=(*_outputs("carrier/h", "carrier"), reserve_output("stores")),
    check=_check,
    exclusive=True,
)

HYDROGEN_STORES = Table(
    "hydrogen_stores",
    (
        text("store", "Identifier"),
        text("bus", "Where it charges and discharges", "buses"),
        amount("charge_min_mw", "Least power when charging", "MW", 0.0, at_most=("charge_max_mw",)),
        amount("charge_max_mw", "Greatest charging power", "MW"),
        amount("discharge_min_mw", "Least power when discharging", "MW", 0.0, at_most=("discharge_max_mw",)),
        amount("discharge_max_mw", "Greatest discharging power", "MW"),
        efficiency("charge_efficiency", "Share of the power drawn that is stored"),
        efficiency("discharge_efficiency", "Share of the energy taken out that is fed in"),
        amount("level_min_mwh", "Lowest level", "MWh", 0.0, at_most=("level_max_mwh", "level_initial_mwh")),
        amount("level_max_mwh", "Highest level", "MWh"),
        amount(
            "level_initial_mwh",
            "Level before the first period",
            "MWh",
            carries="level",
            at_most=("level_max_mwh",),
        ),
        number("cost_discharge", "Cost per MWh fed in", "currency/MWh", 0.0),
        amount(
            "level_final_mwh",
            "Least level at the end",
            "MWh",
            nan,
            follows="level_initial_mwh",
            unless="final_value",
            at_most=("level_max_mwh",),
        ),
        final_value("MWh"),
    ),
    meaning="An electrolyser, a tank and a fuel cell at one bus: the paper's hydrogen energy storage (`hes`)",
    component="hydrogen_store",
    flows=_flows("power", "bus", "_mw", "_mwh"),
    outputs=_outputs("MW", "MWh"),
    exclusive=True,
)

DECLARED = (STORES, HYDROGEN_STORES)
