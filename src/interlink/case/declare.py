"""The terms in which a component is declared: columns, flows with their ports, and outputs.

A unit of measure is a numerator and its denominators, joined by `/`. Its words are `MW`, `MWh`, `h`, `t`, the
case's `gas`, `pressure` and `currency`, any other plain label, or the name of a column that gives a carrier,
which stands for that carrier's amount.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from math import inf, isnan, nan
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

if TYPE_CHECKING:
    from interlink.case.draft import TableRow
    from interlink.case.flows import View
    from interlink.case.system import Case

# A constant, the name of a column, or a function of the table's columns as arrays of period × identifier.
Value = float | str | Callable[["View"], Any]


@dataclass(frozen=True)
class Column:
    """A column of a component table. Without a default, every row must give a value.

    With `varies`, the file `<table>-<column>.csv` may give it by period. An empty cell of a column with
    `follows` means the value of that other column, `unless` its row gives a third. `if_empty` describes a
    default that is no plain number.
    `carries` is the output whose last value the column takes when a later window begins.
    `not_zero` is the advice to give where the value is 0, and `at_most` names columns that it may not exceed.
    """

    name: str
    meaning: str
    default: float | str | bool | None = None
    kind: Literal["number", "text", "flag"] = "number"
    refers_to: str | None = None
    minimum: float = -inf
    maximum: float = inf
    unit: str = ""
    varies: bool = False
    follows: str = ""
    unless: str = ""
    carries: str = ""
    if_empty: str = ""
    not_zero: str = ""
    at_most: tuple[str, ...] = ()
    choices: tuple[str, ...] = ()
    binary: bool = False  # a number that is 0 or 1

    @property
    def may_be_unknown(self) -> bool:
        return isinstance(self.default, float) and isnan(self.default)


@dataclass(frozen=True)
class Port:
    """Where a flow meets a carrier, which it gives `factor` × the flow. A negative factor draws.

    `carrier` is a carrier or the column that names one, and `place` a column; a row that leaves it empty has
    no such port. A port that `uses` or `burns` gas counts towards a blending cap, and one that burns it
    emits `gas_co2`.
    """

    carrier: str
    place: str
    factor: Value = 1.0
    role: Literal["", "uses", "burns"] = ""


@dataclass(frozen=True)
class Flow:
    """A rate in every period, with its range, its ports, and its cost and tonnes of CO₂ per amount.

    `low` and `high` must hold in every schedule, since other limits are derived from them. `saved` gives the
    flow from the component's outputs, where it is not the output of the same name.
    """

    name: str
    ports: tuple[Port, ...]
    low: Value = 0.0
    high: Value = inf
    cost: Value = 0.0
    co2: Value = 0.0
    saved: Callable[[Mapping[str, np.ndarray]], np.ndarray] | None = None


@dataclass(frozen=True)
class Output:
    """A quantity of the saved schedule. With `when`, only a case that meets that test has it."""

    name: str
    unit: str
    meaning: str
    when: Callable[["Case"], bool] | None = None


@dataclass(frozen=True, eq=False)
class Table:
    """A component table. Its first column identifies a row, or with `points` the unit that owns it.

    `component` is its name in a schedule. `ends` are the two places of a branch, which must differ.
    `exclusive` promises that no two flows of a row run at once. `check` may add faults to a row.
    """

    name: str
    columns: tuple[Column, ...]
    points: bool = False
    meaning: str = ""
    component: str = ""
    flows: tuple[Flow, ...] = ()
    outputs: tuple[Output, ...] = ()
    ends: tuple[str, ...] = ()
    exclusive: bool = False
    check: Callable[["TableRow"], None] | None = None

    @property
    def key(self) -> str:
        return self.columns[0].name

    @cached_property
    def by_name(self) -> dict[str, Column]:
        return {column.name: column for column in self.columns}

    @cached_property
    def places(self) -> dict[str, str]:
        """Each column that names a place, with its carrier or the column that names that."""
        return {port.place: port.carrier for flow in self.flows for port in flow.ports}


@dataclass(frozen=True)
class Series:
    """A time series: `period`, then one column per identifier of `refers_to`.

    A `filled` one has a column for every identifier, of zeros where the user gives none. `column` is the
    column of `refers_to` whose values it replaces.
    """

    name: str
    refers_to: str | None
    meaning: str
    unit: str = "MW"
    signed: bool = False
    filled: bool = False
    column: str = ""


def text(name: str, meaning: str, refers_to: str | None = None, default: str | None = None) -> Column:
    """A column `name` of text, with its `meaning` and `default`. `refers_to` lists the values it may hold."""
    return Column(name, meaning, default, "text", refers_to)


def flag(name: str, meaning: str, default: bool = False) -> Column:
    """A column `name` of true or false, with its `meaning` and `default`."""
    return Column(name, meaning, default, "flag")


def number(name: str, meaning: str, unit: str, default: float | None = None, **further: Any) -> Column:
    """A column `name` of numbers, with its `meaning`, `unit`, `default` and `further` fields of `Column`."""
    return Column(name, meaning, default, unit=unit, **further)


def amount(name: str, meaning: str, unit: str, default: float | None = None, **further: Any) -> Column:
    """A `number` of at least 0, with its `name`, `meaning`, `unit`, `default` and `further` fields."""
    return number(name, meaning, unit, default, minimum=0, **further)


def efficiency(name: str, meaning: str, default: float | None = None, **further: Any) -> Column:
    """A `number` above 0 and up to 1, with its `name`, `meaning`, `default` and `further` fields."""
    return amount(name, meaning, "", default, maximum=1, not_zero="Give a share up to 1.", **further)


def final_value(unit: str) -> Column:
    """What a stock is worth at the end, per `unit` of it."""
    meaning = "Value of the stock gained over the horizon, in place of a least final stock"
    return number("final_value", meaning, f"currency/{unit}", nan, if_empty="none")


def check_final_value(row: "TableRow", initial: str) -> None:
    """A `row` that leaves its column `initial` empty ends as it began, so no value could act on it."""
    if "final_value" in row.given and initial not in row.given:
        row.fault("final_value", f"needs {initial}: without one the stock ends as it began. Give that too.")


def in_service(meaning: str) -> Column:
    """A branch's state by period. `meaning` says what 0 stands for."""
    return amount("in_service", f"1, or 0 while it {meaning}", "", 1.0, maximum=1, varies=True, binary=True)


KIND = text("kind", "A free label, by which tables and figures group and edits select", default="")


def holds_reserve(case: "Case", table: str) -> bool:
    """Whether `case` needs reserve, and lets some row of `table` hold it."""
    return len(case.reserve_demand.columns) > 0 and bool(getattr(case, table)["reserve"].any())


def reserve_output(table: str) -> Output:
    """The saved quantity of a `table` that has the column `reserve`."""
    return Output("reserve", "MW", "Spinning reserve held", lambda case: holds_reserve(case, table))


def check_reserve(row: "TableRow", carrier: str = "carrier") -> None:
    """Reserve is power, so the column `carrier` of a `row` that holds any must say so."""
    if row["reserve"] and row[carrier] not in ("power", ""):
        row.fault("reserve", f"applies only where {carrier} is power. Leave it empty.")
