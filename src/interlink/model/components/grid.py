"""The DC grid and the wind farms on it, (20)–(23)."""

import math

import pyomo.core as pyo

from interlink.case import Case
from interlink.model.ledger import Ledger, Row, every, rows_of, rules, variables


def add(block: pyo.Block, case: Case, ledger: Ledger) -> None:
    _add_wind(case, ledger)
    _add_lines(block, case, ledger)


def _add_wind(case: Case, ledger: Ledger) -> None:
    """(23): wind above a farm's minimum may be curtailed at no cost."""
    available = ledger.by_key("wind_farms", case.wind_forecast.to_numpy(float))
    for key, power in ledger.flow("wind_farms", "power", steady=False).items():
        power.setub(available[key])


def _add_lines(block: pyo.Block, case: Case, ledger: Ledger) -> None:
    """(20)–(22). Angles are in radians × `base_mva`, which keeps them of the size of flows."""
    lines, flows = rows_of(case.lines), ledger.flow("lines", "flow", steady=False)
    island = _islands(lines)
    block.angle, block.dc_flow = variables(every(island, case.periods), pyo.Reals), rules()
    for key in every(set(island.values()), case.periods):
        block.angle[key].bounds = 0, 0
    for line in lines:
        shift = case.base_mva * math.radians(line.phase_shift_deg)
        for t in case.periods:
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
