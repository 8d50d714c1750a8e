"""Limits on sums over the horizon: the cap on CO₂, other global constraints, and a generator's own."""

import numpy as np

from interlink.formats.importers.pypsa.network import UNLIMITED, Asset, Network
from interlink.formats.importers.pypsa.target import Outlet, Place, Target

_EMISSIONS = "co2_emissions"


class Budgets:
    """A sum other than CO₂ is counted in a store that only fills, and whose last level is bounded."""

    def __init__(self, network: Network, target: Target) -> None:
        self._network, self._target = network, target
        self._carriers = network.pypsa.c.carriers.static
        self._counted: list[Asset] = []
        self._counters: dict[str, Place] = {}
        for limit in network.assets("GlobalConstraint"):
            kind, period = limit.text("type"), limit.static["investment_period"]
            if period == period and period != network.period:
                continue
            if (kind, limit.text("carrier_attribute")) == ("primary_energy", _EMISSIONS):
                self._limit_emissions(limit)
            elif kind in ("primary_energy", "operational_limit"):
                self._counted.append(limit)
            else:
                limit.warn(f"left out, as a case has no {kind}")

    def _limit_emissions(self, limit: Asset) -> None:
        if limit.text("sense") != ">=":
            self.cap(limit.static["constant"])
        if limit.text("sense") == "<=":
            return
        if any(map(self.factor, (*self._network.assets("StorageUnit"), *self._network.assets("Store")))):
            limit.warn("emissions may be lower than its constant, as stores count towards it")
        else:
            self._counted.append(limit)

    def cap(self, tonnes: float) -> None:
        settings = self._network.conversion.settings
        if tonnes < UNLIMITED:
            settings["co2_limit_t"] = min(float(settings.get("co2_limit_t", np.inf)), float(tonnes))

    def factor(self, asset: Asset, attribute: str = _EMISSIONS) -> float:
        """An attribute of the asset's carrier, per MWh of primary energy."""
        return float(np.nan_to_num(self._carriers.get(attribute, {}).get(asset.text("carrier"), 0.0)))

    def per_output(self, generator: Asset, attribute: str = _EMISSIONS) -> np.ndarray:
        factor = self.factor(generator, attribute)
        if not factor:
            return np.zeros(self._network.periods)
        if generator.curve("efficiency") is not None:
            generator.warn("its piecewise efficiency is left out")
        return factor / generator["efficiency"] * self._network.weight["generators"]

    def outlets(self, generator: Asset, place: Place) -> list[Outlet]:
        """The counters that a generator's output goes to."""
        weight = self._network.weight["generators"]
        found: list[Outlet] = []
        least, most = generator.static["e_sum_min"], generator.static["e_sum_max"]
        if least > 0 or most < np.inf:
            found.append((self._counter(generator, place, least, most), weight))
        for limit in self._counted:
            if limit.text("type") == "primary_energy":
                rate = self.per_output(generator, limit.text("carrier_attribute"))
            else:
                rate = weight * (generator.text("carrier") == limit.text("carrier_attribute"))
            if (rate < 0).any():
                limit.warn(f"the negative share of {generator.name} is left out")
            elif rate.any():
                found.append((self._shared_counter(limit, place), rate))
        return found

    def warn_of_store(self, store: Asset) -> None:
        """PyPSA counts what a store that is not cyclic gives up."""
        for limit in self._counted:
            attribute = limit.text("carrier_attribute")
            if store.text("carrier") == attribute or self.factor(store, attribute):
                limit.warn(f"the share of {store.kind} {store.name} is left out")

    def _shared_counter(self, limit: Asset, beside: Place) -> Place:
        if limit.name not in self._counters:
            sense, constant = limit.text("sense"), limit.static["constant"]
            least, most = (0 if sense == "<=" else constant), (np.inf if sense == ">=" else constant)
            self._counters[limit.name] = self._counter(limit, beside, least, most)
        return self._counters[limit.name]

    def _counter(self, owner: Asset, beside: Place, least: float, most: float) -> Place:
        place, most = self._target.inner(owner, beside.carrier, "total"), min(most, UNLIMITED)
        levels = {"level_initial": 0.0, "level_final": max(least, 0), "level_max": most}
        flows = {"charge_max": most / self._target.step, "discharge_max": 0.0}
        self._target.add("stores", owner, "total", carrier=place.carrier, place=place.name, **flows, **levels)
        return place
