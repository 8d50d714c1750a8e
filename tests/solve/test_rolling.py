"""Runs in windows: what passes from window to window, how near the optimum they come, and what they claim."""

import subprocess
import sys
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd
import pytest
from support import SIX_BUS, write_case

from interlink import InfeasibleError, InputError, SolveSettings, audit_result, load_case, solve_case
from interlink.case.windows import coarsened, window, with_commitment
from interlink.results.carry import with_needed_reserve
from interlink.solve.methods.rolling import forget_windows
from interlink.solve.route import route_for
from interlink.solve.size import columns_per_period

UNITS = "unit,bus,p_min_mw,p_max_mw,initial_status_h,cost_linear"
STORES = "store,carrier,place,charge_max,discharge_max,level_max,level_initial"
COAL = f"{UNITS},co2_t_mwh|coal,A,0,100,8,20,1"
SHEDDING = "shed_cost: {power: 3000}"
# A window sees the case's end; or only its own periods, with a guide; or that, with a guide of two periods.
SIGHTS = {"end": {}, "guide": {"foresight": 0}, "coarse": {"foresight": 0, "relaxed_columns": 1}}


def series(name, values):
    return "|".join([f"period,{name}", *(f"{t},{value}" for t, value in enumerate(values, start=1))])


def one_bus(folder, demand, settings="", **tables):
    return load_case(write_case(folder, settings, buses="bus|A", power_demand=series("A", demand), **tables))


def rolled(case, sight="end", **settings):
    route = replace(route_for(case, SolveSettings()), **SIGHTS[sight])
    result = solve_case(case, route=route, solver="highs", **settings)
    report = audit_result(case, result)
    assert report.passed, report.describe()
    return result


@pytest.fixture
def dip(tmp_path):
    """C is cheap, but once stopped stays off for three hours. It can idle through hour 2 at 300."""
    units = f"{UNITS},min_down_h,cost_no_load|C,A,0,50,9,10,3,300|P,A,0,50,9,100,0,0"
    return one_bus(tmp_path / "case", [50, 0, 50, 50, 50, 50], units=units)


# Each has its demand, settings, tables and optimum. Coal costs 20, so most cost 20 times their energy.
TRAPS = {
    "a cap that never binds": ([90, 90, 10, 10], f"{SHEDDING}\nco2_limit_t: 210", {"units": COAL}, 4000),
    "a store that is filled late": (
        [100, 100, 30, 30],
        SHEDDING,
        {"units": COAL, "stores": f"{STORES},level_final|B,power,A,35,35,70,0,70"},
        20 * (260 + 70),
    ),
    "a store that is slow to refill": (
        [70, 108, 80, 80],
        "",
        {"units": COAL, "stores": f"{STORES}|B,power,A,4,50,90,90"},
        20 * 338,
    ),
    "a periodic store that must open full": (
        [125, 125, 50, 50, 50, 50],
        "",
        {"units": COAL, "stores": f"{STORES}|B,power,A,30,30,60,"},
        20 * 450,
    ),
    "a store that cannot be charged late": (
        [10] * 6,
        "",
        {
            "units": COAL,
            "stores": f"{STORES},level_final|B,power,A,15,0,50,0,50",
            "stores-charge_max": series("B", [15, 15, 15, 15, 0, 0]),
        },
        20 * (60 + 50),
    ),
    "emissions that are captured later": (
        [10] * 4,
        "co2_limit_t: 0",
        {
            "units": f"{COAL}|capture,A,0,100,8,80,-1",
            "units-availability": series("capture", [0, 0, 1, 1]),
        },
        20 * 20 + 80 * 20,
    ),
}


@pytest.mark.parametrize("sight", SIGHTS)
@pytest.mark.parametrize("trap", TRAPS)
def test_windows_reach_the_optimum_of_the_whole(tmp_path, trap, sight):
    demand, settings, tables, optimum = TRAPS[trap]
    summary = rolled(one_bus(tmp_path, demand, settings, **tables), sight, window=2).summary
    assert summary["objective"] == pytest.approx(optimum)
    assert summary["lower_bound"] <= optimum + 1e-6


