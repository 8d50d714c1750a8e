"""At a kink of the cost, a price is the cost of more demand at that place and period alone."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from support import write_case

from interlink import Case, SolveSettings, audit_result, load_case, solve_case
from interlink.case.carriers import CARRIERS
from interlink.solve import kinks
from interlink.solve.backends.adapter import Solver
from interlink.solve.backends.session import Solution
from interlink.solve.dispatch import read_dispatch
from interlink.solve.lazy import switched
from interlink.solve.problem import Problem
from interlink.solve.route import ROUTES

both = pytest.mark.parametrize("solver", ["highs", "gurobi"])
STEP = 0.01
RAMP = {
    "buses": "bus|A",
    "units": "unit,bus,p_max_mw,initial_status_h,cost_linear,must_run,ramp_up_mw_h|coal,A,100,8,10,true,20",
    "sources": "source,carrier,place,supply_max,cost|grid,power,A,200,60",
    "power_demand": "period,A|1,50|2,70",
}


def solved(folder, solver, *settings, **tables):
    case = load_case(write_case(folder, *settings, **tables))
    result = solve_case(case, solver=solver)
    assert audit_result(case, result).passed
    return result


@both
def test_a_ramp_that_is_just_reached(tmp_path, solver):
    result = solved(tmp_path, solver, **RAMP)
    assert list(result.table("bus", "price")["A"]) == pytest.approx([10, 60])
    assert "price_ambiguous" not in set(result.schedule["quantity"])


@both
def test_joint_products_that_just_meet_both_demands(tmp_path, solver):
    """More of one product alone must be bought, since the other has nowhere to go."""
    result = solved(
        tmp_path,
        solver,
        buses="bus|A",
        hydrogen_nodes="node|H",
        converters="converter,from_carrier,from_place,to_carrier,to_place,efficiency,input_max,"
        "byproduct_carrier,byproduct_place,byproduct_efficiency|cell,hydrogen,H,power,A,0.5,500,heat,T,0.3",
        sources="source,carrier,place,supply_max,cost|h,hydrogen,H,500,10|p,power,A,500,80|q,heat,T,500,60",
        power_demand="period,A|1,50",
        heat_demand="period,T|1,30",
    )
    assert result.table("bus", "price").at[1, "A"] == pytest.approx(80)
    assert result.table("heat_area", "price").at[1, "T"] == pytest.approx(60)


@both
@pytest.mark.parametrize("ends", ["A,B", "B,A"])
def test_a_link_at_rest_starts_one_way_where_losses_would_pay(tmp_path, solver, ends):
    """One more MWh at B takes two from A, where each earns 10."""
    result = solved(
        tmp_path,
        solver,
        buses="bus|A|B",
        sources="source,carrier,place,supply_max,cost|paid,power,A,100,-10",
        links=f"link,carrier,from_place,to_place,flow_min,flow_max,efficiency|L,power,{ends},-20,20,0.5",
        power_demand="period,A|1,5",
    )
    assert list(result.table("bus", "price").loc[1]) == pytest.approx([-10, -20])


@both
def test_a_place_that_can_take_no_more_is_marked_unless_it_may_shed(tmp_path, solver):
    tables = {
        "buses": "bus|A|B",
        "sources": "source,carrier,place,supply_max,cost|a,power,A,5,7|b,power,B,9,3",
        "power_demand": "period,A,B|1,5,5",
    }
    full = solved(tmp_path / "full", solver, **tables)
    assert list(full.table("bus", "price").loc[1]) == pytest.approx([7, 3])
    assert list(full.table("bus", "price_ambiguous").loc[1]) == [1, 0]
    shedding = solved(tmp_path / "shedding", solver, "shed_cost: {power: 900}", **tables)
    assert list(shedding.table("bus", "price").loc[1]) == pytest.approx([900, 3])


def kinked_system(seed):
    """Round figures, so that limits are often just reached. Some costs are negative, so losses may pay."""
    random = np.random.default_rng(seed)

    def tens(low, high, count=None):
        return 10.0 * random.integers(low, high + 1, count)

    places = [("power", "A"), ("power", "B"), ("power", "C"), ("heat", "T"), ("hydrogen", "H")]
    sources = [
        {"source": place, "carrier": carrier, "place": place, "supply_max": tens(0, 3), "cost": tens(-2, 9)}
        for carrier, place in places
    ]
    unit = {"unit": "G", "bus": "A", "p_max_mw": tens(2, 4), "cost_linear": 15, "ramp_up_mw_h": 10}
    store = {"store": "S", "carrier": "power", "place": "B", "level_max": 10, "level_initial": tens(0, 1)}
    link = {"link": "K", "carrier": "power", "from_place": "B", "to_place": "C", "efficiency": 0.5}
    cell = {"converter": "F", "from_carrier": "hydrogen", "from_place": "H", "to_carrier": "power"}
    byproduct = {"byproduct_carrier": "heat", "byproduct_place": "T", "byproduct_efficiency": 0.5}
    return Case(
        name="kinked",
        step_hours=random.choice([0.5, 1]),
        shed_cost={"power": 500, "heat": 300, "hydrogen": 200},
        buses=pd.DataFrame({"bus": ["A", "B", "C"]}),
        lines=pd.DataFrame(
            [{"line": "L", "from_bus": "A", "to_bus": "B", "reactance_pu": 1, "limit_mw": 10}]
        ),
        hydrogen_nodes=pd.DataFrame({"node": ["H"]}),
        units=pd.DataFrame([unit | {"must_run": True, "initial_status_h": 1}]),
        sources=pd.DataFrame(sources),
        stores=pd.DataFrame([store | {"charge_max": 20, "discharge_max": 10, "charge_efficiency": 0.5}]),
        links=pd.DataFrame([link | {"flow_min": -20, "flow_max": 20}]),
        converters=pd.DataFrame([cell | byproduct | {"to_place": "A", "efficiency": 0.5, "input_max": 40}]),
        power_demand=pd.DataFrame({bus: tens(0, 2, 3) for bus in "ABC"}),
        heat_demand=pd.DataFrame({"T": tens(0, 2, 3)}),
        hydrogen_demand=pd.DataFrame({"H": tens(0, 1, 3)}),
    ).checked()


def prices_and_slopes(case, name):
    """Each balance's price, its mark, and the rise in cost when a plain MILP is solved for more demand.

    Stores and links that run keep their way in that MILP, and those that rest get a binary.
    """
    problem, solver = Problem(case, SolveSettings()), Solver(name, SolveSettings(), 0.0, ROUTES["no_network"])
    program, block, exact = problem.program, problem.block, replace(solver, name="highs")
    strict = switched(program, np.ones(len(program.exclusive), bool))
    base = exact.discrete(strict, 0.0)
    values = base.values[: program.size]
    running = values[program.exclusive].max(axis=1) > 1e-7
    strict = strict.fixed(program.size + np.flatnonzero(running), base.values)
    slopes = []
    for carrier in CARRIERS:
        for key, balance in block.component(f"{carrier}_balance").items():
            more = STEP * np.bincount(problem.compiled.rows([balance]), minlength=len(strict.rows))
            shed = problem.compiled.columns([block.component(f"{carrier}_shed")[key]])
            rows = replace(strict.rows, lower=strict.rows.lower + more, upper=strict.rows.upper + more)
            moved = replace(strict, rows=rows).with_bounds(shed, 0.0, strict.upper[shed] + STEP)
            slopes.append((exact.discrete(moved, 0.0).objective - base.objective) / (STEP * case.step_hours))
    table = read_dispatch(problem, program, Solution("optimal", values)).finished(solver).table
    prices, marks = (table["value"][table["quantity"] == q].to_numpy() for q in ("price", "price_ambiguous"))
    return prices, marks, np.array(slopes)


@pytest.mark.parametrize("seed", range(24))
def test_every_price_against_a_finite_difference(seed):
    prices, marks, slopes = prices_and_slopes(kinked_system(seed), ["highs", "gurobi"][seed % 2])
    assert not marks.any()
    assert prices == pytest.approx(slopes, abs=0.05)


@pytest.mark.parametrize("work", [0, 3000])
def test_beyond_the_budget_no_wrong_price_goes_unmarked(monkeypatch, caplog, work):
    monkeypatch.setattr(kinks, "_WORK", work)
    prices, marks, slopes = prices_and_slopes(kinked_system(0), "highs")
    assert 0 < marks.sum() < len(marks)
    assert prices[marks == 0] == pytest.approx(slopes[marks == 0], abs=0.05)
    assert "price_ambiguous" in caplog.text
