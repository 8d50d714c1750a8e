"""Put a solve's dispatches and proofs into the form that is saved."""

import platform
from collections.abc import Mapping
from functools import cache
from importlib.metadata import version
from typing import Any

import numpy as np
import pandas as pd

from interlink import __version__
from interlink.case import Case
from interlink.results import FORMAT_VERSION, Result
from interlink.solve.adapter import Solver
from interlink.solve.dispatch import Dispatch
from interlink.solve.interval import IntervalAnswer
from interlink.solve.levels import Solved
from interlink.solve.weymouth import residuals_of


def level_result(solver: Solver, case: Case, solved: Solved, level: str, wind: pd.DataFrame) -> Result:
    dispatch = solved.dispatch
    summary = _summary(solver, case, {level: dispatch}, dispatch.cost, solved.bound, solved.timed_out)
    return Result(summary, dispatch.schedule(level, wind))


def interval_result(
    solver: Solver, case: Case, answer: IntervalAnswer, winds: Mapping[str, pd.DataFrame]
) -> Result:
    worst, best = answer.pair.worst, answer.stated_best
    dispatches = {"lower": worst, "upper": best}
    summary = _summary(solver, case, dispatches, answer.objective, answer.bound, answer.timed_out) | {
        "average": (worst.cost + best.cost) / 2,
        "deviation": (worst.cost - best.cost) / 2,
        "cost_best_redispatched": answer.pair.best.cost,
        "wind_share": float(answer.wind_share),
        "reused": answer.reused,
    }
    schedule = pd.concat(
        [d.schedule(level, winds[level]) for level, d in dispatches.items()], ignore_index=True
    )
    return Result(summary, schedule, answer.pair.best.schedule("upper", winds["upper"]))


def _summary(
    solver: Solver,
    case: Case,
    dispatches: dict[str, Dispatch],
    objective: float,
    bound: float,
    timed_out: bool,
) -> dict[str, Any]:
    proven = float(min(bound, objective)) if np.isfinite(bound) else None
    return {
        "format_version": FORMAT_VERSION,
        "status": "feasible" if timed_out else "optimal",
        "case": case.name,
        "cost": {level: dispatch.cost for level, dispatch in dispatches.items()},
        "objective": objective,
        "lower_bound": proven,
        "gap": None if proven is None else (objective - proven) / max(abs(objective), 1e-9),
        "weymouth_residual": max(
            float(residuals_of(*d.pipe_states(case)).max(initial=0)) for d in dispatches.values()
        ),
        "settings": solver.settings.as_dict() | {"gap": solver.gap},
        "solver": solver.name,
        "versions": dict(_versions(solver.name)),
    }


@cache
def _versions(solver: str) -> dict[str, str]:
    return {
        "interlink": __version__,
        "python": platform.python_version(),
        "pyomo": version("pyomo"),
        solver: version("gurobipy" if solver == "gurobi" else "highspy"),
    }
