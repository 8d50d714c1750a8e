"""The objective of an interval solve, and what earlier solves prove about it."""

from dataclasses import dataclass
from itertools import combinations

import numpy as np


@dataclass(frozen=True)
class Floor:
    """Under every commitment, worst · (cost at lower wind) + best · (cost at upper wind) ≥ value."""

    worst: float
    best: float
    value: float


@dataclass(frozen=True)
class Objective:
    """weight · average + (1 − weight) · deviation, or with `max_deviation` the average under that limit."""

    weight: float = 1.0
    max_deviation: float | None = None

    @property
    def best_share(self) -> float:
        """The objective is worst / 2 + best_share · best."""
        return 0.5 if self.max_deviation is not None else self.weight - 0.5

    def stated_best(self, worst: float, cheapest_best: float) -> float:
        """The best-case cost that serves the objective, once wind may be thrown away to raise it."""
        if self.max_deviation is not None:
            return max(cheapest_best, worst - 2 * self.max_deviation)
        return worst if self.weight < 0.5 else cheapest_best

    def value(self, worst: float, best: float) -> float:
        return worst / 2 + self.best_share * best

    def reachable(self, worst: float, cheapest_best: float) -> float:
        return self.value(worst, self.stated_best(worst, cheapest_best))

    def least(self, floors: list[Floor]) -> float:
        """The lowest objective that the floors allow: a corner of an LP in two variables."""
        floors = [floor for floor in floors if np.isfinite(floor.value)]
        worst = max((floor.value / floor.worst for floor in floors if not floor.best), default=-np.inf)
        if self.best_share <= 0:
            return self.weight * worst if self.weight else 0.0
        if worst == -np.inf or all(floor.worst for floor in floors):
            return -np.inf
        edges = floors if self.max_deviation is None else [*floors, Floor(1, -1, 2 * self.max_deviation)]
        corners = [corner for pair in combinations(edges, 2) if (corner := _crossing(*pair))]
        return min(
            self.reachable(w, b)
            for w, b in corners
            if all(f.worst * w + f.best * b >= f.value - 1e-10 * (abs(w) + abs(b)) for f in floors)
        )


def _crossing(first: Floor, second: Floor) -> tuple[float, float] | None:
    determinant = first.worst * second.best - second.worst * first.best
    if abs(determinant) < 1e-9:
        return None
    return (
        (first.value * second.best - second.value * first.best) / determinant,
        (first.worst * second.value - second.worst * first.value) / determinant,
    )
