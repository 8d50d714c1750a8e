"""The pipes cut into segments, and the equations of one implicit step.

Along a pipe, with x from 0 to 1:  linepack · ∂p/∂t = −∂q/∂x  and  q·|q| = −weymouth² · ∂p²/∂x.
Pressures sit at points, each of which holds half the gas of the segments that meet there, and flows sit on
segments. A tie adds one unknown: what it carries beyond its scheduled flow.
"""

from typing import NamedTuple

import numpy as np
from scipy.sparse import coo_array, csc_array
from scipy.sparse.csgraph import connected_components
from scipy.sparse.linalg import SuperLU, splu

from interlink.audit.replay.day import Day
from interlink.errors import InterlinkError

_CREEP = 1e-4  # of the flow that would use up all pressure. Below it friction is linear, so rest is regular.
_GIVE = 1e-11  # a tie's slight resistance, which shares a change of flow among parallel ties
_PRECISION = 1e-7
_ITERATIONS = 200
_SLOWEST = 8.0  # bounds the segments of a pipe that takes days to respond


class State(NamedTuple):
    pressure: np.ndarray
    flow: np.ndarray


def segments_for(day: Day, steps: int) -> np.ndarray:
    """Enough for each pipe of `day` to follow the shortest of a period's `steps`, and its profile's bend."""
    start, end = (day.pressure[:, side] for side in day.pipes)
    mean = np.maximum((start + end) / 2, 0.01 * day.top)
    flow = np.maximum(np.abs(day.inflow), np.abs(day.outflow))
    response_hours = day.linepack * flow / (day.weymouth**2 * mean)
    need = (np.sqrt(response_hours / day.step_hours) + np.abs(start - end) / mean).max(axis=0)
    return np.where(day.linepack > 0, np.ceil(steps * np.clip(need, 1e-3, _SLOWEST)), 1).astype(int)


