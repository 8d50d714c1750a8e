"""Which way gas may pass a matgas link, and the compressors that stand for such a link in a case.

A case's compressor is a one-way link whose outlet pressure lies within two ratios of its inlet pressure.
With ratios of 1 it is a connection without loss, and with ratios up to 1 a regulator. One that allows no
flow only ties two pressures together.
"""

import math

from interlink.formats.importers.matgas.network import MatgasNetwork
from interlink.formats.importers.matgas.tables import Row

Range = tuple[float, float]
EQUAL, NO_FLOW = (1.0, 1.0), (0.0, 0.0)


def allowed_flows(network: MatgasNetwork, row: Row, one_way: bool = False, closable: bool = False) -> Range:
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


def add_compressor(row: Row, name: str, ratios: Range, flows: Range, **flags: bool) -> None:
    """Add compressor `name` along `row`, with `ratios` and `flags`, for the `flows` that are not negative."""
    _add(row, name, row.ends, ratios, flows, flags)


def add_reverse(row: Row, name: str, ratios: Range, flows: Range, **flags: bool) -> None:
    """Add compressor `name` against `row`, with `ratios` and `flags`, for the `flows` not above 0."""
    _add(row, name, row.ends[::-1], ratios, (-flows[1], -flows[0]), flags)


def _add(
    row: Row, name: str, ends: tuple[str, ...], ratios: Range, flows: Range, flags: dict[str, bool]
) -> None:
    row.add(
        "compressors",
        compressor=name,
        from_node=ends[0],
        to_node=ends[1],
        ratio_min=ratios[0],
        ratio_max=ratios[1],
        flow_min=max(flows[0], 0),
        flow_max=flows[1],
        **{flag: True for flag, is_set in flags.items() if is_set},
    )


def add_lossless(row: Row, flows: Range, can_close: bool = False) -> None:
    """Give `row` equal pressures, unless it `can_close`, and a compressor for each way of its `flows`."""
    if flows[1] > 0 or flows[0] == 0:
        add_compressor(row, row.name, EQUAL, flows, can_close=can_close)
    if flows[0] < 0:
        add_reverse(row, f"{row.name}_reverse", EQUAL, flows, can_close=can_close)


def is_symmetric(flows: Range) -> bool:
    """Whether the range `flows` is as wide in reverse as forwards."""
    return flows[1] > 0 and math.isclose(-flows[0], flows[1])
