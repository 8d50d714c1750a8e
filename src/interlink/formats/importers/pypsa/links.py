"""Links and processes, as links, converters or units."""

import numpy as np

from interlink.formats.importers.pypsa.buses import CO2, ports
from interlink.formats.importers.pypsa.network import Asset, Network
from interlink.formats.importers.pypsa.target import Outlet, Place, Target, Values, varies
from interlink.formats.importers.pypsa.units import add_unit, needs_unit


def add_links(network: Network, target: Target) -> None:
    for link in (*network.assets("Link"), *network.assets("Process")):
        link.leave_out("maintainable", *(key for key in link.static if key.startswith("delay")))
        rates = _rates(link, target)
        co2 = sum(rate for place, rate in rates if place.carrier == CO2) * network.weight["stores"]
        rates = [(place, rate) for place, rate in rates if place.carrier != CO2 and rate.any()]
        inlet = next((k for k, (_, rate) in enumerate(rates) if (rate < 0).all()), None)
        if inlet is None:
            link.warn("left out, as it draws on no bus of power, heat, gas or hydrogen")
            continue
        start, rate = rates.pop(inlet)
        add = _add_plant if needs_unit(link) and link.limits()[0].min() >= 0 else _add_flow
        add(link, target, start, -rate, [*rates], co2)


def _rates(link: Asset, target: Target) -> list[tuple[Place, np.ndarray]]:
    """What each of its buses gains per unit of p."""
    rates = []
    for port, bus in ports(link).items():
        name = f"rate{port}" if link.kind == "Process" else f"efficiency{port if port != '1' else ''}"
        if link.curve(name) is not None:
            link.warn(f"its piecewise {name} is left out")
        rates.append((target.places[bus], np.nan_to_num(link[name], nan=-1.0 if port == "0" else 1.0)))
    return rates


def _add_flow(
    link: Asset, target: Target, start: Place, drawn: np.ndarray, outlets: list[Outlet], co2: Values
) -> None:
    low, high = link.limits()
    if needs_unit(link):
        link.warn("commitment, ramps and curved costs are left out, as it can run in reverse")
    low, high = link.held("p_set", low, high)
    outlets = [(place, ratio / drawn) for place, ratio in outlets]
    target.flow(
        link, "", start, outlets, (low * drawn, high * drawn), link.cost("marginal_cost") / drawn, co2 / drawn
    )


def _add_plant(
    link: Asset, target: Target, start: Place, drawn: np.ndarray, outlets: list[Outlet], co2: Values
) -> None:
    """A unit burns only gas, so any other input reaches it through a gas node of its own."""
    fuel: Outlet = (start, drawn)
    if start.carrier != "gas" or varies(drawn):
        fuel = (target.inner(link, "gas", "input"), 1.0)
        target.flow(
            link, "input", start, [(fuel[0], 1 / drawn)], (0.0, np.maximum(link.limits()[1], 0) * drawn)
        )
    steady = outlets and outlets[0][0].carrier == "power" and not varies(outlets[0][1])
    steady = steady and np.min(outlets[0][1]) > 0
    add_unit(link, target, outlets, float(np.mean(outlets[0][1])) if steady else 1.0, co2, fuel)
