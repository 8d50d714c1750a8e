"""Everything that joins two junctions, as pipes and compressors.

A case's compressor is a one-way link whose outlet pressure lies within two ratios of its inlet pressure.
With ratios of 1 it is a connection without loss, and with ratios up to 1 a regulator.
"""

import math

from interlink.formats.importers.matgas.network import Network
from interlink.formats.importers.matgas.tables import Row
from interlink.formats.importers.matgas.units import PASCAL_PER_BAR, SECONDS_PER_HOUR

_Range = tuple[float, float]
_EQUAL, _ANY_FLOW = (1.0, 1.0), (0.0, math.inf)
_ONE_WAY, _BYPASSED_IN_REVERSE = 1, 2


def add_links(network: Network) -> None:
    for kind, add in (
        ("pipe", _add_pipe),
        ("compressor", _add_compressor),
        ("regulator", _add_regulator),
        ("resistor", _add_resistor),
    ):
        for row in network.in_service(kind):
            add(network, row)
    for kind, message in (
        ("short_pipe", "written as compressors of ratio 1, one for each direction it allows"),
        ("valve", "held open, as compressors of ratio 1; delete those to close it"),
        ("loss_resistor", "p_loss is left out; written as compressors of ratio 1"),
    ):
        for row in network.in_service(kind):
            row.warn(message)
            _add_lossless(row)


def _direction(row: Row) -> int:
    """1 or −1 if gas may only flow with or against the link, else 0."""
    return row.choice("flow_direction", (-1, 0, 1)) or 1 - row.choice("is_bidirectional", (0, 1), 1)


def _add_one_way(row: Row, name: str, direction: int, ratios: _Range, flows: _Range) -> None:
    start, end = (row.label("fr_junction"), row.label("to_junction"))[::direction]
    row.conversion.add(
        "compressors",
        compressor=name,
        from_node=start,
        to_node=end,
        ratio_min=ratios[0],
        ratio_max=ratios[1],
        flow_min=flows[0],
        flow_max=flows[1],
    )


def _add_lossless(row: Row) -> None:
    if _direction(row) >= 0:
        _add_one_way(row, row.name, 1, _EQUAL, _ANY_FLOW)
    if _direction(row) <= 0:
        _add_one_way(row, f"{row.name}_reverse", -1, _EQUAL, _ANY_FLOW)


def _add_with_friction(row: Row, name: str, **constants: float) -> None:
    """Gas flows towards the lower pressure, so a compressor without flow can fix a pipe's direction."""
    ends = {"from_node": row.label("fr_junction"), "to_node": row.label("to_junction")}
    row.conversion.add("pipes", pipe=name, **ends, **constants)
    if direction := _direction(row):
        _add_one_way(row, f"{row.name}_direction", direction, (0.0, 1.0), (0.0, 0.0))
        row.warn("kept one-way by a compressor without flow, which stops the pressure from rising along it")


def _diameter(network: Network, row: Row) -> float:
    if (diameter := row.value("diameter", 0)) == 0:
        row.fault("diameter is 0; give the inner diameter, or set status to 0")
    return diameter * network.units.diameter


def _add_pipe(network: Network, row: Row) -> None:
    for end in ("fr_junction", "to_junction"):
        network.limit_pressure(row, end, "p_min", "p_max")
    length, friction = row.value("length", 0) * network.units.length, row.value("friction_factor", 0)
    if length and friction:
        _add_with_friction(
            row, row.id, length_m=length, diameter_m=_diameter(network, row), friction=friction
        )
    else:
        row.warn("has no length or no friction; written as compressors of ratio 1")
        _add_lossless(row)


def _add_resistor(network: Network, row: Row) -> None:
    """A drop of drag·q²/(2·ρ·A²), with ρ at the mean pressure, is the Weymouth equation with f·L/D = drag."""
    if drag := row.value("drag", 0):
        area = math.pi * _diameter(network, row) ** 2 / 4
        weymouth = area / (network.units.sound_speed * math.sqrt(drag)) * PASCAL_PER_BAR * SECONDS_PER_HOUR
        row.warn(
            "written as a pipe without volume, at the density in the line and not GasModels' standard one"
        )
        _add_with_friction(row, row.name, weymouth=weymouth)
    else:
        row.warn("has no drag; written as compressors of ratio 1")
        _add_lossless(row)


def _flows(network: Network, row: Row, reversible: bool = True) -> tuple[int, _Range]:
    """The one direction that a compressor or regulator gets, and its flow limits that way."""
    least, most = (limit * network.units.flow for limit in row.between("flow_min", "flow_max"))
    if not reversible or _direction(row) > 0:
        least = max(least, 0)
    if _direction(row) < 0:
        most = min(most, 0)
    if least > most:
        row.fault("flow_min and flow_max allow no flow in the direction it is held to; correct one")
    if least < 0 and most <= 0:
        return -1, (-most, -least)
    if least < 0:
        row.warn("reverse flow is left out, which may raise the cost or leave no solution")
    return 1, (max(least, 0), most)


def _ratios(row: Row, low: str, high: str) -> _Range:
    if row.value(high) == 0:
        row.fault(f"{high} is 0; give the greatest ratio of outlet to inlet pressure, or set status to 0")
    return row.between(low, high, 0)


def _add_compressor(network: Network, row: Row) -> None:
    network.limit_pressure(row, "fr_junction", "inlet_p_min", "inlet_p_max")
    network.limit_pressure(row, "to_junction", "outlet_p_min", "outlet_p_max")
    ratios = _ratios(row, "c_ratio_min", "c_ratio_max")
    kind = row.choice("directionality", (0, _ONE_WAY, _BYPASSED_IN_REVERSE))
    direction, flows = _flows(network, row, reversible=kind != _ONE_WAY)
    _add_one_way(
        row, row.id, direction, _EQUAL if direction < 0 and kind == _BYPASSED_IN_REVERSE else ratios, flows
    )
    if row.value("power_max", unlimited=True) < math.inf:
        row.warn("power_max is left out; only ratio and flow are limited")
    if row.cells.get("operating_cost"):
        row.warn("operating_cost is left out; compression is free")


def _add_regulator(network: Network, row: Row) -> None:
    ratios = _ratios(row, "reduction_factor_min", "reduction_factor_max")
    direction, flows = _flows(network, row)
    row.warn("held open, as a compressor with its reduction factors for ratios; delete that to close it")
    _add_one_way(row, row.name, direction, _EQUAL if direction < 0 and ratios[1] != 1 else ratios, flows)
