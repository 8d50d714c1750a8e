"""A case before the checks that span cells and tables, whether it comes from files or from Python."""

from collections.abc import Callable, Collection
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from interlink.case.faults import Faults, shorten
from interlink.case.schema import TABLES


@dataclass
class Record:
    """One row. A number that could not be read is NaN, which fails no comparison a second time."""

    source: str
    number: int
    id: str
    faults: Faults
    values: dict[str, Any] = field(default_factory=dict)
    given: set[str] = field(default_factory=set)

    def __getitem__(self, column: str) -> Any:
        return self.values[column]

    @property
    def place(self) -> str:
        return f"row {self.number} ({shorten(self.id)})" if self.id else f"row {self.number}"

    def fault(self, column: str, text: str) -> None:
        self.faults.add(self.source, text, self.place, column)


@dataclass
class Course:
    """A time series' values by identifier. They are in the order of the periods only if `ordered`."""

    source: str
    values: dict[str, np.ndarray]
    place: Callable[[int], str]  # how a message names the row at a position
    faults: Faults
    ordered: bool = True

    def fault(self, identifier: str, position: int, text: str) -> None:
        self.faults.add(self.source, text, self.place(position), identifier)


@dataclass
class Draft:
    """`damaged` names the tables that are there but were not read in full: nothing is missed in those.

    `settings` has those that were given. `label` tells how a message names a table, or with "case" the
    settings.
    """

    settings: dict[str, Any]
    label: Callable[[str], str]
    faults: Faults
    records: dict[str, list[Record]] = field(default_factory=lambda: {name: [] for name in TABLES})
    series: dict[str, Course] = field(default_factory=dict)
    damaged: set[str] = field(default_factory=set)
    periods: int = 0

    def by_id(self, table: str) -> dict[str, Record]:
        return {record.id: record for record in reversed(self.records[table]) if record.id}

    def points(self, table: str) -> dict[str, list[Record]]:
        """The rows of a table of points, by unit."""
        groups: dict[str, list[Record]] = {}
        for record in self.records[table]:
            groups.setdefault(record.id, []).append(record)
        return groups

    def identifiers(self, name: str) -> Collection[str]:
        """The identifiers of a component table, or the columns of a time series."""
        if name in TABLES:
            return self.by_id(name).keys()
        return self.series[name].values.keys() if name in self.series else ()
