"""The steps that are made for large systems, tried on small ones whose answers are known."""

from dataclasses import replace

import highspy
import numpy as np
import pytest
from audit.random_system import random_system
from solve.station_meshes import pipe_mesh
from support import SIX_BUS, write_case

from interlink import SolveSettings, audit_result, load_case, solve_case
from interlink.case.windows import window
from interlink.cli.terminal import describe_result
from interlink.solve.backends import adapter, highs
from interlink.solve.backends.adapter import Solver
from interlink.solve.gas_flow import proof
from interlink.solve.gas_flow.network import summed_network
from interlink.solve.gas_flow.windows import narrow
from interlink.solve.milp import staged
from interlink.solve.milp.dive import dive
from interlink.solve.problem import Problem
from interlink.solve.route import ROUTES
from interlink.solve.search import search

HIGHS = SolveSettings(solver="highs")
UNIT = "unit,bus,p_min_mw,p_max_mw,initial_status_h,cost_linear,cost_no_load"
# The pipe carries at most 40, and the dear well gives the rest of 50: 40 · 1 + 10 · 9 = 130.
THROTTLED = {
    "gas_nodes": "node,pressure_min,pressure_max|a,20,50|b,30,50",
    "pipes": "pipe,from_node,to_node,weymouth|P,a,b,1",
    "wells": "well,node,supply_max,cost|cheap,a,99,1|dear,b,99,9",
    "gas_demand": "period,b|1,50",
}

LARGE = replace(ROUTES["large_network"], large_rows=0, few_binaries=0)


def arrays(case):
    problem = Problem(case, HIGHS)
    return Solver.for_case(case, HIGHS), problem.program, problem.pipes


def test_the_summed_network_knows_no_limit_of_a_pipe(tmp_path):
    solver, program, pipes = arrays(load_case(write_case(tmp_path, **THROTTLED)))
    assert solver.linear(summed_network(program, pipes)).objective == pytest.approx(50)


@pytest.mark.parametrize(("demand", "cost"), [(30, 30), (50, 130)])
def test_a_large_network_is_solved_whether_or_not_it_binds(tmp_path, demand, cost):
    case = load_case(write_case(tmp_path, **THROTTLED | {"gas_demand": f"period,b|1,{demand}"}))
    summary = solve_case(case, HIGHS, route=LARGE).summary
    assert (summary["objective"], summary["lower_bound"]) == pytest.approx((cost, cost), rel=1e-4)


@pytest.mark.parametrize("seed", range(8))
def test_narrowed_ranges_hold_exact_flows_of_any_cost(tmp_path, seed):
    solver, program, pipes = arrays(random_system(seed, everything=seed % 2).load(tmp_path))
    ranges = wide = pipes.ranges(program)
    for width in (1, 1, 2) if len(pipes) else ():
        ranges = narrow(solver, program, pipes, ranges, width)
    assert not len(pipes) or (ranges.high - ranges.low).sum() < (wide.high - wide.low).sum()
    for sign in (1, -1):  # the flows are pushed one way, then the other
        cost = np.bincount(pipes.columns[:, 0], np.full(len(pipes), float(sign)), program.size)
        loading = pipes.loading(search(solver.without_proof(), program.with_cost(cost), pipes).values)
        assert ((ranges.low - 1e-4 <= loading) & (loading <= ranges.high + 1e-4)).all()


@pytest.mark.parametrize("solver_name", ["highs", "gurobi"])
def test_a_dive_turns_back_from_a_rounding_that_has_no_solution(tmp_path, solver_name):
    """The LP runs the big unit a fifth of the time. Off it leaves demand unmet: 100 + 20 · 10."""
    units = f"{UNIT}|big,A,0,100,1,10,100|idle,A,0,0,1,0,1"
    case = load_case(write_case(tmp_path, buses="bus|A", units=units, power_demand="period,A|1,20|2,100"))
    solver, program = Solver(solver_name, HIGHS, 0, ROUTES["no_network"]), arrays(case)[1]
    session = solver.open(program.relaxed())
    relaxed = session.run()
    assert relaxed.objective == pytest.approx(220 + 1100)
    assert dive(solver, session, program.binaries, relaxed).objective == pytest.approx(300 + 1100)


def test_a_line_limit_that_was_left_out_comes_back(tmp_path):
    """30 MW come over the line at 10, and 20 MW from the near unit at 50, with its 5 of no-load."""
    case = load_case(
        write_case(
            tmp_path,
            buses="bus|A|B",
            lines="line,from_bus,to_bus,reactance_pu,limit_mw|L,A,B,0.1,30",
            units=f"{UNIT}|far,A,0,100,1,10,0|near,B,0,100,1,50,5",
            power_demand="period,B|1,50",
        )
    )
    solver, program, _ = arrays(case)
    found = staged._search(replace(solver, route=LARGE), program, np.zeros(program.size), None)
    assert (found.objective, found.bound) == pytest.approx((1305, 1305))


