"""Generators, as units, wind farms or sources."""

import re

import numpy as np

from interlink.errors import InputError
from interlink.formats.importers.pypsa.asset import Asset
from interlink.formats.importers.pypsa.budgets import Budgets, rate
from interlink.formats.importers.pypsa.network import PypsaNetwork
from interlink.formats.importers.pypsa.target import Outlet, Place, Target, scaled, varies
from interlink.formats.importers.pypsa.units import add_unit, needs_unit

_WIND = re.compile(r"wind", re.IGNORECASE)
_GAS_FIRED = re.compile(r"gas|[oc]cgt", re.IGNORECASE)


def add_generators(network: PypsaNetwork, target: Target, budgets: Budgets, nodes: dict[str, str]) -> None:
    """Add the generators of `network` to `target` and `budgets`. `nodes` ties some to gas buses."""
    generators = network.assets("Generator")
    _check_ties(nodes, generators, target)
    for generator in generators:
        generator.forbid("maintainable")
        place, sign = target.places[generator.text("bus")], generator.static["sign"]
        outlets = [(place, sign), *budgets.outlets(generator, place, generator.limits())]
        co2, fuel = rate(generator), _fuel(generator, target, nodes)
        if fuel or needs_unit(generator) or _is_plant(generator, place):
            # Only a unit that always runs may draw power, so a flow turns any other round.
            scale = abs(sign) if fuel or generator.static["committable"] else sign
            add_unit(generator, target, outlets, scale or 1.0, co2, fuel)
        else:
            _add_supply(generator, target, outlets, co2)


def _check_ties(nodes: dict[str, str], generators: list[Asset], target: Target) -> None:
    known = {name for generator in generators for name in (generator.name, generator.text("carrier"))}
    gas = [name for name, place in target.places.items() if place.carrier == "gas"]
    for name, node in nodes.items():
        if name not in known:
            raise InputError(f"--gas-node: {name!r} is neither an active generator nor the carrier of one")
        if node not in gas:
            mend = f"use one of {', '.join(gas)}" if gas else "add a gas case with `interlink join` instead"
            raise InputError(f"--gas-node: {node!r} is not a gas bus of the network; {mend}")


def _fuel(generator: Asset, target: Target, nodes: dict[str, str]) -> Outlet | None:
    node = nodes.get(generator.name) or nodes.get(generator.text("carrier"))
    if node is None:
        return None
    if generator.curve("efficiency") is not None:
        generator.cannot_state("gas burnt by a piecewise efficiency")
    if generator["marginal_cost"].any():
        generator.warn(
            "now pays for its gas; take any fuel out of its marginal cost, cost_linear in units.csv"
        )
    return target.places[node], 1 / generator["efficiency"]


def _is_plant(generator: Asset, place: Place) -> bool:
    """A power station is a unit even without commitment, so that it can burn gas and hold reserve later."""
    label = generator.text("carrier") or generator.name
    low, high = generator.limits()
    steady = not (varies(low) or varies(high) or _WIND.search(label)) or _GAS_FIRED.search(label)
    ordinary = generator.static["sign"] == 1 and low.min() >= 0 and 0 < generator.nominal < np.inf
    return bool(place.carrier == "power" and steady and ordinary and np.isnan(generator["p_set"]).all())


def _add_supply(generator: Asset, target: Target, outlets: list[Outlet], co2: np.ndarray) -> None:
    (place, sign), *counters = outlets
    cost, scale = generator.cost("marginal_cost"), float(sign) or 1.0
    low, high = scaled(*generator.held("p_set", *generator.limits()), scale)
    outlets, cost, co2 = [(at, ratio / scale) for at, ratio in outlets], cost / scale, co2 / scale

    windy = _WIND.search(generator.text("carrier") or generator.name) and place.carrier == "power"
    windy = windy and low.min() >= 0 and generator.nominal < np.inf
    if counters or not sign or (co2.any() and (windy or low.min() < 0)) or (windy and cost.any()):
        place = target.inner(generator, place.carrier, "output")
        target.flow(generator, "", place, outlets, (np.minimum(low, 0), np.maximum(high, 0)), cost, co2)
        cost = co2 = np.zeros_like(cost)
    if windy:
        capacity = max(generator.nominal * scale, high.max())
        name = target.add("wind_farms", generator, bus=place.name, capacity_mw=capacity)
        target.conversion.series["wind_forecast"][name] = high.tolist()
        if low.any():
            target.conversion.series["wind_minimum"][name] = low.tolist()
    else:
        target.source(generator, place, supply_min=low, supply_max=high, cost=cost, co2=co2)
