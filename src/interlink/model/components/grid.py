"""The DC grid, (20)–(22)."""

import math
from functools import cache
from itertools import compress

import pyomo.core as pyo

from interlink.case import Case
from interlink.model.ledger import Ledger, Row, every, rows_of, rules, variables


def add(block: pyo.Block, case: Case, ledger: Ledger) -> None:
    """Add the DC flow of `case` to `block` and `ledger`. Angles × `base_mva` are of the size of flows."""
    lines, flows = rows_of(case.lines), ledger.flow("lines", "flow", steady=False)
    ledger.lazy_bounds += flows.values()
    buses, in_service = list(_islands(lines)), ledger.values("lines", "in_service")
    block.angle, block.dc_flow = variables(every(buses, case.periods), pyo.Reals), rules()

    @cache
    def references(states: tuple[float, ...]) -> list[str]:
        island = _islands(list(compress(lines, states)))
        return [bus for bus in buses if island.get(bus, bus) == bus]

    for t in case.periods:
        for bus in references(tuple(in_service[line.Index, t] for line in lines)):
            block.angle[bus, t].bounds = 0, 0
    for line in lines:
        shift = case.base_mva * math.radians(line.phase_shift_deg)
        for t in (t for t in case.periods if in_service[line.Index, t]):
            key, across = (line.Index, t), block.angle[line.from_bus, t] - block.angle[line.to_bus, t] - shift
            block.dc_flow[key] = (
                flows[key] == across / line.reactance_pu if line.reactance_pu else across == 0
            )


def _islands(lines: list[Row]) -> dict[str, str]:
    """The reference bus for each bus that has a line."""
    neighbours: dict[str, list[str]] = {}
    for line in lines:
        neighbours.setdefault(line.from_bus, []).append(line.to_bus)
        neighbours.setdefault(line.to_bus, []).append(line.from_bus)
    reference: dict[str, str] = {}
    for root in neighbours:
        waiting = [root]
        while waiting:
            if (bus := waiting.pop()) not in reference:
                reference[bus] = root
                waiting += neighbours[bus]
    return reference
