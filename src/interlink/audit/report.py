"""What an audit found."""

import math
from collections import Counter
from dataclasses import asdict, dataclass, field
from typing import Any

from interlink.results.shedding import describe_shed
from interlink.settings import WIND_LEVELS


@dataclass(frozen=True)
class Violation:
    """One rule broken in one place. `size` is by how much, in `unit`.

    `wind` is a wind level or `redispatch`, and empty for a figure of the whole solve. `period` and `size`
    are None where they do not apply.
    """

    check: str
    wind: str
    component: str
    id: str
    period: int | None
    size: float | None
    unit: str
    message: str

    def __str__(self) -> str:
        place = [f"{self.component} {self.id}".strip()]
        if self.period is not None:
            place.append(f"period {self.period}")
        if self.wind in WIND_LEVELS:
            place.append(f"{self.wind} wind")
        elif self.wind:
            place.append("redispatch" if self.wind == "redispatch" else f"level {self.wind}")
        size = "" if self.size is None else f" by {self.size:.6g} {self.unit}".rstrip()
        return f"{', '.join(place)}: {self.message}{size} [{self.check}]"


@dataclass(frozen=True)
class AuditReport:
    """The checks that applied, the violations, and the figures as recomputed.

    `cost`, `emissions_t` and `shed` are by wind level, plus `redispatch` for an interval, and `shed` then by
    carrier. A figure is NaN if the schedule lacks a value that it needs.
    """

    checks: tuple[str, ...]
    violations: tuple[Violation, ...]
    cost: dict[str, float]
    weymouth_residual: float
    notes: tuple[str, ...] = ()
    emissions_t: dict[str, float] = field(default_factory=dict)
    shed: dict[str, dict[str, float]] = field(default_factory=dict)
    gas_unit: str = ""

    @property
    def passed(self) -> bool:
        return not self.violations

    def describe(self) -> str:
        """Every violation, then the recomputed figures and the verdict."""
        lines = [str(violation) for violation in self.violations]
        costs = [self._cost_text(level) for level, cost in self.cost.items() if math.isfinite(cost)]
        if costs:
            lines.append(f"Recomputed cost: {'; '.join(costs)}")
        if "pipe_balance" in self.checks and not math.isnan(self.weymouth_residual):
            lines.append(f"Weymouth residual: {self.weymouth_residual:.2g}")
        return "\n".join([*lines, *self.notes, self._verdict()])

    def as_dict(self) -> dict[str, Any]:
        """The form stored in `audit.json`, with null for a number that is not finite."""
        return {
            "passed": self.passed,
            "checks": list(self.checks),
            "violations": [{**asdict(item), "size": _finite(item.size)} for item in self.violations],
            "weymouth_residual": _finite(self.weymouth_residual),
            "cost": {level: _finite(cost) for level, cost in self.cost.items()},
            "emissions_t": {level: _finite(total) for level, total in self.emissions_t.items()},
            "shed": {level: {name: _finite(own[name]) for name in own} for level, own in self.shed.items()},
            "notes": list(self.notes),
        }

    def _cost_text(self, level: str) -> str:
        shed = describe_shed(self.shed.get(level, {}), self.gas_unit)
        return f"{level} {self.cost[level]:,.2f}" + (f", with {shed} shed" if shed else "")

    def _verdict(self) -> str:
        if self.passed:
            return f"Audit passed: {len(self.checks)} checks, no violation."
        counts = Counter(violation.check for violation in self.violations)
        total = "1 violation" if len(self.violations) == 1 else f"{len(self.violations)} violations"
        return f"Audit failed: {total} ({', '.join(f'{check} {n}' for check, n in counts.items())})."


def _finite(value: float | None) -> float | None:
    return value if value is not None and math.isfinite(value) else None
