"""One plan for one level."""

from collections.abc import Sequence

from interlink.case import Case
from interlink.case.bands import bands_of
from interlink.case.outcomes import at_level
from interlink.results import Result
from interlink.solve.backends.adapter import Solver
from interlink.solve.plan import schedule
from interlink.solve.problem import Problems
from interlink.solve.summary import level_result


def solve(solver: Solver, problems: Problems, known: Sequence[Result]) -> Result:
    """The result of `problems` at the level in the settings of `solver`. `known` is not used."""
    level, case = solver.settings.wind, problems.case
    problem = problems.of(at_level(case, level, solver.settings.width))
    return level_result(solver, schedule(solver, problem, at(case, level)).finished(solver), level)


def at(case: Case, level: str, always: bool = False) -> str:
    """How a message names a `level`: not at all if nothing in `case` is uncertain, unless `always`."""
    if bands_of(case, 0.0).keys() - {"wind_forecast"}:
        return f"at the level {level}"
    return f"at {level} wind" if always or len(case.wind_farms) else ""
