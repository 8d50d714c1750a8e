"""The objective of an interval solve, and what earlier solves prove about it."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from interlink.solve.joint import Joint
from interlink.solve.program import Program


@dataclass(frozen=True)
class CostBound:
    """Under every plan, worst · (cost at the lower end) + best · (cost at the upper end) ≥ value."""

    worst: float
    best: float
    value: float


@dataclass(frozen=True)
class Objective:
    """weight · average + (1 − weight) · deviation, or with `max_deviation` the average under that limit."""

    weight: float = 1.0
    max_deviation: float | None = None
    typical: float = 0.0  # a worst case, which gives the row of that limit its scale

    @property
    def best_share(self) -> float:
        """The objective is worst / 2 + best_share · best."""
        return 0.5 if self.max_deviation is not None else self.weight - 0.5

    def stated_best(self, worst: float, cheapest_best: float) -> float:
        """The best case that suits `worst`, once wind may be thrown away to raise it from `cheapest_best`."""
        if self.max_deviation is not None:
            return max(cheapest_best, worst - 2 * self.max_deviation)
        return worst if self.weight < 0.5 else cheapest_best

    def value(self, worst: float, best: float) -> float:
        """The objective at the costs `worst` and `best`."""
        return worst / 2 + self.best_share * best

    def of(self, costs: Sequence[float]) -> float:
        """The least value that two `costs` allow: a worst case and a cheapest best case."""
        return self.value(costs[0], self.stated_best(*costs))

    def program(self, joint: Joint) -> Program:
        worst, best = joint.costs
        program = joint.program.with_cost(worst / 2 + self.best_share * best)
        if self.max_deviation is None:
            return program
        # One more column: what must be added to the best case to keep to the limit, in steps of `unit`.
        unit = max(1.0, abs(self.typical) / 1000)
        program = program.with_columns(np.array([unit / 2]))
        return program.with_limit(np.append(worst - best, -unit), 2 * self.max_deviation, self.typical)

    def least(self, bounds: list[CostBound]) -> float:
        """The lowest objective that the bounds allow: a corner of an LP in two variables."""
        bounds = [bound for bound in bounds if np.isfinite(bound.value)]
        worst = max((bound.value / bound.worst for bound in bounds if not bound.best), default=-np.inf)
        if self.best_share <= 0:
            return self.weight * worst if self.weight else 0.0
        if worst == -np.inf or all(bound.worst for bound in bounds):
            return -np.inf
        edges = bounds if self.max_deviation is None else [*bounds, CostBound(1, -1, 2 * self.max_deviation)]
        corners = [corner for pair in combinations(edges, 2) if (corner := _crossing(*pair))]
        return min(
            self.of((w, b))
            for w, b in corners
            if all(f.worst * w + f.best * b >= f.value - 1e-10 * (abs(w) + abs(b)) for f in bounds)
        )


@dataclass(frozen=True)
class TieBreak:
    """The best case, among the plans that have the least worst case."""

    worst: float

    def of(self, costs: Sequence[float]) -> float:
        return costs[1] if costs[0] <= self.worst + 1e-6 * abs(self.worst) else np.inf

    def program(self, joint: Joint) -> Program:
        worst, best = joint.costs
        return joint.program.with_cost(best).with_limit(
            worst, self.worst + 1e-7 * abs(self.worst), self.worst
        )


def _crossing(first: CostBound, second: CostBound) -> tuple[float, float] | None:
    determinant = first.worst * second.best - second.worst * first.best
    if abs(determinant) < 1e-9:
        return None
    return (
        (first.value * second.best - second.value * first.best) / determinant,
        (first.worst * second.value - second.worst * first.value) / determinant,
    )
