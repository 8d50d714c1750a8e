"""The replay against hand-worked flows, an outside simulator's stored run and a second simulator."""

import json
import math
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from replay.plain import plain_outside, plain_pressures
from support import SIX_BUS, reference_file, write_case

from interlink import InputError, Result, SolveSettings, load_case, save_result, solve_case
from interlink.audit.replay import replay_result

PIPES = "pipe,from_node,to_node,weymouth,linepack,initial_linepack"


def scheduled(folder, pressure, flows, pipes, limits="1,200", step=1, more=None, **tables):
    """A case, and a result with only the rows that the replay reads. `flows` are in and out, by pipe."""
    periods = len(next(iter(pressure.values())))
    first = next(iter(pressure))
    case = write_case(
        folder,
        f"step_hours: {step}",
        gas_nodes="node,pressure_min,pressure_max|" + "|".join(f"{node},{limits}" for node in pressure),
        pipes=f"{PIPES}|{pipes}",
        wells=f"well,node,supply_max,cost|S,{first},1,1",
        gas_demand=f"period,{first}|" + "|".join(f"{t + 1},0" for t in range(periods)),
        **tables,
    )
    series = {("gas_node", node, "pressure"): values for node, values in pressure.items()} | (more or {})
    for pipe, (inflow, outflow) in flows.items():
        series |= {("pipe", pipe, "inflow"): inflow, ("pipe", pipe, "outflow"): outflow}
    rows = [
        ("forecast", *key, t + 1, float(value))
        for key, values in series.items()
        for t, value in enumerate(np.broadcast_to(values, periods))
    ]
    summary = dict.fromkeys(("objective", "lower_bound", "gap", "weymouth_residual"), 0) | {
        "format_version": 1,
        "status": "optimal",
        "cost": {"forecast": 0},
        "settings": SolveSettings().as_dict(),
    }
    schedule = pd.DataFrame(rows, columns=["wind", "component", "id", "quantity", "period", "value"])
    return load_case(case), Result(summary, schedule)


def course(report, node, hours):
    rows = report.pressures[report.pressures["node"] == node]
    return np.interp(hours, rows["hour"], rows["pressure"])


def interlink(*arguments):
    command = [sys.executable, "-m", "interlink", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True)


@pytest.fixture(scope="module")
def six_bus():
    case = load_case(SIX_BUS)
    result = solve_case(case, solver="highs")
    return case, result, replay_result(case, result)


@pytest.mark.parametrize("initial", ["", "450"])
def test_a_steady_schedule_stays_at_its_pressures(tmp_path, initial):
    """50² − 40² = (60/2)², and 40² − 32² = (24/1)² in a pipe that holds nothing. D is joined to nothing."""
    pressure = {"A": [50] * 3, "B": [40] * 3, "C": [32] * 3, "D": [45] * 3}
    flows = {"P": (60, 60), "Q": (-24, -24)}
    report = replay_result(*scheduled(tmp_path, pressure, flows, f"P,A,B,2,10,{initial}|Q,C,B,1,0,", "32,50"))
    assert report.pressures["pressure"].to_numpy() == pytest.approx(
        report.pressures["node"].map({node: values[0] for node, values in pressure.items()}), rel=1e-6
    )
    assert report.passed and not report.nodes["hours_outside"].any()


def test_starting_with_the_stated_stock_lowers_a_steady_pipe(tmp_path):
    """A steady pipe holds linepack · ⅔ · (a³ − b³) / (a² − b²), which is more than linepack · (a + b) / 2."""
    case, result = scheduled(tmp_path, {"A": [50] * 2, "B": [40] * 2}, {"P": (60, 60)}, "P,A,B,2,10,")
    report = replay_result(case, result, start="stock")
    a, b = course(report, "A", 2), course(report, "B", 2)
    assert a**2 - b**2 == pytest.approx(900, rel=1e-4)
    assert 2 / 3 * (a**3 - b**3) / 900 == pytest.approx(45, rel=2e-4)


def test_a_ring_at_rest_stays_at_rest(tmp_path):
    pressure, flows = {node: [50] * 2 for node in "ABC"}, dict.fromkeys("PQR", (0, 0))
    report = replay_result(*scheduled(tmp_path, pressure, flows, "P,A,B,2,10,|Q,B,C,2,0,|R,C,A,5,3,"))
    assert report.pressures["pressure"].to_numpy() == pytest.approx(50, rel=1e-9)


