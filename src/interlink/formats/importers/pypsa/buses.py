"""Buses with their carriers, loads, lines and transformers."""

import re

import numpy as np

from interlink.case.carriers import CARRIERS
from interlink.errors import InputError
from interlink.formats.importers.pypsa.asset import Asset
from interlink.formats.importers.pypsa.atmosphere import take_as_emissions
from interlink.formats.importers.pypsa.budgets import Budgets
from interlink.formats.importers.pypsa.network import PORTED, PypsaNetwork
from interlink.formats.importers.pypsa.target import Place, Target

CO2 = "co2"
_BASE_MVA = 100.0
# The first that fits a part of the name, in lower case.
_USUAL_NAMES = {
    CO2: r"^co2( atmosphere)?$|^atmosphere$",
    "hydrogen": r"\bh2\b|hydrogen",
    "heat": r"heat|\bwater (tank|pit)|\bhot water|thermal|\bsteam",
    "gas": r"gas\b|methane|\bch4\b|\blng\b",
    "power": r"^$|^(hv)?(ac|dc)$|^el$|elec|power|voltage|batter|\bli.ion",
}


def add_buses(network: PypsaNetwork, target: Target, budgets: Budgets, chosen: dict[str, str]) -> None:
    """Place each bus of `network` in `target`, or in `budgets`. `chosen` maps PyPSA's carriers to ours."""
    buses = network.assets("Bus")
    _check_choices(chosen, {bus.text("carrier") for bus in buses})
    _check_ports(network, {bus.name for bus in buses})
    wired = {end for branch in network.assets("Line", "Transformer") for end in branch.ports().values()}
    located = any(bus.static["x"] or bus.static["y"] for bus in buses)
    carriers = {bus: chosen.get(bus.text("carrier")) or _usual(bus.text("carrier")) for bus in buses}
    for bus, carrier in carriers.items():
        if carrier == CO2:
            if list(carriers.values()).count(CO2) == 1 and take_as_emissions(network, budgets, bus.name):
                target.places[bus.name] = Place(CO2, bus.name)
                continue
            carrier = "gas"
            bus.warn("is more than a cap and a price on CO₂, so its tonnes count as gas, not as emissions")
        elif not carrier:
            carrier = "power" if bus.name in wired else "gas"
            text = f"is no usual name, so its buses count as {carrier}; choose with --carrier NAME=CARRIER"
            network.conversion.warn("carrier", bus.text("carrier"), text)
        position = {axis: bus.static[axis] for axis in "xy" if located}
        target.places[bus.name] = target.add_place(carrier, bus.name, **position)


def _usual(name: str) -> str:
    words = name.lower().replace("_", " ").strip()
    return next((carrier for carrier, pattern in _USUAL_NAMES.items() if re.search(pattern, words)), "")


def _check_choices(chosen: dict[str, str], known: set[str]) -> None:
    for name, carrier in chosen.items():
        if name not in known:
            raise InputError(
                f"--carrier: no bus has the carrier {name!r}; they have {', '.join(sorted(known))}"
            )
        if carrier not in (*CARRIERS, CO2):
            raise InputError(f"--carrier: {carrier!r} is not one of {', '.join(CARRIERS)}, {CO2}")


def _check_ports(network: PypsaNetwork, buses: set[str]) -> None:
    for asset in network.assets(*PORTED):
        for port, bus in asset.ports().items():
            if bus not in buses:
                asset.refuse(f"bus{port} {bus!r} is not a bus")
    network.conversion.raise_faults()


def add_loads(network: PypsaNetwork, target: Target) -> None:
    """Add the loads of `network` to the demand in `target`."""
    for load in network.assets("Load"):
        place = target.places[load.text("bus")]
        demand = -load.static["sign"] * np.nan_to_num(load["p_set"])
        if place.carrier == "heat" and (demand < 0).any():
            fixed, demand = np.maximum(-demand, 0), np.maximum(demand, 0)
            target.source(load, place, supply_min=fixed, supply_max=fixed)
        series = network.conversion.series[CARRIERS[place.carrier].demand]
        series[place.name] = (demand + series.get(place.name, 0.0)).tolist()


def add_branches(network: PypsaNetwork, target: Target) -> None:
    """Add the lines and transformers of `network` to `target`. Outside a loop, impedance decides nothing."""
    looped, by_reactance = network.loops()
    for branch in network.assets("Line", "Transformer"):
        start, end = (target.places[bus] for bus in branch.ports().values())
        if start == end:
            continue
        if branch.static.get("phase_shift_min", 0) < branch.static.get("phase_shift_max", 0):
            branch.cannot_state("a phase_shift that is to be chosen")
        shift = np.nan_to_num(branch["phase_shift"])
        forward, reverse = _limits(branch, shift)
        reactance = branch.static["x_pu_eff" if branch.text("bus0") in by_reactance else "r_pu_eff"]
        if start.carrier == end.carrier == "power" and np.isfinite(reactance):
            unlimited = (forward == network.vast_flow).all()
            target.add(
                "lines",
                branch,
                from_bus=start.name,
                to_bus=end.name,
                reactance_pu=reactance * _BASE_MVA,
                phase_shift_deg=shift,
                limit_mw=np.nan if unlimited else forward,
                limit_reverse_mw=np.nan if np.array_equal(forward, reverse) else reverse,
            )
        elif (branch.kind, branch.name) not in looped:
            target.flow(branch, "", start, [(end, 1.0)], (-reverse, forward))
        elif np.isfinite(reactance):
            branch.refuse("in a case only power divides by impedance in a loop; use --carrier NAME=power")
        else:
            branch.refuse("lies in a loop, but has no finite impedance")


def _limits(branch: Asset, shift: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The most that may flow forwards and in reverse."""
    limit, angle, reactance = branch.sized("s_max_pu"), branch.static["v_ang_max"], branch.static["x_pu_eff"]
    if np.isinf(angle) or not reactance or (branch.kind == "Line" and branch.text("carrier") != "AC"):
        return limit, limit
    forward, reverse = (np.minimum(limit, np.radians(angle + side) / reactance) for side in (-shift, shift))
    if min(forward.min(), reverse.min()) < 0:
        branch.cannot_state("a v_ang_max that forces a flow")
    return forward, reverse
