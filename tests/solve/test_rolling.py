"""Rolling runs: what is carried from window to window, and what the stitched result claims."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from support import SIX_BUS, write_case

from interlink import InputError, NoScheduleError, audit_result, load_case, solve_case
from interlink.case.windows import window, with_commitment
from interlink.solve.methods import rolling

UNITS = "unit,bus,p_min_mw,p_max_mw,initial_status_h,cost_linear"


def series(name, values):
    return "|".join([f"period,{name}", *(f"{t},{value}" for t, value in enumerate(values, start=1))])


def rolled(case, **settings):
    result = solve_case(case, **settings)
    report = audit_result(case, result)
    assert report.passed, report.describe()
    return result


@pytest.fixture
def dip(tmp_path):
    """C is cheap, but once stopped stays off for three hours. It can idle through hour 2 at 300."""
    return load_case(
        write_case(
            tmp_path / "case",
            buses="bus|A",
            units=f"{UNITS},min_down_h,cost_no_load|C,A,0,50,9,10,3,300|P,A,0,50,9,100,0,0",
            power_demand=series("A", [50, 0, 50, 50, 50, 50]),
        )
    )


def test_a_short_sighted_stop_is_paid_for_in_later_windows(dip):
    result = rolled(dip, window=1)
    assert list(result.table("unit", "on")["C"]) == [1, 0, 0, 0, 1, 1]
    assert result.cost["forecast"] == pytest.approx(3 * 800 + 2 * 5000)
    assert (result.summary["lower_bound"], result.summary["gap"], result.summary["windows"]) == (
        None,
        None,
        6,
    )
    assert result.summary["status"] == "feasible"


def test_a_look_ahead_avoids_it(dip):
    assert rolled(dip, window=1, lookahead=1).cost["forecast"] == pytest.approx(5 * 800 + 300)


def test_a_look_ahead_that_spans_the_horizon_is_the_single_solve():
    case = window(load_case(SIX_BUS), 1, 9)
    result, single = rolled(case, window=1, lookahead=8), solve_case(case)
    pd.testing.assert_frame_equal(result.schedule, single.schedule)
    assert result.summary["lower_bound"] == single.summary["lower_bound"]


def test_the_audit_refuses_a_bound_from_windows(dip):
    result = rolled(dip, window=2)
    claimed = replace(result, summary=result.summary | {"lower_bound": result.cost["forecast"], "gap": 0.0})
    assert [violation.check for violation in audit_result(dip, claimed).violations] == ["lower_bound"]


@pytest.mark.parametrize("initial", ["5", ""])
def test_a_store_neither_ratchets_up_nor_drains(tmp_path, initial):
    """Each window ends on a cheap hour. The store must still run its whole cycle of 5 MWh every day."""
    case = load_case(
        write_case(
            tmp_path,
            buses="bus|A",
            sources="source,carrier,place,supply_max|S,power,A,100",
            stores=f"store,carrier,place,charge_max,discharge_max,level_max,level_initial|B,power,A,5,5,10,{initial}",
            power_demand=series("A", [10] * 8),
            **{"sources-cost": series("S", [10, 50] * 4)},
        )
    )
    result = rolled(case, window=1, lookahead=1)
    assert result.cost["forecast"] == pytest.approx(4 * (15 * 10 + 5 * 50))


def test_a_co2_limit_is_shared_out_over_the_windows(tmp_path):
    case = load_case(
        write_case(
            tmp_path,
            "co2_limit_t: 20",
            buses="bus|A",
            sources="source,carrier,place,supply_max,cost,co2|dirty,power,A,10,1,1|clean,power,A,10,5,0",
            power_demand=series("A", [10] * 4),
        )
    )
    assert list(rolled(case, window=1).table("source", "supply")["dirty"]) == pytest.approx([5] * 4)


STORES = "store,carrier,place,charge_max,discharge_max,level_max,level_initial,loss_per_hour"


def one_bus(folder, demand, settings="", most=50, **tables):
    """Power costs 1 per MWh, and emits 1 t."""
    sources = f"source,carrier,place,supply_max,cost,co2|S,power,A,{most},1,1"
    tables |= {"buses": "bus|A", "sources": sources, "power_demand": series("A", demand)}
    return load_case(write_case(folder, settings, **tables))


@pytest.mark.parametrize(
    ("settings", "tables"),
    [("co2_limit_t: 10", {}), ("", {"most": 5, "stores": f"{STORES}|B,power,A,9,9,9,5,0"})],
)
def test_an_early_peak_may_draw_on_what_was_kept_for_later(tmp_path, caplog, settings, tables):
    case = one_bus(tmp_path, [10, 0, 0, 0], settings, **tables)
    assert rolled(case, window=1).cost["forecast"] == pytest.approx(10)
    assert "window 1 had to draw" in caplog.text


@pytest.mark.parametrize(
    ("loss", "least", "most", "level", "cost"),
    [(0, [5, 5, 0, 0], [9, 9, 9, 2], 2, 20), (0.1, [0, 0, 0, 5], [9] * 4, 5, 21)],
)
def test_a_periodic_store_opens_at_a_level_that_it_may_end_on(tmp_path, loss, least, most, level, cost):
    """Each window of the leaking store loses a tenth of the 5 MWh that it starts with."""
    limits = {"stores-level_min": series("B", least), "stores-level_max": series("B", most)}
    result = rolled(
        one_bus(tmp_path, [5] * 4, stores=f"{STORES}|B,power,A,9,9,9,,{loss}", **limits), window=2
    )
    assert (result.table("store", "level").at[4, "B"], result.cost["forecast"]) == pytest.approx(
        (level, cost)
    )


def test_a_store_is_not_filled_beyond_what_it_may_end_on(tmp_path):
    """Charging earns 1 per MWh, but the store empties too slowly, and must be empty at the end."""
    limits = {"stores-level_max": series("B", [9, 9, 0]), "sources-cost": series("S", [-1] * 3)}
    case = one_bus(tmp_path, [5] * 3, stores=f"{STORES}|B,power,A,9,1,9,0,0", **limits)
    assert rolled(case, window=1).cost["forecast"] == pytest.approx(-15)


def test_reserve_at_a_seam_does_not_undo_a_given_commitment(tmp_path):
    """G holds reserve above its shut-down limit in hour 1, so it cannot stop in hour 2."""
    case = one_bus(
        tmp_path,
        [10] * 3,
        units=f"{UNITS},on_min|G,A,10,100,1,50,1",
        reserve_demand=series("system", [5, 0, 0]),
    )
    assert rolled(case, window=1).cost["forecast"] == pytest.approx(3 * 500)
    with pytest.raises(NoScheduleError, match="on_min and on_max"):
        solve_case(with_commitment(case, pd.DataFrame({"G": [1, 0, 0]}, case.periods)), window=1)


def test_linepack_is_carried_and_a_periodic_pipe_ends_no_lower():
    case = load_case(SIX_BUS)
    result = rolled(case, window=12, lookahead=2)
    opening = pd.Series(result.summary["opening_linepack"])
    assert list(opening.index) == list(case.pipes.index)
    assert (result.table("pipe", "linepack").iloc[-1] >= opening - 1e-6).all()
    lower = replace(result, summary=result.summary | {"opening_linepack": (opening * 0.999).to_dict()})
    assert "pipe_balance" in {violation.check for violation in audit_result(case, lower).violations}


@pytest.mark.parametrize("seed", range(6))
def test_any_unit_state_survives_the_seams(tmp_path, seed):
    random = np.random.default_rng(seed)
    units = [
        f"G{k},A,10,60,{random.choice([-2, 1, 3])},{random.integers(10, 60)},{random.integers(4)},"
        f"{random.integers(4)},20,25,30,30,100,{k == 0}"
        for k in range(3)
    ]
    header = "min_up_h,min_down_h,ramp_up_mw_h,ramp_down_mw_h,"
    header += "startup_limit_mw,shutdown_limit_mw,cost_no_load,must_run"
    case = load_case(
        write_case(
            tmp_path,
            "shed_cost: {power: 500}",
            buses="bus|A",
            units="|".join([f"{UNITS},{header}", *units, "R,A,0,20,1,300,0,0,,,,,5,False"]),
            startup_costs="unit,off_h,cost|G1,1,50|G1,3,400",
            sources="source,carrier,place,supply_min,supply_max,cost|dump,power,A,-200,0,-5",
            power_demand=series("A", random.integers(0, 150, 10)),
            reserve_demand=series("system", [15] * 10),
            **{"units-availability": series("G0", random.choice([0, 1, 1, 1], 10))},
        )
    )
    least = solve_case(case).summary["lower_bound"]
    assert rolled(case, window=1 + seed % 3, lookahead=seed % 2).cost["forecast"] >= least - 1e-6


def test_a_killed_run_resumes_at_its_last_window(dip, tmp_path, monkeypatch):
    solved, commit = [], rolling.schedule

    def counted(solver, *arguments):
        solved.append(solver.stage[0])
        if len(solved) == 3:
            raise KeyboardInterrupt
        return commit(solver, *arguments)

    monkeypatch.setattr(rolling, "schedule", counted)
    with pytest.raises(KeyboardInterrupt):
        solve_case(dip, window=2, windows=tmp_path / "windows")
    assert rolled(dip, window=2, windows=tmp_path / "windows").cost["forecast"] == pytest.approx(12_400)
    assert solved == [f"window {k} of 3" for k in (1, 2, 3, 3)]
    rolled(replace(dip, power_demand=dip.power_demand * 0.5), window=2, windows=tmp_path / "windows")
    assert len(solved) == 7


def test_a_window_without_a_schedule_proves_nothing(dip):
    alone = replace(dip, units=dip.units.loc[["C"]])
    with pytest.raises(NoScheduleError, match=r"(?s)Window 3, periods 3 to 3.*short by 50 MW"):
        solve_case(alone, window=1)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"window": 1.5}, "not a whole number of periods"),
        ({"lookahead": 1}, "needs a window"),
        ({"window": 2, "wind": "interval"}, "needs one wind level"),
    ],
)
def test_bad_settings(dip, settings, message):
    with pytest.raises(InputError, match=message):
        solve_case(dip, **settings)


def test_a_given_commitment_is_kept_and_audited(dip):
    given = with_commitment(dip, pd.DataFrame({"C": [1, 0, np.nan, np.nan, np.nan, np.nan]}, dip.periods))
    assert rolled(given).cost["forecast"] == pytest.approx(12_400)
    assert [violation.check for violation in audit_result(given, solve_case(dip)).violations] == [
        "given_state"
    ]