def test_a_closed_pipe_fills_as_worked_by_hand(tmp_path):
    """The mean rises by 10/10 an hour. Flow falls evenly to the closed end, so a² − b² = 10²/3."""
    mean = 50 + np.arange(1, 7)
    case, result = scheduled(tmp_path, {"A": mean, "B": mean}, {"P": (10, 0)}, "P,A,B,1,10,500", "1,54")
    report = replay_result(case, result, tolerance=1e-5)
    a, b = course(report, "A", 6), course(report, "B", 6)
    assert a**2 - b**2 == pytest.approx(100 / 3, rel=0.03)
    assert b + (a - b) / 4 == pytest.approx(56, abs=0.01)  # the mean of a cubic profile
    row = report.nodes.set_index("node").loc["B"]
    assert (row["period"], row["limit"]) == (6, 54)
    assert row["outside"] == pytest.approx((56 - 100 / 3 / 112 / 4) / 54 - 1, abs=2e-4)
    assert row["hours_outside"] == pytest.approx(2 - 100 / 3 / 108 / 4, abs=0.02)


def test_a_small_rise_in_demand_spreads_like_heat(tmp_path):
    """Near a steady flow q, pressure diffuses with resistance R = q / (weymouth² · p) = 0.02.

    Before the far end notices, a further δ lowers the outlet by 2δ · √(R·t / (π · linepack)).
    """
    inlet = math.sqrt(100**2 + 200)
    pipe = f"P,A,B,{100 / math.sqrt(200)},200,{100 * (inlet + 100)}"
    case, result = scheduled(tmp_path, {"A": [inlet] * 4, "B": [100] * 4}, {"P": (100, 101)}, pipe, step=0.1)
    hours = np.array([0.1, 0.2, 0.4])
    fall = 100 - course(replay_result(case, result), "B", hours)
    assert fall == pytest.approx(2 * np.sqrt(0.02 * hours / (math.pi * 200)), rel=0.02)


def test_parallel_compressors_share_the_gas_by_their_ratio(tmp_path):
    """Two wide pipes hold (10 + 5)·50. At a ratio of 2 that is 10·p + 5·2p, so p = 37.5."""
    pressure = {"A": [50, 30], "B": [50, 30], "C": [50, 60], "D": [50, 60]}
    compressors = "compressor,from_node,to_node,ratio_max|K,B,C,2|L,B,C,2"
    flows, pipes = dict.fromkeys("PQ", (0, 0)), "P,A,B,100,10,500|Q,C,D,100,5,250"
    report = replay_result(*scheduled(tmp_path, pressure, flows, pipes, compressors=compressors))
    assert [course(report, node, 2) for node in "AD"] == pytest.approx([37.5, 75], rel=1e-5)


@pytest.mark.parametrize("kind", ["valve", "compressor"])
def test_a_shut_tie_parts_two_pipes_and_an_open_one_evens_them_out(tmp_path, kind):
    """(10 · 60 + 5 · 30) / 15 = 50."""
    pressure = {"A": [60, 50], "B": [60, 50], "C": [30, 50], "D": [30, 50]}
    tables, more = {"valves": "valve,from_node,to_node|V,B,C"}, {("valve", "V", "open"): [0, 1]}
    if kind == "compressor":
        tables = {"compressors": "compressor,from_node,to_node,ratio_max,can_close|V,B,C,2,true"}
        more = {("compressor", "V", "shut"): [1, 0]}
        pressure |= {"C": [40, 50], "D": [40, 50]}  # a ratio that would move gas if it were held
    flows, pipes = dict.fromkeys("PQ", (0, 0)), "P,A,B,100,10,600|Q,C,D,100,5,150"
    report = replay_result(*scheduled(tmp_path, pressure, flows, pipes, more=more, **tables))
    assert course(report, "A", [1, 2]) == pytest.approx([60, 50], rel=1e-4)
    assert course(report, "D", [1, 2]) == pytest.approx([30, 50], rel=1e-4)


def test_a_node_without_gas_feels_a_change_of_ratio_at_once(tmp_path):
    """The pipe is at 60 when the ratio falls to 1, so the inlet leaps from 40 to 60 before it drains."""
    pressure, compressors = (
        {"A": [40, 40], "B": [60, 40], "C": [60, 40]},
        "compressor,from_node,to_node,ratio_max|K,A,B,2",
    )
    flows = {"P": ([0, -20], 0)}
    case, result = scheduled(tmp_path, pressure, flows, "P,B,C,5,1,60", compressors=compressors)
    highest = replay_result(case, result).nodes.set_index("node")["highest"]
    assert highest["A"] == pytest.approx(60, rel=2e-4)


