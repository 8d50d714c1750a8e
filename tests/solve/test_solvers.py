"""The adapter: choice of solver, its options, and time limits."""

import gurobipy
import numpy as np
import pytest
from support import SIX_BUS, SMALL

from interlink import InputError, NoScheduleError, SolveSettings, audit_result, load_case, solve_case
from interlink.solve import lazy, redispatch
from interlink.solve.backends import adapter
from interlink.solve.backends.gurobi import environment
from interlink.solve.problem import Problem
from interlink.solve.route import ROUTES


def small_licence():
    model = gurobipy.Model(env=environment())
    model.addVars(5_000)
    try:
        model.optimize()
    except gurobipy.GurobiError:
        return True
    return False


@pytest.fixture
def clock(monkeypatch):
    """A clock that stands still until a test moves it."""
    now = [0.0]
    monkeypatch.setattr(adapter.time, "monotonic", lambda: now[0])
    return now


def test_auto_takes_gurobi_when_its_licence_holds_the_model():
    assert solve_case(load_case(SMALL / "startup_ramp")).summary["solver"] == "gurobi"


@pytest.mark.skipif(not small_licence(), reason="needs Gurobi's bundled licence")
def test_a_redispatch_does_not_try_a_licence_again_that_fell_short(monkeypatch):
    case = load_case(SIX_BUS)
    base = solve_case(case, without="hes")
    monkeypatch.setattr(adapter, "check_gurobi", lambda: pytest.fail("Gurobi was tried again"))
    (again,) = redispatch(case, base, [case.wind_forecast])
    assert again.summary["objective"] == pytest.approx(base.summary["objective"], rel=1e-5)


@pytest.mark.skipif(not small_licence(), reason="needs Gurobi's bundled licence")
def test_beyond_the_licence_auto_turns_to_highs_and_gurobi_says_how_to_switch():
    case = load_case(SIX_BUS)
    assert solve_case(case, gap=0.05).summary["solver"] == "highs"
    with pytest.raises(InputError, match="--solver highs") as raised:
        solve_case(case, solver="gurobi")
    assert len(str(raised.value).splitlines()) == 1


def test_gap_time_limit_threads_and_seed_reach_both_solvers(clock):
    case, settings = load_case(SMALL / "startup_ramp"), SolveSettings(threads=2, seed=7)
    program = Problem(case, settings).program
    highs, gurobi = (
        adapter.Solver(name, settings, 0.03, ROUTES["no_network"], deadline=12).open(program, 0.03)
        for name in ("highs", "gurobi")
    )
    options, parameters = highs.highs.getOptions(), gurobi.model.Params
    assert (options.mip_rel_gap, options.time_limit, options.threads, options.random_seed) == (0.03, 12, 2, 7)
    assert (parameters.MIPGap, parameters.TimeLimit, parameters.Threads, parameters.Seed) == (0.03, 12, 2, 7)
    assert highs.run().objective == gurobi.run().objective == pytest.approx(19_400, rel=0.03)


@pytest.mark.parametrize("solver", ["highs", "gurobi"])
def test_no_values_are_loaded_from_an_infeasible_program(solver):
    case, settings = load_case(SMALL / "no_dumping"), SolveSettings()
    program = Problem(case, settings).program
    strict = lazy.with_switches(program, program, np.ones(program.size))
    found = adapter.Solver(solver, settings, 0, ROUTES["no_network"]).discrete(strict, 0)
    assert (found.status, found.values, found.objective) == ("infeasible", None, np.inf)


def test_no_time_gives_no_schedule():
    with pytest.raises(NoScheduleError, match="time limit of 0 s"):
        solve_case(load_case(SIX_BUS), time_limit=0)


@pytest.mark.parametrize("wind", ["forecast", "interval"])
def test_at_the_time_limit_the_best_exact_schedule_is_kept(clock, wind):
    def run_out(step):
        clock[0] += 1000 * ("exact gas flow" in step)

    case = load_case(SIX_BUS)
    result = solve_case(case, wind=wind, time_limit=600, progress=run_out, solver="highs")
    assert result.summary["status"] == "feasible"
    assert result.summary["weymouth_residual"] <= 1e-6
    assert 0 < result.summary["gap"] < 0.05
    assert audit_result(case, result).passed


@pytest.mark.parametrize(("solver", "mark"), [("highs", "HiGHS"), ("gurobi", "Gurobi")])
def test_the_log_holds_the_solvers_own_output(tmp_path, solver, mark, capfd):
    log = tmp_path / "logs" / "solve.log"
    solve_case(load_case(SMALL / "parallel_pipes"), solver=solver, gas="paper", log_file=log)
    assert mark in log.read_text()
    assert capfd.readouterr().out == ""
