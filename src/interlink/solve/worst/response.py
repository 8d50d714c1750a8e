"""A plan's dispatch as one LP for all outcomes, in which each uncertain value is the limit of a row."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from interlink.case.carriers import CARRIERS
from interlink.solve import lazy
from interlink.solve.backends.highs import HighsSession
from interlink.solve.backends.session import Basis, Options, Solution
from interlink.solve.dispatch import Reader
from interlink.solve.problem import Problem
from interlink.solve.program import Program, Rows
from interlink.solve.tolerances import ZERO
from interlink.solve.worst.box import Box

_PENALTY = 100.0  # times the dearest cost, for missing an uncertain limit
# What a series limits, other than a demand.
_LIMITED = {
    "wind_forecast": ("wind_farm", "power"),
    "units-availability": ("unit", "power"),
    **{f"{kind}s-supply_{end}": (kind, "supply") for kind in ("source", "well") for end in ("min", "max")},
}
_CARRIER_OF = {carrier.demand: carrier for carrier in CARRIERS.values()}


@dataclass(frozen=True)
class Limits:
    """`program` holds the forecast. Each of its `rows` moves by a factor times the shift of one entry."""

    program: Program
    rows: np.ndarray
    entries: np.ndarray
    factors: np.ndarray

    @classmethod
    def of(cls, problem: Problem, plan: np.ndarray, box: Box) -> "Limits":
        """The limits of a `plan` in the `problem` of the envelope of a `box`."""
        program, parts = problem.holding(plan), []
        for series in box.bands:
            own = np.flatnonzero(box.entries["series"] == series)
            entries = box.entries.iloc[own]
            if series in _LIMITED:
                terms, factors, chosen = *_limited(problem, series, entries), np.ones(len(own), bool)
            else:
                program, rows, factors = _with_forecast_demand(problem, program, series, entries)
                parts.append((rows, own, factors))
                if series not in _CARRIER_OF:
                    continue
                terms = problem.once(Reader).terms(_CARRIER_OF[series].component, "shed", entries)[0]
                # No more is shed than is demanded.
                chosen = (entries["low"] >= 0).to_numpy() & (np.diff(terms.start) > 0)
            side = {"lower" if series.endswith("_min") else "upper": entries["forecast"].to_numpy() * factors}
            parts.append((len(program.rows) + np.arange(chosen.sum()), own[chosen], factors[chosen]))
            program = program.with_rows(replace(terms, **side).take(chosen))
        return cls(program, *(np.concatenate(part) for part in zip(*parts, strict=True)))

    def at(self, shift: np.ndarray) -> Program:
        """The program in the outcome of a `shift`."""
        rows = self.program.rows
        moves = np.bincount(self.rows, self.factors * shift[self.entries], len(rows))
        return replace(self.program, rows=replace(rows, lower=rows.lower + moves, upper=rows.upper + moves))

    def held(self, values: np.ndarray) -> "Limits":
        """With the binaries of some `values`, and their ways for stores and links that lose energy."""
        program = self.program.fixed(self.program.binaries, values)
        matrix, (first, second) = program.rows.matrix(program.size).tocsc(), program.exclusive.T
        loses = abs(matrix[:, first] + matrix[:, second]).sum(axis=0) > 0
        gains = program.cost[first] + program.cost[second] < 0
        return replace(self, program=lazy.held_apart(program, values, loses | gains))


def _limited(problem: Problem, series: str, entries: pd.DataFrame) -> tuple[Rows, np.ndarray]:
    """The terms that a series limits, and the model units of each for one of the series."""
    reader, (kind, quantity) = problem.once(Reader), _LIMITED[series]
    terms, sizes = reader.terms(kind, quantity, entries)
    if problem.ledger.reported.get((kind, "reserve")) and not series.endswith("_min"):
        held, size = reader.terms(kind, "reserve", entries)[0], problem.program.size
        terms = Rows.of(terms.matrix(size) + held.matrix(size), terms.lower, terms.upper)
    return terms, problem.case.units["p_max_mw"][entries["id"]].to_numpy() if kind == "unit" else 1 / sizes


def _with_forecast_demand(
    problem: Problem, program: Program, series: str, entries: pd.DataFrame
) -> tuple[Program, np.ndarray, np.ndarray]:
    """The program with its balances moved from the envelope's demand, those rows, and their factors."""
    name = series.removesuffix("_demand")
    places = getattr(problem.case, series).columns.get_indexer(entries["id"])
    rows = problem.balances[name][places * program.periods + entries["period"].to_numpy() - 1]
    factors = np.full(len(rows), 1 / problem.scale.gas if name == "gas" else 1.0)
    limits = Limits(program, rows, np.arange(len(rows)), factors)
    return limits.at((entries["forecast"] - entries["high"]).to_numpy()), rows, factors


def penalty(program: Program) -> float:
    """A price that no real one in `program` is likely to reach."""
    return _PENALTY * max(1.0, float(np.abs(program.cost).max()))


class Response:
    """The LP of some limits. Each may be missed at a penalty, so that every outcome has slopes."""

    def __init__(self, limits: Limits) -> None:
        program, count = limits.program.relaxed(), len(limits.rows)
        self.misses = program.size + np.arange(2 * count)
        prices = np.full(2 * count, penalty(program))
        program = program.with_slack(np.tile(limits.rows, 2), np.repeat([1.0, -1.0], count), prices)
        self.limits, self.session = replace(limits, program=program), HighsSession(program, Options())
        self.size, self._narrowed = program.size + len(program.rows), False
        lower, upper = self._ends(np.zeros(limits.entries.max() + 1))
        self._sides = np.isfinite(np.concatenate([lower, upper])) & np.tile(lower < upper, 2)  # inequalities

    def solve(
        self, shift: np.ndarray, basis: Basis | None = None, taken: np.ndarray | None = None
    ) -> Solution:
        """The answer for a `shift`, from a `basis`, with some room `taken` from each inequality."""
        (lower, upper), columns = self._ends(shift), self.limits.program.size
        moving = self.limits.rows
        if taken is not None or self._narrowed:
            less = np.zeros(len(self._sides))
            less[self._sides] = 0.0 if taken is None else taken
            lower, moving = lower + less[: self.size], np.arange(self.size - columns)
            upper = np.maximum(upper - less[self.size :], lower)
            self.session.set_bounds(np.arange(columns), lower[:columns], upper[:columns])
        self._narrowed = taken is not None
        self.session.set_limits(moving, lower[columns + moving], upper[columns + moving])
        return self.session.run(basis=basis)

    def cost(self, found: Solution) -> float:
        """The cost in `found`, or infinity if that misses a limit."""
        if found.values is None or found.values[self.misses].max() > ZERO:
            return np.inf
        return found.objective

    def slopes(self, found: Solution, count: int) -> np.ndarray:
        """What a unit more of each of the `count` entries adds to the cost in `found`."""
        assert found.duals is not None
        return np.bincount(self.limits.entries, self.limits.factors * found.duals[self.limits.rows], count)

    def room(self, shift: np.ndarray, found: Solution) -> np.ndarray:
        """How far `found` is from each inequality, in the outcome of a `shift`."""
        assert found.values is not None
        (lower, upper), rows = self._ends(shift), self.limits.program.rows
        now = np.concatenate([found.values, rows.times(found.values)])
        return np.concatenate([now - lower, upper - now])[self._sides]

    def _ends(self, shift: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The bounds of the columns, and then of the rows."""
        program = self.limits.at(shift)
        return np.append(program.lower, program.rows.lower), np.append(program.upper, program.rows.upper)
