"""Schedules that hold between the hours, judged by the audit, the replay and a second simulator."""

import numpy as np
import pytest
from replay.plain import plain_outside, plain_pressures
from support import SIX_BUS, SMALL, write_case

from interlink import InputError, NoScheduleError, audit_result, load_case, replay_result, solve_case
from interlink.analysis.study import load_study
from interlink.errors import AuditError
from interlink.report.figures import write_figures
from interlink.report.replay import replay_findings, replay_table
from interlink.results import Result, save_result
from interlink.settings import SolveSettings
from interlink.solve.backends.adapter import Solver
from interlink.solve.problem import Problem
from interlink.solve.search import search
from interlink.solve.transient.network import Trial
from interlink.study.audits import audit_solves


def solved(case, **settings):
    result = solve_case(case, **{"gas": "transient", "solver": "highs", **settings})
    assert audit_result(case, result).passed
    return result


@pytest.fixture(scope="module")
def peak(tmp_path_factory):
    """Cheap gas comes through a compressor and two pipes, which the peak drives to their limits."""
    folder = write_case(
        tmp_path_factory.mktemp("peak"),
        "currency: EUR",
        buses="bus|B",
        units="unit,bus,gas_node,p_max_mw,initial_status_h,cost_linear,gas_linear|G,B,D,100,1,1,0.5",
        wind_farms="farm,bus,capacity_mw|W,B,40",
        power_demand="period,B|1,30|2,30|3,40|4,100|5,100|6,50",
        wind_forecast="period,W|1,20|2,20|3,10|4,10|5,20|6,20",
        scenarios="scenario,weight|windy,1|calm,1",
        wind_scenarios="scenario,farm,period,mw|"
        + "|".join(f"{name},W,{t},{mw}" for name, mw in (("windy", 25), ("calm", 5)) for t in range(1, 7)),
        gas_nodes="node,pressure_min,pressure_max|A,30,50|B,30,50|C,40,60|D,40,60",
        pipes="pipe,from_node,to_node,weymouth,linepack|P,A,B,1,1|Q,C,D,0.7,2",
        compressors="compressor,from_node,to_node,ratio_max,fuel_fraction|K,B,C,1.5,0.01",
        wells="well,node,supply_max,cost|far,A,26,1|near,D,100,5",
    )
    case = load_case(folder)
    return case, solved(case, gas="exact"), solved(case)


def test_six_bus_holds_for_little_more():
    case = load_case(SIX_BUS)
    result = solved(case)
    assert result.summary["lower_bound"] < 244_444 < result.cost["forecast"] <= 246_350
    assert replay_result(case, result).passed
    for straight in (False, True):
        assert plain_outside(case, result, straight=straight) < 1e-3
    prices = result.table("gas_node", "price")
    assert prices["N4"].to_numpy() == pytest.approx(1.2)  # its well is never at a limit


def test_a_compressor_holds_its_ratio_between_the_hours(peak):
    case, exact, transient = peak
    assert plain_outside(case, exact) > 0.01
    assert plain_outside(case, transient, segments=8, steps=20) < 1e-3
    assert all(replay_result(case, transient, start=start).passed for start in ("pressures", "stock"))
    assert transient.summary["lower_bound"] <= exact.cost["forecast"] < transient.cost["forecast"]


@pytest.mark.parametrize(
    ("settings", "levels"),
    [
        ({"wind": "interval", "max_deviation": 10}, {"lower", "upper", "redispatch"}),
        ({"wind": "stochastic"}, {"windy", "calm"}),
    ],
)
@pytest.mark.slow
def test_every_level_of_a_shared_commitment_holds(peak, settings, levels):
    result = solved(peak[0], **settings)
    report = replay_result(peak[0], result)
    assert report.passed and set(report.nodes["wind"]) == levels


def test_without_linepack_the_hourly_schedule_holds_already(peak):
    costs = [solved(peak[0], gas=gas, without="linepack").cost for gas in ("exact", "transient")]
    assert costs[0] == costs[1]


def test_an_initial_stock_is_kept():
    case = load_case(SMALL / "linepack_peak")
    result = solved(case)
    assert result.cost["forecast"] == pytest.approx(80) and replay_result(case, result).passed


def test_a_rolling_run_is_replayed_but_cannot_be_transient(peak):
    case = peak[0]
    report = replay_result(case, solved(case, gas="exact", window=3, lookahead=1))
    assert report.accuracy["forecast"].mass_error < 1e-12
    with pytest.raises(InputError, match="window"):
        solve_case(case, gas="transient", window=3)


def test_a_failure_names_the_node_and_claims_no_proof(tmp_path, monkeypatch):
    """Six hours drain the pipe to a mean of 44. Its outlet ends at 43.43 by the hour, in truth at 42.9."""
    case = write_case(
        tmp_path,
        gas_nodes="node,pressure_min,pressure_max|A,30,60|B,43.3,60",
        pipes="pipe,from_node,to_node,weymouth,linepack,initial_linepack,final_linepack|P,A,B,0.5,10,500,0",
        wells="well,node,supply_max,cost|S,A,0,1",
        gas_demand="period,B|" + "|".join(f"{t},10" for t in range(1, 7)),
    )
    assert solved(load_case(case), gas="exact").table("gas_node", "pressure")["B"][6] == pytest.approx(
        43.43, 1e-3
    )
    with pytest.raises(NoScheduleError, match=r"node B is 1\.\d+% outside in period 6. That is no proof"):
        solved(load_case(case))

    # Rounds that simulate too coarsely must not change the figure, which is the replay's.
    replayed = replay_result(load_case(case), solved(load_case(case), gas="exact")).outside
    monkeypatch.setattr("interlink.solve.transient.repair.STEPS", 1)
    with pytest.raises(NoScheduleError, match=f"node B is {replayed:.2%} outside"):
        solved(load_case(case))


