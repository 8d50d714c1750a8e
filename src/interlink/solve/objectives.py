"""Objectives over the costs of several outcomes."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from interlink.solve.joint import Joint
from interlink.solve.program import Program


@dataclass(frozen=True)
class Weighted:
    """The weighted sum of the costs. With `tail_weight`, that share of it goes to their CVaR instead.

    CVaR is the expected cost in the dearest outcomes, which have the probability 1 − `tail_level`.
    """

    weights: Sequence[float] = (1.0,)
    tail_weight: float = 0.0
    tail_level: float = 0.9

    def of(self, costs: Sequence[float]) -> float:
        """The objective at the outcomes' `costs`."""
        mean = float(np.dot(self.weights, costs))
        if not (self.tail_weight and np.isfinite(mean)):
            return mean
        return (1 - self.tail_weight) * mean + self.tail_weight * self.cvar(costs)

    def cvar(self, costs: Sequence[float]) -> float:
        """Rockafellar and Uryasev's minimum over a threshold, which one of the costs attains."""
        beyond = (np.dot(self.weights, np.maximum(np.subtract(costs, cost), 0)) for cost in costs)
        return float(
            min(cost + mean / (1 - self.tail_level) for cost, mean in zip(costs, beyond, strict=True))
        )

    def program(self, joint: Joint) -> Program:
        """That of `joint`. CVaR adds columns: the threshold, and by how much each cost passes it."""
        weights, size, count = np.array(self.weights), joint.program.size, len(joint.costs)
        program = joint.program.with_cost((1 - self.tail_weight) * weights @ np.array(joint.costs))
        if not self.tail_weight:
            return program
        unit = max(1.0, float(np.abs(joint.costs[0]).max()))  # so that the rows are of the size of the others
        prices = self.tail_weight * unit * np.append(1.0, weights / (1 - self.tail_level))
        program = program.with_columns(prices, np.append(-np.inf, np.zeros(count)))
        for number, cost in enumerate(joint.costs):
            row = np.append(cost, np.zeros(count + 1))
            row[[size, size + 1 + number]] = -unit
            program = program.with_limit(row, 0.0, 1000 * unit)
        return program
