"""The interval objective on the model with both dispatches."""

import numpy as np

from interlink.solve.intervals.objective import Objective
from interlink.solve.program import Program


def joint_program(
    program: Program, costs: list[np.ndarray], objective: Objective, least_worst: float
) -> Program:
    """No form rewards a dearer dispatch, so the solver has no reason to fake a cost.

    At a weight of ½ it breaks the tie among the commitments whose worst case is `least_worst`.
    """
    worst, best = costs
    if objective.best_share == 0:
        return program.with_cost(best).with_limit(worst, least_worst + 1e-7 * abs(least_worst), least_worst)
    if objective.max_deviation is None:
        return program.with_cost(worst / 2 + objective.best_share * best)
    # One more column: what must be added to the best case to keep to the limit, in steps of `unit`.
    unit = max(1.0, abs(least_worst) / 1000)
    program = program.with_cost((worst + best) / 2).with_columns(np.array([unit / 2]))
    return program.with_limit(np.append(worst - best, -unit), 2 * objective.max_deviation, least_worst)
