"""The table of a stress test."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import count, groupby
from typing import Any

import numpy as np
import pandas as pd

from interlink.analysis.stress.emergency import default_shed_costs, emergency_from, last_resorts
from interlink.analysis.stress.failures import Failure, failures_of
from interlink.analysis.stress.redispatch import Redispatch, Start
from interlink.analysis.stress.scenarios import stops
from interlink.audit.methods import method_of
from interlink.case import Case, apply_variant
from interlink.case.carriers import CARRIERS
from interlink.case.faults import warn
from interlink.case.windows import window
from interlink.errors import AuditError, InfeasibleError, InputError, NoScheduleError
from interlink.results import Result
from interlink.results.shedding import shed_amounts
from interlink.results.storage import failure_status
from interlink.solve.backends.adapter import Solver
from interlink.solve.dispatch import Dispatch

SHED = tuple(f"shed_{name}" for name in CARRIERS)
COLUMNS = ("component", "id", "period", *SHED, "extra_cost", "ride_through_h", "status")
_NO_DISPATCH = ("infeasible", "no_schedule")


def stress(
    case: Case,
    result: Result,
    components: Iterable[str] | str | None = None,
    periods: Iterable[int] | int | None = None,
    hours: float = 4,
    threads: int = 1,
    progress: Callable[[str], None] | None = None,
    level: str | None = None,
) -> pd.DataFrame:
    """A row for each failure: what is shed, what that costs, and how long all demand can still be met.

    The table's `attrs` have the `level` that was tested, the `hours`, each default `shed_cost` that was used,
    and in `stops` the units and compressors that each failure takes with it.

    Args:
        case: The system that was solved.
        result: The schedule to test.
        components: The tables whose rows fail, such as `units`. By default, all that can.
        periods: At whose start each fails. By default, the one in which it carries most.
        hours: How long it is out.
        threads: How many failures are tried at once, on HiGHS.
        progress: Is told each step.
        level: The result's level to test. By default `forecast`, or if it has none, its dearest.
    """
    case, solved = case.checked(), result.settings
    if not case.matches(result.summary.get("case_fingerprint", case.fingerprint())):
        raise InputError("This is not the case that was solved, or it has been edited since. Solve it again.")
    outcomes = method_of(solved).schedules(apply_variant(case, solved.without), result, solved)[0].outcomes
    level = _level(result, level)
    plan = Dispatch.saved(outcomes[level], result.schedule, level, result.cost[level])
    failures = failures_of(plan.case, plan.table, components, periods, hours)
    gas = "paper" if solved.gas == "paper" else "exact"
    settings = replace(solved.for_dispatch(), gas=gas, secure=False, threads=threads, time_limit=None)
    solver = Solver.for_case(plan.case, settings)
    if result.summary.get("solver") == "highs" and settings.solver == "auto":
        solver = replace(solver, name="highs")  # or Gurobi's licence would fall short again
    rows = solver.on_either(partial(_rows, plan=plan, failures=failures, progress=progress))
    table = pd.DataFrame([rows[failure] for failure in failures], columns=list(COLUMNS))
    table = table.astype({"period": int} | dict.fromkeys((*SHED, "extra_cost", "ride_through_h"), float))
    stopped = {failure.label: row["stops"] for failure, row in rows.items() if row.get("stops")}
    table.attrs.update(level=level, hours=hours, shed_cost=default_shed_costs(plan.case), stops=stopped)
    return table


def _level(result: Result, level: str | None) -> str:
    if level is None:
        return "forecast" if "forecast" in result.cost else max(result.cost, key=result.cost.__getitem__)
    if level not in result.cost:
        raise InputError(f"level: choose one of this result's levels: {', '.join(result.cost)}")
    return level


def _rows(
    solver: Solver, plan: Dispatch, failures: list[Failure], progress: Callable[[str], None] | None
) -> dict[Failure, dict[str, Any]]:
    case, numbers = plan.case, count(1)
    rows: dict[Failure, dict[str, Any]] = {}
    loading = plan.loading.reshape(len(case.pipes), len(case.periods))

    def tried(worker: Solver, failure: Failure, onset: _Onset) -> dict[str, Any]:
        if progress:
            progress(f"failure {next(numbers)} of {len(failures)}: {failure.component} {failure.name}")
        row = {"component": failure.component, "id": failure.name, "period": failure.period}
        return row | onset.consequences(worker, failure)

    for period, group in groupby(sorted(failures, key=lambda one: one.period), lambda one: one.period):
        cost = abs(plan.cost) / len(case.periods)
        start = Start(loading[:, period - 1 :], cost, case.compressors)
        onset, own = _Onset(solver, emergency_from(case, plan.table, period), start), list(group)
        rows.update(zip(own, solver.each(partial(tried, onset=onset), own), strict=True))
    return rows


class _Onset:
    """The failures that begin in one period. Each is compared with `calm`: the same rules, and no failure."""

    def __init__(self, solver: Solver, case: Case, start: Start) -> None:
        self.model, self.calm = Redispatch(solver, case, start), None
        self.model.warm_up(solver)
        with suppress(InfeasibleError, NoScheduleError):
            self.calm = self.model.answer(solver)

    def consequences(self, solver: Solver, failure: Failure) -> dict[str, Any]:
        row = self._within_limits(solver, failure)
        for case, status in last_resorts(self.model.case) if row["status"] in _NO_DISPATCH else ():
            row = _Onset(solver, case, self.model.start)._within_limits(solver, failure)
            if row["status"] not in _NO_DISPATCH:
                return row | {"status": status} if "extra_cost" in row else row
        return row

    def _within_limits(self, solver: Solver, failure: Failure) -> dict[str, Any]:
        model, case, calm = self.model, self.model.case, self.calm
        try:
            answer = calm if calm and model.is_idle(failure, calm) else model.answer(solver, failure)
            met = _longest_met(solver, model, failure, answer.met)
        except AuditError as error:
            warn(f"the dispatch without {failure.component} {failure.name} is left out.\n{error}")
            return {"status": "audit_failed"}
        except (InfeasibleError, NoScheduleError) as error:
            return {"status": failure_status(error)}
        periods, dispatch = len(case.periods), answer.dispatch
        shed = shed_amounts(dispatch.table, case.step_hours, case) if answer.met < periods else {}
        return {f"shed_{name}": shed.get(name, 0.0) for name in CARRIERS} | {
            "extra_cost": dispatch.cost - calm.dispatch.cost if calm else np.nan,
            "ride_through_h": met * case.step_hours if met < periods else np.nan,
            "status": "unaffected" if answer is calm else "dispatched",
            "stops": stops(failure, case, dispatch.table, model.start.compressors),
        }


def _longest_met(solver: Solver, model: Redispatch, failure: Failure, met: int) -> int:
    """The most periods without shedding. The cheapest dispatch may shed sooner than it has to."""
    beyond, step = len(model.case.periods) + 1, 1
    while met + 1 < beyond:
        length = min(met + step, (met + beyond) // 2)
        first, reached = failure.applied_to(window(model.case, 1, length)), 0
        with suppress(InfeasibleError, NoScheduleError):
            reached = Redispatch(solver, first, model.start, model.problem.scale, True).answer(solver).met
        met, beyond, step = max(met, reached), beyond if reached == length else length, 2 * step
    return met
