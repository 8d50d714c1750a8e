"""Links and processes, as links, converters or units."""

import numpy as np

from interlink.formats.importers.pypsa.asset import Asset
from interlink.formats.importers.pypsa.buses import CO2
from interlink.formats.importers.pypsa.network import PypsaNetwork
from interlink.formats.importers.pypsa.target import Outlet, Target, Values, scaled, varies
from interlink.formats.importers.pypsa.units import add_unit, needs_unit


def add_links(network: PypsaNetwork, target: Target) -> None:
    """Add the links and processes of `network` to `target`."""
    for link in network.assets("Link", "Process"):
        link.forbid("maintainable", *(key for key in link.static if key.startswith("delay")))
        gains = [(target.places[bus], rate) for bus, rate in link.rates() if rate.any()]
        co2 = sum(rate for place, rate in gains if place.carrier == CO2) * network.weight["stores"]
        rates: list[Outlet] = [(place, rate) for place, rate in gains if place.carrier != CO2]
        if not needs_unit(link):
            _add_flow(link, target, rates, co2)
        elif link.limits()[0].min() >= 0:
            _add_plant(link, target, rates, co2)
        else:  # a unit gives no fuel back, so its input is one more outlet
            add_unit(link, target, rates, 1.0, co2)


def _add_flow(link: Asset, target: Target, rates: list[Outlet], co2: Values) -> None:
    start, drawn, outlets = target.inlet(link, "", rates, link.limits())
    limits = scaled(*link.held("p_set", *link.limits()), drawn)
    outlets = [(place, ratio / drawn) for place, ratio in outlets]
    target.flow(link, "", start, outlets, limits, link.cost("marginal_cost") / drawn, co2 / drawn)


def _add_plant(link: Asset, target: Target, rates: list[Outlet], co2: Values) -> None:
    """A unit burns only gas, so any other input reaches it through a gas node of its own."""
    start, drawn, outlets = target.inlet(link, "", rates, link.limits())
    fuel: Outlet = (start, drawn)
    if start.carrier != "gas" or varies(drawn):
        fuel = (target.inner(link, "gas", "input"), 1.0)
        target.flow(
            link, "input", start, [(fuel[0], 1 / drawn)], (0.0, np.maximum(link.limits()[1], 0) * drawn)
        )
    steady = outlets and outlets[0][0].carrier == "power" and not varies(outlets[0][1])
    steady = steady and np.min(outlets[0][1]) > 0
    add_unit(link, target, outlets, float(np.mean(outlets[0][1])) if steady else 1.0, co2, fuel)
