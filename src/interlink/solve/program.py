"""A mixed-integer linear program as plain arrays: what the solver adapters take."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

import numpy as np

if TYPE_CHECKING:
    from scipy.sparse import csr_array

    from interlink.solve.security.contingencies import Contingencies

Values = np.ndarray | float  # one for each, or one for all
Bounds = tuple[Values, Values]


@dataclass(frozen=True)
class Rows:
    """lower ≤ A·x ≤ upper, with A in compressed-row form."""

    start: np.ndarray
    index: np.ndarray
    value: np.ndarray
    lower: np.ndarray
    upper: np.ndarray

    @classmethod
    def dense(cls, index: np.ndarray, value: np.ndarray, lower: Values, upper: Values) -> "Rows":
        """Rows of equal length between `lower` and `upper`. `index` and `value` have a line for each."""
        count, length = index.shape
        fill = np.zeros(count)
        return cls(np.arange(count + 1) * length, index.ravel(), value.ravel(), fill + lower, fill + upper)

    @classmethod
    def of(cls, matrix: "csr_array", lower: np.ndarray, upper: np.ndarray) -> "Rows":
        """The rows of a sparse `matrix`, with their `lower` and `upper` limits."""
        matrix.eliminate_zeros()
        return cls(matrix.indptr.astype(int), matrix.indices.astype(int), matrix.data, lower, upper)

    @classmethod
    def limit(cls, cost: np.ndarray, limit: float, typical: float) -> "Rows":
        """The row cost·x ≤ limit. A typical total cost scales it to the size of the other rows."""
        columns, scale = np.flatnonzero(cost), max(1.0, abs(typical) / 1000)
        return cls.dense(columns[None], cost[columns][None] / scale, -np.inf, limit / scale)

    def matrix(self, columns: int) -> "csr_array":
        """A sparse copy with so many `columns`."""
        from scipy.sparse import csr_array

        return csr_array((self.value, self.index, self.start), shape=(len(self), columns), copy=True)

    def __len__(self) -> int:
        return len(self.lower)

    def __add__(self, other: "Rows") -> "Rows":
        start = np.concatenate([self.start, other.start[1:] + self.start[-1]])
        parts = ("index", "value", "lower", "upper")
        return Rows(start, *(np.concatenate([getattr(self, part), getattr(other, part)]) for part in parts))

    def owners(self) -> np.ndarray:
        """The row of each entry."""
        return np.repeat(np.arange(len(self)), np.diff(self.start))

    def times(self, values: np.ndarray) -> np.ndarray:
        """What each row amounts to at the columns' `values`."""
        return np.bincount(self.owners(), self.value * values[self.index], len(self)).astype(float)

    def charges(self, prices: np.ndarray, columns: int) -> np.ndarray:
        """What each of so many `columns` earns at the rows' `prices`."""
        return np.bincount(self.index, self.value * prices[self.owners()], columns).astype(float)

    def miss(self, values: np.ndarray) -> float:
        """The most by which a row is missed at the columns' `values`."""
        body = self.times(values)
        return float(np.maximum(self.lower - body, body - self.upper).max(initial=0))

    def touching(self, columns: np.ndarray) -> np.ndarray:
        """A mask of the rows with an entry in any of the columns."""
        return np.bincount(self.owners(), np.isin(self.index, columns), len(self)) > 0

    def take(self, chosen: np.ndarray) -> "Rows":
        """The rows that the mask `chosen` marks."""
        entries = chosen[self.owners()]
        start = np.concatenate([[0], np.cumsum(np.diff(self.start)[chosen])])
        return Rows(start, self.index[entries], self.value[entries], self.lower[chosen], self.upper[chosen])

    def with_entries(self, rows: np.ndarray, columns: np.ndarray, values: np.ndarray) -> "Rows":
        """With further `values` at these `rows` and `columns`, where there are none yet."""
        owners = np.concatenate([self.owners(), rows])
        order = np.argsort(owners, kind="stable")
        start = np.concatenate([[0], np.cumsum(np.bincount(owners, minlength=len(self)))])
        index, value = np.concatenate([self.index, columns]), np.concatenate([self.value, values])
        return replace(self, start=start, index=index[order], value=value[order])


def stacked(parts: Sequence[Rows]) -> Rows:
    """The rows of one or more `parts`, in turn."""
    return sum(parts[1:], parts[0])


@dataclass(frozen=True)
class OutageRows:
    """Some rows of one of a program's `contingencies`, and the keys by which that knows them."""

    outcome: int
    keys: np.ndarray
    rows: Rows


