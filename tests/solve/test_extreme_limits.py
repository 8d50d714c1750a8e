"""Limits of 1e9 or 0 that stand for "none"."""

from pathlib import Path

import numpy as np
import pytest
from support import SMALL, write_case

from interlink import InputError, SolveSettings, audit_result, load_case, solve_case
from interlink.solve.backends.adapter import Solver
from interlink.solve.backends.session import Solution
from interlink.solve.milp import staged as branching
from interlink.solve.problem import Problem

UNIT = "unit,bus,p_max_mw,initial_status_h,cost_linear,cost_no_load"
STORE = (
    "store,bus,charge_max_mw,discharge_max_mw,charge_efficiency,discharge_efficiency,"
    "level_max_mwh,level_initial_mwh"
)
POWER = {"buses": "bus|A", "power_demand": "period,A|1,20|2,100"}
CASES = {
    "unit": (POWER | {"units": f"{UNIT}|g,A,1e9,1,10,7"}, 120 * 10 + 2 * 7),
    "store": (
        POWER
        | {
            "units": f"{UNIT}|g,A,200,1,10,0",
            "hydrogen_stores": f"{STORE}|H,A,1e9,1e9,0.8,0.5,1e9,0",
            "wind_farms": "farm,bus,capacity_mw|W,A,1e9",
            "wind_forecast": "period,W|1,100|2,0",
        },
        (100 - 80 * 0.8 * 0.5) * 10,
    ),
    "fuel": (
        POWER
        | {
            "units": f"{UNIT},gas_node,gas_linear,gas_no_load|g,A,1e9,1,0,0,N,2,0.05",
            "boilers": "boiler,heat_area,gas_node,max_mw,gas_heat|K,town,N,1e9,1",
            "heat_demand": "period,town|1,0.01|2,0.02",
            "gas_nodes": "node,pressure_min,pressure_max|N,30,50",
            "wells": "well,node,supply_max,cost|S,N,1e9,3",
        },
        3 * (2 * 120 + 2 * 0.05 + 0.03),
    ),
    "pressure": (
        {
            "gas_nodes": "node,pressure_min,pressure_max|a,0,50|b,30,1e9",
            "pipes": "pipe,from_node,to_node,weymouth|P,b,a,2",
            "wells": "well,node,supply_max,cost|cheap,a,1e9,1|dear,b,1e9,5",
            "gas_demand": "period,b|1,100|2,50",
        },
        80 + 20 * 5 + 50,
    ),
}


@pytest.mark.parametrize("solver", ["highs", "gurobi"])
@pytest.mark.parametrize("name", CASES)
def test_a_huge_limit_changes_nothing(tmp_path, name, solver):
    tables, cost = CASES[name]
    case = load_case(write_case(tmp_path, **tables))
    result = solve_case(case, solver=solver)
    assert result.cost["forecast"] == pytest.approx(cost)
    assert audit_result(case, result).passed


def test_an_answer_that_runs_a_stopped_unit_is_refused(monkeypatch):
    case, settings = load_case(SMALL / "parallel_lines"), SolveSettings(solver="highs")
    problem, solver = Problem(case, settings), Solver.for_case(case, settings)
    program = problem.program
    values = np.where(program.integer, 0.49, branching.branch(solver, program).values)
    monkeypatch.setattr(branching, "_staged", lambda *_: Solution("optimal", values))
    with pytest.raises(InputError, match="p_max_mw"):
        branching.branch(solver, program)


def test_a_meshed_network_whose_pressures_may_fall_to_zero_gets_a_schedule():
    """Everything may be shed, so one exists. The search from the relaxation alone does not find it."""
    case = load_case(Path(__file__).parent / "cases" / "zero_pressure")
    assert audit_result(case, solve_case(case, without="linepack", solver="highs")).passed
