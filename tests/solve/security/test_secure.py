"""N-1, against hand working and a model that writes out every outage. INTERLINK_SEEDS=0:200 tries more."""

import os
from dataclasses import replace

import numpy as np
import pytest
from solve.security.written_out import WrittenOut, random_grid
from support import SIX_BUS, reference_file, write_case

from interlink import InfeasibleError, InputError, audit_result, load_case, solve_case
from interlink.case.windows import window
from interlink.settings import SolveSettings
from interlink.solve.backends.adapter import Solver
from interlink.solve.prices import held_optimum
from interlink.solve.problem import Problem
from interlink.solve.route import ROUTES
from interlink.solve.steady import Steadier

CHOSEN = os.environ.get("INTERLINK_SEEDS")
SEEDS = range(*map(int, CHOSEN.split(":"))) if CHOSEN else range(6)
LINES = "line,from_bus,to_bus,reactance_pu,limit_mw,emergency_limit_mw,contingency"


def two_buses(folder, lines="one,A,B,0.1,100,60,|two,A,B,0.1,100,70,", **changes):
    """Power costs 10 at A and 50 at B, where 100 MW are needed."""
    tables = {
        "buses": "bus|A|B|C",
        "lines": f"{LINES}|{lines}",
        "sources": "source,carrier,place,supply_max,cost|cheap,power,A,200,10|dear,power,B,200,50",
        "power_demand": "period,B|1,100|2,100",
    }
    return load_case(write_case(folder, **tables | changes))


def secured(case, **settings):
    result = solve_case(case, **{"secure": True, "solver": "highs", "gap": 0} | settings)
    assert audit_result(case, result).violations == ()
    return result


def course(result, component, quantity):
    rows = result.schedule.query("component == @component and quantity == @quantity")
    return rows.pivot(index="period", columns="id", values="value")


@pytest.mark.parametrize(
    ("lines", "carried", "skipped"),
    [
        ("one,A,B,0.1,100,60,|two,A,B,0.1,100,70,|spur,B,C,0.1,5,,", 60, ["spur"]),
        ("one,A,B,0.1,100,60,|two,A,B,0.1,100,70,false|spur,B,C,0.1,5,,false", 70, []),
        ("one,A,B,0.1,45,,|two,B,A,0.3,100,,", 45, []),
        ("one,A,B,0,100,60,|two,A,B,0.1,100,70,", 60, []),
        # With no reactance the flow is shared freely, so the two weakest lines are what is left.
        ("one,A,B,0,100,20,|two,B,A,0,100,30,|three,A,B,0,100,90,", 50, []),
        ("only,A,B,0.1,80,10,", 80, ["only"]),
    ],
)
def test_what_is_left_after_a_loss_limits_the_transfer(tmp_path, lines, carried, skipped):
    result = secured(two_buses(tmp_path, lines))
    assert result.cost["forecast"] == pytest.approx(2 * (10 * carried + 50 * (100 - carried)))
    assert result.summary["skipped_outages"] == skipped
    assert course(result, "bus", "price").loc[1, ["A", "B"]].tolist() == pytest.approx([10, 50])


def test_a_limit_that_is_just_reached_sets_the_price(tmp_path):
    """No row is ever broken, and yet the next MW must come from B."""
    result = secured(two_buses(tmp_path, power_demand="period,B|1,60|2,59"))
    assert course(result, "bus", "price")["B"].tolist() == pytest.approx([50, 10])


def test_steadying_breaks_no_limit_whose_row_was_never_added(tmp_path):
    """All schedules cost the same. From one with idle lines, the steadiest would send 100 MW from A."""
    sources = "source,carrier,place,supply_max,cost|far,power,A,200,10|near,power,B,200,10"
    series = {"sources-supply_max": "period,near|1,0|2,100|3,0"}
    case = two_buses(tmp_path, sources=sources, power_demand="period,A,B|1,100,0|2,0,100|3,100,0", **series)
    problem = Problem(case, SolveSettings(secure=True, solver="highs"))
    solver, program = Solver.for_case(case, problem.settings), problem.program
    flows = program.contingencies[0].flows
    idle = solver.linear(program.with_bounds(flows, 0, 0)).values
    optimum = held_optimum(solver, program, problem.pipes, idle)
    steady = Steadier.of(problem).steadied(solver, program, idle, optimum)
    assert steady[flows].sum(axis=1) == pytest.approx([0, 60, 0])