@dataclass(frozen=True)
class Program:
    """Minimise cost·x within the bounds and rows. Methods return a changed copy.

    The integer columns are binaries, and come in runs of `periods`: one run per unit, store mode or pipe.
    `commitment` are those of the plan. Three kinds of constraint are lazy, as `solve.lazy` explains: the
    pairs of columns in `exclusive`, also in runs, of which only one may be above 0; `lazy_bounds`' bounds;
    and each outcome's `contingencies`, of whose rows the program has only `outage_rows` so far.
    """

    cost: np.ndarray
    lower: np.ndarray
    upper: np.ndarray
    integer: np.ndarray
    rows: Rows
    periods: int
    commitment: np.ndarray = field(default_factory=lambda: np.zeros(0, int))
    exclusive: np.ndarray = field(default_factory=lambda: np.zeros((0, 2), int))
    lazy_bounds: np.ndarray = field(default_factory=lambda: np.zeros(0, int))
    fractional_periods: int = 0  # the last ones of a window, which the runs of binaries and pairs leave out
    contingencies: tuple["Contingencies", ...] = ()
    outage_rows: tuple[OutageRows, ...] = ()
    column_periods: np.ndarray = field(default_factory=lambda: np.zeros(0, int))  # from 1; 0 or absent: none

    @property
    def size(self) -> int:
        return len(self.cost)

    @property
    def run(self) -> int:
        """The length of a run of binaries or pairs."""
        return self.periods - self.fractional_periods

    @property
    def binaries(self) -> np.ndarray:
        return np.flatnonzero(self.integer)

    def period_of(self) -> np.ndarray:
        """The period of each column, or 0."""
        return np.pad(self.column_periods, (0, self.size - len(self.column_periods)))

    def with_rows(self, rows: Rows) -> "Program":
        """With further `rows`, after the present ones."""
        return replace(self, rows=self.rows + rows)

    def with_outage_rows(self, outage_rows: tuple[OutageRows, ...]) -> "Program":
        """`outage_rows` begin with those that it has."""
        if not (new := [one.rows for one in outage_rows[len(self.outage_rows) :]]):
            return self
        return replace(self, rows=self.rows + stacked(new), outage_rows=outage_rows)

    def with_limit(self, cost: np.ndarray, limit: float, typical: float) -> "Program":
        """With the further row of `Rows.limit(cost, limit, typical)`."""
        return self.with_rows(Rows.limit(cost, limit, typical))

    def with_cost(self, cost: np.ndarray) -> "Program":
        """A new objective. Columns beyond its length cost nothing."""
        return replace(self, cost=np.concatenate([cost, np.zeros(self.size - len(cost))]))

    def without_cost(self) -> "Program":
        return replace(self, cost=np.zeros(self.size))

    def with_columns(self, cost: np.ndarray, lower: Values = 0.0, upper: Values = np.inf) -> "Program":
        """Further continuous columns after the present ones, each with a `cost`, `lower` and `upper`."""
        fill = np.zeros(len(cost))
        return replace(
            self,
            cost=np.concatenate([self.cost, cost]),
            lower=np.concatenate([self.lower, fill + lower]),
            upper=np.concatenate([self.upper, fill + upper]),
            integer=np.concatenate([self.integer, fill.astype(bool)]),
        )

    def with_slack(self, rows: np.ndarray, signs: np.ndarray, prices: np.ndarray) -> "Program":
        """A further column in each of `rows`, which adds to it or takes from it by `signs`, at `prices`."""
        eased = self.rows.with_entries(rows, self.size + np.arange(len(rows)), signs)
        return replace(self.with_columns(prices), rows=eased)

    def with_soft_rows(
        self, rows: Rows, prices: Values, signs: Sequence[float] = (1, -1), bounds: Bounds = (0.0, np.inf)
    ) -> "Program":
        """Further `rows`, with a slack for each of `signs`. `prices` and `bounds` go by sign and row."""
        slacks = (np.broadcast_to(part, (len(signs), len(rows))).ravel() for part in (prices, *bounds))
        own = np.tile(np.arange(len(rows)), len(signs))
        soft = rows.with_entries(own, self.size + np.arange(len(own)), np.repeat(signs, len(rows)))
        return self.with_columns(*slacks).with_rows(soft)

    def with_bounds(self, columns: np.ndarray, lower: Values, upper: Values) -> "Program":
        """A copy in which some `columns` have these `lower` and `upper` bounds."""
        changed = replace(self, lower=self.lower.copy(), upper=self.upper.copy())
        changed.lower[columns], changed.upper[columns] = lower, upper
        return changed

    def fixed(self, columns: np.ndarray, values: np.ndarray) -> "Program":
        """The columns held at their entries in `values`, rounded to whole numbers."""
        whole = np.round(values[columns])
        return self.with_bounds(columns, whole, whole)

    def elastic(self) -> "Program":
        """The LP that minimises the sum by which the rows are missed."""
        bare = replace(self.relaxed().without_cost(), rows=self.rows.take(np.zeros(len(self.rows), bool)))
        return bare.with_soft_rows(self.rows, 1.0)

    def relaxed(self) -> "Program":
        return replace(self, integer=np.zeros(self.size, bool))