def test_a_study_reports_a_failed_replay_and_what_is_left_of_the_saving(peak, tmp_path):
    case, exact, transient = peak
    results = {"exact": exact, "transient": transient, "flat": solved(case, gas="exact", without="linepack")}
    for name, result in results.items():
        save_result(result, tmp_path / name)
    folders = [tmp_path / name for name in results]
    audit_solves(case, folders, tmp_path / "record.json", list(results))

    study = load_study(case, folders)
    table = replay_table(study).set_index("gas")
    assert table["passed"].to_dict() == {"exact": False, "transient": True}
    savings = results["flat"].cost["forecast"] - np.array(
        [exact.cost["forecast"], transient.cost["forecast"]]
    )
    assert table["linepack_saving"].to_numpy() == pytest.approx(savings)
    first, *_, last = replay_findings(study)
    assert (
        first.startswith("For the forecast, run the schedule in")
        and f"{100 * savings[1] / savings[0]:.1f}" in last
    )
    write_figures(study, tmp_path, ["replay"])
    assert b"Description" in (tmp_path / "replay.png").read_bytes()

    audit_solves(case, folders, tmp_path / "record.json")
    assert replay_table(load_study(case, folders)).empty
    promised = exact.summary | {"settings": transient.summary["settings"]}
    save_result(Result(promised, exact.schedule), folders[1])
    with pytest.raises(AuditError, match="Replay failed"):
        audit_solves(case, folders, tmp_path / "record.json", ["transient"])


def holding(case):
    return case.with_tables(compressors=case.compressors.assign(holds_pressure=True)).checked()


def test_a_holding_compressor_passes_the_scheduled_gas_in_the_second_simulator(peak):
    case = holding(peak[0])
    result = solved(case)
    report = replay_result(case, result)
    assert report.passed and report.accuracy["forecast"].mass_error < 1e-9
    outlet = report.pressures.query("node == 'C'")["pressure"].to_numpy().reshape(6, -1)
    assert np.ptp(outlet, axis=1).max() < 1e-5 < np.ptp(outlet)
    extra = []
    coarse, fine = (
        plain_pressures(case, result, segments=8, steps=steps, outlets=outlet[:, -1:], extra=extra).min(
            axis=0
        )
        for steps in (10, 20)
    )
    assert np.abs(np.reshape(extra[-120:], (6, 20)).mean(axis=1)).max() < 0.25  # of about 25 an hour
    # Its error is in proportion to its step.
    assert 2 * fine - coarse == pytest.approx(report.nodes["lowest"], rel=1e-3)


def test_a_fixed_entry_pressure_costs_no_more_than_a_free_one(peak):
    """B and its pipe go, so the entry feeds the compressor. With the ratio held, C could never move."""
    case = peak[0]
    case = case.with_tables(
        gas_nodes=case.gas_nodes.drop("B"),
        pipes=case.pipes.drop("P"),
        compressors=case.compressors.assign(from_node="A", ratio_max=2.0),
    )
    costs = []
    for limits in ([35, 35], [10, 50]):
        case.gas_nodes.loc["A", ["pressure_min", "pressure_max"]] = limits
        result = solved(case)
        assert replay_result(case, result).passed
        costs.append(result.cost["forecast"])
    assert costs[0] == pytest.approx(costs[1], rel=0.02)


@pytest.mark.parametrize("holds", [False, True])
def test_the_rows_foretell_a_nearby_schedule(peak, holds):
    """Slightly narrower limits move the schedule, its compressor ratio included."""
    case = holding(peak[0]) if holds else peak[0]
    settings = SolveSettings(gas="transient", solver="highs")
    problem, solver = Problem(case, settings), Solver.for_case(case, settings)
    program, (network,) = problem.program, problem.pipes.networks
    columns = network.pressure.indices
    lower = program.with_bounds(columns, program.lower[columns] + 0.2, program.upper[columns] - 0.1)
    here, there = (
        Trial.of(network, search(solver.without_proof(), each, problem.pipes.hourly).values, 8)
        for each in (program, lower)
    )
    own = here.run.mesh.day.limits(here.run.pressure)[1][0] < 0  # the node's limit, not a ratio's
    rows = here.rows(np.array([own, np.zeros_like(own)]))
    change = (there.run.pressure - here.run.pressure)[own]
    by_the_hour = np.repeat((network.pressure @ (there.values - here.values)).reshape(6, 1, 4), 8, axis=1)
    error = np.abs(rows.times(there.values - here.values) - change).max()
    assert error < 0.15 * np.abs(by_the_hour[own] - change).max()


def test_valves_and_bypasses_open_only_where_the_pressures_allow_it():
    """The town's gate has only 0.2 bar, so it holds its pressure, as does the compressor behind it."""
    case = load_case(SIX_BUS.with_name("town"))
    assert replay_result(case, solved(case, gap=0.02)).passed
