"""What the components of one dispatch contribute to its balances, its cost and its saved schedule."""

import math
from collections import defaultdict, namedtuple
from collections.abc import Iterable, Iterator, Mapping
from functools import cache
from typing import Any

import numpy as np
import pandas as pd
import pyomo.core as pyo

from interlink.case import Case
from interlink.case.schema import TABLES
from interlink.model.usable import Usable

Term = Any  # a number, a Pyomo variable or a linear expression
Key = tuple[str, int]  # identifier and period
Row = Any  # one row of a component table, as a named tuple
Terms = Mapping[Key, Term]


class Ledger:
    """Connecting a declared flow gives it its ports, its cost and its emissions.

    `injections` are by carrier, place and period, and a withdrawal is negative. `used` is what plants draw
    for their own use. `steady` holds the courses that should not swing without gain.

    Two lists declare lazy constraints, which `solve.lazy` sees to. `exclusive` holds runs of pairs of
    variables, a pair per period, of which only one may be above 0. `lazy_bounds` holds variables whose bounds
    seldom bind.
    """

    def __init__(self, block: pyo.Block, case: Case, usable: Usable) -> None:
        self.block, self.case, self.usable = block, case, usable
        self.injections: dict[tuple[str, str, int], list[Term]] = defaultdict(list)
        self.used: dict[tuple[str, str, int], list[Term]] = defaultdict(list)
        self.hourly_cost: dict[int, list[Term]] = defaultdict(list)
        self.hourly_co2: dict[int, list[Term]] = defaultdict(list)
        self.reported: dict[tuple[str, str], dict[Key, Term]] = defaultdict(dict)
        self.exclusive: list[tuple[Term, Term]] = []
        self.openings: list[Term] = []  # what each stock holds before the first period
        self.lazy_bounds: list[Term] = []
        self.flows: dict[tuple[str, str], Terms] = {}
        self.steady: list[list[Term]] = []
        self.connected: set[tuple[str, str]] = set()
        self.shares: list[tuple[Key, str, Term, float]] = []

    def flow(self, table: str, name: str, steady: bool = True) -> Terms:
        """Variables for a declared flow, within its range. They are connected, and saved if an output.

        `name` is a flow of `table`, and `steady` is as in `connect`.
        """
        declared, frame = TABLES[table], getattr(self.case, table)
        terms = self.flows[table, name] = variables(every(frame.index, self.case.periods), pyo.Reals)
        self.block.add_component(f"{declared.component}_{name}", terms)
        if len(frame):
            low, high = (self.by_key(table, side) for side in self.usable.limits(table, name))
            for key, variable in terms.items():
                variable.bounds = low[key], high[key]
        self.connect(table, name, terms, steady)
        if any(output.name == name for output in declared.outputs):
            self.reported[declared.component, name].update(terms.items())
        return terms

    def connect(self, table: str, name: str, terms: Terms, steady: bool = False) -> None:
        """Say what a declared flow amounts to. Where `terms` has no entry, it is 0.

        `name` is a flow of `table`. If it is `steady`, ties in cost go to the schedule in which it changes
        least.
        """
        self.connected.add((table, name))
        if (flow := self.usable.flows.get((table, name))) is None:
            return
        ids = flow.view.ids
        for port in flow.ports:
            for row, t, term, factor in _weighted(terms, ids, port.factor):
                self.injections[port.carriers[row], port.places[row], t].append(_times(factor, term))
                if port.role:
                    self.used[port.carriers[row], port.places[row], t].append(_times(-factor, term))
        for rates, weights in ((self.hourly_cost, flow.cost), (self.hourly_co2, flow.co2)):
            for _, t, term, weight in _weighted(terms, ids, weights):
                rates[t].append(weight * term)
        if steady:
            self.steady += [[terms[row, t] for t in self.case.periods] for row in ids if (row, 1) in terms]

    def value_stock(self, period: int, value: float, before: Term, after: Term) -> None:
        """Pay a `value`, unless it is NaN, for each unit by which a stock falls in a `period`.

        Over the horizon that leaves only the fall from its start to its end. `before` may be a number, which
        a fixed variable turns into a term like `after`, since a cost has no constant.
        """
        if math.isnan(value):
            return
        if self.block.component("one") is None:
            self.block.one = pyo.Var(bounds=(1, 1))
        opening = before * self.block.one if isinstance(before, float) else before
        self.hourly_cost[period].append(value / self.case.step_hours * (opening - after))

    def report(self, component: str, key: Key, **quantities: Term) -> None:
        """Name the terms that a schedule saves as `quantities` of a `component`, at one `key`."""
        for quantity, term in quantities.items():
            self.reported[component, quantity][key] = term

    def values(self, table: str, column: str) -> dict[Key, float]:
        """The value in a `column` of `table` for each identifier and period."""
        return self.by_key(table, self.case.values(table, column)) if len(getattr(self.case, table)) else {}

    def by_key(self, table: str, values: np.ndarray) -> dict[Key, float]:
        """An array of period × identifier of `table`, as `values` by identifier and period."""
        keys = every(getattr(self.case, table).index, self.case.periods)
        return dict(zip(keys, values.T.ravel().tolist(), strict=True))

    def keep_apart(self, first: Terms, second: Terms, name: str) -> None:
        """The flows `first` and `second` of the component `name`, both at least 0, may not run at once."""
        pairs = [(first[name, t], second[name, t]) for t in self.case.periods]
        if any(a.ub > 0 and b.ub > 0 for a, b in pairs):
            self.exclusive += pairs

    def cap_by_use(self, key: Key, node: str, term: Term, share: float) -> None:
        """Hold the `term` at `key` to a `share` of the gas in use at a `node`, which the balances know."""
        self.shares.append((key, node, term, share))


def _weighted(terms: Terms, ids: list[str], weights: np.ndarray) -> Iterator[tuple[int, int, Term, float]]:
    """The row, period, term and weight of each entry whose weight is not 0."""
    for row in np.flatnonzero(weights.any(axis=0)).tolist():
        for t, weight in enumerate(weights[:, row].tolist(), start=1):
            if weight and (ids[row], t) in terms:
                yield row, t, terms[ids[row], t], weight


def _times(factor: float, term: Term) -> Term:
    return term if factor == 1 else factor * term


def rows_of(table: pd.DataFrame) -> list[Row]:
    """A component table's rows. The identifier is the field `Index`."""
    if not len(table):
        return []
    row = _row_type(*table.columns.tolist())  # `itertuples` makes a new class at each call
    cells = zip(table.index.tolist(), table.to_numpy(object).tolist(), strict=True)
    return [row(name, *values) for name, values in cells]


@cache
def _row_type(*columns: str) -> Any:
    return namedtuple("Row", ["Index", *columns])


def variables(keys: Iterable[tuple], domain: Any = pyo.NonNegativeReals) -> pyo.Var:
    """One in `domain` for each of `keys`. Binaries must come in runs: all periods of one thing together."""
    return pyo.Var(list(keys), domain=domain)


def rules(clash: str | None = None) -> pyo.Constraint:
    """A family of constraints, to be filled under keys that start with identifier and period.

    `clash` says, of `{name}`, what is wrong if a case has no schedule unless one of them is broken.
    """
    return pyo.Constraint(pyo.Any, doc=clash)


def every(names: Iterable[str], periods: range) -> list[Key]:
    """Keys for all `periods` of the first of `names`, then of the next: the order that binaries need."""
    return [(name, t) for name in names for t in periods]