@pytest.fixture(scope="module")
def evening():
    """Ten hours of the six-bus day: too many for the global solve."""
    return window(load_case(SIX_BUS), 13, 10)


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.slow
def test_prove_works_until_the_gap_is_reached(evening, threads):
    plain, proven = (solve_case(evening, HIGHS, prove=gap, threads=threads) for gap in (None, 0.001))
    assert plain.summary["gap"] > 0.001 >= proven.summary["gap"]
    assert (plain.summary["ended_by"], proven.summary["ended_by"]) == ("no_gain", "gap")
    assert audit_result(evening, proven).passed


def test_prove_says_when_it_stops_gaining(evening, monkeypatch):
    monkeypatch.setattr(proof, "tighten", lambda solver, program, pipes, ranges, cutoff, only: ranges)
    result = solve_case(evening, HIGHS, prove=1e-4)
    assert (result.summary["status"], result.summary["ended_by"]) == ("optimal", "no_gain")
    assert "stopped gaining" in describe_result(evening, result, "out")


def test_prove_says_when_time_ends(evening, monkeypatch):
    now = [0.0]
    monkeypatch.setattr(adapter.time, "monotonic", lambda: now[0])

    def run_out(step):
        now[0] += 1000 * ("tightening" in step)

    result = solve_case(evening, HIGHS, prove=1e-4, time_limit=600, progress=run_out)
    assert (result.summary["status"], result.summary["ended_by"]) == ("feasible", "time_limit")


@pytest.mark.parametrize(("large", "threads"), [(True, 1), (False, 2)])
@pytest.mark.slow
def test_an_interval_costs_the_same_by_every_route(evening, large, threads):
    usual = solve_case(evening, HIGHS, wind="interval", width=0.5).summary
    other = solve_case(
        evening, HIGHS, wind="interval", width=0.5, threads=threads, route=LARGE if large else None
    )
    assert other.summary["objective"] == pytest.approx(usual["objective"], rel=1e-3)
    assert other.summary["lower_bound"] <= usual["objective"]
    assert audit_result(evening, other).passed


@pytest.mark.parametrize("stalls", range(len(highs._COST_SCALES) + 1))
def test_an_interior_point_method_that_stalls_is_tried_again(tmp_path, monkeypatch, stalls):
    """Whatever scale the costs had on the way, 50 MW cost 500 and one more costs 10."""
    units, left = f"{UNIT}|only,A,0,100,1,10,0", [stalls]
    case = load_case(write_case(tmp_path, buses="bus|A", units=units, power_demand="period,A|1,50"))

    class Stalling(highspy.Highs):
        def run(self):
            left[0] -= 1
            return super().run() if left[0] < 0 else highspy.HighsStatus.kWarning

        def getModelStatus(self):
            return super().getModelStatus() if left[0] < 0 else highspy.HighsModelStatus.kInterrupt

    monkeypatch.setattr(highspy, "Highs", Stalling)
    problem = Problem(case, HIGHS)
    found = Solver("highs", HIGHS, 0, LARGE).on_network().linear(problem.program)
    assert (found.objective, found.duals[problem.balances["power"]].max()) == pytest.approx((500, 10))


def test_the_bound_by_period_closes_what_the_planes_leave(tmp_path):
    case = pipe_mesh(0, tmp_path, 3)
    with_it, without = (
        solve_case(case, HIGHS, gap=0.005, route=replace(LARGE, stages=("average", "dive", stage))).summary
        for stage in ("by_period", "planes")
    )
    assert with_it["gap"] < without["gap"] / 2


def test_the_average_period_bypasses_a_compressor_that_is_not_needed(tmp_path):
    """Only L must lift. It burns 10 % of the 20 + 30 that it passes, so the well gives 55 at a price of 1."""
    folder = write_case(
        tmp_path,
        gas_nodes="node,pressure_min,pressure_max|a,30,40|b,30,40|c,30,40|d,50,60|e,50,60",
        pipes="pipe,from_node,to_node,weymouth|P,b,c,5|Q,d,e,5",
        compressors="compressor,from_node,to_node,ratio_max,bypass,fuel_fraction|K,a,b,2,true,0.1|L,c,d,2,true,0.1",
        wells="well,node,supply_max,cost|S,a,99,1",
        gas_demand="period,e|1,20|2,30",
    )
    summary = solve_case(load_case(folder), HIGHS, route=replace(LARGE, stages=("average",))).summary
    assert summary["objective"] == pytest.approx(55)


def test_the_prices_go_on_from_the_basis_that_settled_the_flows(evening, monkeypatch):
    """From no basis, the simplex needs about a pivot for every second row."""
    steps, shares, attempt = [], [], highs.HighsSession._attempt

    def counted(session):
        status = attempt(session)
        if steps[-1:] == ["prices"]:
            shares.append(session.pivots / session.highs.getNumRow())
        return status

    monkeypatch.setattr(highs.HighsSession, "_attempt", counted)
    solve_case(evening, HIGHS, progress=steps.append)
    assert 0 <= shares[0] < 0.1
