"""The slope of an LP's cost in one row's limit alone, also where the cost has a kink.

A dual is that slope if the basis stays feasible when the limit moves, which only a basic variable at one of
its bounds can prevent. The rows that move such a variable are found from the basis inverse, and only they
get pivots. That is done in HiGHS whichever solver found the optimum, since gurobipy shows no basis inverse.
"""

from dataclasses import dataclass, replace

import numpy as np

from interlink.solve.backends.highs import HighsSession
from interlink.solve.backends.session import Basis, Options, Solution
from interlink.solve.lazy import broken, switched
from interlink.solve.program import Program
from interlink.solve.tolerances import SLIGHT, ZERO

_WORK = 6e7  # rows times solves with the basis: a few seconds, but the same on every machine
_RUN = 30  # such solves that take as long as one start of the simplex
_LEVER = 1e3  # the most by which a store or link is taken to move for one unit of demand


@dataclass(frozen=True)
class Optimum:
    """An LP at a vertex. `stilled` marks the exclusive pairs of which both columns had to be held at 0."""

    program: Program
    values: np.ndarray
    duals: np.ndarray
    basis: Basis | None
    stilled: np.ndarray

    @property
    def reduced_costs(self) -> np.ndarray:
        return self.program.cost - self.program.rows.charges(self.duals, self.program.size)

    def tied(self) -> np.ndarray:
        """A mask of the columns that may differ in an answer of the same cost. All others cannot."""
        program, rows = self.program, self.program.rows
        free = np.concatenate([program.lower < program.upper, rows.lower < rows.upper])
        free &= np.abs(np.concatenate([self.reduced_costs, self.duals])) <= ZERO
        if self.basis is not None:  # a basic variable only moves if a free nonbasic one takes it along
            session = HighsSession(program, Options())
            session.start_from(self.basis)
            if len(basic := session.basic()):
                step = _weights(len(free)) * free
                step[basic] = 0
                free[basic] &= session.basis_solve(rows.times(step) - step[program.size :]) != 0
        return free[: program.size]


