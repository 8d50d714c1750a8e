"""One commitment for one wind level."""

from collections.abc import Sequence

from interlink.case import available_wind
from interlink.results import Result
from interlink.solve.backends.adapter import Solver
from interlink.solve.levels import LevelSolver
from interlink.solve.summary import level_result


def solve(solver: Solver, levels: LevelSolver, known: Sequence[Result]) -> Result:
    level = solver.settings.wind
    wind = available_wind(levels.case, level, solver.settings.width)
    return level_result(solver, levels.case, levels.commit(solver, wind, level), level, wind)
