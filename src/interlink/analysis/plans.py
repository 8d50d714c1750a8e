"""Plans for an uncertain day, side by side."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import pandas as pd

from interlink.analysis.study import SHED, Solve, Study, shed_columns
from interlink.case.bands import bands_of

_METHODS = ("forecast", "interval", "stochastic", "robust")
_COLUMNS = (
    "variant method parameter objective gap status cost_forecast budget worst_case worst_case_proven "
    "worst_case_status expected_cost cvar solve"
)


@dataclass(frozen=True)
class Candidate:
    """The solve that `made` a plan, and the one that `tried` it at the forecast and within the bands."""

    made: Solve
    tried: Solve | None

    @cached_property
    def judged(self) -> Solve | None:
        """The search for its worst outcome. A case without bands has none to find."""
        case = self.made.case
        return self.tried if case and bands_of(case, self.made.settings.width) else None

    @property
    def method(self) -> str:
        return self.made.settings.wind

    @property
    def parameter(self) -> float:
        """The weight or the budget. No limit on the budget is ∞."""
        settings = self.made.settings
        values = {
            "interval": settings.weight,
            "stochastic": settings.cvar_weight,
            "robust": budget(self.made),
        }
        return values.get(self.method, math.nan)

    @property
    def at_forecast(self) -> Solve | None:
        """The solve that holds the plan's dispatch at the forecast, if any does."""
        if self.method == "forecast":
            return self.made if self.made.solved else None
        return self.tried if self.tried and self.tried.solved else None

    @property
    def cost_forecast(self) -> float:
        return self.at_forecast.cost("forecast") if self.at_forecast else math.nan

    @property
    def worst_case(self) -> float:
        return self.judged.number("worst_case") if self.judged else math.nan

    @property
    def proven(self) -> bool | None:
        return self.judged.summary.get("worst_case_proven") if self.judged else None

    @property
    def breaks(self) -> bool:
        """Whether there is a plan, and no dispatch of it was found in some outcome."""
        return self.made.solved and self.judged is not None and self.judged.status == "infeasible"

    @property
    def scenario_shed(self) -> dict[str, float]:
        """The most of each carrier that any scenario sheds."""
        if self.method != "stochastic" or not self.made.solved:
            return dict.fromkeys(SHED, math.nan)
        amounts = [self.made.shed(name) for name in self.made.summary["cost"]]
        return {name: max(amount[name] for amount in amounts) for name in SHED}


def budget(solve: Solve) -> float:
    """How many values may differ from the forecast in a robust `solve`."""
    return math.inf if solve.settings.budget is None else solve.settings.budget


def candidates(study: Study) -> dict[str, list[Candidate]]:
    """By variant, the plans that `study` compares, from the forecast's to the most robust."""
    judged = {solve.judges: solve for solve in study.guarded if solve.judges}
    own = [solve for solve in study.guarded if not (solve.judges or solve.settings.secure)]
    compared = {solve.variant for solve in (*own, *judged.values())}
    found: dict[str, list[Candidate]] = {}
    for solve in study.every_solve:
        is_forecast = solve.variant in compared and solve is study.level(solve.variant, "forecast")
        if is_forecast or solve in own or solve.folder.name in judged:
            itself = solve if solve.settings.method == "robust" else None
            tried = judged.get(solve.folder.name, itself)
            found.setdefault(solve.variant, []).append(Candidate(solve, tried))
    return {
        variant: sorted(plans, key=lambda plan: (_METHODS.index(plan.method), plan.parameter))
        for variant, plans in found.items()
    }


def safest(plans: list[Candidate]) -> Candidate | None:
    """The one of `plans` whose worst outcome is cheapest, and the most robust among equals."""
    known = [plan for plan in reversed(plans) if not math.isnan(plan.worst_case)]
    return min(known, key=lambda plan: round(plan.worst_case, 2), default=None)


def plan_table(study: Study) -> pd.DataFrame:
    """One row per plan of `study`."""
    rows = [_row(plan) for plans in candidates(study).values() for plan in plans]
    return pd.DataFrame(rows, columns=[*_COLUMNS.split(), *shed_columns("forecast_", "worst_", "scenario_")])


def _row(plan: Candidate) -> tuple[Any, ...]:
    made, judged, nothing = plan.made, plan.judged, dict.fromkeys(SHED, math.nan)
    return (
        *(made.variant, plan.method, plan.parameter, made.number("objective"), made.number("gap")),
        *(made.status, plan.cost_forecast, budget(judged) if judged else math.nan),
        *(plan.worst_case, plan.proven, judged.status if judged else None),
        *(made.number("expected_cost"), made.number("cvar"), made.location),
        *(plan.at_forecast.shed("forecast") if plan.at_forecast else nothing).values(),
        *(judged.shed("worst") if judged else nothing).values(),
        *plan.scenario_shed.values(),
    )
