"""Storage units and stores. What a row of stores.csv cannot state is put round it, at a place of its own."""

import numpy as np

from interlink.formats.importers.pypsa.asset import Asset, Limits, outside
from interlink.formats.importers.pypsa.budgets import Budgets, factor
from interlink.formats.importers.pypsa.buses import CO2
from interlink.formats.importers.pypsa.network import PypsaNetwork
from interlink.formats.importers.pypsa.target import Place, Target, Values, varies


def add_storage(network: PypsaNetwork, target: Target, budgets: Budgets) -> None:
    """Add the storage units and stores of `network` to `target`, and to the `budgets` that count them."""
    for asset in network.assets("StorageUnit", "Store"):
        place = target.places[asset.text("bus")]
        if place.carrier == CO2:
            continue
        asset.forbid("marginal_cost_quadratic", "marginal_cost_storage")
        if asset.curve("marginal_cost") is not None:
            asset.cannot_state("a piecewise marginal_cost of storage")
        add = _add_store if asset.kind == "Store" else _add_storage_unit
        add(asset, target, place, budgets)


def _initial(asset: Asset, level: str, cyclic: str) -> float:
    """NaN if it is cyclic. In an investment period, the flags for a period come first."""
    static = asset.static
    if asset.network.period is not None and (static[f"{cyclic}_per_period"] or static[f"{level}_per_period"]):
        cyclic = f"{cyclic}_per_period"
    return np.nan if static[cyclic] else static[level]


def _add_storage_unit(unit: Asset, target: Target, place: Place, budgets: Budgets) -> None:
    """PyPSA lets it charge while it discharges, which only a store between two flows can do."""
    hours, none, (low, high) = unit.network.weight["stores"], np.zeros(target.periods), unit.limits()
    if outside(none, low, high):
        unit.refuse("PyPSA has no schedule for a p_min_pu above 0 or a p_max_pu below 0")
    charge = unit.held("p_store_set", none, np.maximum(-low, 0))
    discharge = unit.held("p_dispatch_set", none, np.maximum(high, 0))
    levels = unit.held("state_of_charge_set", none, unit.sized("max_hours"))
    initial = _initial(unit, "state_of_charge_initial", "cyclic_state_of_charge")
    kept, given = unit["efficiency_store"] * hours, unit["efficiency_dispatch"] / hours
    cost, sign = unit.cost("marginal_cost"), unit.static["sign"]
    if sign != 1 or not np.isnan(unit["p_set"]).all():
        bus, place = place, target.inner(unit, place.carrier, "terminal")
        target.flow(unit, "net", place, [(bus, sign)], unit.held("p_set", -charge[1], discharge[1]))

    fits = all(not varies(share) and 0 < share[0] <= 1 for share in (kept, given))
    forced = charge[0].any() or discharge[0].any() or unit["inflow"].any()
    wastes = charge[1].any() and discharge[1].any() and ((kept * given < 1) | (cost < 0)).any()
    if fits and not (forced or wastes or factor(unit) or budgets.counting(unit)):
        flows = {"charge_efficiency": kept, "discharge_efficiency": given, "cost_discharge": cost}
        _add_row(
            unit, target, place, levels, initial, charge_max=charge[1], discharge_max=discharge[1], **flows
        )
        return
    tank = target.inner(unit, place.carrier, "tank")
    taken = np.divide(1, given, out=none.copy(), where=given > 0)
    if charge[1].any():
        target.flow(unit, "charge", place, [(tank, kept)], charge)
    limits = (discharge[0] * taken, discharge[1] * taken)
    target.flow(unit, "discharge", tank, [(place, given)], limits, cost * given)
    _add_inflow(unit, target, tank)
    _add_row(unit, target, _metered(unit, target, tank, budgets, levels, initial), levels, initial)


def _add_inflow(unit: Asset, target: Target, tank: Place) -> None:
    """PyPSA spills only what flows in."""
    hours = unit.network.weight["stores"]
    inflow, cost = unit["inflow"] * hours, unit.cost("spill_cost") / hours
    if inflow.any() and cost.any():
        target.source(unit, tank, "spill", supply_min=-np.maximum(inflow, 0), supply_max=0.0, cost=-cost)
        target.source(unit, tank, "inflow", supply_min=inflow, supply_max=inflow)
    elif inflow.any():
        target.source(unit, tank, "inflow", supply_min=np.minimum(inflow, 0), supply_max=inflow)


def _add_store(store: Asset, target: Target, place: Place, budgets: Budgets) -> None:
    """Its marginal cost is earned back on charging."""
    hours, cost, sign = store.network.weight["stores"], store.cost("marginal_cost"), store.static["sign"]
    levels, initial = store.held("e_set", *store.limits("e")), _initial(store, "e_initial", "e_cyclic")
    if cost.any() or (hours != 1).any() or sign != 1 or not np.isnan(store["p_set"]).all():
        most = _fastest(target, levels, initial) / hours
        low, high = store.held("p_set", -most, most)
        bus, place = place, target.inner(store, place.carrier, "tank")
        target.flow(store, "", place, [(bus, sign / hours)], (low * hours, high * hours), cost / hours)
    _add_row(store, target, _metered(store, target, place, budgets, levels, initial), levels, initial)


def _metered(
    store: Asset, target: Target, place: Place, budgets: Budgets, levels: Limits, initial: float
) -> Place:
    """Where the row goes. PyPSA counts the fall of a level, so that passes a flow which counts it too."""
    limits = budgets.counting(store)
    if not (limits or factor(store)):
        return place
    if store["standing_loss"].any() or np.isnan(initial):
        for limit in limits:
            store.cannot_state(f"its share in {limit.name} with a standing_loss or a cycle per period")
        store.warn("its standing loss does not count as emissions")
    most = np.full(target.periods, _fastest(target, levels, initial))
    meter = target.inner(store, place.carrier, "meter")
    outlets = [(place, 1.0), *budgets.outlets(store, place, (-most, most))]
    target.flow(store, "meter", meter, outlets, (-most, most), co2=factor(store))
    return meter


def _fastest(target: Target, levels: Limits, initial: float) -> float:
    """The flow that crosses its whole range in one period."""
    top, bottom = np.fmax(max(levels[1].max(), 0), initial), np.fmin(min(levels[0].min(), 0), initial)
    return float(top - bottom) / target.step


def _add_row(
    store: Asset, target: Target, place: Place, levels: Limits, initial: float, **flows: Values
) -> None:
    kept = (1 - store["standing_loss"]) ** store.network.weight["stores"]  # of the level, in an hour
    most, (low, high), vast = _fastest(target, levels, initial), levels, store.network.vast_energy
    if (low == -vast).all() and (high == vast).all() and (kept == 1).all() and not np.isnan(initial):
        target.source(store, place, supply_min=-most, supply_max=most)  # its level decides nothing
        return
    debt = -np.fmin(min(low.min(), 0), initial)
    if initial + debt > 0:  # PyPSA's initial level loses nothing in the first period
        store.network.by_scenario(kept)[:, 0] = 1
    if debt > 0:
        store.warn(f"a level cannot be negative in a case, so all its levels are {debt:g} MWh higher")
        if (lost := debt * (1 - kept**target.step) / target.step).any():  # from what was added
            target.source(store, place, "offset", supply_min=lost, supply_max=lost)
    flows = {"charge_max": most, "discharge_max": most, "loss_per_hour": 1 - kept, **flows}
    final = np.nan if np.isnan(initial) else 0.0
    target.store(store, place, "", (low + debt, high + debt), initial + debt, level_final=final, **flows)