class Mesh:
    """The first points are the case's nodes. Segment i runs from point `tail[i]` to point `head[i]`."""

    def __init__(self, day: Day, segments: np.ndarray) -> None:
        self.day, self.nodes = day, len(day.held)
        self.pipe = pipe = np.repeat(np.arange(len(segments)), segments)
        place = np.arange(len(pipe)) - np.repeat(np.cumsum(segments) - segments, segments)
        inner = self.nodes + np.arange(len(pipe)) - pipe
        self.tail = np.where(place == 0, day.pipes[0, pipe], inner - 1)
        self.head = np.where(place == segments[pipe] - 1, day.pipes[1, pipe], inner)
        self.along = np.array([place, place + 1]) / segments[pipe]
        self.points = self.nodes + len(pipe) - len(segments)
        self.size = self.points + day.ties.shape[1]
        self.linepack = (day.linepack / segments)[pipe]
        self.capacity = self._gather(self.linepack / 2, self.linepack / 2)
        self.sudden = self.capacity[: self.nodes] == 0  # nodes that hold no gas, whose pressure can jump
        self._resistance = 1 / (day.weymouth**2 * segments)[pipe]
        self._creep = (_CREEP * day.weymouth * day.top)[pipe] ** 2
        self._give = _GIVE * day.step_hours / day.linepack.sum()
        self._lay_out()

    def start(self) -> State:
        """Each pipe has the profile of a steady flow between the end pressures that it starts with."""
        day = self.day
        first, last = _starting_ends(day)
        profile = np.sqrt(first[self.pipe] ** 2 * (1 - self.along) + last[self.pipe] ** 2 * self.along)
        if day.by_stock:
            mean = np.bincount(self.pipe, profile.mean(axis=0)) / np.bincount(self.pipe)
            profile *= np.divide(first + last, 2 * mean, out=np.ones_like(mean), where=mean > 0)[self.pipe]
        period = -1 if day.periodic else 0
        pressure = np.pad(day.pressure[period], (0, self.points - self.nodes))
        gas = self._gather(*(profile * self.linepack / 2))
        np.divide(gas, self.capacity, out=pressure, where=self.capacity > 0)
        return State(pressure, day.flow[period, self.pipe])

    def step(
        self, period: int, base: np.ndarray, hours: float, guess: State, outlets: np.ndarray
    ) -> tuple[State, np.ndarray, SuperLU]:
        """Newton's method from `guess` on: capacity · (pressure − `base`) / `hours` = each point's inflow.

        `outlets` has the pressure for each tie that `sets` one in this `period`. It also returns what the
        ties carry beyond their schedule, and the factors of the last matrix.
        """
        day, (pressure, flow) = self.day, guess
        storage, held = self.capacity / hours, self.held[period]
        miss, conductance = self._friction(pressure, flow)
        for _ in range(_ITERATIONS):
            flow = flow + conductance * miss
            wanted = storage * (base - pressure) + self._gather(-flow, flow)
            wanted[: self.nodes] += day.injection[period]
            wanted[held] = day.pressure[period, held] - pressure[held]
            aim = np.where(self.sets[period], outlets, day.ratio[period] * pressure[day.ties[0]])
            factors = splu(self._fill(period, storage, pressure, conductance))
            answer = factors.solve(np.concatenate([wanted, (aim - pressure[day.ties[1]]) * self.on[period]]))
            change = answer[: self.points]
            share = min(1.0, 0.3 * max(day.top, np.abs(pressure).max()) / (np.abs(change).max() + 1e-300))
            squared = 2 * share * self._level(pressure) * change
            flow = flow + conductance * (squared[self.tail] - squared[self.head])
            pressure = pressure + share * change
            miss, conductance = self._friction(pressure, flow)
            if share == 1 and np.abs(miss).max() <= _PRECISION * day.top**2:
                return State(pressure, flow), answer[self.points :], factors
        raise InterlinkError(f"The simulation of the gas flow did not converge in period {period + 1}.")

    def jacobian(self, period: int, hours: float, state: State) -> csc_array:
        """The derivative of a step of `hours` in `period` at `state`: points, then ties. Soon overwritten."""
        return self._fill(period, self.capacity / hours, state.pressure, self._friction(*state)[1])

    def _friction(self, pressure: np.ndarray, flow: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The drop in squared pressure that the flow does not explain, and the flow that a unit of it adds.

        The square keeps its sign, so that pipes which run empty show as negative pressures.
        """
        squared, speed = pressure * np.abs(pressure), np.sqrt(flow * flow + self._creep)
        miss = squared[self.tail] - squared[self.head] - self._resistance * flow * speed
        return miss, 1 / (self._resistance * (speed + flow * flow / speed))

    def _level(self, pressure: np.ndarray) -> np.ndarray:
        return np.maximum(np.abs(pressure), 1e-4 * self.day.top)

    def _gather(self, at_tail: np.ndarray, at_head: np.ndarray) -> np.ndarray:
        return np.bincount(self.tail, at_tail, self.points) + np.bincount(self.head, at_head, self.points)

    def _lay_out(self) -> None:
        """Fix the matrix's pattern, and the entries that only change from period to period."""
        day, tail, head, every = self.day, self.tail, self.head, np.arange(self.points)
        (inlet, outlet), tie = day.ties, np.arange(self.points, self.size)
        rows = np.concatenate([every, tail, head, head, tail, inlet, outlet, tie, tie, tie])
        columns = np.concatenate([every, tail, tail, head, head, tie, tie, inlet, outlet, tie])
        cells, self._cell = np.unique(columns * self.size + rows, return_inverse=True)
        row, column = cells % self.size, cells // self.size
        self._matrix = csc_array((np.ones(len(cells)), (row, column)), shape=(self.size, self.size))
        rigid = day.joined & ~day.holding
        modes = [tuple(row) for row in np.hstack([rigid, day.holding])]
        roles = {mode: self._roles(*np.array(mode, bool).reshape(2, -1)) for mode in set(modes)}
        self.sets = np.array([roles[mode][0] for mode in modes])
        self.held = [roles[mode][1] for mode in modes]
        self.on = on = (rigid | self.sets).astype(float)
        self._tie_entries = np.hstack([on, -on, -day.ratio * rigid, on, np.where(on, self._give, 1.0)])
        self._held_cells = [np.flatnonzero(np.isin(row, held)) for held in self.held]
        self._diagonal = (row == column).astype(float)

    def _roles(self, rigid: np.ndarray, holding: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The holding ties that set a pressure, and the nodes that stay at their scheduled one.

        Nodes that rigid ties join have one pressure to set. Further ties to them carry their scheduled flow.
        A part that stores no gas has no pressure of its own, so unless that is set, one of its nodes stays.
        """
        day, sets = self.day, np.zeros(len(holding), bool)
        group, part = self._parts(day.ties[:, rigid]), self._parts(np.hstack([day.pipes, day.ties[:, rigid]]))
        empty, taken = np.bincount(part, self.capacity[: self.nodes]) == 0, set(group[day.held])
        for tie in np.flatnonzero(holding):
            inlet, outlet = day.ties[:, tie]
            circles = group[inlet] == group[outlet] or (part[inlet] == part[outlet] and empty[part[inlet]])
            if not circles and group[outlet] not in taken:
                sets[tie] = True
                taken.add(group[outlet])
        empty[part[day.held]] = empty[part[day.ties[1, sets]]] = False
        return sets, np.union1d(np.flatnonzero(day.held), np.unique(part, return_index=True)[1][empty])

    def _parts(self, links: np.ndarray) -> np.ndarray:
        graph = coo_array((np.ones(links.shape[1]), tuple(links)), shape=(self.nodes, self.nodes))
        return connected_components(graph, directed=False)[1]

    def _fill(
        self, period: int, storage: np.ndarray, pressure: np.ndarray, conductance: np.ndarray
    ) -> csc_array:
        level = 2 * self._level(pressure)
        back, front = conductance * level[self.tail], conductance * level[self.head]
        entries = np.concatenate([storage, back, -back, front, -front, self._tie_entries[period]])
        self._matrix.data = np.bincount(self._cell, entries)
        held = self._held_cells[period]
        self._matrix.data[held] = self._diagonal[held]
        return self._matrix


def _starting_ends(day: Day) -> np.ndarray:
    """Each pipe's two end pressures as the day begins.

    An initial stock only gives their mean. The drop is then that of the first period, as far as the limits
    at both ends leave room for it.
    """
    ends, low, high = day.pressure[-1][day.pipes], day.low[day.pipes], day.high[day.pipes]
    given = ~np.isnan(day.initial) & (day.linepack > 0)
    mean = np.divide(day.initial, day.linepack, out=np.zeros(len(given)), where=given)
    half = -np.diff(day.pressure[0][day.pipes], axis=0)[0] / 2
    half = np.clip(half, np.maximum(low[0] - mean, mean - high[1]), np.minimum(high[0] - mean, mean - low[1]))
    half = np.clip(half, -mean, mean)
    return np.where(given, [mean + half, mean - half], ends)
