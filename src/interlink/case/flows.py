"""A case's declared flows and outputs, with their columns looked up."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from interlink.case.carriers import CARRIERS, RESERVE
from interlink.case.declare import Flow, Output, Port, Value
from interlink.case.schema import COMPONENTS, TABLES
from interlink.case.system import Case


class View:
    """One table of a case. `view[column]` is an array of period × identifier."""

    def __init__(self, case: Case, table: str) -> None:
        self.case, self.table = case, TABLES[table]
        self.frame: pd.DataFrame = getattr(case, table)
        self.ids: list[str] = self.frame.index.tolist()
        self._columns: dict[str, np.ndarray] = {}

    def __getitem__(self, column: str) -> np.ndarray:
        if column not in self._columns:
            self._columns[column] = self.case.values(self.table.name, column)
        return self._columns[column]

    def labels(self, name: str) -> list[str]:
        """A text column. A carrier's name stands for a column that is full of it."""
        return [name] * len(self.ids) if name in CARRIERS else self.frame[name].tolist()

    def evaluate(self, value: Value) -> np.ndarray:
        """A declared `value` as an array of period × identifier."""
        values = self[value] if isinstance(value, str) else value(self) if callable(value) else value
        return np.zeros((len(self.case.periods), len(self.ids))) + values


@dataclass(frozen=True)
class CasePort:
    """`carriers` and `places` are by identifier. `factor` is 0 for a row without this port."""

    carriers: np.ndarray
    places: list[str]
    factor: np.ndarray
    role: str


@dataclass(frozen=True)
class CaseFlow:
    """A declared flow for all rows of its table. Every array is period × identifier."""

    view: View
    flow: Flow

    @cached_property
    def low(self) -> np.ndarray:
        return self.view.evaluate(self.flow.low)

    @cached_property
    def high(self) -> np.ndarray:
        return self.view.evaluate(self.flow.high)

    @cached_property
    def cost(self) -> np.ndarray:
        return self.view.evaluate(self.flow.cost)

    @cached_property
    def ports(self) -> list[CasePort]:
        return [self._port(port) for port in self.flow.ports]

    @cached_property
    def co2(self) -> np.ndarray:
        """Tonnes per amount of the flow, those of the gas that it burns included."""
        burnt = sum(-port.factor * (port.carriers == "gas") for port in self.ports if port.role == "burns")
        return self.view.evaluate(self.flow.co2) + self.view.case.gas_co2 * burnt

    def net(self, carrier: str) -> np.ndarray:
        """What one unit of the flow adds to a carrier, over all its places."""
        return sum((port.factor * (port.carriers == carrier) for port in self.ports), self.view.evaluate(0.0))

    def _port(self, port: Port) -> CasePort:
        places = self.view.labels(port.place)
        factor = np.where([place != "" for place in places], self.view.evaluate(port.factor), 0.0)
        return CasePort(np.array(self.view.labels(port.carrier)), places, factor, port.role)


def flows_of(case: Case) -> dict[tuple[str, str], CaseFlow]:
    """The flows of every table of `case` that has rows, by table and name."""
    views = [View(case, name) for name, table in TABLES.items() if table.flows and len(getattr(case, name))]
    return {(view.table.name, flow.name): CaseFlow(view, flow) for view in views for flow in view.table.flows}


def outputs_of(case: Case | None = None) -> Iterator[tuple[str, Output]]:
    """Each component with each quantity that a schedule of the case holds, or without one, may hold."""
    for component, table in COMPONENTS.items():
        for output in table.outputs:
            if case is None or output.when is None or output.when(case):
                yield component, output
    for carrier in CARRIERS.values():
        for output in carrier.outputs:
            yield carrier.component, output
    if case is None or ("reserve" in case.shed_cost and len(case.reserve_demand.columns)):
        yield RESERVE.component, Output("shed", "MW", "Spinning reserve that is not held")
