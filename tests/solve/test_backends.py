"""What both solvers' sessions promise: warm starts, limits on time and memory, and safe threads."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import gurobipy
import highspy
import numpy as np
import pytest
from support import SMALL, write_case

from interlink import NoScheduleError, audit_result, load_case, solve_case
from interlink.solve.backends import gurobi, highs
from interlink.solve.backends.session import Options, Solution, better
from interlink.solve.program import Program, Rows

both = pytest.mark.parametrize("session", [highs.HighsSession, gurobi.GurobiSession])


def packing(integer=False):
    """Sixty items and thirty limits, some of them with two sides."""
    random = np.random.default_rng(0)
    lower = np.where(np.arange(30) % 2, 3.0, -np.inf)
    rows = Rows.dense(np.tile(np.arange(60), (30, 1)), random.random((30, 60)), lower, 8.0)
    return Program(-1 - random.random(60), np.zeros(60), np.ones(60), np.full(60, integer), rows, 1)


def pivots(session):
    if isinstance(session, highs.HighsSession):
        return session.highs.getInfo().simplex_iteration_count
    return session.model.IterCount


@both
@pytest.mark.parametrize(("columns", "rows"), [(0, 0), (2, 0), (0, 1), (2, 1)])
def test_a_basis_serves_a_program_that_has_grown(session, columns, rows):
    small = packing()
    first = session(small, Options()).run()
    grown = small.with_columns(np.ones(columns), 0.0, 1.0)
    grown = grown.with_rows(Rows.dense(np.tile([0, 1], (rows, 1)), np.ones((rows, 2)), -1.0, 5.0))
    warm = session(grown, Options())
    assert warm.run(basis=first.basis).objective == pytest.approx(first.objective)
    assert pivots(warm) == 0


@both
def test_a_larger_basis_is_ignored(session):
    larger = session(packing().with_columns(np.ones(3)), Options()).run()
    assert session(packing(), Options()).run(basis=larger.basis).objective == pytest.approx(larger.objective)


@pytest.mark.parametrize("integer", [False, True])
def test_each_run_gets_the_time_that_is_left(monkeypatch, integer):
    now = [0.0]
    monkeypatch.setattr(highs.time, "monotonic", lambda: now[0])
    options = Options(gap=0.5, seconds=100)
    one, other = (
        highs.HighsSession(packing(integer), options),
        gurobi.GurobiSession(packing(integer), options),
    )
    for left in (70, 10):
        now[0], counted = 100 - left, 0 if integer else one.highs.getRunTime()
        assert one.run().status == other.run().status == "optimal"
        assert one.highs.getOptions().time_limit == left + counted
        assert other.model.Params.TimeLimit == left


@pytest.fixture
def gurobi_env(tmp_path, monkeypatch):
    """Solve under a gurobi.env, in a new thread so that it is read."""
    monkeypatch.chdir(tmp_path)

    def under(text, work):
        (tmp_path / "gurobi.env").write_text(text)
        with ThreadPoolExecutor(1) as thread:
            return thread.submit(work).result()

    return under


def test_a_gurobi_env_without_crossover_gives_the_same_prices(gurobi_env):
    case = load_case(SMALL / "parallel_pipes")
    result = gurobi_env("Method 2\nCrossover 0\n", lambda: solve_case(case, solver="gurobi"))
    assert list(result.table("gas_node", "price").loc[1]) == pytest.approx([1, 5])


def test_an_lp_without_a_basis_still_has_its_answer():
    session = gurobi.GurobiSession(packing(), Options())
    session.model.Params.Method, session.model.Params.Crossover = 2, 0
    found = session.run()
    assert found.basis is None
    assert found.objective == pytest.approx(highs.HighsSession(packing(), Options()).run().objective)


@pytest.mark.parametrize("limit", ["SoftMemLimit 1e-6", "MemLimit 1e-6"])
def test_gurobis_memory_limits_are_named(gurobi_env, limit):
    case = load_case(SMALL / "startup_ramp")
    with pytest.raises((NoScheduleError, MemoryError), match="ran out of memory"):
        gurobi_env(limit, lambda: solve_case(case, solver="gurobi"))


def test_out_of_memory_the_schedule_in_hand_is_kept(monkeypatch, caplog):
    """Every MILP ends at the memory limit, with what it has found."""
    status = highspy.Highs.getModelStatus

    def short_of_memory(self):
        return (
            highspy.HighsModelStatus.kMemoryLimit
            if any(map(int, self.getLp().integrality_))
            else status(self)
        )

    monkeypatch.setattr(highspy.Highs, "getModelStatus", short_of_memory)
    case = load_case(SMALL / "startup_ramp")
    result = solve_case(case, solver="highs", heuristics="on")
    assert result.cost["forecast"] == pytest.approx(19_400)
    assert audit_result(case, result).passed
    assert caplog.text.count("ran out of memory") == 1


def test_each_thread_has_its_own_gurobi_environment():
    with ThreadPoolExecutor(1) as thread:
        other = thread.submit(gurobi.environment).result()
    assert isinstance(other, gurobipy.Env)
    assert gurobi.environment() is gurobi.environment() is not other


@pytest.mark.parametrize("solver", ["highs", "gurobi"])
@pytest.mark.parametrize("limit", [1e9, 1e12, 1e14])
def test_vast_limits_on_trade(tmp_path, solver, limit):
    """All that can be bought at 20 is sold at 30, but for the demand of 50."""
    sources = (
        f"source,carrier,place,supply_min,supply_max,cost|b,power,A,0,{limit},20|s,power,A,-{limit},0,30"
    )
    case = load_case(write_case(tmp_path, buses="bus|A", sources=sources, power_demand="period,A|1,50"))
    assert solve_case(case, solver=solver).cost["forecast"] == pytest.approx(1500 - 10 * limit, abs=1)


def test_a_search_that_finds_nothing_cheaper_still_gives_its_bound():
    before = Solution("stopped", np.zeros(1), objective=10, bound=8)
    for after in (Solution("optimal", np.ones(1), 10.001, 9.9), Solution("stopped", bound=9.9)):
        assert better(before, after) == replace(before, status=after.status, bound=9.9)
