"""The schedules that a study puts forward: whether they hold between the hours, and what holds instead."""

import json
from dataclasses import dataclass
from typing import Any

from interlink.analysis.front import ROUNDING, front_variant, recommended
from interlink.analysis.study import Solve, Study
from interlink.audit.replay.report import VERDICT
from interlink.report.wording import amount, percent


def replay_of(solve: Solve) -> dict[str, Any]:
    """What the replay saved beside a `solve`. It is empty if there was none."""
    path = solve.folder / VERDICT
    return json.loads(path.read_text(encoding="utf-8")) if solve.solved and path.exists() else {}


@dataclass(frozen=True)
class Repair:
    """An `hourly` schedule that fails its replay, and the study's `transient` solve for it, if any."""

    hourly: Solve
    transient: Solve | None

    @property
    def held(self) -> Solve | None:
        """The schedule to run in its place. A `transient` one holds, or the study fails."""
        return self.transient if self.transient and self.transient.solved else None

    @property
    def outside(self) -> float:
        return replay_of(self.hourly)["outside"]

    @property
    def level(self) -> str:
        """Where the two are compared. An interval's dearer end is the lower."""
        return "lower" if self.hourly.settings.wind == "interval" else self.hourly.settings.wind

    @property
    def extra(self) -> float:
        """What holding adds to the cost. A search that stops at its gap may also find a cheaper schedule."""
        assert self.held
        before, after = self.hourly.cost(self.level), self.held.cost(self.level)
        return after - before if after - before > ROUNDING * abs(before) else 0.0

    def price(self, currency: str) -> str:
        """The extra cost in a `currency`, such as `508 USD (0.21 %) more`, to follow `costs`."""
        if not self.extra:
            return "no more"
        cost = abs(self.hourly.cost(self.level))
        return amount(self.extra, currency) + (f" ({percent(self.extra / cost)}) more" if cost else " more")


def repair_of(study: Study, hourly: Solve | None) -> Repair | None:
    """None unless the schedule of `hourly`, a solve of `study`, was replayed and failed."""
    if hourly is None or replay_of(hourly).get("passed", True):
        return None
    wanted = (hourly.variant, "transient", hourly.settings.wind)
    twins = (s for s in study.solves if (s.variant, s.settings.gas, s.settings.wind) == wanted)
    return Repair(hourly, next(twins, None))


def repairs(study: Study) -> list[Repair]:
    """For the first variant of `study` that has them: at the forecast, and for the recommended interval."""
    forecasts = (study.level(variant, "forecast") for variant in study.variants)
    forecast = next((solve for solve in forecasts if solve and solve.solved), None)
    variant = front_variant(study)
    advised = recommended(study, variant) if variant else None
    return [repair for solve in (forecast, advised) if (repair := repair_of(study, solve))]
