"""GasLib's pipes, valves, resistors and stations."""

import math
from dataclasses import replace

from interlink.formats.importers import gas
from interlink.formats.importers.conversion import Part
from interlink.formats.importers.gas import ATMOSPHERE_BAR, Range
from interlink.formats.importers.gaslib.elements import DROP, FLOW, LENGTH, NUMBER, PRESSURE, Element
from interlink.formats.importers.gaslib.network import GaslibNetwork, by_id


def add_connections(network: GaslibNetwork, connections: Element) -> None:
    """Add the `connections` of `network`. A limit that all nominations together cannot reach is dropped."""
    supply = sum(most for name, (_, most) in network.volumes.items() if network.nodes[name].tag == "source")
    for element in by_id(connections.children).values():
        ends = element.text("from"), element.text("to")
        if element.tag not in _KINDS:
            raise element.fault(f"is not one of {', '.join(_KINDS)}")
        if unknown := [end for end in ends if end not in network.nodes]:
            raise element.fault(f"there is no node {unknown[0]}; add it, or correct the name")
        least, most = element.quantity("flowMin", FLOW), element.quantity("flowMax", FLOW)
        if least > most:
            raise element.fault("flowMin is above flowMax; correct one")
        if element.tag != "compressorStation":  # only a compressor can drive gas round a loop
            least, most = -math.inf if least < -supply else least, math.inf if most > supply else most
        flows = least * network.density, most * network.density
        _KINDS[element.tag](network, element, network.part(element, *ends), flows)


def _narrow(network: GaslibNetwork, part: Part, node: str, least: float, most: float, why: str) -> None:
    old = network.pressures[node]
    network.pressures[node] = new = max(old[0], least), min(old[1], most)
    if new[0] > new[1]:
        part.fault(f"its pressure limits leave node {node} no pressure, and a case has them only at nodes")
        network.pressures[node] = old
    elif new != old:
        network.conversion.warn("node", node, f"its pressure range is narrowed to that of a {part.kind}{why}")


def _neglect(network: GaslibNetwork, part: Part, what: str, shift: float) -> None:
    gas.neglect(part, what, shift, gauge=network.pressures[part.ends[0]][1] - ATMOSPHERE_BAR)


def _widest_drop(network: GaslibNetwork, start: str, end: str) -> float:
    return network.pressures[start][1] - network.pressures[end][0]


def _add_pipe(network: GaslibNetwork, element: Element, part: Part, flows: Range) -> None:
    for end in part.ends:
        _narrow(network, part, end, 0, element.quantity("pressureMax", PRESSURE, math.inf), "")
    length, diameter, roughness = (
        element.positive(tag, LENGTH) for tag in ("length", "diameter", "roughness")
    )
    if roughness >= diameter:
        raise element.fault("its roughness is not below its diameter; check their units")
    friction = float(gas.rough_friction(diameter / roughness))
    gas.add_pipe(
        part, part.name, flows, network.pressures, length_m=length, diameter_m=diameter, friction=friction
    )


def _add_short_pipe(_network: GaslibNetwork, _element: Element, part: Part, flows: Range) -> None:
    part.warn("written as compressors of ratio 1, one for each direction it allows")
    gas.add_lossless(part, flows)


def _add_resistor(network: GaslibNetwork, element: Element, part: Part, flows: Range) -> None:
    _neglect(network, part, "its fixed pressureLoss", element.quantity("pressureLoss", DROP, 0))
    if element.quantity("dragFactor", NUMBER, 0):
        drag, diameter = element.positive("dragFactor", NUMBER), element.positive("diameter", LENGTH)
        part.warn("written as a pipe without volume, at the mean density and not the inlet's")
        weymouth = gas.drag_weymouth(drag, diameter, network.sound_speed)
        gas.add_pipe(part, part.name, flows, network.pressures, weymouth=weymouth)
    else:
        _add_short_pipe(network, element, part, flows)


def _add_valve(network: GaslibNetwork, element: Element, part: Part, flows: Range) -> None:
    widest = max(_widest_drop(network, *part.ends), _widest_drop(network, *part.ends[::-1]))
    if element.quantity("pressureDifferentialMax", DROP, math.inf) < widest:
        part.warn("pressureDifferentialMax is left out, so it may shut against a greater difference")
    gas.add_valve(part, flows)


def _add_control_valve(network: GaslibNetwork, element: Element, part: Part, flows: Range) -> None:
    """A case limits the ratio, so each limit on the drop is exact at the highest inlet pressure."""
    _limit_ends(network, element, part)
    low, high = network.pressures[part.ends[0]]
    losses = sum(element.quantity(tag, DROP, 0) for tag in ("pressureLossIn", "pressureLossOut"))
    least = losses + element.quantity("pressureDifferentialMin", DROP, 0)
    most = losses + element.quantity("pressureDifferentialMax", DROP, math.inf)
    _neglect(network, part, "its least drop, but as a ratio", least * (1 - low / high))
    if most < _widest_drop(network, *part.ends):
        part.warn("pressureDifferentialMax is a ratio in the case, and so stricter at a lower inlet pressure")
    else:
        most = high
    _add_station(element, part, (max(1 - most / high, 0), 1 - least / high), flows)


def _add_compressor_station(network: GaslibNetwork, element: Element, part: Part, flows: Range) -> None:
    _limit_ends(network, element, part)
    part.warn(
        "a case cannot state its machines' maps, so it compresses at no cost within its pressure limits, "
        "and may do more than they can; set ratio_max and fuel_fraction in compressors.csv"
    )
    losses = [element.quantity(f"pressureLoss{side}", DROP, 0) for side in ("In", "Out")]
    _neglect(network, part, "its fixed pressure losses", max(losses))
    if any(element.quantity(f"dragFactor{side}", NUMBER, 0) for side in ("In", "Out")):
        part.warn("its drag factors are left out; more compression makes up for them, but for its limits")
    inlet, outlet = (network.pressures[end] for end in part.ends)
    _add_station(element, part, (1.0, max(outlet[1] / max(inlet[0], ATMOSPHERE_BAR), 1)), flows)


def _limit_ends(network: GaslibNetwork, element: Element, part: Part) -> None:
    why = ", even while that is shut or bypassed, which may rule out a schedule"
    _narrow(network, part, part.ends[0], element.quantity("pressureInMin", PRESSURE, 0), math.inf, why)
    _narrow(network, part, part.ends[1], 0, element.quantity("pressureOutMax", PRESSURE, math.inf), why)


def _add_station(element: Element, part: Part, ratios: Range, flows: Range) -> None:
    """It is active or shut. Unless the file denies it, it may also be bypassed."""
    bypass = element.attributes.get("internalBypassRequired", "1") not in ("0", "false")
    built_in = bypass and gas.is_symmetric(flows)
    gas.add_compressor(part, part.name, ratios, flows, can_close=True, bypass=built_in)
    if bypass and not built_in and (flows[0] < 0 or ratios[1] < 1):
        gas.add_valve(replace(part, name=f"{part.name}_bypass"), flows)


_KINDS = {
    "pipe": _add_pipe,
    "shortPipe": _add_short_pipe,
    "resistor": _add_resistor,
    "valve": _add_valve,
    "controlValve": _add_control_valve,
    "compressorStation": _add_compressor_station,
}
