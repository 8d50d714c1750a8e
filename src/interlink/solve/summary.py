"""Put a solve's dispatches and proofs into the form that is saved."""

import platform
from functools import cache
from importlib.metadata import version
from typing import Any

import numpy as np
import pandas as pd

from interlink import __version__
from interlink.case import Case
from interlink.results import FORMAT_VERSION, Result
from interlink.results.flows import emissions
from interlink.results.labels import labels_of
from interlink.results.shedding import shed_amounts
from interlink.solve.backends.adapter import Solver
from interlink.solve.dispatch import Dispatch
from interlink.solve.gas_flow.weymouth import residuals_of
from interlink.solve.levels import Solved


def level_result(solver: Solver, case: Case, solved: Solved, level: str, wind: pd.DataFrame) -> Result:
    dispatch = solved.dispatch
    summary = summarise(solver, case, {level: dispatch}, dispatch.cost, solved.bound, solved.timed_out)
    return Result(summary, dispatch.schedule(level, wind))


def summarise(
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
        "emissions_t": {level: emissions(case, dispatch.table) for level, dispatch in dispatches.items()},
        "shed": {level: shed_amounts(d.table, case.step_hours, case) for level, d in dispatches.items()},
        "objective": objective,
        "lower_bound": proven,
        "gap": None if proven is None else (objective - proven) / max(abs(objective), 1e-9),
        "weymouth_residual": max(
            float(residuals_of(*d.pipe_states(case)).max(initial=0)) for d in dispatches.values()
        ),
        "settings": solver.settings.as_dict() | {"gap": solver.gap},
        "solver": solver.name,
        "versions": dict(_versions(solver.name)),
        "labels": labels_of(case),
    }


@cache
def _versions(solver: str) -> dict[str, str]:
    return {
        "interlink": __version__,
        "python": platform.python_version(),
        "pyomo": version("pyomo"),
        solver: version("gurobipy" if solver == "gurobi" else "highspy"),
    }
