"""A solver's trouble is reported as what it is."""

import os
import signal
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import gurobipy
import numpy as np
import pytest
from support import SMALL, reference_file, write_case

from interlink import InfeasibleError, InputError, NoScheduleError, SolveSettings, load_case, solve_case
from interlink.cli import terminal
from interlink.solve.backends import adapter, gurobi, highs
from interlink.solve.backends.adapter import Solver
from interlink.solve.backends.session import Solution
from interlink.solve.program import Program, Rows
from interlink.solve.route import ROUTES


def one_unit(folder, demand):
    units = "unit,bus,p_min_mw,p_max_mw,initial_status_h,cost_linear|g,A,0,100,1,10"
    return load_case(write_case(folder, buses="bus|A", units=units, power_demand=f"period,A|1,{demand}"))


@pytest.fixture
def failing(monkeypatch):
    """HiGHS fails on every program that has a cost of 10: the case's own, but no elastic one."""
    real = highs.HighsSession.run

    def solve(self, *args, **kwargs):
        return Solution("failed") if 10 in self.highs.getLp().col_cost_ else real(self, *args, **kwargs)

    monkeypatch.setattr(highs.HighsSession, "run", solve)


@pytest.mark.external
def test_a_grid_on_which_the_simplex_method_gives_up_is_infeasible(tmp_path):
    case = load_case(reference_file("faults/infeasible_grid"))
    with pytest.raises(InfeasibleError):
        solve_case(case, solver="highs")
    result = solve_case(replace(case, shed_cost={"power": 1e6}), solver="highs", gap=0)
    assert result.table("bus", "shed").to_numpy().sum() == pytest.approx(77.02, abs=0.01)


@pytest.mark.parametrize(
    ("name", "session"), [("highs", highs.HighsSession), ("gurobi", gurobi.GurobiSession)]
)
def test_a_failed_attempt_is_repeated_another_way(tmp_path, monkeypatch, name, session):
    real, tried = session._attempt, []

    def attempt(self):
        tried.append(self)
        return real(self) if tried.count(self) > 1 else "failed"

    monkeypatch.setattr(session, "_attempt", attempt)
    result = solve_case(one_unit(tmp_path, 50), solver=name)
    assert (result.summary["objective"], result.summary["ended_by"]) == (pytest.approx(500), "gap")


def test_when_every_method_fails_the_elastic_lp_proves_infeasibility(tmp_path, failing):
    with pytest.raises(InfeasibleError, match="short by 20 MW"):
        solve_case(one_unit(tmp_path, 120), solver="highs")


def test_numerical_trouble_is_neither_a_time_limit_nor_infeasibility(tmp_path, failing):
    with pytest.raises(NoScheduleError, match="numerical trouble") as raised:
        solve_case(one_unit(tmp_path, 50), solver="highs", time_limit=600)
    assert "time limit" not in str(raised.value)


def test_each_python_thread_may_ask_for_its_own_number_of_threads(tmp_path):
    case = one_unit(tmp_path, 50)
    costs = [solve_case(case, solver="highs", threads=1).summary["objective"]]
    with ThreadPoolExecutor(1) as other:
        costs.append(other.submit(solve_case, case, solver="highs", threads=2).result().summary["objective"])
    costs.append(solve_case(case, solver="highs", threads=2).summary["objective"])
    assert costs == pytest.approx([500] * 3)


def test_an_option_for_speed_that_highs_lacks_is_done_without(tmp_path, monkeypatch):
    monkeypatch.setitem(highs._LEAN, "mip_option_of_a_later_version", False)
    assert solve_case(one_unit(tmp_path, 50), solver="highs").summary["objective"] == pytest.approx(500)


def test_ctrl_c_under_gurobi_ends_the_solve():
    """A market-split problem, which would take hours."""
    weights = np.random.default_rng(0).integers(0, 100, (6, 50)).astype(float)
    half = weights.sum(axis=1) // 2
    rows = Rows.dense(np.tile(np.arange(50), (6, 1)), weights, half, half)
    program = Program(np.zeros(50), np.zeros(50), np.ones(50), np.ones(50, bool), rows, 1)
    solver = Solver("gurobi", SolveSettings(), 0, ROUTES["no_network"], deadline=time.monotonic() + 30)
    session = solver.open(program)
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            threading.Timer(0.2, os.kill, (os.getpid(), signal.SIGINT)).start()
            session.run()
    finally:
        signal.signal(signal.SIGINT, previous)
    assert session.model.Status == gurobipy.GRB.INTERRUPTED


def test_a_licence_server_that_goes_away(monkeypatch, caplog):
    def lose(self):
        raise gurobipy.GurobiError(gurobipy.GRB.Error.NETWORK, "Connection to the token server\n was lost")

    monkeypatch.setattr(gurobi.GurobiSession, "_attempt", lose)
    adapter._say_once.cache_clear()
    case = load_case(SMALL / "startup_ramp")
    with pytest.raises(InputError, match=r"token server was lost\)\. Use --solver highs"):
        solve_case(case, solver="gurobi")
    assert [solve_case(case).summary["solver"] for _ in range(2)] == ["highs"] * 2
    assert caplog.messages == [
        "Gurobi lost its licence or its server (Connection to the token server was lost), so HiGHS is used."
    ]


def test_the_terminal_calls_a_schedule_optimal_only_with_proof(tmp_path):
    case = one_unit(tmp_path, 50)
    result = solve_case(case, solver="highs")
    assert terminal.describe_result(case, result, tmp_path).startswith("test: optimal,")
    result.summary.update(gap=0.014, lower_bound=493, ended_by="no_gain")
    text = terminal.describe_result(case, result, "out")
    assert "proven within 1.400% of the optimum" in text
    assert "optimal" not in text and "time limit" not in text


def test_a_piped_solve_prints_its_step_now_and_then(monkeypatch, capsys):
    monkeypatch.setattr(terminal, "_FIRST_LINE", 0.01)
    monkeypatch.setattr(terminal, "_NEXT_LINE", 0.01)
    printed = ""
    with terminal.progress_line() as progress:
        progress("lower bound")
        for _ in range(1000):
            time.sleep(0.01)
            if "lower bound" in (printed := printed + capsys.readouterr().err):
                break
    assert "0:00:0" in printed and "lower bound" in printed