class Slopes:
    """Works on the LP of small moves from an optimum, in which only the limits that it touches are left."""

    def __init__(self, optimum: Optimum) -> None:
        self.optimum, self.moves = optimum, _small_moves(optimum)
        moves, rows = self.moves, self.moves.rows
        self.work = _WORK / max(len(rows), 1)
        self.no_fall = np.concatenate([moves.lower, rows.lower]) == 0
        self.no_rise = np.concatenate([moves.upper, rows.upper]) == 0
        self.session = HighsSession(moves, Options())
        self.duals: np.ndarray | None = optimum.duals
        if optimum.basis is None:
            self.duals = self.session.run().duals
        else:
            self.session.start_from(optimum.basis)

    def of(self, rows: np.ndarray, sign: float) -> np.ndarray:
        """The cost of moving each of the equations `rows` alone by `sign`, which is 1 or -1.

        It is infinite where the move is impossible, and NaN where the budget of work did not reach.
        """
        slopes = np.full(len(self.moves.rows), np.inf)
        rows_left = rows[self._can_move(sign)[rows]]
        slopes[rows_left] = np.nan
        batches = [self._read_off(rows_left, sign, slopes)]
        while batches and self.work > 0:
            batch = batches.pop()
            if len(batch) == 1:
                slopes[batch] = self._alone(batch, sign)
            elif len(batch):
                if not self.optimum.stilled.any():  # one joint move settles the kinks that lie apart
                    self._move(batch, sign)
                    batch = self._read_off(batch, sign, slopes)
                batches += np.array_split(batch, 2)
        return slopes[rows]

    def _can_move(self, sign: float) -> np.ndarray:
        """Which rows have a column that is free to go the way that is needed."""
        rows = self.moves.rows
        free = np.where(sign * rows.value > 0, ~self.no_rise[rows.index], ~self.no_fall[rows.index])
        return np.bincount(rows.owners(), free | np.isin(rows.index, self.moves.exclusive), len(rows)) > 0

    def _read_off(self, rows: np.ndarray, sign: float, slopes: np.ndarray) -> np.ndarray:
        """Enter the dual of each row whose move the present basis allows. Return the other rows."""
        if self.duals is None or not len(rows) or not len(basic := self.session.basic()):
            return rows
        blocked = self._blocked(rows, sign, basic)
        slopes[rows[~blocked]] = sign * self.duals[rows[~blocked]]
        return rows[blocked]

    def _blocked(self, rows: np.ndarray, sign: float, basic: np.ndarray) -> np.ndarray:
        """Which of these moves take a basic variable past a bound, or may run an exclusive pair both ways."""
        session, count = self.session, len(basic)
        weights = _weights(count)
        moved = np.abs(session.basis_solve(np.bincount(rows, weights[rows], count))) > ZERO
        no_fall, no_rise = self.no_fall[basic], self.no_rise[basic]
        kinks = moved & (no_fall | no_rise)
        if not kinks.any():
            return np.zeros(len(rows), bool)
        # With a stilled pair the basis may miss a cheaper move, so only a unique dual is taken.
        self.work -= 0 if self.optimum.stilled.any() else kinks.sum()
        if self.optimum.stilled.any() or self.work < 0:
            return np.abs(session.basis_solve(weights * kinks, transposed=True)[rows]) > ZERO
        pairs = self.moves.exclusive
        no_rise |= np.isin(basic, pairs[np.isin(pairs, basic[kinks]).all(axis=1)])
        blocked = np.zeros(len(rows), bool)
        for place in np.flatnonzero(kinks).tolist():
            rates = sign * session.inverse_row(place)[rows]
            if basic[place] >= self.moves.size:  # HiGHS's variable for a row is minus its value
                rates = -rates
            blocked |= (no_fall[place] & (rates < -ZERO)) | (no_rise[place] & (rates > ZERO))
        return blocked

    def _move(self, rows: np.ndarray, sign: float) -> Solution:
        """Pivot to the basis that is best for moving these rows together."""
        step = np.full(len(rows), sign)
        self.session.set_limits(rows, step, step)
        self.session.limit_pivots(int(self.work) + _RUN)
        found = self.session.run()
        self.session.set_limits(rows, 0 * step, 0 * step)
        self.duals = found.duals
        self.work -= _RUN + self.session.pivots
        return found

    def _alone(self, row: np.ndarray, sign: float) -> float:
        if not self.optimum.stilled.any():
            found = self._move(row, sign)
            if found.values is None or not broken(self.moves, found.values).any():
                return _cost(found)
        return self._one_way(row, sign)

    def _one_way(self, row: np.ndarray, sign: float) -> float:
        """The cheapest move in which each exclusive pair that rests starts one way at most."""
        moves, pairs = self.moves, self.moves.exclusive
        self.work -= _RUN * len(pairs)
        step = np.bincount(row, [sign], len(moves.rows))
        rows = replace(moves.rows, lower=moves.rows.lower + step, upper=moves.rows.upper + step)
        bounded = replace(moves, rows=rows).with_bounds(pairs.ravel(), 0.0, _LEVER)
        strict = switched(bounded, np.ones(len(pairs), bool))
        found = HighsSession(strict, Options(nodes=_RUN * len(pairs))).run()
        if found.status == "optimal" and found.values is not None:
            found = HighsSession(strict.fixed(strict.binaries, found.values).relaxed(), Options()).run()
            if found.values is None or found.values[pairs].max() > _LEVER - 1:
                return np.nan
        return _cost(found)


def _weights(count: int) -> np.ndarray:
    """For a sum of moves in which no two cancel."""
    return np.random.default_rng(0).uniform(1, 2, count)


def _cost(found: Solution) -> float:
    return found.objective if found.status in ("optimal", "infeasible") else np.nan


def _small_moves(optimum: Optimum) -> Program:
    """Its exclusive pairs are those that rest. Of the others, the idle column stays idle."""
    program, values, rows = optimum.program, optimum.values, optimum.program.rows
    lower, upper = _room(program.lower, values, program.upper, optimum.reduced_costs)
    least, most = _room(rows.lower, rows.times(values), rows.upper, optimum.duals)
    pairs = program.exclusive
    idle = values[pairs] <= SLIGHT
    resting = idle.all(axis=1)
    upper[pairs[idle & ~resting[:, None]]] = 0
    undecided = optimum.stilled | (resting & (upper[pairs] > 0).all(axis=1))
    rows = replace(rows, lower=least, upper=most)
    return replace(program, lower=lower, upper=upper, rows=rows, exclusive=pairs[undecided])


def _room(
    lower: np.ndarray, values: np.ndarray, upper: np.ndarray, duals: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """0 on a side whose limit is reached, and no limit on the other. A dual shows what rounding may hide."""
    fixed = upper - lower <= SLIGHT
    low = fixed | (values - lower <= SLIGHT) | ((duals > SLIGHT) & np.isfinite(lower))
    high = fixed | (upper - values <= SLIGHT) | ((duals < -SLIGHT) & np.isfinite(upper))
    return np.where(low, 0.0, -np.inf), np.where(high, 0.0, np.inf)
