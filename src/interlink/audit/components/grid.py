"""Kirchhoff's two laws, line limits and wind."""

import heapq

import numpy as np

from interlink.audit.arrays import column, total_at
from interlink.audit.dispatch import SavedDispatch
from interlink.case.system import Case


def check_grid(dispatch: SavedDispatch) -> None:
    _check_balance(dispatch)
    dispatch.check_shedding("bus", "power")
    limit, flow = column(dispatch.case.lines, "limit_mw"), dispatch["line", "flow"]
    dispatch.checker("line").at_most("line_limit", np.abs(flow), limit, "flow is above its limit")
    _check_voltage_law(dispatch)


def check_wind(dispatch: SavedDispatch, available: np.ndarray) -> None:
    power, check = dispatch["wind_farm", "power"], dispatch.checker("wind_farm")
    minimum = dispatch.case.wind_minimum.to_numpy(float)
    check.at_least("wind_limits", power, minimum, "power is below its minimum")
    check.at_most("wind_limits", power, available, "power is above the wind available")
    message = "curtailed differs from the wind left unused"
    check.equal("curtailment", dispatch["wind_farm", "curtailed"], available - power, message)


def _check_balance(dispatch: SavedDispatch) -> None:
    case, buses, flow = dispatch.case, dispatch.case.buses.index, dispatch["line", "flow"]
    supply = (
        total_at(buses, case.units["bus"], dispatch["unit", "power"])
        + total_at(buses, case.wind_farms["bus"], dispatch["wind_farm", "power"])
        + total_at(buses, case.hydrogen_stores["bus"], dispatch["hydrogen_store", "discharge"])
        + total_at(buses, case.lines["to_bus"], flow)
        + dispatch["bus", "shed"]
    )
    use = (
        case.power_demand.to_numpy(float)
        + total_at(buses, case.hydrogen_stores["bus"], dispatch["hydrogen_store", "charge"])
        + total_at(buses, case.lines["from_bus"], flow)
    )
    dispatch.checker("bus").balance("power_balance", supply, use)


def _check_voltage_law(dispatch: SavedDispatch) -> None:
    """The flows on a spanning forest fix every angle. Each other line closes a loop, and must agree."""
    case, flow = dispatch.case, dispatch["line", "flow"]
    start, end = (case.buses.index.get_indexer(case.lines[name]) for name in ("from_bus", "to_bus"))
    susceptance = case.base_mva / column(case.lines, "reactance_pu")
    shift = np.radians(column(case.lines, "phase_shift_deg"))
    drop = (flow / susceptance + shift).T

    angle = np.zeros((len(case.buses), len(flow)))
    closes_loop = np.ones(len(case.lines), bool)
    for line, bus in _spanning_forest(case, start.tolist(), end.tolist()):
        angle[bus] = angle[start[line]] - drop[line] if bus == end[line] else angle[end[line]] + drop[line]
        closes_loop[line] = False

    implied = susceptance * ((angle[start] - angle[end]).T - shift)
    message = "flow differs from what the other lines of its loop imply"
    dispatch.checker("line").equal("voltage_law", flow, implied, message, closes_loop)


def _spanning_forest(case: Case, start: list[int], end: list[int]) -> list[tuple[int, int]]:
    """Lines, each with the bus that it reaches first, from the roots outwards (Prim's algorithm).

    Low reactances go first. A line that closes a loop then has the loop's highest, so that rounding
    errors in the other flows are not magnified.
    """
    weight = np.abs(column(case.lines, "reactance_pu")).tolist()
    neighbours: list[list[tuple[float, int, int]]] = [[] for _ in range(len(case.buses))]
    for line, (a, b) in enumerate(zip(start, end, strict=True)):
        neighbours[a].append((weight[line], line, b))
        neighbours[b].append((weight[line], line, a))

    forest, reached = [], [False] * len(neighbours)
    for root in range(len(neighbours)):
        frontier = [(0.0, -1, root)]
        while frontier:
            _, line, bus = heapq.heappop(frontier)
            if reached[bus]:
                continue
            reached[bus] = True
            if bus != root:
                forest.append((line, bus))
            for edge in neighbours[bus]:
                heapq.heappush(frontier, edge)
    return forest
