"""Storage units and stores. What a row of stores.csv cannot state is put round it, at a place of its own."""

import numpy as np

from interlink.formats.importers.pypsa.budgets import Budgets
from interlink.formats.importers.pypsa.buses import CO2, place_of
from interlink.formats.importers.pypsa.network import UNLIMITED, Asset, Network
from interlink.formats.importers.pypsa.target import Place, Target, Values, varies

_LEFT_OUT = ("marginal_cost_quadratic", "marginal_cost_storage")


def add_storage(network: Network, target: Target, budgets: Budgets) -> None:
    wasting_pays = _wasting_may_pay(network)
    for asset in (*network.assets("StorageUnit"), *network.assets("Store")):
        if asset.kind == "Store" and target.places[asset.text("bus")].carrier == CO2:
            _add_atmosphere(asset, budgets)
            continue
        if not (place := place_of(asset, target)):
            continue
        asset.leave_out(*_LEFT_OUT)
        if asset.curve("marginal_cost") is not None:
            asset.warn("its piecewise marginal_cost is left out")
        if asset.static["sign"] != 1:
            asset.warn("its sign is taken as 1")
        if asset.kind == "Store":
            _add_store(asset, target, place, budgets)
        else:
            _add_storage_unit(asset, target, place, budgets, wasting_pays)


def _wasting_may_pay(network: Network) -> bool:
    """Whether anything is paid to run or made to run, so that a price can be negative without congestion."""
    running = [asset for kind in ("Generator", "Link", "Process") for asset in network.assets(kind)]
    stores = [*network.assets("StorageUnit"), *network.assets("Store")]
    return (
        any((asset["marginal_cost"] < 0).any() or (asset["p_set"] > 0).any() for asset in (*running, *stores))
        or any((asset["p_min_pu"] > 0).any() or (asset["ramp_limit_down"] < 1).any() for asset in running)
        or any((load["p_set"] * load.static["sign"] > 0).any() for load in network.assets("Load"))
        or any(asset.static["e_sum_min"] > 0 for asset in network.assets("Generator"))
    )


def _add_storage_unit(
    unit: Asset, target: Target, place: Place, budgets: Budgets, wasting_pays: bool
) -> None:
    hours, none, size = unit.network.weight["stores"], np.zeros(target.periods), unit.nominal
    low, high = unit.limits()
    net = unit["p_set"]
    charge = unit.held("p_store_set", none, np.maximum(-low, 0))
    discharge = unit.held("p_dispatch_set", none, np.maximum(high, 0))
    levels = unit.held("state_of_charge_set", none, none + min(unit.static["max_hours"] * size, UNLIMITED))
    cyclic = unit.static["cyclic_state_of_charge"]
    initial = np.nan if cyclic else unit.static["state_of_charge_initial"]
    kept, given = unit["efficiency_store"] * hours, unit["efficiency_dispatch"] / hours
    cost, co2 = unit.cost("marginal_cost"), _emissions(unit, budgets, cyclic)

    fits = all(not varies(share) and 0 < share[0] <= 1 for share in (kept, given))
    forced = charge[0].any() or discharge[0].any() or not np.isnan(net).all()
    wastes = wasting_pays and (kept * given < 1).any() and charge[1].any() and discharge[1].any()
    if wastes:
        unit.warn("may charge and discharge at once, as in PyPSA, so it is a store between two flows")
    if fits and not (forced or wastes or co2 or unit["inflow"].any()):
        flows = {"charge_efficiency": kept, "discharge_efficiency": given, "cost_discharge": cost}
        _add_row(
            unit, target, place, levels, initial, charge_max=charge[1], discharge_max=discharge[1], **flows
        )
        return
    if not np.isnan(net).all():
        outside, place = place, target.inner(unit, place.carrier, "terminal")
        target.flow(unit, "set", place, [(outside, 1.0)], unit.held("p_set", -charge[1], discharge[1]))
    tank = target.inner(unit, place.carrier, "tank")
    taken = np.divide(1, given, out=none.copy(), where=given > 0)
    if charge[1].any():
        target.flow(unit, "charge", place, [(tank, kept)], charge, co2=-co2 * kept)
    limits = (discharge[0] * taken, discharge[1] * taken)
    target.flow(unit, "discharge", tank, [(place, given)], limits, cost * given, co2)
    _add_inflow(unit, target, tank, co2)
    _add_row(unit, target, tank, levels, initial)


