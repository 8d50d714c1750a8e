"""A case before the checks that span cells and tables, whether it comes from files or from Python."""

from collections.abc import Callable, Collection
from dataclasses import dataclass, field
from math import nan
from typing import Any

import numpy as np

from interlink._moved import old_names
from interlink.case.carriers import CARRIERS
from interlink.case.declare import Column, Series
from interlink.case.faults import Faults, UnreadableError, shorten
from interlink.case.schema import TABLES

__getattr__ = old_names(__name__)
_UNREAD = {"number": nan, "text": "", "flag": False}


@dataclass
class TableRow:
    """One row. A number that could not be read is NaN, which fails no comparison a second time."""

    source: str
    number: int
    id: str
    faults: Faults
    values: dict[str, Any] = field(default_factory=dict)
    given: set[str] = field(default_factory=set)
    left_to_series: set[str] = field(default_factory=set)  # required cells that are empty
    percentages: set[str] = field(default_factory=set)  # cells that were written as such

    def __getitem__(self, column: str) -> Any:
        return self.values[column]

    @property
    def place(self) -> str:
        return f"row {self.number} ({shorten(self.id)})" if self.id else f"row {self.number}"

    def fault(self, column: str, text: str) -> None:
        """Note the fault `text` in this row's `column`."""
        self.faults.add(self.source, text, self.place, column)

    def read(self, column: Column, reader: Callable[..., Any], *arguments: Any) -> None:
        """Take the cell that the user filled in `column`, or note why its reader refuses it."""
        self.given.add(column.name)
        try:
            self.values[column.name] = reader(*arguments)
        except UnreadableError as error:
            self.values[column.name] = _UNREAD[column.kind]
            self.fault(column.name, str(error))

    def leave_empty(self, column: Column, is_listed: bool) -> None:
        """Give `column` its default. Unless it `is_listed`, a required one has been reported already."""
        self.values[column.name] = _UNREAD[column.kind] if column.default is None else column.default
        if column.default is None and is_listed:
            if column.varies:
                self.left_to_series.add(column.name)
            else:
                self.refuse_empty(column)

    def refuse_empty(self, column: Column) -> None:
        """Note that the required cell in `column` has no value."""
        self.fault(column.name, f"is empty, and has no default. Fill it in ({column.meaning.lower()}).")


@dataclass
class Course:
    """A time series' values by identifier. They are in the order of the periods only if `ordered`."""

    source: str
    values: dict[str, np.ndarray]
    place: Callable[[int], str]  # how a message names the row at a position
    faults: Faults
    ordered: bool = True

    def fault(self, identifier: str, position: int, text: str) -> None:
        """Note the fault `text` in the value of `identifier` at `position`."""
        self.faults.add(self.source, text, self.place(position), identifier)


@dataclass
class CaseDraft:
    """`damaged` names the tables that are there but were not read in full: nothing is missed in those.

    `settings` has those that were given. `label` tells how a message names a table, or with "case" the
    settings.
    """

    settings: dict[str, Any]
    label: Callable[[str], str]
    faults: Faults
    records: dict[str, list[TableRow]] = field(default_factory=lambda: {name: [] for name in TABLES})
    series: dict[str, Course] = field(default_factory=dict)
    damaged: set[str] = field(default_factory=set)
    warnings: list[str] = field(default_factory=list)
    periods: int = 0
    timestamps: tuple[str, ...] = ()
    without: tuple[str, ...] = ()

    def by_id(self, table: str) -> dict[str, TableRow]:
        """The first row of each identifier in `table`."""
        return {record.id: record for record in reversed(self.records[table]) if record.id}

    def points(self, table: str) -> dict[str, list[TableRow]]:
        """The rows of a table of points, by unit."""
        groups: dict[str, list[TableRow]] = {}
        for record in self.records[table]:
            groups.setdefault(record.id, []).append(record)
        return groups

    def identifiers(self, name: str) -> Collection[str]:
        """The identifiers of the component table `name`, or the columns of that time series."""
        if name in TABLES:
            return self.by_id(name).keys()
        return self.series[name].values.keys() if name in self.series else ()

    def places_met(self, carrier: str, apart_from: Collection[str] = ()) -> set[str]:
        """The places of a `carrier` that the rows of any table name, `apart_from` some tables."""
        return {
            record[place]
            for name, table in TABLES.items()
            if name not in apart_from
            for place, own in table.places.items()
            for record in self.records[name]
            if (own if own in CARRIERS else record[own]) == carrier
        }

    def check_period(self, row: TableRow, column: str) -> bool:
        """Whether the cell of `row` in `column` may be a period of the horizon. If not, that is a fault."""
        period = row[column]
        if wrong := bool(self.periods and (period % 1 > 0 or period > self.periods)):
            row.fault(column, f"{period:g} is not one of the case's periods, 1 to {self.periods}.")
        return not wrong

    def varies(self, table: str, identifier: str, *columns: str) -> bool:
        """Whether a time series replaces any of these columns for `identifier` in `table`."""
        return any(identifier in self.identifiers(f"{table}-{column}") for column in columns)

    def by_period(self, table: str, row: TableRow, column: str) -> np.ndarray:
        """The series that replaces the cell of `row` in a `column` of `table`, or else that cell alone."""
        if self.varies(table, row.id, column):
            return self.series[f"{table}-{column}"].values[row.id]
        return np.array([row[column]])

    def allowed_columns(self, series: Series) -> tuple[Collection[str], str | None]:
        """The names that a series' columns may have, and how to say so. With None, any name will do."""
        if series.name.startswith("reserve_demand"):
            return ["system"], "`system`, the only column of this series"
        if series.refers_to is None or series.refers_to in self.damaged:
            return (), None
        home = series.refers_to
        return self.identifiers(home), f"a {TABLES[home].key} in {self.label(home)}"
