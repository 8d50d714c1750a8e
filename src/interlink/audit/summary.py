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

    def check(self, cost: dict[str, float], residual: float) -> None:
        """`cost` is by wind level, plus `redispatch` where there is one."""
        levels = {level: total for level, total in cost.items() if level != "redispatch"}
        self._check_costs(levels)
        if self.settings.wind == "interval":
            objective = self._check_interval(cost["lower"], cost["upper"])
            self._check_redispatch(cost["upper"], cost.get("redispatch"))
        else:
            objective = cost[self.settings.wind]
        self._recomputed("objective", objective, self.money)
        self._check_bound()
        self._recomputed("weymouth_residual", residual, _RATIO)

    def _check_costs(self, cost: dict[str, float]) -> None:
        stated = self.summary["cost"]
        for level, total in cost.items():
            if level in stated:
                self._compare("cost", stated[level], total, self.money, level)
            else:
                self._fail("cost", "cost", "is not stated", level)
        for level in stated:
            if level not in cost:
                self._fail("cost", "cost", "is stated for a level that was not solved", str(level))

    def _check_interval(self, worst: float, best: float) -> float:
        """Returns the objective."""
        average, deviation = (worst + best) / 2, (worst - best) / 2
        self._recomputed("average", average, self.money)
        self._recomputed("deviation", deviation, self.money)
        self._at_most("deviation_range", "deviation", -deviation, "is below 0")
        limit, weight = self.settings.max_deviation, self.settings.weight
        if limit is None:
            return weight * average + (1 - weight) * deviation
        self._at_most("deviation_range", "deviation", deviation - limit, "is above max_deviation")
        return average

    def _check_redispatch(self, best: float, redispatched: float | None) -> None:
        """Without a saved redispatch, only the best case itself can vouch for the figure."""
        name = "cost_best_redispatched"
        if redispatched is None:
            message = "has no saved redispatch, and differs from the cost at upper wind"
            self._at_most(name, name, abs(self.summary[name] - best), message)
        else:
            self._recomputed(name, redispatched, self.money)
            self._at_most("redispatch_cheapest", name, redispatched - best, "is above the cost at upper wind")

    def _check_bound(self) -> None:
        objective, bound, gap = (self.summary[name] for name in ("objective", "lower_bound", "gap"))
        if bound is None:
            if gap is not None:
                self._fail("gap", "gap", "is stated without a lower bound")
            return
        self._at_most("lower_bound", "lower_bound", bound - objective, "is above the objective")
        distance = max(objective - bound, 0.0)
        if abs(objective) <= self.money.size:
            return  # a gap relative to nothing has no value to compare
        if gap is None:
            self._fail("gap", "gap", "is not stated, though there is a lower bound")
        else:
            self._compare("gap", gap, distance / abs(objective), Tolerance(self.money.size / abs(objective)))

    def _recomputed(self, name: str, value: float, tolerance: Tolerance) -> None:
        self._compare(name, self.summary[name], value, tolerance)

    def _compare(self, name: str, stated: float, value: float, tolerance: Tolerance, wind: str = "") -> None:
        self.findings.ran(name)
        error = abs(stated - value)
        if error > tolerance.size:
            message = f"the stated {stated:.10g} differs from the recomputed {value:.10g}"
            self.findings.add(Violation(name, wind, "summary", name, None, error, tolerance.unit, message))

    def _at_most(self, check: str, name: str, excess: float, message: str) -> None:
        self.findings.ran(check)
        if excess > self.money.size:
            self.findings.add(Violation(check, "", "summary", name, None, excess, self.money.unit, message))

    def _fail(self, check: str, name: str, message: str, wind: str = "") -> None:
        self.findings.add(Violation(check, wind, "summary", name, None, None, "", message))