def _add_inflow(unit: Asset, target: Target, tank: Place, co2: float) -> None:
    """PyPSA spills only what flows in."""
    hours = unit.network.weight["stores"]
    inflow, cost = unit["inflow"] * hours, unit.cost("spill_cost") / hours
    spill = np.maximum(inflow, 0)
    if not inflow.any():
        return
    if co2:
        unit.warn("its inflow earns no credit against emissions")
    if cost.any():
        target.source(unit, tank, "spill", supply_min=-spill, supply_max=0.0, cost=-cost)
    target.source(unit, tank, "inflow", supply_min=inflow - spill * (not cost.any()), supply_max=inflow)


def _add_store(store: Asset, target: Target, place: Place, budgets: Budgets) -> None:
    """Its marginal cost is earned back on charging."""
    hours, cyclic = store.network.weight["stores"], store.static["e_cyclic"]
    levels, initial = store.held("e_set", *store.limits("e")), np.nan if cyclic else store.static["e_initial"]
    cost, co2 = store.cost("marginal_cost"), _emissions(store, budgets, cyclic)
    if cost.any() or co2 or (hours != 1).any() or not np.isnan(store["p_set"]).all():
        most = np.full(target.periods, _span(levels, initial) / target.step) / hours
        low, high = store.held("p_set", -most, most)
        outside, place = place, target.inner(store, place.carrier, "tank")
        target.flow(store, "", place, [(outside, 1 / hours)], (low * hours, high * hours), cost / hours, co2)
    _add_row(store, target, place, levels, initial)


def _emissions(store: Asset, budgets: Budgets, cyclic: bool) -> float:
    """Tonnes per MWh by which its level falls."""
    if cyclic:
        return 0.0
    budgets.warn_of_store(store)
    if budgets.factor(store) and store["standing_loss"].any():
        store.warn("its standing loss does not count as emissions")
    return budgets.factor(store)


def _span(levels: tuple[np.ndarray, np.ndarray], initial: float) -> float:
    return float(np.fmax(levels[1].max(), initial) - np.fmin(min(levels[0].min(), 0), initial))


def _add_row(
    store: Asset,
    target: Target,
    place: Place,
    levels: tuple[np.ndarray, np.ndarray],
    initial: float,
    **flows: Values,
) -> None:
    """PyPSA's initial level loses nothing in the first period, so ours starts higher by that loss."""
    kept = (1 - store["standing_loss"]) ** store.network.weight["stores"]  # of the level, in an hour
    most = _span(levels, initial) / target.step
    low, high = levels
    if (debt := -np.fmin(low.min(), initial)) > 0:
        store.warn(f"a level cannot be negative in a case, so all its levels are {debt:g} MWh higher")
        low, high, initial = low + debt, high + debt, initial + debt
        if (kept < 1).any():  # makes up for the loss on what was added
            lost = debt * (1 - kept**target.step) / target.step
            lost[0] *= np.isnan(initial)
            target.source(store, place, "offset", supply_min=lost, supply_max=lost)
    if initial > 0 and kept[0] == 0:
        store.warn("its initial level is lost in the first period")
    elif initial > 0:
        initial /= kept[0] ** target.step
    name = target.add(
        "stores",
        store,
        carrier=place.carrier,
        place=place.name,
        **{"charge_max": most, "discharge_max": most, **flows},
        level_min=low,
        level_max=high,
        level_initial=initial,
        level_final=np.nan if np.isnan(initial) else 0.0,
        loss_per_hour=1 - kept,
    )
    row, series = target.conversion.tables["stores"][-1], target.conversion.series
    for column, values, outside in (
        ("level_min", low, initial < low.min()),
        ("level_max", high, initial > high.max()),
    ):
        if outside:  # the table's limit must admit the initial level, and the series then holds the periods
            row[column], series[f"stores-{column}"][name] = initial, values.tolist()


def _add_atmosphere(store: Asset, budgets: Budgets) -> None:
    """Its room is a cap, and what it charges for taking CO₂ is a price."""
    store.warn("stands for the atmosphere: what links put in counts as emissions, with those of generators")
    budgets.cap(0.0 if store.static["e_cyclic"] else store.limits("e")[1][-1] - store.static["e_initial"])
    price = -store.cost("marginal_cost") / store.network.weight["stores"]
    if varies(price) or price[0] < 0:
        store.warn("marginal_cost is left out, as it is no steady price on emissions")
    elif price[0]:
        store.network.conversion.settings["co2_price"] = float(price[0])
