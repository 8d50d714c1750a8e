"""A bus of carbon dioxide, as the case's own account of emissions where the two are the same."""

import numpy as np

from interlink.formats.importers.pypsa.asset import Asset
from interlink.formats.importers.pypsa.budgets import COUNTED, Budgets, factor, is_co2_cap
from interlink.formats.importers.pypsa.network import PORTED, PypsaNetwork
from interlink.formats.importers.pypsa.target import scaled, varies

_SPECIAL = (
    "e_cyclic",
    "e_cyclic_per_period",
    "standing_loss",
    "marginal_cost_quadratic",
    "marginal_cost_storage",
)


def take_as_emissions(network: PypsaNetwork, budgets: Budgets, bus: str) -> bool:
    """Give `budgets` the cap and `network`'s case the price of the store at `bus`, if they say it all.

    That needs links that fill one plain store, whose level matters only at the end, and no other emitter.
    """
    attached = [asset for asset in network.assets(*PORTED) if bus in asset.ports().values()]
    links = [asset for asset in attached if asset.kind in ("Link", "Process")]
    others = [asset for asset in attached if asset not in links]
    if [asset.kind for asset in others] != ["Store"]:
        return False
    store = others[0]
    price = -store.cost("marginal_cost") / network.weight["stores"]
    if (
        not _is_plain(store)
        or varies(price)
        or price[0] < 0
        or varies(network.by_scenario(store.limits("e")[1])[:, -1])
        or any(factor(asset) for asset in network.assets(*COUNTED) if asset is not store)
        or not all(is_co2_cap(limit) and factor(store) == -1 for limit in budgets.counting(store))
        or not _only_last_level_binds(store, links, bus)
    ):
        return False
    store.warn("stands for the atmosphere: what links put in counts as emissions")
    if (room := store.limits("e")[1][-1]) != network.vast_energy:
        budgets.cap(room - store.static["e_initial"])
    if price[0]:
        network.conversion.settings["co2_price"] = float(price[0])
    return True


def _is_plain(store: Asset) -> bool:
    free = np.isnan(store["p_set"]).all() and np.isnan(store["e_set"]).all()
    linear = store.static["sign"] == 1 and store.curve("marginal_cost") is None
    return bool(free and linear and not any(map(store.uses, _SPECIAL)))


def _only_last_level_binds(store: Asset, links: list[Asset], bus: str) -> bool:
    network = store.network
    low, high = map(network.by_scenario, store.limits("e"))
    initial, (fall, rise) = store.static["e_initial"], np.zeros((2, *low.shape))
    for link in links:
        tonnes = sum(rate for at, rate in link.rates() if at == bus) * network.weight["stores"] * network.step
        least, most = map(network.by_scenario, scaled(*link.limits(), tonnes))
        fall, rise = fall + np.minimum(least, 0).cumsum(axis=1), rise + np.maximum(most, 0).cumsum(axis=1)
    highest = np.minimum(initial + rise, high[:, -1:] + fall - fall[:, -1:])
    above = (low <= initial + fall) | (low == -network.vast_energy)
    return bool(above.all() and ((highest <= high) | (high == network.vast_energy)).all())
