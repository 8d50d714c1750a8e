"""A long case in windows, each of which keeps its first periods and hands on its state.

A window sees further than it keeps, with fractions in place of binaries (`window.py`). Beyond that, a
relaxation of the whole horizon prices the stocks and the CO₂ that it leaves (`guide.py`). A window that has
no schedule, or a far dearer one than was foreseen, opens those before it again (`roll.py`). `blocks.py`
bounds the cost of the whole horizon, and `steps.py` keeps and saves what has been solved.
"""

from collections.abc import Sequence
from dataclasses import replace

import pandas as pd

from interlink.case import Case
from interlink.case.bands import can_be_curtailed
from interlink.case.faults import listing, warn
from interlink.errors import InputError
from interlink.results import Result
from interlink.solve.backends.adapter import Solver
from interlink.solve.backends.session import within
from interlink.solve.dispatch import Dispatch
from interlink.solve.methods import interval, level
from interlink.solve.methods.rolling.horizon import Horizon
from interlink.solve.methods.rolling.roll import Roll
from interlink.solve.methods.rolling.steps import forget_windows
from interlink.solve.problem import Problems
from interlink.solve.size import check_memory
from interlink.solve.summary import result_of

__all__ = ["forget_windows", "solve"]

_OVERFULL = 1.01  # times its opening stock, beyond which a periodic pipe's last one is worth a warning


def solve(solver: Solver, problems: Problems, known: Sequence[Result]) -> Result:
    """Solve the variant in `problems` on `solver`. Only a case that fits one window uses what is `known`."""
    horizon = Horizon.of(problems.case, solver)
    check_memory(problems.case, solver.settings, horizon.sight)
    if horizon.windows == 1:
        method = interval if solver.settings.wind == "interval" else level
        result = method.solve(solver, problems, known)
        result.summary.update(windows=1, opening_linepack={})
        return result
    if solver.settings.wind == "interval" and not can_be_curtailed(problems.case, solver.settings.width):
        raise InputError(
            "window: with a band on what cannot be curtailed, an interval must search the whole horizon for "
            "its worst outcome, which windows cannot do. Solve the levels lower and upper one by one."
        )
    roll = Roll(horizon.for_windows(solver), horizon)
    roll.run()
    return _stitched(roll)


def _stitched(roll: Roll) -> Result:
    horizon, chain = roll.horizon, roll.chain
    dispatches = {
        name: Dispatch(outcome, chain.table(name), float(chain.costs(name).sum()))
        for name, outcome in horizon.outcomes.items()
    }
    if len(dispatches) > 1 and dispatches["upper"].cost > dispatches["lower"].cost:
        # Supply can be curtailed, so the worst case's dispatch is open to the upper end too.
        dispatches["upper"] = replace(dispatches["lower"], case=horizon.outcomes["upper"])
        chain.opened = chain.opened | {"upper": chain.opened["lower"]}
    value, bound = horizon.objective.of([one.cost for one in dispatches.values()]), roll.bound()
    proven = within(value, bound, roll.solver.target)
    result = result_of(roll.solver, dispatches, value, bound, not proven)
    opening = {name: _opening(case, chain.opened[name]) for name, case in horizon.outcomes.items()}
    _warn_of_overfull_pipes(dispatches, opening)
    result.summary.update(
        ended_by="gap" if proven else "time_limit" if chain.timed_out else "windows",
        windows=horizon.windows,
        reopened=chain.reopened,
        opening_linepack=opening.get(roll.solver.settings.wind, opening),
    )
    if len(dispatches) == 1:
        return result
    worst, best = dispatches["lower"].cost, dispatches["upper"].cost
    result.summary.update(
        average=(worst + best) / 2,
        deviation=(worst - best) / 2,
        cost_best_redispatched=best,
        wind_share=1.0,
        reused=False,
        worst_case=worst,
        worst_case_proven=False,  # another outcome's windows could fare worse
    )
    return replace(result, redispatch=dispatches["upper"].schedule("upper"))


def _opening(case: Case, opened: Case) -> dict[str, float]:
    """The stock that was chosen for each pipe that has no initial linepack."""
    periodic = case.pipes["initial_linepack"].isna() & (case.pipes["linepack"] > 0)
    return opened.pipes.loc[periodic, "initial_linepack"].to_dict()


def _warn_of_overfull_pipes(dispatches: dict[str, Dispatch], opening: dict[str, dict[str, float]]) -> None:
    """The last window may be left with more gas in a periodic pipe than it can get rid of."""
    overfull = {
        name
        for level, stocks in opening.items()
        for name, stock in stocks.items()
        if dispatches[level].values("pipe", "linepack", pd.Index([name]))[-1] > _OVERFULL * stock
    }
    if overfull:
        warn(
            f"pipes.csv, {listing(sorted(overfull))}: the linepack ends above where it opened. Without "
            "windows it must end there, so this cost may be below that optimum. With an initial_linepack, "
            "both follow the same rule."
        )