def test_an_infeasible_case_names_the_outage_and_the_line(tmp_path):
    case = two_buses(tmp_path, sources="source,carrier,place,supply_max|a,power,A,200|b,power,B,35")
    message = "loss of line two takes line one past its emergency limit by 5 MW in periods 1 to 2$"
    with pytest.raises(InfeasibleError, match=message):
        secured(case)
    case = two_buses(tmp_path, sources="source,carrier,place,supply_max|a,power,A,90")
    with pytest.raises(InfeasibleError, match="power at B is short by 10 MW"):
        secured(case)


def test_reactances_that_cancel_after_a_loss_are_refused(tmp_path):
    case = two_buses(tmp_path, "one,A,B,0.1,500,,|two,A,B,-0.1,500,,|three,A,B,0.2,500,,")
    with pytest.raises(InputError, match="add up to 0 without three"):
        secured(case)


@pytest.mark.parametrize(
    ("lines", "found"),
    [
        ("one,A,B,0.1,100,60,|two,A,B,0.1,100,70,", {("one", "two"): 40, ("two", "one"): 30}),
        ("one,A,B,0,100,20,false|two,B,A,0,100,30,false|three,A,B,0,100,90,", {("one", "three"): 50}),
    ],
)
def test_the_audit_finds_each_overload(tmp_path, lines, found):
    case = two_buses(tmp_path, lines, power_demand="period,B|1,10|2,100")
    result = solve_case(case)
    claim = {"settings": result.summary["settings"] | {"secure": True}, "skipped_outages": ["one"]}
    listed, *overloads = audit_result(case, replace(result, summary=result.summary | claim)).violations[::-1]
    assert listed.check == "skipped_outages"
    assert {(v.check, v.period) for v in overloads} == {("emergency_limit", 2)}
    assert {(v.id, v.message.split()[5].rstrip(",")): v.size for v in overloads} == pytest.approx(found)


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.slow_after(2)
def test_random_grids_cost_what_every_outage_written_out_does(seed):
    case = random_grid(seed)
    forecast = case.wind_forecast
    both = seed % 2  # an interval's average has one commitment for two outcomes
    plain = WrittenOut(case, [0.5 * forecast, 1.5 * forecast] if both else [forecast])
    settings = {"wind": "interval", "width": 0.5} if both else {}
    if plain.cost is None:
        with pytest.raises(InfeasibleError):
            secured(case, **settings)
        return
    result = secured(case, **settings)
    assert result.summary["objective"] == pytest.approx(plain.cost, rel=1e-7)
    assert set(result.summary["skipped_outages"]) == plain.skipped
    if both:
        return
    afresh = replace(ROUTES["large_grid"], warm_rows=0)
    assert secured(case, route=afresh).cost["forecast"] == pytest.approx(plain.cost, rel=1e-7)
    # Windows lose nothing here, as no period depends on another.
    assert secured(case, window=2).cost["forecast"] == pytest.approx(plain.cost, rel=1e-7)
    on, more = course(result, "unit", "on"), case.power_demand.copy()
    bus = more.columns[np.random.default_rng(seed).integers(9)]
    more[bus] += 1e-3
    dearer = WrittenOut(case.with_tables(power_demand=more), [forecast], on).cost
    slope = (dearer - WrittenOut(case, [forecast], on).cost) / 1e-3
    assert course(result, "bus", "price")[bus].sum() == pytest.approx(slope, abs=0.01)


@pytest.mark.parametrize("settings", [{}, {"wind": "interval"}])
def test_a_case_with_pipes_is_secured(settings):
    case = replace(window(load_case(SIX_BUS), 16, 3), shed_cost={"power": 1000})
    case = case.with_tables(lines=case.lines.assign(emergency_limit_mw=110.0))
    plain = solve_case(case, solver="highs", **settings)
    assert secured(case, gap=None, **settings).summary["objective"] > 1.001 * plain.summary["objective"]


@pytest.mark.external
@pytest.mark.parametrize("solver", ["auto", "highs"])
def test_the_reference_case(solver):
    case = load_case(reference_file("cases/risk/secure"))
    result = secured(case, solver=solver)
    assert result.cost["forecast"] == pytest.approx(16_149.24, abs=0.005)
    assert result.summary["skipped_outages"] == ["DE"]
    assert solve_case(case, gap=0).cost["forecast"] == pytest.approx(10_923.89, abs=0.005)
