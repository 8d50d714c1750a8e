"""What the importers of gas networks share. Amounts are in kg, flows in kg/h and pressures in bar, absolute.

A case's compressor is a one-way link whose outlet pressure lies within two ratios of its inlet pressure.
With ratios of 1 it is a connection without loss, and with ratios up to 1 a regulator. One that allows no
flow only ties two pressures together.
"""

import math
from collections.abc import Collection
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from interlink.formats.importers.conversion import Conversion, Part

Range = tuple[float, float]
EQUAL, NO_FLOW, ANY_FLOW = (1.0, 1.0), (0.0, 0.0), (-math.inf, math.inf)
PASCAL_PER_BAR, SECONDS_PER_HOUR, ATMOSPHERE_BAR, ZERO_CELSIUS = 1e5, 3600, 1.01325, 273.15
_GRAVITY = 9.81
_MUCH = 0.05  # of a gauge pressure
# Shares of all fixed flows: what arithmetic leaves over, and what a file's rounding does.
_NOISE, _ROUNDING = 1e-12, 1e-6


def neglect(part: Part, what: str, shift: float, gauge: float) -> None:
    """Name `what` is left out of `part` and may `shift` pressures. Refuse it if that is much of `gauge`."""
    if shift > _MUCH * gauge:
        part.fault(f"a case cannot state {what}, which may shift pressures by {shift:.2g} bar")
    elif shift > 0:
        part.warn(f"a case cannot state {what}; pressures may be off by {shift:.2g} bar")


def neglect_heights(
    conversion: Conversion, heights: Collection[float], pressure: float, sound_speed: float, gauge: float
) -> None:
    """Name the `heights` in `conversion`, or refuse them if they would shift much of the pressure `gauge`.

    The gas that weighs on the lower nodes is at `pressure`, and has this `sound_speed`.
    """
    low, high = min(heights), max(heights)
    shift = pressure * _GRAVITY * (high - low) / sound_speed**2
    nodes = Part(conversion, "node", "heights", "node heights")
    neglect(nodes, f"heights, here from {low:g} to {high:g} m", shift, gauge)


def rough_friction(diameter_over_roughness: Any) -> Any:
    """Nikuradse's friction factor for fully turbulent flow, at this `diameter_over_roughness`."""
    return (2 * np.log10(diameter_over_roughness) + 1.14) ** -2


def drag_weymouth(drag: float, diameter: float, sound_speed: float) -> float:
    """The Weymouth constant of a resistor with this `drag` and `diameter`, for a gas of this `sound_speed`.

    A drop of drag·q²/(2·ρ·A²), with ρ at the mean pressure, is that equation with f·L/D = drag.
    """
    return math.pi * diameter**2 / 4 / (sound_speed * math.sqrt(drag)) * PASCAL_PER_BAR * SECONDS_PER_HOUR


def add_nodes(conversion: Conversion, pressures: dict[str, Range], positions: dict[str, Range]) -> None:
    """Add a node to `conversion` for each range of `pressures`, at its x and y in `positions` if any."""
    for node, (least, most) in pressures.items():
        position = dict(zip("xy", positions.get(node, ()), strict=False))
        conversion.add("gas_nodes", node=node, pressure_min=least, pressure_max=most, **position)


def add_pipe(part: Part, name: str, flows: Range, pressures: dict[str, Range], **constants: float) -> None:
    """Add `part` as the pipe `name` with these `constants`. To limit its `flows`, `pressures` gains a node.

    Gas flows towards the lower pressure, so a compressor without flow can fix a pipe's direction.
    """
    (start, end), (least, most) = part.ends, flows
    if least not in (0, -math.inf) or most not in (0, math.inf):
        end = f"{part.name}_end"
        pressures[end] = pressures[part.ends[1]]
        add_lossless(replace(part, ends=(end, part.ends[1])), flows)
        part.warn("its flow is limited by compressors of ratio 1, behind a node added at its end")
    elif least == 0 or most == 0:
        add = add_compressor if least == 0 else add_reverse
        add(part, f"{part.name}_direction", EQUAL if least == most else (0.0, 1.0), NO_FLOW)
        part.warn("kept one-way by a compressor without flow, which stops the pressure from rising along it")
    part.add("pipes", pipe=name, from_node=start, to_node=end, **constants)


def add_valve(part: Part, flows: Range) -> None:
    """Add `part` as a valve that is shut, or open to these `flows`."""
    if is_symmetric(flows):
        part.add("valves", valve=part.name, from_node=part.ends[0], to_node=part.ends[1], flow_max=flows[1])
    else:
        part.warn("differs by direction; written as compressors of ratio 1 that can shut")
        add_lossless(part, flows, can_close=True)


def add_compressor(row: Part, name: str, ratios: Range, flows: Range, **flags: bool) -> None:
    """Add compressor `name` along `row`, with `ratios` and `flags`, for the `flows` that are not negative."""
    row.add(
        "compressors",
        compressor=name,
        from_node=row.ends[0],
        to_node=row.ends[1],
        ratio_min=ratios[0],
        ratio_max=ratios[1],
        flow_min=max(flows[0], 0),
        flow_max=flows[1],
        **{flag: True for flag, is_set in flags.items() if is_set},
    )


def add_reverse(row: Part, name: str, ratios: Range, flows: Range, **flags: bool) -> None:
    """Add compressor `name` against `row`, with `ratios` and `flags`, for the `flows` not above 0."""
    add_compressor(replace(row, ends=row.ends[::-1]), name, ratios, (-flows[1], -flows[0]), **flags)


def add_lossless(row: Part, flows: Range, can_close: bool = False) -> None:
    """Give `row` equal pressures, unless it `can_close`, and a compressor for each way of its `flows`."""
    if flows[1] > 0 or flows[0] == 0:
        add_compressor(row, row.name, EQUAL, flows, can_close=can_close)
    if flows[0] < 0:
        add_reverse(row, f"{row.name}_reverse", EQUAL, flows, can_close=can_close)


def is_symmetric(flows: Range) -> bool:
    """Whether the range `flows` is as wide in reverse as forwards."""
    return flows[1] > 0 and math.isclose(-flows[0], flows[1])


class Offer(NamedTuple):
    """A range of supply, at a price in the file's units. A negative supply is a withdrawal."""

    row: Part
    name: str
    least: float
    most: float
    price: float = 0.0


def close_balance(offers: list[Offer], demand: float) -> float:
    """Widen the most flexible of `offers` if they miss the `demand` by rounding. Return any greater miss."""
    place = max(range(len(offers)), key=lambda place: offers[place].most - offers[place].least)
    offer, fixed = offers[place], abs(demand) + sum(max(other.least, -other.most, 0) for other in offers)
    short, over = demand - sum(other.most for other in offers), sum(other.least for other in offers) - demand
    if (miss := max(short, over)) > _ROUNDING * fixed:
        return miss
    if miss > _NOISE * fixed:
        offers[place] = offer._replace(least=offer.least - max(over, 0), most=offer.most + max(short, 0))
        offer.row.warn(
            f"its range is widened by {miss:.3g} kg/h, by which the file's rounded receipts and "
            "deliveries miss their balance"
        )
    return 0.0
