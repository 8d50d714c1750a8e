"""Spinning reserve: what stores, sources and converters can hold, and whether all of it is enough."""

import numpy as np

from interlink.audit.dispatch import SavedComponent, SavedDispatch


def check_reserve(dispatch: SavedDispatch) -> None:
    """Check the reserve in `dispatch`, and pay for a shortfall. The units' audit checks their own limits."""
    case, held = dispatch.case, dispatch["unit", "reserve"].sum(axis=1, keepdims=True)
    for component, room in (("store", _store), ("source", _source), ("converter", _converter)):
        if (component, "reserve") in dispatch.tables:
            saved = SavedComponent(dispatch, component)
            most = np.where(saved.column("reserve") == 1, np.maximum(room(saved), 0), 0.0)
            saved.checker("power").within("reserve_limits", "reserve", saved["reserve"], 0.0, most)
            held = held + saved["reserve"].sum(axis=1, keepdims=True)
    wanted = case.reserve_demand.to_numpy(float)
    check = dispatch.checker("reserve", dispatch.tolerances.by_carrier["power"])
    if "reserve" in case.shed_cost:
        short = dispatch["reserve", "shed"]
        check.within("shedding", "shed reserve", short, 0.0, wanted)
        dispatch.ledger.pay(case.shed_cost["reserve"] * short)
        held = held + short
    check.at_least("reserve_demand", held, wanted, "falls short of its demand")


def _store(stores: SavedComponent) -> np.ndarray:
    energy = (stores["level"] - stores.column("level_min")) * stores.column("discharge_efficiency")
    return np.minimum(stores.column("discharge_max") - stores["discharge"], energy / stores.case.step_hours)


def _source(sources: SavedComponent) -> np.ndarray:
    return sources.column("supply_max") - sources["supply"]


def _converter(converters: SavedComponent) -> np.ndarray:
    returned = sum(
        np.where(converters.labels(carrier) == "power", converters.column(share), 0.0)
        for carrier, share in (("to_carrier", "efficiency"), ("byproduct_carrier", "byproduct_efficiency"))
    )
    return np.maximum(converters["input"] - converters.column("input_min"), 0) * (1 - returned)
