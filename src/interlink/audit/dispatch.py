"""One wind level of a schedule, and one kind of component in it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from interlink.audit.arrays import Tables
from interlink.audit.findings import Checker, Findings
from interlink.audit.ledger import Ledger
from interlink.audit.tolerances import Tolerance, Tolerances
from interlink.case.carriers import CARRIERS
from interlink.case.schema import COMPONENTS
from interlink.case.system import Case
from interlink.settings import SolveSettings


@dataclass(frozen=True, eq=False)
class SavedDispatch:
    """`dispatch["unit", "power"]` is an array of period × unit, in the order of the case's table.

    `case` is its outcome, and `wind` its name in violations.
    """

    case: Case
    settings: SolveSettings
    wind: str
    tables: Tables
    findings: Findings

    def __getitem__(self, key: tuple[str, str]) -> np.ndarray:
        return self.tables[key]

    @cached_property
    def ledger(self) -> Ledger:
        return Ledger(self.case)

    @cached_property
    def tolerances(self) -> Tolerances:
        return Tolerances(self.case, self.tables)

    def checker(self, component: str, tolerance: Tolerance) -> Checker:
        """Checks on one kind of `component` at this level, which allow a `tolerance`."""
        return Checker(self.findings, self.wind, component, self.case.identifiers(component), tolerance)


class SavedComponent:
    """What a component's audit is given. `saved["power"]` is a quantity of the schedule.

    Every array of numbers is period × identifier.
    """

    def __init__(self, dispatch: SavedDispatch, component: str) -> None:
        self.dispatch, self.component = dispatch, component
        self.case, self.ledger = dispatch.case, dispatch.ledger
        self._table = COMPONENTS[component].name
        self.frame: pd.DataFrame = getattr(self.case, self._table)

    def __getitem__(self, quantity: str) -> np.ndarray:
        return self.dispatch[self.component, quantity]

    def optional(self, quantity: str) -> np.ndarray:
        """A quantity that only some cases have, and that is 0 in the others."""
        zero = np.zeros((len(self.case.periods), len(self.frame)))
        return self.dispatch.tables.get((self.component, quantity), zero)

    def column(self, name: str) -> np.ndarray:
        """The numeric column `name` of the case, with its values by period."""
        return self.case.values(self._table, name)

    def labels(self, name: str) -> np.ndarray:
        """A text column of the case. A carrier's name stands for a column that is full of it."""
        return (
            np.full(len(self.frame), name, object) if name in CARRIERS else self.frame[name].to_numpy(object)
        )

    def flow_tolerance(self, carrier: str) -> Tolerance:
        """`carrier` is a carrier, or the column that names each row's."""
        return self.dispatch.tolerances.flow(self.labels(carrier))

    def checker(self, measure: str | Tolerance) -> Checker:
        """Checks whose `measure` is a carrier, as in `flow_tolerance`, or any other tolerance."""
        tolerance = self.flow_tolerance(measure) if isinstance(measure, str) else measure
        return self.dispatch.checker(self.component, tolerance)
