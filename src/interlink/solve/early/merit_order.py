"""A commitment from the merit order: something to return if time ends before a huge system's LP is solved."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from interlink.case import Case
from interlink.model.components.cost_curves import CostCurve, cost_curves, fuel_curves
from interlink.solve.backends.adapter import Solver
from interlink.solve.problem import Problem

# Spare capacity, and hours for which a unit runs before and after it is needed. They stand in for the ramps.
_MARGINS = ((0.05, 3), (0.05, 0), (0.15, 6), (0.1, 24), (0.4, 24))
_NEEDED = 100  # how much worse it is to lack a unit that is wanted than to run one that is not


def commitments(solver: Solver, problem: Problem) -> Iterator[np.ndarray]:
    """For `problem`, with various margins. `solver` keeps each to the rules of switching alone."""
    case = problem.case
    need = case.power_demand.sum(axis=1) + case.reserve_demand.sum(axis=1) - case.wind_forecast.sum(axis=1)
    order = np.argsort(_full_load_prices(case), kind="stable")
    size = _reachable(case)[:, order]
    for margin, hours in _MARGINS:
        wanted = np.empty(size.shape, bool)
        wanted[:, order] = size.cumsum(axis=1) - size < (1 + margin) * need.to_numpy()[:, None]
        wanted[0] |= case.units["initial_status_h"].to_numpy() > 0
        span = 1 + 2 * round(hours / case.step_hours)
        wanted = pd.DataFrame(wanted).rolling(span, min_periods=1, center=True).max().to_numpy() > 0
        if (commitment := covering(solver, problem, wanted.T.ravel())) is not None:
            yield commitment


def covering(solver: Solver, problem: Problem, wanted: np.ndarray) -> np.ndarray | None:
    """The least commitment of `problem` that runs what is `wanted`, as far as `solver` finds it may."""
    program, on = problem.program, problem.program.commitment
    rules = np.isin(np.arange(len(program.rows)), problem.compiled.plan_without([])[1])
    switching = replace(program, rows=program.rows.take(rules))
    cost = np.bincount(on, np.where(wanted, -_NEEDED, 1), program.size).astype(float)
    found = solver.linear(switching.with_cost(cost))
    return None if found.values is None else np.round(found.values[on])


def _reachable(case: Case) -> np.ndarray:
    """The most that each unit can give in each period, coming from its initial state."""
    units, step = case.units, case.step_hours
    hours = step * np.arange(len(case.periods))[:, None]
    status, ramp = units["initial_status_h"].to_numpy(), units["ramp_up_mw_h"].clip(upper=1e9).to_numpy()
    running = units["initial_mw"].fillna(np.inf).to_numpy() + ramp * (hours + step)
    since_start = hours - np.maximum(units["min_down_h"].to_numpy() + status, 0)
    started = np.where(since_start < 0, 0, units["startup_limit_mw"].to_numpy() + ramp * since_start)
    most = case.values("units", "availability") * units["p_max_mw"].to_numpy()
    return np.minimum(most, np.where(status > 0, running, started))


def _full_load_prices(case: Case) -> np.ndarray:
    units, size = case.units, case.units["p_max_mw"]
    cost = units["cost_no_load"] + units["cost_linear"] * size + _at_full_load(cost_curves(case), units.index)
    gas = units["gas_no_load"] + units["gas_linear"] * size + _at_full_load(fuel_curves(case), units.index)
    price = case.wells["cost"].median() if len(case.wells) else 0.0
    return ((cost + price * gas) / size.clip(lower=1e-9)).to_numpy()


def _at_full_load(curves: dict[str, CostCurve], names: pd.Index) -> pd.Series:
    tops = {
        name: curve.at_minimum + sum(part.width * part.slope for part in curve.segments)
        for name, curve in curves.items()
    }
    return pd.Series(tops, dtype=float).reindex(names, fill_value=0.0)
