"""The summary's figures against those recomputed from the schedule."""

from dataclasses import dataclass
from typing import Any

from interlink.audit.findings import Findings
from interlink.audit.report import Violation
from interlink.audit.tolerances import Tolerance
from interlink.settings import SolveSettings

_RATIO = Tolerance(1e-9)


@dataclass(frozen=True)
class Figures:
    """Checks on a well-formed summary. `money` is the tolerance of every cost."""

    summary: dict[str, Any]
    settings: SolveSettings
    money: Tolerance
    findings: Findings

    def check(self, objective: float, residual: float) -> None:
        """The figures that every method states, against the recomputed `objective` and `residual`."""
        self.recomputed("objective", objective)
        self._check_bound()
        self._compare("weymouth_residual", self.summary["weymouth_residual"], residual, _RATIO)

    def by_level(self, name: str, totals: dict[str, float], tolerance: Tolerance) -> None:
        """The figure `name` must give these `totals` within a `tolerance`, and no other level."""
        stated = self.summary[name]
        for level, total in totals.items():
            if level in stated:
                self._compare(name, stated[level], total, tolerance, level)
            else:
                self.fail(name, name, "is not stated", level)
        for level in stated:
            if level not in totals:
                self.fail(name, name, "is stated for a level that was not solved", str(level))

    def shed(self, unmet: dict[str, dict[str, tuple[float, Tolerance]]]) -> None:
        """`unmet` has the recomputed amount and its tolerance by level, then by carrier."""
        stated = self.summary["shed"]
        if set(stated) != set(unmet):
            self.fail("shed", "shed", "is not stated for just the levels that were solved")
        for level in (level for level in unmet if level in stated):
            if set(stated[level]) != set(unmet[level]):
                self.fail("shed", "shed", "is not stated for just the carriers that have places", level)
                continue
            for carrier, (amount, tolerance) in unmet[level].items():
                self._compare("shed", stated[level][carrier], amount, tolerance, level)

    def recomputed(self, name: str, cost: float) -> None:
        """The figure `name` must equal this `cost`."""
        self._compare(name, self.summary[name], cost, self.money)

    def at_most(self, check: str, name: str, excess: float, message: str) -> None:
        """Fail `check` with `message` if the figure `name` has a positive `excess`, which is a cost."""
        self.findings.ran(check)
        if excess > self.money.size:
            self.fail(check, name, message, size=excess, unit=self.money.unit)

    def _check_bound(self) -> None:
        objective, bound, gap = (self.summary[name] for name in ("objective", "lower_bound", "gap"))
        if bound is None:
            if gap is not None:
                self.fail("gap", "gap", "is stated without a lower bound")
            return
        self.at_most("lower_bound", "lower_bound", bound - objective, "is above the objective")
        distance = max(objective - bound, 0.0)
        if abs(objective) <= self.money.size:
            return  # a gap relative to nothing has no value to compare
        if gap is None:
            self.fail("gap", "gap", "is not stated, though there is a lower bound")
        else:
            self._compare("gap", gap, distance / abs(objective), Tolerance(self.money.size / abs(objective)))

    def _compare(self, name: str, stated: float, value: float, tolerance: Tolerance, wind: str = "") -> None:
        self.findings.ran(name)
        error = abs(stated - value)
        if error > tolerance.size:
            message = f"the stated {stated:.10g} differs from the recomputed {value:.10g}"
            self.fail(name, name, message, wind, error, tolerance.unit)

    def fail(
        self,
        check: str,
        name: str,
        message: str,
        wind: str = "",
        size: float | None = None,
        unit: object = "",
    ) -> None:
        """Fail `check` on the figure `name` with `message`, and any level `wind` and `size` in `unit`."""
        self.findings.add(Violation(check, wind, "summary", name, None, size, str(unit), message))
