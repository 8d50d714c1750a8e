"""The DC grid and the wind farms on it, (20)–(23)."""

import math

import pyomo.core as pyo

from interlink.case import Case
from interlink.model.ledger import Ledger, Row, every, rows_of, rules, variables


def add_wind(block: pyo.Block, case: Case, ledger: Ledger) -> None:
    """(23): wind above a farm's minimum may be curtailed at no cost."""
    block.wind = variables(every(case.wind_farms.index, case.periods))
    for farm in rows_of(case.wind_farms):
        name = farm.Index
        for t, least, most in zip(
            case.periods, case.wind_minimum[name], case.wind_forecast[name], strict=True
        ):
            block.wind[name, t].bounds = least, most
            ledger.power[farm.bus, t].append(block.wind[name, t])
            ledger.report("wind_farm", (name, t), power=block.wind[name, t])


def add_lines(block: pyo.Block, case: Case, ledger: Ledger) -> None:
    """(20)–(22). Angles are in radians × `base_mva`, which keeps them of the size of flows."""
    lines = rows_of(case.lines)
    island = _islands(lines)
    block.line_flow = variables(every(case.lines.index, case.periods), pyo.Reals)
    block.angle = variables(every(island, case.periods), pyo.Reals)
    block.dc_flow = rules()
    for key in every(set(island.values()), case.periods):
        block.angle[key].bounds = 0, 0
    for line in lines:
        shift = case.base_mva * math.radians(line.phase_shift_deg)
        for t in case.periods:
            flow = block.line_flow[line.Index, t]
            flow.bounds = -line.limit_mw, line.limit_mw
            across = block.angle[line.from_bus, t] - block.angle[line.to_bus, t] - shift
            block.dc_flow[line.Index, t] = flow == across / line.reactance_pu
            ledger.power[line.from_bus, t].append(-flow)
            ledger.power[line.to_bus, t].append(flow)
            ledger.report("line", (line.Index, t), flow=flow)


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
