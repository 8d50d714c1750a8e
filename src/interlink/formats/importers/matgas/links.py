"""Everything that joins two junctions, as pipes, compressors and valves."""

import math

from interlink.formats.importers.gas import (
    EQUAL,
    NO_FLOW,
    Range,
    add_compressor,
    add_lossless,
    add_pipe,
    add_reverse,
    add_valve,
    drag_weymouth,
    is_symmetric,
)
from interlink.formats.importers.matgas.network import MatgasNetwork
from interlink.formats.importers.matgas.tables import MatgasRow

_BOTH_WAYS, _ONE_WAY, _BYPASSED_IN_REVERSE = 0, 1, 2
_ANY_RATIO = 1000.0


def add_links(network: MatgasNetwork) -> None:
    """Add the pipes, compressors and other links of `network`."""
    for kind, add in (
        ("pipe", _add_pipe),
        ("compressor", _add_station),
        ("regulator", _add_regulator),
        ("resistor", _add_resistor),
        ("valve", _add_valve),
    ):
        for row in network.in_service(kind):
            add(network, row)
    for kind, message in (
        ("short_pipe", "written as compressors of ratio 1, one for each direction it allows"),
        ("loss_resistor", "p_loss is left out; written as compressors of ratio 1"),
    ):
        for row in network.in_service(kind):
            row.warn(message)
            add_lossless(row, allowed_flows(network, row))


def _diameter(network: MatgasNetwork, row: MatgasRow) -> float:
    if (diameter := row.value("diameter", 0)) == 0:
        row.fault("diameter is 0; give the inner diameter, or set status to 0")
    return diameter * network.units.diameter


def _add_pipe(network: MatgasNetwork, row: MatgasRow) -> None:
    for end in ("fr_junction", "to_junction"):
        network.limit_pressure(row, end, "p_min", "p_max")
    length, friction = row.value("length", 0) * network.units.length, row.value("friction_factor", 0)
    if length and friction:
        geometry = {"length_m": length, "diameter_m": _diameter(network, row), "friction": friction}
        add_pipe(row, row.id, allowed_flows(network, row), network.pressures, **geometry)
    else:
        row.warn("has no length or no friction; written as compressors of ratio 1")
        add_lossless(row, allowed_flows(network, row))


def _add_resistor(network: MatgasNetwork, row: MatgasRow) -> None:
    if drag := row.value("drag", 0):
        weymouth = drag_weymouth(drag, _diameter(network, row), network.units.sound_speed)
        row.warn(
            "written as a pipe without volume, at the density in the line and not GasModels' standard one"
        )
        add_pipe(row, row.name, allowed_flows(network, row), network.pressures, weymouth=weymouth)
    else:
        row.warn("has no drag; written as compressors of ratio 1")
        add_lossless(row, allowed_flows(network, row))


def _add_valve(network: MatgasNetwork, row: MatgasRow) -> None:
    add_valve(row, allowed_flows(network, row, closable=True))


def _ratios(row: MatgasRow, low: str, high: str) -> Range:
    if row.value(high, unlimited=True) == 0:
        row.fault(f"{high} is 0; give the greatest ratio of outlet to inlet pressure, or set status to 0")
        return EQUAL
    least, most = row.between(low, high, 0)
    return least, min(most, max(least, _ANY_RATIO))


def _add_regulator(network: MatgasNetwork, row: MatgasRow) -> None:
    """It reduces the pressure forwards, lets gas pass backwards at equal pressures, or shuts."""
    ratios = _ratios(row, "reduction_factor_min", "reduction_factor_max")
    flows = allowed_flows(network, row, closable=True)
    bypass = is_symmetric(flows) and ratios[0] <= 1 <= ratios[1]
    row.warn("written as a compressor that can shut, with its reduction factors for ratios")
    if flows[1] > 0 or flows[0] == 0:
        add_compressor(row, row.name, ratios, flows, can_close=True, bypass=bypass)
    if flows[0] < 0 and not bypass:
        add_reverse(row, f"{row.name}_reverse" if flows[1] else row.name, EQUAL, flows, can_close=True)


def _add_station(network: MatgasNetwork, row: MatgasRow) -> None:
    network.limit_pressure(row, "fr_junction", "inlet_p_min", "inlet_p_max")
    network.limit_pressure(row, "to_junction", "outlet_p_min", "outlet_p_max")
    ratios = _ratios(row, "c_ratio_min", "c_ratio_max")
    kind = row.choice("directionality", (_BOTH_WAYS, _ONE_WAY, _BYPASSED_IN_REVERSE))
    flows = allowed_flows(network, row, one_way=kind == _ONE_WAY)
    backwards = EQUAL if kind == _BYPASSED_IN_REVERSE else ratios
    if flows[0] >= 0:
        add_compressor(row, row.id, ratios, flows)
    elif flows[1] <= 0:
        add_reverse(row, row.id, backwards, flows)
    elif backwards == EQUAL and is_symmetric(flows) and ratios[0] <= 1 <= ratios[1]:
        add_compressor(row, row.id, ratios, flows, bypass=True)
    else:
        _add_two_way(row, ratios, backwards, flows)
    if row.value("power_max", unlimited=True) < math.inf:
        row.warn("power_max is left out; only ratio and flow are limited")
    if row.cells.get("operating_cost"):
        row.warn("operating_cost is left out; compression is free")


def _add_two_way(row: MatgasRow, forwards: Range, backwards: Range, flows: Range) -> None:
    """Each direction shuts for the other. A station never shuts whole, so a third part holds its ratio."""
    add_compressor(row, row.id, forwards, flows, can_close=True)
    add_reverse(row, f"{row.id}_reverse", backwards, flows, can_close=True)
    if backwards == EQUAL:
        add_compressor(row, f"{row.id}_ratio", forwards, NO_FLOW, bypass=not forwards[0] <= 1 <= forwards[1])
    else:
        widest = min(max(forwards[1], 1 / forwards[0] if forwards[0] else math.inf), _ANY_RATIO)
        add_compressor(row, f"{row.id}_ratio", (1 / widest, widest), NO_FLOW)
    row.warn("written as a compressor for each direction, and one without flow that limits the ratio")


def allowed_flows(
    network: MatgasNetwork, row: MatgasRow, one_way: bool = False, closable: bool = False
) -> Range:
    """The range of flow in kg/h through a `row` of `network`, which may be `one_way` or `closable`.

    As in GasModels each rule on direction counts, so two may leave only 0.
    """
    least, most = row.flows("flow_min", "flow_max", network.units.flow)
    direction = row.choice("flow_direction", (-1, 0, 1))
    if (
        one_way
        or direction > 0
        or (row.kind != "compressor" and not row.choice("is_bidirectional", (0, 1), 1))
    ):
        least = max(least, 0)
    if direction < 0:
        most = min(most, 0)
    if closable and (least > 0 or most < 0):
        row.warn("a least flow is left out, since it can shut, as in GasModels")
        return min(least, 0), max(most, 0)
    if least > most:
        row.fault("flow_min and flow_max allow no flow in the direction it is held to; correct one")
    elif least == most == 0:
        row.warn("its limits and directions allow no flow")
    return least, most