def test_spare_reserve_does_not_keep_a_unit_from_stopping(tmp_path):
    """Peak owes two hours, at its least output. With any reserve in hour 2 it could not stop in hour 3."""
    units = f"{UNITS},cost_no_load,min_up_h|base,A,0,150,8,10,0,0|peak,A,20,60,1,50,400,3"
    case = one_bus(tmp_path, [120, 120, 60, 60], units=units, reserve_demand=series("system", [10] * 4))
    result = rolled(case, window=2)
    assert result.cost["forecast"] == pytest.approx(2 * (400 + 20 * 50 + 100 * 10) + 2 * 600)
    schedule = result.schedule.copy()
    held = (schedule["quantity"] == "reserve") & (schedule["period"] == 2)
    for given, handed_on in (([10, 40], [10, 0]), ([9, 40], [9, 40])):
        schedule.loc[held, "value"] = given
        assert list(with_needed_reserve(case, schedule, 2).loc[held, "value"]) == handed_on


def test_a_window_sees_what_a_stop_would_cost_later(dip):
    summary = rolled(dip, window=1).summary
    assert (summary["objective"], summary["lower_bound"]) == pytest.approx((5 * 800 + 300, 5 * 800 + 300))
    assert (summary["windows"], summary["reopened"], summary["status"]) == (6, 0, "optimal")


def test_a_stop_that_was_not_foreseen_is_paid_for_and_shows_in_the_gap(dip):
    result = rolled(dip, "guide", window=1)
    assert list(result.table("unit", "on")["C"]) == [1, 0, 0, 0, 1, 1]
    assert result.cost["forecast"] == pytest.approx(3 * 800 + 2 * 5000)
    assert result.summary["lower_bound"] == pytest.approx(5 * 800 + 300)
    assert (result.summary["status"], result.summary["ended_by"]) == ("feasible", "windows")


@pytest.mark.parametrize("shed_cost", [{}, {"power": 3000.0}])
def test_a_window_that_has_no_schedule_or_sheds_opens_the_one_before(dip, shed_cost):
    summary = rolled(replace(dip, units=dip.units.loc[["C"]], shed_cost=shed_cost), "guide", window=1).summary
    assert (summary["objective"], summary["reopened"]) == (pytest.approx(5 * 800 + 300), 1)


@pytest.mark.parametrize(("short", "again"), [(0.005, False), (0.05, True)])
def test_shedding_that_costs_little_opens_no_earlier_window(tmp_path, short, again):
    """The second window costs about 3,000, and its shedding 15 or 150: below 1 % of that, or above."""
    case, steps = one_bus(tmp_path, [50, 50, 50, 100 + short], SHEDDING, units=COAL), []
    result = rolled(case, "guide", window=2, progress=steps.append)
    assert result.cost["forecast"] == pytest.approx(250 * 20 + 3000 * short)
    assert any("again from period 1" in step for step in steps) == again


@pytest.mark.parametrize(("sight", "words"), [("end", "period 5"), ("coarse", "periods 5 to 6 have no sch")])
def test_a_case_without_a_schedule_is_called_infeasible(tmp_path, sight, words):
    with pytest.raises(InfeasibleError, match="short by 30 MW") as error:
        rolled(one_bus(tmp_path, [50, 50, 50, 50, 130, 50], units=COAL), sight, window=2)
    assert words in str(error.value)


def test_a_look_ahead_that_spans_the_horizon_is_the_single_solve():
    case = window(load_case(SIX_BUS), 1, 5)
    result, single = rolled(case, window=1, lookahead=4), solve_case(case, solver="highs")
    pd.testing.assert_frame_equal(result.schedule, single.schedule)
    assert result.summary["lower_bound"] == single.summary["lower_bound"]


@pytest.mark.parametrize("sight", SIGHTS)
def test_a_store_saves_for_longer_than_a_window_sees(tmp_path, sight):
    """Power costs 10 in the first half and 50 in the second. The store moves 20 MWh across, and loses 5."""
    case = one_bus(
        tmp_path,
        [10] * 8,
        sources="source,carrier,place,supply_max|S,power,A,100",
        stores=f"{STORES},charge_efficiency|B,power,A,6.25,5,20,0,0.8",
        **{"sources-cost": series("S", [10] * 4 + [50] * 4)},
    )
    summary = rolled(case, sight, window=2).summary
    assert (summary["objective"], summary["lower_bound"]) == pytest.approx((65 * 10 + 20 * 50,) * 2)


