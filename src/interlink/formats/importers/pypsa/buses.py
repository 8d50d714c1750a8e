"""Buses with their carriers, loads, lines and transformers."""

import re

import numpy as np

from interlink.case.carriers import CARRIERS
from interlink.errors import InputError
from interlink.formats.importers.pypsa.network import UNLIMITED, Asset, Network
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
_PORTS = ("Generator", "Load", "StorageUnit", "Store", "Line", "Transformer", "Link", "Process")


def add_buses(network: Network, target: Target, chosen: dict[str, str]) -> None:
    buses = network.assets("Bus")
    _check_choices(chosen, {bus.text("carrier") for bus in buses})
    wired = {
        end for kind in ("Line", "Transformer") for a in network.assets(kind) for end in ports(a).values()
    }
    located = any(bus.static["x"] or bus.static["y"] for bus in buses)
    for bus in buses:
        name = bus.text("carrier")
        carrier = chosen.get(name) or _usual(name)
        if not carrier:
            carrier = "power" if bus.name in wired else "gas"
            text = f"is no usual name, so its buses count as {carrier}; choose with --carrier NAME=CARRIER"
            network.conversion.warn("carrier", name, text)
        position = {axis: bus.static[axis] for axis in "xy" if located}
        is_air = carrier == CO2
        target.places[bus.name] = (
            Place(CO2, bus.name) if is_air else target.add_place(carrier, bus.name, **position)
        )
    _check_ports(network, target)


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


def ports(asset: Asset) -> dict[str, str]:
    """The buses of an asset by the number of the port. Only a further port may be left empty."""
    named = {key[3:]: asset.text(key) for key in asset.static if re.fullmatch(r"bus\d*", key)}
    return {port: named[port] for port in sorted(named) if named[port] or port in ("", "0", "1")}


def _check_ports(network: Network, target: Target) -> None:
    for asset in (asset for kind in _PORTS for asset in network.assets(kind)):
        for port, bus in ports(asset).items():
            if bus not in target.places:
                network.conversion.fault(f"{asset.kind} {asset.name}", f"bus{port} {bus!r} is not a bus")
    network.conversion.raise_faults()


def place_of(asset: Asset, target: Target, port: str = "bus") -> Place | None:
    """None, with a warning, at a bus of carbon dioxide."""
    place = target.places[asset.text(port)]
    if place.carrier == CO2:
        asset.warn("left out, as its bus stands for the atmosphere")
        return None
    return place


def add_loads(network: Network, target: Target) -> None:
    for load in network.assets("Load"):
        if not (place := place_of(load, target)):
            continue
        demand = -load.static["sign"] * np.nan_to_num(load["p_set"])
        if place.carrier == "heat" and (demand < 0).any():
            fixed, demand = np.maximum(-demand, 0), np.maximum(demand, 0)
            target.source(load, place, supply_min=fixed, supply_max=fixed)
        series = network.conversion.series[CARRIERS[place.carrier].demand]
        series[place.name] = (demand + series.get(place.name, 0.0)).tolist()


def add_branches(network: Network, target: Target) -> None:
    carriers = {bus.name: bus.text("carrier") for bus in network.assets("Bus")}
    for branch in (*network.assets("Line"), *network.assets("Transformer")):
        start, end = place_of(branch, target, "bus0"), place_of(branch, target, "bus1")
        if not (start and end) or start == end:
            continue
        limit = branch["s_max_pu"] * branch.nominal
        # PyPSA weighs a loop by reactance only on buses whose carrier is AC.
        reactance = branch.static["x_pu_eff" if carriers[branch.text("bus0")] == "AC" else "r_pu_eff"]
        if start.carrier == end.carrier == "power" and np.isfinite(reactance):
            _add_line(branch, target, start, end, reactance, limit)
        else:
            branch.warn("becomes a link, whose flow does not follow its impedance")
            target.flow(branch, "", start, [(end, 1.0)], (-limit, limit))


def _add_line(
    branch: Asset, target: Target, start: Place, end: Place, reactance: float, limit: np.ndarray
) -> None:
    shift = np.nan_to_num(branch["phase_shift"])
    if branch.static.get("phase_shift_min", 0) < branch.static.get("phase_shift_max", 0):
        branch.warn("its phase shift is fixed at phase_shift, where PyPSA would choose it")
    forward = reverse = limit if branch.nominal < UNLIMITED else np.full_like(limit, np.inf)
    angle = branch.static["v_ang_max"]
    if np.isfinite(angle) and reactance > 0 and (branch.kind != "Line" or branch.text("carrier") == "AC"):
        if (np.abs(shift) > angle).any():
            branch.warn("v_ang_max is left out, as it is below the phase shift")
        else:
            forward, reverse = (np.minimum(limit, np.radians(angle + x) / reactance) for x in (-shift, shift))
    target.add(
        "lines",
        branch,
        from_bus=start.name,
        to_bus=end.name,
        reactance_pu=reactance * _BASE_MVA,
        phase_shift_deg=shift,
        limit_mw=forward,
        limit_reverse_mw=np.nan if np.array_equal(forward, reverse) else reverse,
    )