def test_a_pipe_that_runs_empty_fails_and_says_so(tmp_path):
    case, result = scheduled(tmp_path, {"A": [50] * 3, "B": [40] * 3}, {"P": (0, 30)}, "P,A,B,2,1,45", "0,60")
    report = replay_result(case, result)
    assert not report.passed and "cannot deliver" in report.describe()


def test_a_slow_network_settles(tmp_path):
    """A large pipe behind a narrow one takes months to even out, and ends where the stock says."""
    pressure, flows = (
        {"A": [60] * 2, "B": [60] * 2, "C": [40] * 2, "D": [40] * 2},
        dict.fromkeys("PQR", (1, 1)),
    )
    pipes = "P,A,B,100,300,|Q,B,C,0.05,0,|R,C,D,100,300,"
    report = replay_result(*scheduled(tmp_path, pressure, flows, pipes))
    assert [course(report, node, 2) for node in "AD"] == pytest.approx([52, 48], abs=0.1)  # 52² − 48² = 20²


def test_six_bus_agrees_with_a_second_simulator(six_bus):
    case, result, report = six_bus
    plain = plain_pressures(case, result, segments=8, steps=60, days=2)[59::60]
    ours = np.array([course(report, node, np.arange(1, 25)) for node in case.gas_nodes.index]).T
    assert ours == pytest.approx(plain, rel=1.5e-3)
    assert 0.014 < plain_outside(case, result) < report.outside < 0.025


def test_mass_is_conserved_to_rounding(six_bus):
    assert six_bus[2].accuracy["forecast"].mass_error < 1e-12


@pytest.mark.external
def test_yamal_pipeline(tmp_path):
    stored = pd.read_csv(reference_file("data/yamal/outlet_pressure.csv"))
    length, diameter, friction, sound = 122e3, 1.422, 0.01065, 384.597
    area = math.pi * diameter**2 / 4
    weymouth = area * math.sqrt(diameter / (friction * length)) / sound * 3.6e5  # t/h per bar
    linepack = area * length / sound**2 * 100  # t per bar
    flow = 3.6 * np.interp(np.arange(0.05, 24, 0.1), [6, 7, 15, 16], [401.52, 602.28, 602.28, 401.52])
    pressure = {"inlet": [84] * 240, "outlet": np.sqrt(84**2 - (flow / weymouth) ** 2)}
    pipe = f"P,inlet,outlet,{weymouth},{linepack},"
    report = replay_result(
        *scheduled(tmp_path, pressure, {"P": (flow, flow)}, pipe, step=0.1), hold=["inlet"]
    )
    error = np.abs(course(report, "outlet", stored["time"]) - stored["outlet_pressure"]).max()
    assert error < 0.3


def test_the_command_fails_beyond_its_tolerance(six_bus, tmp_path):
    save_result(six_bus[1], tmp_path)
    failed = interlink("replay", SIX_BUS, tmp_path, "--out", tmp_path / "replay")
    assert failed.returncode == 5 and "N6: " in failed.stdout and "Replay failed" in failed.stdout
    assert json.loads((tmp_path / "replay" / "replay.json").read_text())["passed"] is False
    assert set(pd.read_parquet(tmp_path / "replay" / "replay.parquet")["node"]) == {
        f"N{n}" for n in range(1, 7)
    }
    assert interlink("replay", SIX_BUS, tmp_path, "--tolerance", 0.05).returncode == 0


def test_bad_requests_are_refused(six_bus):
    case, result, _ = six_bus
    flat = result.summary | {"settings": result.summary["settings"] | {"without": ["linepack"]}}
    rows = result.schedule
    leaking = rows.assign(value=rows["value"] + (rows["quantity"] == "inflow"))
    for changed, options, message in [
        (Result(flat, rows), {}, "no pipe holds gas"),
        (Result(result.summary, rows[rows["id"] != "P3"]), {}, "inflow of pipe P3 in period 1"),
        (Result(result.summary, leaking), {}, "changes the pipes' stock by 120"),
        (result, {"hold": "N9"}, "'N9' is not in gas_nodes.csv"),
        (result, {"tolerance": math.nan}, "tolerance"),
        (result, {"start": "cold"}, "start"),
    ]:
        with pytest.raises(InputError, match=message):
            replay_result(case, changed, **options)
