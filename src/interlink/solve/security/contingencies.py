"""The rows that guard a line against one outage in one period, and which of them some flows call for."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.sparse import csr_array

from interlink.case import Case
from interlink.case.components.grid import emergency_limits
from interlink.solve.program import OutageRows, Rows
from interlink.solve.security.factors import Factors


@dataclass(frozen=True)
class _Period:
    """`low` and `high` have a line for each of the things watched. `sides` gives each outage's column."""

    grid: Factors
    low: np.ndarray
    high: np.ndarray
    sides: np.ndarray

    @classmethod
    def of(cls, grid: Factors, reverse: np.ndarray, forward: np.ndarray) -> "_Period":
        """Those of `case`. `flows` has all periods of the first line, then of the next."""
        lost = grid.outages[grid.looped]
        left = np.arange(len(forward))[:, None] != np.append(-1, lost)
        back, forth = np.where(left, reverse[:, None], 0), np.where(left, forward[:, None], 0)
        along, against = grid.watched.maximum(0), (-grid.watched).maximum(0)
        low, high = -(along @ back + against @ forth), along @ forth + against @ back
        return cls(grid, low, high, np.cumsum(grid.looped) * grid.looped)

    def excess(self, flows: np.ndarray, margin: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """What some outage may bring within `margin` of a limit, and by outage how far it passes that."""
        before, change = self.grid.watched @ flows, self.grid.factors * flows[self.grid.outages]
        rise, fall = before + change.max(axis=1, initial=-np.inf), before + change.min(axis=1, initial=np.inf)
        near = np.flatnonzero(
            (rise >= self.high.min(axis=1) - margin) | (fall <= self.low.max(axis=1) + margin)
        )
        after = before[near, None] + change[near]
        return near, np.maximum(after - self.high[near][:, self.sides], self.low[near][:, self.sides] - after)


@dataclass(frozen=True)
class Contingencies:
    """One outcome's outages. `flows` are the columns of its lines' flows, by period and line.

    With `overloads`, which are columns too, a line may pass its emergency limit by that much.
    """

    periods: tuple[_Period, ...]
    flows: np.ndarray
    overloads: np.ndarray | None = None

    @classmethod
    def of(cls, case: Case, flows: np.ndarray) -> "Contingencies":
        """`flows` has all periods of the first line, then of the next."""
        reverse, forward = emergency_limits(case)
        limited = np.isfinite(np.minimum(reverse, forward)).any(axis=0)
        states, which = np.unique(case.values("lines", "in_service") == 1, axis=0, return_inverse=True)
        grids = [Factors(case.lines, in_service, limited) for in_service in states]
        periods = (_Period.of(grids[state], reverse[t], forward[t]) for t, state in enumerate(which))
        return cls(tuple(periods), flows.reshape(len(case.lines), -1).T)

    def placed(self, columns: np.ndarray) -> "Contingencies":
        """Within a larger program, in which this one's columns are `columns`."""
        return replace(self, flows=columns[self.flows])

    def called_for(self, values: np.ndarray, taken: np.ndarray, margin: float, every: bool) -> np.ndarray:
        """Period, watched and outage of the rows that `values` come within `margin` MW of, bar `taken`.

        Unless `every` is set, each line gets only its worst outage in a period, which most often covers all.
        """
        found = [np.zeros((0, 3), int)]
        for t, period in enumerate(self.periods):
            room = np.full(len(period.low), margin)
            if self.overloads is not None:
                room -= abs(period.grid.watched) @ values[self.overloads[t]]
            near, excess = period.excess(values[self.flows[t]], room)
            excess += room[near, None]
            # Outages that leave a line alone all give the same row.
            idle = (period.grid.factors[near] == 0) & ~period.grid.looped
            excess[idle & (idle.cumsum(axis=1) > 1)] = -np.inf
            _, watched, outage = taken[(taken[:, 0] == t) & np.isin(taken[:, 1], near)].T
            excess[near.searchsorted(watched), outage] = -np.inf
            line, outage = np.nonzero(excess > 0)
            if len(line) and not every:
                line = np.unique(line)
                outage = excess[line].argmax(axis=1)
            found.append(np.c_[np.full(len(line), t), near[line], outage])
        return np.concatenate(found)

    def rows(self, keys: np.ndarray) -> Rows:
        """The rows for keys from `called_for`."""
        parts = [self._rows(t, *keys[keys[:, 0] == t, 1:].T) for t in np.unique(keys[:, 0])]
        return sum(parts[1:], parts[0])

    def _rows(self, t: int, watched: np.ndarray, outage: np.ndarray) -> Rows:
        period, grid = self.periods[t], self.periods[t].grid
        lines, entries = grid.watched[watched], (np.arange(len(watched)), grid.outages[outage])
        after = lines + csr_array((grid.factors[watched, outage], entries), shape=lines.shape)
        side = watched, period.sides[outage]
        rows = Rows.of(after, period.low[side], period.high[side])
        rows = replace(rows, index=self.flows[t, rows.index])
        if self.overloads is None:
            return rows
        row, line = lines.nonzero()
        eased, free = (row, self.overloads[t, line]), np.full(len(rows), np.inf)
        under = replace(rows, lower=-free).with_entries(*eased, -np.ones(len(row)))
        return under + replace(rows, upper=free).with_entries(*eased, np.ones(len(row)))


def outage_rows_for(
    outcomes: tuple[Contingencies, ...],
    held: tuple[OutageRows, ...],
    values: np.ndarray,
    margin: float,
    every: bool,
) -> tuple[OutageRows, ...]:
    """The rows that `values` call for in the `outcomes`, besides those `held`.

    `margin` and `every` are as in `Contingencies.called_for`.
    """
    found = []
    for number, outcome in enumerate(outcomes):
        taken = np.concatenate([np.zeros((0, 3), int), *(one.keys for one in held if one.outcome == number)])
        if len(keys := outcome.called_for(values, taken, margin, every)):
            found.append(OutageRows(number, keys, outcome.rows(keys)))
    return tuple(found)
