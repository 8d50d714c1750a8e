"""What can fail, when, and the values in time series that say so."""

from collections.abc import Iterable
from dataclasses import dataclass
from numbers import Integral, Real

import numpy as np
import pandas as pd

from interlink.case import Case
from interlink.case.faults import quote
from interlink.case.hashes import sealed
from interlink.case.outcomes import with_values
from interlink.case.schema import TABLES
from interlink.errors import InputError
from interlink.model.components.commitment import whole_periods
from interlink.results.flows import saved_outputs

# By table: the quantity that a row carries, and the columns that are 0 while it is out.
KINDS = {
    "units": ("power", ("availability",)),
    "lines": ("flow", ("in_service",)),
    "links": ("flow", ("flow_min", "flow_max")),
    "sources": ("supply", ("supply_min", "supply_max")),
    "converters": ("input", ("input_max",)),
    "boilers": ("heat", ("max_mw",)),
    "wells": ("supply", ("supply_min", "supply_max")),
    "compressors": ("flow", ("in_service",)),
    "pipes": ("outflow", ("in_service",)),
}
Value = tuple[str, str, int, float]  # a series, an identifier, a period and the value there
_DIGITS = 6  # beyond which rounding would choose between equal periods


@dataclass(frozen=True)
class Failure:
    """The row `name` of `table` is out for `length` periods from the start of `period`."""

    table: str
    name: str
    period: int
    length: int

    @classmethod
    def lasting(cls, case: Case, table: str, name: str, period: int, hours: float) -> "Failure":
        """The row `name` of a `table` out from `period` for `hours`, in whole periods of `case`."""
        length = min(max(1, whole_periods(hours, case)), len(case.periods) + 1 - period)
        return cls(table, name, period, length)

    @property
    def component(self) -> str:
        return TABLES[self.table].component

    @property
    def label(self) -> str:
        return f"{self.component}_{self.name}_{self.period}"

    def values(self, first: int, last: int) -> pd.DataFrame:
        """Rows for `with_values`, in a case of `last` periods in which it begins at `first`."""
        rows = [
            (f"{self.table}-{column}", self.name, period, 0.0)
            for column in KINDS[self.table][1]
            for period in range(first, min(first + self.length, last + 1))
        ]
        return pd.DataFrame(rows, columns=["series", "id", "period", "value"])

    def applied_to(self, rest: Case) -> Case:
        """The `rest` of the horizon, which begins with this failure."""
        return sealed(with_values(rest, self.values(1, len(rest.periods))))


def failures_of(
    case: Case,
    schedule: pd.DataFrame,
    components: Iterable[str] | str | None,
    periods: Iterable[int] | int | None,
    hours: float,
) -> list[Failure]:
    """Each row of `components` in `case`, out for `hours` from `periods` or from its peak in `schedule`."""
    tables, starts = failing_tables(components), _periods(case, periods)
    if isinstance(hours, bool) or not (isinstance(hours, Real) and 0 < hours < np.inf):
        raise InputError(f"hours: {hours!r} is not a number above 0.")
    failures = []
    for table in (table for table in tables if len(getattr(case, table))):
        carried = saved_outputs(case, schedule, TABLES[table].component)[KINDS[table][0]]
        busiest = 1 + np.abs(carried).round(_DIGITS).argmax(axis=0)
        for name, own in zip(getattr(case, table).index, busiest.tolist(), strict=True):
            failures += [Failure.lasting(case, table, name, period, hours) for period in starts or [own]]
    return failures


def failing_tables(components: Iterable[str] | str | None) -> list[str]:
    """The tables that `components` names, or all if it names none. Raises `InputError`."""
    given = components.split(",") if isinstance(components, str) else components or ()
    known = {name: table for table in KINDS for name in (table, TABLES[table].component)}
    names = [name for name in (str(name).strip() for name in given) if name]
    if unknown := [name for name in names if name not in known]:
        raise InputError(f"components: {quote(name)} is not one of {', '.join(KINDS)}." for name in unknown)
    return [table for table in KINDS if not names or table in map(known.get, names)]


def _periods(case: Case, periods: Iterable[int] | int | None) -> list[int]:
    given = [] if periods is None else list(periods) if isinstance(periods, Iterable) else [periods]
    if wrong := [t for t in given if not isinstance(t, Integral) or t not in case.periods]:
        raise InputError(f"periods: {t!r} is not one of 1 to {len(case.periods)}." for t in wrong)
    return sorted({int(t) for t in given})
