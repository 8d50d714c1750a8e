"""Put a solve's dispatches and proofs into the form that is saved."""

import math
import platform
import time
from collections.abc import Callable
from dataclasses import replace
from functools import cache
from importlib.metadata import version
from typing import Any

import numpy as np
import pandas as pd

from interlink.case import Case
from interlink.results import FORMAT_VERSION, Result
from interlink.results.flows import emissions
from interlink.results.labels import labels_of
from interlink.results.result import OUTCOME_COLUMNS
from interlink.results.shedding import shed_amounts
from interlink.solve.backends.adapter import Solver
from interlink.solve.backends.session import within
from interlink.solve.dispatch import Dispatch
from interlink.version import __version__


def level_result(solver: Solver, dispatch: Dispatch, level: str) -> Result:
    """The result of one `dispatch` by `solver`, under the name of a `level`."""
    return result_of(solver, {level: dispatch}, dispatch.cost, dispatch.bound, dispatch.timed_out)


def result_of(
    solver: Solver, dispatches: dict[str, Dispatch], objective: float, bound: float, timed_out: bool
) -> Result:
    """What `solver` saves of `dispatches` by level, their `objective` and `bound`, and if it `timed_out`."""
    case, proven = (
        next(iter(dispatches.values())).case,
        float(min(bound, objective)) if np.isfinite(bound) else None,
    )
    summary: dict[str, Any] = {
        "format_version": FORMAT_VERSION,
        "status": "feasible" if timed_out else "optimal",
        "case": case.name,
        "cost": {level: one.cost for level, one in dispatches.items()},
        "emissions_t": {level: emissions(one.case, one.table) for level, one in dispatches.items()},
        "shed": {level: shed_amounts(one.table, case.step_hours, case) for level, one in dispatches.items()},
        "objective": objective,
        "lower_bound": proven,
        "gap": None if proven is None else (objective - proven) / max(abs(objective), 1e-9),
        "weymouth_residual": max(one.residual for one in dispatches.values()),
        "settings": solver.settings.as_dict() | {"gap": solver.gap},
        "route": solver.route.as_dict(),
        "solver": solver.name,
        "versions": dict(_versions(solver.name)),
        "labels": labels_of(case),
    }
    if solver.settings.secure:
        from interlink.solve.security.factors import skipped_outages

        summary["skipped_outages"] = sorted(
            set().union(*(skipped_outages(d.case) for d in dispatches.values()))
        )
    return Result(
        summary, pd.concat([one.schedule(level) for level, one in dispatches.items()], ignore_index=True)
    )


def completed(solver: Solver, case: Case, work: Callable[[Solver], Result]) -> Result:
    """The result of some `work` on `solver`, with its `case`, its time and why it ended."""
    result = solver.on_either(work)
    seconds = round(time.monotonic() - solver.started, 3)
    result.summary.update(seconds=seconds, case_fingerprint=case.fingerprint())
    if "ended_by" not in result.summary:
        _note_ending(solver, result.summary)
    return replace(result, case=case)


def _note_ending(solver: Solver, summary: dict[str, Any]) -> None:
    """Record why the work on the gap ended."""
    bound = -math.inf if summary["lower_bound"] is None else summary["lower_bound"]
    if summary["status"] == "feasible":
        summary["ended_by"] = "time_limit"
    elif within(summary["objective"], bound, solver.target):
        summary["ended_by"] = "gap"
    elif solver.out_of_memory:
        summary["ended_by"] = "memory_limit"
    elif solver.failures:
        summary["ended_by"] = "numerical_trouble"
    else:
        summary["ended_by"] = "no_gain"


def with_worst(result: Result, values: pd.DataFrame, proven: bool) -> Result:
    """`result` with the `values` of its worst outcome, which may be `proven` to be that.

    If it lacks the level `worst`, that outcome has no dispatch.
    """
    result.summary.update(worst_case=result.cost.get("worst"), worst_case_proven=proven)
    return replace(result, outcomes=values.assign(level="worst")[list(OUTCOME_COLUMNS)])


@cache
def _versions(solver: str) -> dict[str, str]:
    return {
        "interlink": __version__,
        "python": platform.python_version(),
        "pyomo": version("pyomo"),
        solver: version("gurobipy" if solver == "gurobi" else "highspy"),
    }
