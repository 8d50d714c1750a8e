"""The plan whose worst outcome within the bands is cheapest, by column-and-constraint generation.

A plan is found for a few outcomes. Its worst outcome joins them, until that is no dearer than they are. See
Zeng and Zhao (2013).
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from interlink.case import Case, apply_variant
from interlink.errors import InfeasibleError, NoScheduleError
from interlink.results import Result
from interlink.settings import SolveSettings
from interlink.solve.backends.adapter import Solver
from interlink.solve.dispatch import Dispatch, plan_of
from interlink.solve.objectives import Weighted
from interlink.solve.plan import Planned, find_plan
from interlink.solve.problem import Problems
from interlink.solve.summary import completed, result_of, with_worst
from interlink.solve.worst.box import Box
from interlink.solve.worst.search import Worst, find_worst


def solve(solver: Solver, problems: Problems, known: Sequence[Result]) -> Result:
    """The robust result for the case of `problems` under the settings of `solver`. `known` is not used."""
    worst, planned = _generate(solver, problems)
    result = _result(solver, worst, planned.bound, planned.timed_out)
    result.summary["outcomes_planned_for"] = len(planned.dispatches)
    return result


def robust_plan(solver: Solver, problems: Problems) -> Worst:
    """The robust plan for the case of `problems` under the settings of `solver`, with its worst outcome."""
    return _generate(solver, problems)[0]


def judge(case: Case, result: Result, settings: SolveSettings) -> Result:
    """What another result's plan costs at the forecast and in its worst outcome, in a robust result's form.

    Raises `InfeasibleError` if an outcome is found in which that plan has no dispatch.

    Args:
        case: The system that was solved.
        result: Whose plan is held.
        settings: The width, the budget and how hard to try. The variant is that of `result`.
    """
    case, settings = case.checked(), replace(settings, wind="robust", without=result.settings.without)
    problems = Problems(apply_variant(case, settings.without), settings)
    saved = [Dispatch.saved(problems.case, result.schedule, level, 0.0) for level in result.cost]

    def work(solver: Solver) -> Result:
        worst = find_worst(solver, problems, plan_of(saved), saved[0].loading)
        if worst.dispatch is None:
            raise InfeasibleError(f"No dispatch of the plan was found {_where(worst)}.")
        return _result(solver, worst, -np.inf, not solver.remaining)

    return completed(Solver.for_case(problems.case, settings), case, work)


def _generate(solver: Solver, problems: Problems) -> tuple[Worst, Planned]:
    """The best plan's worst outcome, and the last plan with the highest bound of all."""
    box, route = Box(problems.case, solver.settings.width, solver.settings.budget), solver.route
    first = box.lower if box.allows(box.lower) else np.zeros(len(box))
    name = "at low supply and high demand" if first.any() else "at the forecast"
    shifts, chosen = {name: first.tobytes()}, {name: problems.of(box.outcome(first))}
    best, planned, near = None, Planned(), None
    while len(chosen) <= route.most_outcomes and (best is None or solver.remaining):
        master = replace(solver.doing(f"plan {len(chosen)}"), gap=solver.gap / 2).with_share(route.main_share)
        dearest = Weighted([1 / len(chosen)] * len(chosen), 1.0, 1 - 0.5 / len(chosen))  # a tail of one
        try:
            found = find_plan(master, chosen, dearest, near)
        except NoScheduleError:
            if best is None or best.dispatch is None:
                raise
            return best, replace(planned, timed_out=not master.remaining)
        planned = replace(found, bound=max(found.bound, planned.bound))
        known = {shifts[name]: dispatch for name, dispatch in found.dispatches.items()}
        near = {name: dispatch.loading for name, dispatch in found.dispatches.items()}
        enough = found.value + solver.gap / 2 * abs(found.value)
        search = partial(find_worst, solver, problems, found.plan, [*near.values()][-1], known)
        worst = search(enough)
        if best is None or worst.cost <= enough or worst.cost < best.cost:
            best = worst
        if worst.cost <= enough or worst.shift.tobytes() in shifts.values():
            break
        name = _where(worst)
        name += f" ({len(chosen) + 1})" if name in chosen else ""
        shifts[name], chosen[name] = worst.shift.tobytes(), problems.of(worst.outcome)
        near[name] = worst.dispatch.loading if worst.dispatch else [*near.values()][-1]
    if best is None or best.dispatch is None:
        raise NoScheduleError(
            "No plan was found that serves every outcome. Raise the time limit, or set shed_cost."
        )
    return best, replace(planned, timed_out=planned.timed_out or not solver.remaining)


def _result(solver: Solver, worst: Worst, bound: float, timed_out: bool) -> Result:
    assert worst.dispatch is not None and worst.forecast is not None
    levels = {"forecast": worst.forecast.finished(solver, shared=True)}
    levels["worst"] = (
        worst.dispatch.finished(solver, shared=True) if worst.shift.any() else levels["forecast"]
    )
    return with_worst(
        result_of(solver, levels, levels["worst"].cost, bound, timed_out), worst.values, worst.proven
    )


def _where(worst: Worst) -> str:
    """An outcome, as a message names it."""
    rows = worst.values.assign(way=np.where(worst.values["value"] > worst.values["forecast"], "high", "low"))
    parts = [
        f"{way} {series} of {name} in period {', '.join(map(str, group['period']))}"
        for (way, series, name), group in rows.groupby(["way", "series", "id"], sort=False)
    ]
    more = f" and {len(parts) - 3} more" if len(parts) > 3 else ""
    return f"with {'; '.join(parts[:3])}{more}" if parts else "at the forecast"