@pytest.mark.parametrize("sight", SIGHTS)
def test_co2_is_emitted_where_it_saves_most(tmp_path, sight):
    """Clean power costs 5 in the first half and 9 in the second, where the cap's 15 t replace it."""
    case = one_bus(
        tmp_path,
        [10] * 4,
        "co2_limit_t: 15",
        sources="source,carrier,place,supply_max,cost,co2|dirty,power,A,10,1,1|clean,power,A,10,5,0",
        **{"sources-cost": series("clean", [5, 5, 9, 9])},
    )
    summary = rolled(case, sight, window=1).summary
    assert (summary["objective"], summary["lower_bound"]) == pytest.approx((20 * 5 + 5 * 9 + 15,) * 2)


@pytest.mark.parametrize("sight", SIGHTS)
def test_a_store_is_not_filled_beyond_what_it_may_end_on(tmp_path, sight):
    """Charging earns 1 per MWh, but the store empties too slowly, and must be empty at the end."""
    case = one_bus(
        tmp_path,
        [5] * 3,
        sources="source,carrier,place,supply_max,cost|S,power,A,50,-1",
        stores=f"{STORES}|B,power,A,9,1,9,0",
        **{"stores-level_max": series("B", [9, 9, 0])},
    )
    assert rolled(case, sight, window=1).cost["forecast"] == pytest.approx(-15)


def test_longer_periods_average_the_series_and_take_limits_on_levels_at_their_ends(tmp_path):
    limits = {"stores-level_max": series("B", [9, 8, 7])}
    case = coarsened(one_bus(tmp_path, [6, 12, 30], stores=f"{STORES}|B,power,A,9,1,9,0", **limits), 2)
    assert (case.step_hours, list(case.power_demand["A"])) == (1.5, pytest.approx([8, 24]))
    assert list(case.values("stores", "level_max")[:, 0]) == [8, 7]


def test_a_guide_in_longer_periods_keeps_the_lulls_and_is_renewed(tmp_path):
    """Wind covers every other hour, so on average all. The cap lets D serve half of the lulls.

    C costs 2 in the first half and 9 in the second, where the whole cap belongs.
    """
    sources = "source,carrier,place,supply_max,cost,co2|W,power,A,0,0,0|D,power,A,20,1,1|C,power,A,20,0,0"
    given = {
        "sources-supply_max": series("W", [40, 0] * 16),
        "sources-cost": series("C", [2] * 16 + [9] * 16),
    }
    case, steps = one_bus(tmp_path, [20] * 32, "co2_limit_t: 160", sources=sources, **given), []
    columns = 8 * columns_per_period(case, SolveSettings())
    route = replace(route_for(case, SolveSettings()), foresight=0, relaxed_columns=columns)
    solve = partial(solve_case, case, route=route, solver="highs", window=8, windows=tmp_path / "windows")
    result = solve(progress=steps.append)
    assert (result.summary["objective"], result.summary["lower_bound"]) == pytest.approx((160 * 2 + 160,) * 2)
    assert "horizon after period 16" in steps
    forget_windows(tmp_path / "windows", 3)
    pd.testing.assert_frame_equal(solve().schedule, result.schedule, check_exact=True)


def test_linepack_is_carried_and_a_periodic_pipe_ends_no_lower():
    case = load_case(SIX_BUS)
    result = rolled(case, window=6)
    assert result.summary["lower_bound"] <= 244_446 <= result.cost["forecast"] + 2 <= 244_446 * 1.002
    opening = pd.Series(result.summary["opening_linepack"])
    assert list(opening.index) == list(case.pipes.index)
    assert (result.table("pipe", "linepack").iloc[-1] >= opening - 1e-6).all()
    lower = replace(result, summary=result.summary | {"opening_linepack": (opening * 0.999).to_dict()})
    assert "pipe_balance" in {violation.check for violation in audit_result(case, lower).violations}


@pytest.mark.parametrize(
    ("later", "dear", "cost"), [(1, True, -350 + 50), (-1, True, -350 - 50 - 0.08), (-1, False, -350 - 90)]
)
def test_a_periodic_pipe_ends_as_it_opened_or_is_warned_of(tmp_path, caplog, monkeypatch, later, dear, cost):
    """It opens with 80, and is packed to 120 in hour 1, when gas earns 5. It may end 0.08 fuller."""
    if not dear:
        monkeypatch.setattr("interlink.solve.methods.rolling.window._PLAY", 1.0)
    tables = {
        "gas_nodes": "node,pressure_min,pressure_max|M,40,60|N,40,60",
        "pipes": "pipe,from_node,to_node,weymouth,linepack|P,M,N,5,2",
        "wells": "well,node,supply_max|W,M,500|V,N,500",
        "wells-cost": "|".join(["period,W,V", "1,-5,-5", *(f"{t},{later},{later}" for t in (2, 3, 4))]),
        "gas_demand": series("N", [30] * 4),
    }
    result = rolled(load_case(write_case(tmp_path, **tables)), window=2)
    assert result.cost["forecast"] == pytest.approx(cost, rel=1e-4)
    assert ("pipes.csv, P: the linepack ends above" in caplog.text) != dear


