"""Limits on sums over the horizon: the cap on CO₂, other global constraints, and a generator's own."""

from dataclasses import dataclass

import numpy as np

from interlink.formats.importers.conversion import LARGEST
from interlink.formats.importers.pypsa.asset import Asset, Limits
from interlink.formats.importers.pypsa.network import PypsaNetwork
from interlink.formats.importers.pypsa.target import Outlet, Place, Target, scaled

EMISSIONS = "co2_emissions"
COUNTED = ("Generator", "StorageUnit", "Store")
_CYCLIC = {"StorageUnit": "cyclic_state_of_charge", "Store": "e_cyclic"}


@dataclass
class _Counter:
    """A sum from `least` to `most`, which in an hour of each period can `fall` and `rise` by so much."""

    place: Place
    least: float
    most: float
    fall: np.ndarray
    rise: np.ndarray


def factor(asset: Asset, attribute: str = EMISSIONS) -> float:
    """An `attribute` of the carrier of `asset`, per MWh of primary energy. A cyclic store uses none."""
    if asset.static.get(_CYCLIC.get(asset.kind, "")):
        return 0.0
    carrier = asset.network.carriers.get(asset.text("carrier"))
    return float(np.nan_to_num(carrier.static.get(attribute, 0.0))) if carrier else 0.0


def rate(asset: Asset, attribute: str = EMISSIONS) -> np.ndarray:
    """The amount of a carrier's `attribute` per MWh that `asset` gives, or by which its level falls."""
    amount = np.full(asset.network.periods, factor(asset, attribute))
    if asset.kind != "Generator" or not amount.any():
        return amount
    if asset.curve("efficiency") is not None:
        asset.cannot_state(f"{attribute} by a piecewise efficiency")
    return amount / asset["efficiency"] * asset.network.weight["generators"]


def share(limit: Asset, asset: Asset) -> np.ndarray:
    """What the global constraint `limit` counts per MWh of `asset`."""
    attribute = limit.text("carrier_attribute")
    if limit.text("type") == "primary_energy":
        return rate(asset, attribute)
    if asset.text("carrier") != attribute or asset.static.get(_CYCLIC.get(asset.kind, "")):
        return np.zeros(asset.network.periods)
    return asset.network.weight["generators"] if asset.kind == "Generator" else np.ones(asset.network.periods)


def is_co2_cap(limit: Asset) -> bool:
    """Whether the global constraint `limit` is what a case calls `co2_limit_t`."""
    cells = tuple(map(limit.text, ("type", "carrier_attribute", "sense")))
    return cells == ("primary_energy", EMISSIONS, "<=")


class Budgets:
    """A sum other than capped CO₂ is counted in a store whose last level is bounded."""

    def __init__(self, network: PypsaNetwork, target: Target) -> None:
        self._network, self._target = network, target
        self._counters: dict[Asset, _Counter] = {}
        self.limits = list(filter(self._applies, network.assets("GlobalConstraint")))
        for limit in filter(is_co2_cap, self.limits):
            self.cap(limit.static["constant"] / network.years)

    def _applies(self, limit: Asset) -> bool:
        kind, period = limit.text("type"), limit.static["investment_period"]
        if kind not in ("primary_energy", "operational_limit"):
            limit.warn(f"left out, as PyPSA puts no limit of type {kind!r} on the dispatch")
        elif self._network.period is None and not np.isnan(period):
            limit.refuse("has an investment_period, but the network has none")
        elif np.isnan(period) or period == self._network.period:
            if any(share(limit, asset).any() for asset in self._network.assets(*COUNTED)):
                return True
            limit.warn("left out, as in PyPSA, since no generator or store counts towards it")
        return False

    def cap(self, tonnes: float) -> None:
        """Lower the case's cap on CO₂ to `tonnes`."""
        settings = self._network.conversion.settings
        if tonnes < LARGEST:
            settings["co2_limit_t"] = min(float(settings.get("co2_limit_t", np.inf)), float(tonnes))

    def counting(self, asset: Asset) -> list[Asset]:
        """The global constraints towards which `asset` counts."""
        return [limit for limit in self.limits if share(limit, asset).any()]

    def outlets(self, asset: Asset, beside: Place, flow: Limits) -> list[Outlet]:
        """The counters that `asset` feeds with a `flow` within these limits, in the carrier of `beside`."""
        sums = []
        if asset.kind == "Generator":
            bounds = asset.static["e_sum_min"], asset.static["e_sum_max"]
            sums.append((asset, self._network.weight["generators"], *bounds))
        for limit in self.counting(asset):
            sense, constant = limit.text("sense"), limit.static["constant"] / self._network.years
            bounds = -np.inf if sense == "<=" else constant, np.inf if sense == ">=" else constant
            if not is_co2_cap(limit):
                sums.append((limit, share(limit, asset), *bounds))
        found: list[Outlet] = []
        for owner, ratio, least, most in sums:
            if np.isinf([least, most]).all():
                continue
            if owner not in self._counters:
                place = self._target.inner(owner, beside.carrier, "total")
                self._counters[owner] = _Counter(place, least, most, *np.zeros((2, len(ratio))))
            counter, (low, high) = self._counters[owner], scaled(*flow, ratio)
            counter.fall += np.maximum(-low, 0)
            counter.rise += np.maximum(high, 0)
            found.append((counter.place, ratio))
        return found

    def add_counters(self) -> None:
        """Write the stores, once all that they count is known. Each starts as high as its sum can fall."""
        for owner, counter in self._counters.items():
            sides = map(self._network.by_scenario, (counter.fall, counter.rise))
            fall, rise = (side.sum(axis=1).max() * self._target.step for side in sides)
            if counter.least > rise * (1 + 1e-9) or counter.most < -fall * (1 + 1e-9):
                owner.refuse(f"its limit cannot be met, as the sum lies between {-fall:g} and {rise:g}")
            start = min(fall, max(rise - counter.least, 0))
            highest = np.full(self._target.periods, start + min(rise, counter.most + fall, LARGEST / 10))
            self._network.by_scenario(highest)[:, -1] = min(highest[-1], start + counter.most)
            most = highest.max() / self._target.step
            self._target.store(
                owner,
                counter.place,
                "total",
                (np.zeros_like(highest), highest),
                start,
                level_final=float(np.clip(start + counter.least, 0, highest[-1])),
                charge_max=min(counter.rise.max(), most),
                discharge_max=min(counter.fall.max(), max(most, start / self._target.step)),
            )
