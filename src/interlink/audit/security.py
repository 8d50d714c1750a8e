"""N-1: the DC flow of the scheduled injections, solved again without each line."""

from collections import defaultdict
from collections.abc import Iterator

import networkx as nx
import numpy as np
from scipy.sparse import csc_array
from scipy.sparse.linalg import splu

from interlink.audit.components.grid import spanning_forest
from interlink.audit.dispatch import SavedComponent, SavedDispatch
from interlink.audit.summary import Figures
from interlink.case.components.grid import emergency_limits


def check_security(dispatches: list[SavedDispatch], figures: Figures) -> None:
    """Check every outage in each of `dispatches`, and that `figures` lists just those that are skipped."""
    skipped: set[str] = set()
    for dispatch in (dispatch for dispatch in dispatches if len(dispatch.case.lines)):
        skipped |= _Outages(SavedComponent(dispatch, "line")).check()
    figures.findings.ran("skipped_outages")
    stated = figures.summary.get("skipped_outages")
    if not isinstance(stated, list) or sorted(map(str, stated)) != sorted(skipped):
        message = (
            f"is not the list of lines whose loss splits the grid: {', '.join(sorted(skipped)) or 'none'}"
        )
        figures.fail("skipped_outages", "skipped_outages", message)


class _Outages:
    """Arrays are period × line, or period × bus."""

    def __init__(self, lines: SavedComponent) -> None:
        self.lines, self.case = lines, lines.case
        buses, frame = lines.case.buses.index, lines.frame
        self.start, self.end = (buses.get_indexer(frame[side]) for side in ("from_bus", "to_bus"))
        self.reactance = frame["reactance_pu"].to_numpy(float)
        self.shift = self.case.base_mva * np.radians(frame["phase_shift_deg"].to_numpy(float))
        self.reverse, self.forward = emergency_limits(self.case)
        self.injection = np.zeros((len(self.case.periods), len(buses)))
        np.add.at(self.injection.T, self.start, lines["flow"].T)
        np.add.at(self.injection.T, self.end, -lines["flow"].T)

    def check(self) -> set[str]:
        """Report each overload under its worst outage. Return the lines whose loss splits the grid."""
        names, skipped = self.lines.frame.index, set()
        worst, culprit = np.full(self.forward.shape, -np.inf), np.full(self.forward.shape, -1)
        for periods, in_service in self._topologies():
            whole = len(self._forest(in_service))
            for lost in np.flatnonzero(in_service & self.lines.frame["contingency"].to_numpy()):
                left = in_service & (np.arange(len(names)) != lost)
                if len(forest := self._forest(left)) < whole:
                    skipped.add(names[lost])
                    continue
                excess = self._excess(periods, left, forest)
                culprit[periods] = np.where(excess > worst[periods], lost, culprit[periods])
                worst[periods] = np.fmax(worst[periods], excess)
        check = self.lines.checker("power")
        check.findings.ran("emergency_limit")
        for lost in np.unique(culprit[worst > check.tolerance.size]):
            message = f"after the loss of line {names[lost]}, flow is above its emergency limit"
            check.at_most("emergency_limit", worst, 0.0, message, culprit == lost)
        return skipped

    def _topologies(self) -> Iterator[tuple[np.ndarray, np.ndarray]]:
        states, which = np.unique(self.lines.column("in_service") == 1, axis=0, return_inverse=True)
        return ((np.flatnonzero(which == number), state) for number, state in enumerate(states))

    def _forest(self, in_service: np.ndarray) -> np.ndarray:
        forest = spanning_forest(self.case, self.start.tolist(), self.end.tolist(), in_service)
        return np.array(forest, int).reshape(-1, 2)

    def _excess(self, periods: np.ndarray, left: np.ndarray, forest: np.ndarray) -> np.ndarray:
        """By how much each line passes its limit, if only the lines `left` carry the injections."""
        rigid = left & (self.reactance == 0)
        spare = rigid & ~np.isin(np.arange(len(left)), forest[:, 0])  # each closes a loop without reactance
        flow = np.zeros((len(periods), len(left)))
        try:
            flow[:, left & ~spare] = self._dc_flow(periods, np.flatnonzero(left & ~spare), forest[:, 1])
        except RuntimeError:  # the reactances of a loop cancel, so nothing bounds its flow
            return np.where(left, np.inf, flow)
        excess = np.maximum(flow - self.forward[periods], -flow - self.reverse[periods])
        for row in np.flatnonzero((excess[:, rigid] > 0).any(axis=1)) if spare.any() else ():
            excess[row, rigid] = self._shared_out(periods[row], np.flatnonzero(rigid), flow[row])
        return np.where(left, excess, -np.inf)

    def _dc_flow(self, periods: np.ndarray, lines: np.ndarray, buses: np.ndarray) -> np.ndarray:
        """Kirchhoff's two laws in the flows of `lines` and the angles of `buses`. Other angles are 0."""
        count, place = len(lines), np.full(self.injection.shape[1], -1)
        place[buses] = count + np.arange(len(buses))
        own, ends = np.arange(count), place[np.concatenate([self.start[lines], self.end[lines]])]
        free = ends >= 0
        line, sign, bus = np.tile(own, 2)[free], np.repeat([1.0, -1.0], count)[free], ends[free]
        entries = np.r_[-self.reactance[lines], sign, sign], (np.r_[own, line, bus], np.r_[own, bus, line])
        given = np.c_[np.tile(self.shift[lines], (len(periods), 1)), self.injection[periods][:, buses]]
        return splu(csc_array(entries)).solve(given.T)[:count].T

    def _shared_out(self, period: int, lines: np.ndarray, flow: np.ndarray) -> np.ndarray:
        """The excess that is left once lines without reactance have passed on all that others can take."""
        forward, reverse = self.forward[period, lines], self.reverse[period, lines]
        kept = np.clip(flow[lines], -reverse, forward)
        overflow, spare = flow[lines] - kept, np.c_[forward - kept, reverse + kept]
        room: dict[tuple[object, object], float] = defaultdict(float)
        for line, over, (forth, back) in zip(lines, overflow, spare, strict=True):
            a, b = self.start[line], self.end[line]
            room[a, b] += forth
            room[b, a] += back
            room["source", a if over > 0 else b] += abs(over)
            room[b if over > 0 else a, "sink"] += abs(over)
        graph = nx.DiGraph([(*ends, {"capacity": size}) for ends, size in room.items()])
        over = np.abs(overflow)
        stuck = over.sum() - nx.maximum_flow_value(graph, "source", "sink", flow_func=nx.flow.edmonds_karp)
        return np.where(over == over.max(), stuck, 0.0)
