"""What the components of one dispatch contribute to its balances, its cost and its saved schedule."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

import pandas as pd
import pyomo.core as pyo

Term = Any  # a number, a Pyomo variable or a linear expression
Key = tuple[str, int]  # identifier and period
Row = Any  # one row of a component table, as a named tuple


@dataclass
class Ledger:
    """Injections by place and period (a withdrawal is negative), costs per hour, and what is saved."""

    power: dict[Key, list[Term]] = field(default_factory=lambda: defaultdict(list))
    heat: dict[Key, list[Term]] = field(default_factory=lambda: defaultdict(list))
    gas: dict[Key, list[Term]] = field(default_factory=lambda: defaultdict(list))
    reserve: dict[Key, list[Term]] = field(default_factory=lambda: defaultdict(list))
    hourly_cost: list[Term] = field(default_factory=list)
    reported: dict[tuple[str, str], dict[Key, Term]] = field(default_factory=lambda: defaultdict(dict))

    def report(self, component: str, key: Key, **quantities: Term) -> None:
        for quantity, term in quantities.items():
            self.reported[component, quantity][key] = term


def rows_of(table: pd.DataFrame) -> list[Row]:
    """A component table's rows. The identifier is the field `Index`."""
    return list(table.itertuples())


def variables(keys: Iterable[tuple], domain: Any = pyo.NonNegativeReals) -> pyo.Var:
    return pyo.Var(list(keys), domain=domain)


def rules() -> pyo.Constraint:
    """A family of constraints, to be filled under keys that start with identifier and period."""
    return pyo.Constraint(pyo.Any)


def every(names: Iterable[str], periods: range) -> list[Key]:
    return [(name, t) for name in names for t in periods]
