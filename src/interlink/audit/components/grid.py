"""Lines: their limits and Kirchhoff's voltage law."""

import heapq
from collections import defaultdict

import numpy as np

from interlink.audit.arrays import column
from interlink.audit.dispatch import SavedComponent
from interlink.audit.tolerances import DEGREES
from interlink.case.system import Case


def audit_lines(lines: SavedComponent) -> None:
    """Check the `lines` of one dispatch, and enter their flows in its ledger."""
    flow, check = lines["flow"], lines.checker("power")
    check.at_most("line_limit", flow, lines.column("limit_mw"), "flow is above its limit")
    check.at_most("line_limit", -flow, lines.column("limit_reverse_mw"), "reverse flow is above its limit")
    in_service = lines.column("in_service") == 1
    if not in_service.all():
        check.equal("line_outage", flow, 0.0, "is out of service, but flow differs from 0", ~in_service)
    _check_voltage_law(lines, in_service)
    lines.ledger.inject("power", lines.labels("from_bus"), -flow)
    lines.ledger.inject("power", lines.labels("to_bus"), flow)


def _check_voltage_law(lines: SavedComponent, in_service: np.ndarray) -> None:
    """The flows on a spanning forest fix every angle. Each other line in service must agree with them."""
    case, flow = lines.case, lines["flow"]
    start, end = (case.buses.index.get_indexer(case.lines[name]) for name in ("from_bus", "to_bus"))
    reactance = lines.column("reactance_pu") / case.base_mva
    drop = (flow * reactance + np.radians(lines.column("phase_shift_deg"))).T

    angle = np.zeros((len(case.buses), len(flow)))
    closes_loop, alike = in_service.copy(), defaultdict(list)
    for period, states in enumerate(in_service):
        alike[states.tobytes()].append(period)
    for periods in map(np.array, alike.values()):
        for line, bus in spanning_forest(case, start.tolist(), end.tolist(), in_service[periods[0]]):
            known, sign = (start[line], -1) if bus == end[line] else (end[line], 1)
            angle[bus, periods] = angle[known, periods] + sign * drop[line, periods]
            closes_loop[periods, line] = False

    miss, rigid = (angle[start] - angle[end] - drop).T, reactance == 0
    message = "flow differs from what the other lines of its loop imply"
    lines.checker("power").equal("voltage_law", miss / reactance, 0.0, message, closes_loop & ~rigid)
    message = "the phase shifts round its loop, which has no reactance, miss 0"
    lines.checker(DEGREES).equal("voltage_law", np.degrees(miss), 0.0, message, closes_loop & rigid)


def spanning_forest(
    case: Case, start: list[int], end: list[int], in_service: np.ndarray
) -> list[tuple[int, int]]:
    """Lines of `case` that are `in_service`, each with the bus that it reaches first (Prim's algorithm).

    `start` and `end` number each line's buses. Low reactances go first. A line that closes a loop then has
    the loop's highest, so that rounding errors in the other flows are not magnified.
    """
    weight = np.abs(column(case.lines, "reactance_pu")).tolist()
    neighbours: list[list[tuple[float, int, int]]] = [[] for _ in range(len(case.buses))]
    for line in np.flatnonzero(in_service).tolist():
        a, b = start[line], end[line]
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


AUDITED = {"line": audit_lines}