@pytest.mark.parametrize("seed", range(3))
def test_any_unit_state_survives_the_seams_and_the_bound_holds(tmp_path, seed):
    random = np.random.default_rng(seed)
    units = [
        f"G{k},A,10,60,{random.choice([-2, 1, 3])},{random.integers(10, 60)},{random.integers(4)},"
        f"{random.integers(4)},20,25,30,30,100,{k == 0}"
        for k in range(3)
    ]
    header = "min_up_h,min_down_h,ramp_up_mw_h,ramp_down_mw_h,"
    header += "startup_limit_mw,shutdown_limit_mw,cost_no_load,must_run"
    case = one_bus(
        tmp_path,
        random.integers(0, 150, 8),
        "shed_cost: {power: 500}",
        units="|".join([f"{UNITS},{header}", *units, "R,A,0,20,1,300,0,0,,,,,5,False"]),
        startup_costs="unit,off_h,cost|G1,1,50|G1,3,400",
        sources="source,carrier,place,supply_min,supply_max,cost|dump,power,A,-200,0,-5",
        reserve_demand=series("system", [15] * 8),
        **{"units-availability": series("G0", random.choice([0, 1, 1, 1], 8))},
    )
    whole = solve_case(case, solver="highs", gap=0).summary["objective"]
    summary = rolled(case, "coarse", window=2 + seed % 2, lookahead=seed // 2).summary
    assert summary["lower_bound"] - 1e-6 <= whole <= summary["objective"] + 1e-6


@pytest.mark.parametrize("sight", SIGHTS)
@pytest.mark.parametrize("weight", [1.0, 0.75])
def test_an_interval_has_one_commitment_and_a_state_for_each_end(tmp_path, sight, weight):
    """The wind gives 10 or 30 MW of the 30 that are needed. G runs for the worst case, at 100 an hour.

    The store's 20 MWh help only there: the costs are 4 · 100 + 60 · 50 and 4 · 100, for the idle unit.
    """
    case = one_bus(
        tmp_path,
        [30] * 4,
        units=f"{UNITS},cost_no_load,min_up_h|G,A,0,50,1,50,100,5",
        stores=f"{STORES},level_final|B,power,A,5,5,20,20,0",
        wind_farms="farm,bus,capacity_mw|W,A,40",
        wind_forecast=series("W", [20] * 4),
    )
    result = rolled(case, sight, window=2, wind="interval", width=0.5, weight=weight)
    assert result.cost == pytest.approx({"lower": 3400, "upper": 400})
    assert result.summary["objective"] == pytest.approx(3400 / 2 + (weight - 0.5) * 400)
    assert result.summary["lower_bound"] <= result.summary["objective"]
    unstated = replace(result, summary=result.summary | {"average": None})
    with pytest.raises(InputError, match="average"):
        audit_result(case, unstated)


def test_a_band_on_demand_is_refused_for_an_interval_and_solved_at_each_level(tmp_path):
    case = one_bus(tmp_path, [30] * 4, units=COAL, bands="series,down,up|power_demand,0.1,0.1")
    with pytest.raises(InputError, match="worst outcome, which windows cannot do"):
        solve_case(case, window=2, wind="interval")
    for level, demand in (("lower", 33), ("upper", 27)):
        assert rolled(case, "coarse", window=2, wind=level).cost[level] == pytest.approx(4 * demand * 20)


def test_an_interval_states_its_opening_linepack_by_level():
    case = window(load_case(SIX_BUS), 1, 4)
    result = rolled(case, window=3, wind="interval")
    whole = solve_case(case, wind="interval", solver="highs")
    assert result.summary["objective"] == pytest.approx(whole.summary["objective"], rel=0.02)
    assert {level: list(pipes) for level, pipes in result.summary["opening_linepack"].items()} == {
        level: list(case.pipes.index) for level in ("lower", "upper")
    }


@pytest.mark.parametrize("sight", SIGHTS)
def test_windows_are_secure_and_save_for_what_that_costs(tmp_path, sight):
    """Either line alone carries 30 MW. The store takes the spare 10 MW early, and P gives 20 MWh late."""
    case = load_case(
        write_case(
            tmp_path,
            buses="bus|A|B",
            lines="line,from_bus,to_bus,reactance_pu,limit_mw|L1,A,B,0.1,30|L2,A,B,0.1,30",
            units=f"{UNITS}|C,A,0,100,8,10|P,B,0,100,8,100",
            stores=f"{STORES},charge_efficiency|S,power,B,20,20,50,0,0.5",
            power_demand=series("B", [20, 20, 45, 45]),
        )
    )
    summary = rolled(case, sight, window=1, secure=True).summary
    assert (summary["objective"], summary["lower_bound"]) == pytest.approx((120 * 10 + 20 * 100,) * 2)
    summary = rolled(case, sight, window=2, without=("grid",)).summary
    assert (summary["objective"], summary["lower_bound"]) == pytest.approx((130 * 10,) * 2)


@pytest.mark.parametrize(
    ("settings", "advice"),
    [({}, "with --window 24"), ({"window": 2000}, "a shorter --window"), ({"gas": "transient"}, "transient")],
)
def test_a_case_too_large_for_memory_is_refused_before_it_is_built(tmp_path, monkeypatch, settings, advice):
    case = one_bus(tmp_path, [50] * 5000, units=COAL)
    monkeypatch.setattr("resource.getrlimit", lambda _: (160_000_000, -1))
    with pytest.raises(InputError, match=f"too large.*may use 0.2 GB.*{advice}"):
        solve_case(case, **settings)


KILLED = """
import os, signal, sys
from interlink import load_case, solve_case

def die(step):
    if step.startswith("window 3 of"):
        os.kill(os.getpid(), signal.SIGKILL)

solve_case(load_case(sys.argv[1]), window=3, solver="highs", windows=sys.argv[2], progress=die)
"""


def test_a_killed_run_resumes_to_the_same_result(tmp_path):
    folder, steps = tmp_path / "windows", []
    case = one_bus(
        tmp_path / "case",
        np.random.default_rng(1).integers(20, 140, 12),
        "co2_limit_t: 700",
        units=f"{UNITS},co2_t_mwh,min_up_h,cost_startup|C,A,30,100,8,20,1,3,90|G,A,9,90,-2,45,0.4,2,30",
        stores=f"{STORES},charge_efficiency|B,power,A,30,30,60,,0.9",
    )
    killed = subprocess.run([sys.executable, "-c", KILLED, tmp_path / "case", folder], timeout=300)
    assert (killed.returncode, sorted(path.name for path in folder.iterdir())) == (-9, ["1", "2"])
    resumed, straight = rolled(case, window=3, windows=folder, progress=steps.append), rolled(case, window=3)
    assert {step[:8] for step in steps} == {"window 3", "window 4"}
    pd.testing.assert_frame_equal(resumed.schedule, straight.schedule, check_exact=True)
    assert resumed.summary | {"seconds": 0} == straight.summary | {"seconds": 0}

    steps.clear()
    rolled(replace(case, co2_limit_t=800.0), window=3, windows=folder, progress=steps.append)
    assert steps[0].startswith("window 1")


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"window": 1.5}, "not a whole number of periods"),
        ({"lookahead": 1}, "needs a window"),
        ({"window": 2, "wind": "stochastic"}, "needs one wind level"),
        ({"window": 2, "wind": "interval", "weight": 0.4}, "over the whole horizon"),
        ({"window": 2, "wind": "interval", "max_deviation": 5}, "over the whole horizon"),
    ],
)
def test_bad_settings(dip, settings, message):
    with pytest.raises(InputError, match=message):
        solve_case(dip, **settings)


def test_a_given_commitment_is_kept_and_audited(dip):
    given = with_commitment(dip, pd.DataFrame({"C": [1, 0, np.nan, np.nan, np.nan, np.nan]}, dip.periods))
    assert rolled(given, window=1).cost["forecast"] == pytest.approx(12_400)
    assert [violation.check for violation in audit_result(given, solve_case(dip)).violations] == [
        "given_state"
    ]
