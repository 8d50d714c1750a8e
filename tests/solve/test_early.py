"""The first schedule and bound of a huge system, tried on small ones whose answers are known."""

from dataclasses import replace

import numpy as np
import pytest
from audit.random_system import random_system
from solve.test_large import HIGHS, UNIT
from support import write_case

from interlink import audit_result, load_case, solve_case
from interlink.solve.backends import adapter
from interlink.solve.backends.adapter import Solver
from interlink.solve.early.decomposition import shortlist
from interlink.solve.problem import Problem
from interlink.solve.route import ROUTES, route_for

HUGE = replace(ROUTES["no_network"], early=("merit_order", "unit_prices"))


def test_a_huge_system_whose_search_runs_out_of_time_keeps_the_merit_order(tmp_path, monkeypatch):
    """150 MW take the two cheapest units. Both stay on for hour 2: 2,000 + 400 + 200."""
    units = "dear,A,0,100,-1,90,0,1|cheap,A,0,100,1,10,0,1|middle,A,10,100,-1,20,0,2".replace("|", ",100|")
    case = load_case(
        write_case(
            tmp_path,
            buses="bus|A",
            units=f"{UNIT},min_up_h,startup_limit_mw|{units},100",
            power_demand="period,A|1,150|2,50",
        )
    )
    now = [0.0]
    monkeypatch.setattr(adapter.time, "monotonic", lambda: now[0])

    def run_out(step):
        now[0] += 1000 * step.startswith("searching")

    summary = solve_case(
        case, HIGHS, time_limit=600, progress=run_out, route=replace(HUGE, early=("merit_order",))
    ).summary
    assert (summary["objective"], summary["ended_by"]) == (pytest.approx(2600), "time_limit")
    assert summary["lower_bound"] is None


@pytest.mark.parametrize("late", [False, True])
def test_prices_take_a_spare_unit_out_of_the_merit_order(tmp_path, monkeypatch, late):
    """A margin of 5 % starts both units, for 500 + 1,000. At a price of 10 the dear one would rather stop."""
    units = f"{UNIT},startup_limit_mw|cheap,A,0,100,1,10,0,100|dear,A,50,100,-1,20,0,100"
    case = load_case(write_case(tmp_path, buses="bus|A", units=units, power_demand="period,A|1,100"))
    now, steps = [0.0], []
    monkeypatch.setattr(adapter.time, "monotonic", lambda: now[0])

    def follow(step):
        """If `late`, the search among the units in doubt uses up its time, and the LP is rounded."""
        now[0] += 500 * (late and step == "units in doubt, searching" and step not in steps)
        steps.append(step)

    summary = solve_case(case, HIGHS, time_limit=600, progress=follow, route=HUGE).summary
    assert steps.count("units in doubt, searching") == 1 + late
    assert (summary["objective"], summary["lower_bound"]) == pytest.approx((1000, 1000))
    assert "pricing the units" in steps and "searching" not in steps


@pytest.mark.parametrize("solver_name", ["highs", "gurobi"])
def test_the_shortlists_bound_prices_the_reserve_too(tmp_path, solver_name):
    """The reserve needs a third of the idle unit in the LP: 90 · 10 + 60 / 3. A whole one costs 60."""
    case = load_case(
        write_case(
            tmp_path,
            buses="bus|A",
            units=f"{UNIT}|cheap,A,0,100,1,10,0|idle,A,0,60,1,30,60",
            power_demand="period,A|1,90",
            reserve_demand="period,system|1,30",
        )
    )
    problem, solver = Problem(case, HIGHS), Solver(solver_name, HIGHS, 0, HUGE)
    few = shortlist(solver, problem, np.ones(2))
    assert few.bound == pytest.approx(920)
    assert solver.discrete(few.program, 0).objective == pytest.approx(960)


@pytest.mark.parametrize("seed", range(6))
def test_a_huge_system_costs_the_same_and_its_bound_holds(tmp_path, seed):
    case = random_system(seed, everything=seed % 2).load(tmp_path)
    optimum = solve_case(case, HIGHS, gap=1e-6).summary["objective"]
    result = solve_case(case, HIGHS, gap=0.01, route=replace(route_for(case, HIGHS), early=HUGE.early))
    assert result.summary["lower_bound"] <= optimum + 1e-6 * abs(optimum)
    assert result.summary["objective"] == pytest.approx(optimum, rel=0.0101)
    assert audit_result(case, result).passed
