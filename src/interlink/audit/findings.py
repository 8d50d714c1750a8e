"""Comparing tables of numbers, and collecting what fails."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from interlink.audit.report import Violation
from interlink.audit.tolerances import Tolerance

Values = np.ndarray | float


@dataclass
class Findings:
    """The checks run so far, in order, and their violations."""

    checks: dict[str, None] = field(default_factory=dict)
    violations: list[Violation] = field(default_factory=list)

    def ran(self, check: str) -> None:
        """Note that `check` had something to look at."""
        self.checks[check] = None

    def add(self, violation: Violation) -> None:
        """Record a `violation`."""
        self.ran(violation.check)
        self.violations.append(violation)


@dataclass(frozen=True)
class Checker:
    """Checks on one kind of component at one wind level. Arrays are period × identifier.

    NaN never fails. It stands for something unknown: an initial output that the case leaves open, or a
    row that has been reported as missing already.
    """

    findings: Findings
    wind: str
    component: str
    ids: pd.Index
    tolerance: Tolerance

    def at_most(self, check: str, value: Values, limit: Values, message: str, where: Values = True) -> None:
        """Fail `check` with `message` at each place in `where` at which `value` exceeds `limit`."""
        excess = np.where(where, value - limit, np.nan)
        if not np.isnan(excess).all():
            self.findings.ran(check)
        for row, column in zip(*np.nonzero(excess > self.tolerance.size), strict=True):
            place = (self.wind, self.component, str(self.ids[column]), int(row) + 1)
            unit = (
                self.tolerance.unit if isinstance(self.tolerance.unit, str) else self.tolerance.unit[column]
            )
            self.findings.add(Violation(check, *place, float(excess[row, column]), unit, message))

    def at_least(self, check: str, value: Values, limit: Values, message: str, where: Values = True) -> None:
        """Fail `check` with `message` at each place in `where` at which `value` is below `limit`."""
        self.at_most(check, limit, value, message, where)

    def equal(self, check: str, value: Values, target: Values, message: str, where: Values = True) -> None:
        """Fail `check` with `message` at each place in `where` at which `value` differs from `target`."""
        self.at_most(check, np.abs(value - target), 0.0, message, where)

    def within(
        self, check: str, name: str, value: Values, low: Values, high: Values, where: Values = True
    ) -> None:
        """Fail `check` at each place in `where` at which the `value` called `name` leaves `low` to `high`."""
        self.at_least(check, value, low, f"{name} is below its minimum", where)
        self.at_most(check, value, high, f"{name} is above its maximum", where)

    def off_or_within(self, check: str, name: str, value: np.ndarray, low: Values, high: Values) -> None:
        """Fail `check` where the `value` called `name` is neither 0 nor between `low` and `high`."""
        self.within(check, name, value, np.where(value > self.tolerance.size, low, 0.0), high)

    def switch(self, check: str, name: str, value: np.ndarray) -> np.ndarray:
        """Fail `check` unless the `value` called `name` is 0 or 1, and return the nearer."""
        nearer = np.clip(np.round(value), 0, 1)
        self.equal(check, value, nearer, f"{name} misses 0 or 1")
        return nearer

    def balance(self, check: str, supply: Values, use: Values) -> None:
        """Fail `check` where `supply` and `use` differ."""
        self.at_least(check, supply, use, "supply falls short of use")
        self.at_most(check, supply, use, "supply exceeds use")
