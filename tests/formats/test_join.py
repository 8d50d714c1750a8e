"""Two cases as one."""

import json
import os
import re
import sys
from pathlib import Path

import pandas as pd
import pytest
from importers.samples import matgas, matpower
from study.studies import run
from support import ROOT, write_case

from interlink import InputError, audit_result, join_cases, load_case, solve_case

POWER = {
    "buses": "bus|1",
    "units": "unit,bus,p_max_mw,initial_status_h,cost_linear,cost_no_load,cost_startup,co2_t_mwh|"
    "G,1,50,1,25,100,7,0.4|H,1,99,1,60,0,0,1",
    "cost_curves": "unit,power_mw,cost|G,0,0|G,50,500",
    "units-cost_linear": "period,G|1,20|2,30",
    "power_demand": "time,1|2025-01-15 00:00,40|2025-01-15 00:30,80",
}
GAS = {
    "gas_nodes": "node,pressure_min,pressure_max|1,30,50",
    "wells": "well,node,supply_max,cost|S,1,1000,2",
    "gas_demand": "period,1|1,100",
}


@pytest.fixture
def join(tmp_path):
    def joined(first="", second="", a=POWER, b=GAS, coupling=None, profile=None, **options):
        tables = {name: text for name, text in (("coupling", coupling), ("profile", profile)) if text}
        write_case(tmp_path, **tables)
        paths = write_case(tmp_path / "a", first, **a), write_case(tmp_path / "b", second, **b)
        return join_cases(*paths, **{name: tmp_path / f"{name}.csv" for name in tables}, **options)

    return joined


def cost(case):
    result = solve_case(case, solver="highs", gap=0)
    assert audit_result(case, result).passed
    return result.cost["forecast"]


def test_fuel_is_paid_once(join, caplog):
    """G gives 40 and 50 MW at 10 × 2 + 3, H 30 MW at 60, and other gas costs 200, each for half an hour."""
    case = join(second="gas_co2: 0.05", coupling="unit,gas_node,heat_rate,cost_linear|G,1.0,10,3")
    assert cost(case) == pytest.approx((90 * 23 + 30 * 60 + 2 * 200) / 2)
    assert case.units["co2_t_mwh"].tolist() == [0, 1] and case.units.loc["G", "cost_startup"] == 7
    assert (case.step_hours, case.timestamps[1]) == (0.5, "2025-01-15T00:30:00")
    assert "G: their running costs are taken for fuel" in caplog.text


def test_costs_that_hold_no_fuel_are_kept(join):
    """G now costs 20 and 30, 10 along its curve and 2 for gas, and 100 + 5 × 2 an hour."""
    case = join(coupling="unit,gas_node,heat_rate,gas_no_load|G,1,1,5", keep_costs=True)
    assert cost(case) == pytest.approx((40 * 32 + 50 * 42 + 2 * 110 + 30 * 60 + 2 * 200) / 2)


@pytest.mark.parametrize(
    ("settings", "column", "value", "rate"),
    [
        ("gas_unit: kg\ngas_mwh: 0.0125", "efficiency", "50%", 160),
        ("gas_unit: kg\ngas_mwh: 0.0125", "heat_rate_gj_mwh", 7.2, 160),
        ("gas_unit: MWh", "heat_rate_mmbtu_mwh", 2 * 3.412142, 2),
        ("gas_unit: MMBtu", "efficiency", 0.5, 2 * 3.412142),
    ],
)
def test_rates(join, settings, column, value, rate):
    case = join(second=settings, coupling=f"unit,gas_node,{column}|G,1,{value}")
    assert case.units.loc["G", "gas_linear"] == pytest.approx(rate)


def test_a_profile_shapes_only_the_case_of_one_period(join):
    case = join(b=GAS | {"wells-cost": "period,S|1,3"}, profile="period,shape|2,1.5|1,0.5")
    assert (case.gas_demand["1"].tolist(), case.power_demand["1"].tolist()) == ([50, 150], [40, 80])
    assert case.values("wells", "cost").tolist() == [[3], [3]]


def test_wind_and_its_scenarios_are_repeated(join):
    windy = {
        "buses": "bus|2",
        "wind_farms": "farm,bus,capacity_mw|W,2,9",
        "wind_forecast": "period,W|1,5",
        "scenarios": "scenario|calm",
        "wind_scenarios": "scenario,farm,period,mw|calm,W,1,2",
    }
    case = join(a=POWER | {"scenarios": "scenario|calm"}, b=windy)
    assert case.wind_forecast["W"].tolist() == [5, 5]
    assert case.wind_scenarios.to_numpy().tolist() == [["calm", "W", 1, 2], ["calm", "W", 2, 2]]
    with pytest.raises(InputError, match="scenarios: the cases have different ones"):
        join(a=POWER | {"scenarios": "scenario|storm"}, b=windy)


def test_tables_as_data_frames(tmp_path):
    one = {"buses": POWER["buses"], "units": POWER["units"], "power_demand": "period,1|1,10"}
    times = pd.date_range("2025-01-15", periods=3, freq="20min")
    case = join_cases(
        load_case(write_case(tmp_path / "a", **one)),
        write_case(tmp_path / "b", **GAS),
        coupling=pd.DataFrame({"unit": ["G"], "gas_node": [1], "heat_rate": [1.234]}).set_index("unit"),
        profile=pd.DataFrame({"power": [1, 2, 3], "factor": [1, 1, 0.5]}, times),
        settings={"shed_cost": {"gas": 9}},
    )
    assert (case.power_demand["1"].tolist(), case.gas_demand["1"].tolist()) == ([10, 20, 30], [100, 100, 50])
    assert (case.step_hours, case.shed_cost, case.units.loc["G", "gas_linear"]) == (1 / 3, {"gas": 9}, 1.234)


def test_settings_come_from_the_case_in_which_they_count(join):
    pipes = {
        "gas_nodes": "node,pressure_min,pressure_max|1,30,50|2,30,50",
        "pipes": "pipe,from_node,to_node,length_m,diameter_m,friction|P,1,2,1e4,0.5,0.01",
    }
    first = "currency: €\ngas_unit: kcf\ngas_mwh: 0.3\nsound_speed_m_s: 300\nshed_cost: {power: 900}"
    case = join(first, "currency: EUR\ngas_unit: kg\npressure_unit: bar\nshed_cost: {gas: 5}", b=GAS | pipes)
    assert (case.gas_unit, case.gas_mwh, case.sound_speed_m_s) == ("kg", None, 350)
    assert case.shed_cost == {"power": 900, "gas": 5}
    assert case.origin.derived["pipes-weymouth"]["P"] == case.pipes.loc["P", "weymouth"]


def test_a_prefix_renames_every_use_and_reactances_follow_the_base(join):
    """Two copies of a system cost twice as much. Gas node 1 is no bus, so it keeps its name."""
    grid = POWER | {
        "buses": "bus|1|2",
        "lines": "line,from_bus,to_bus,reactance_pu|L,1,2,0.1",
        "sources": "source,carrier,place,supply_max|PV,power,2,5",
    }
    other = grid | {
        "gas_nodes": GAS["gas_nodes"],
        "stores": "store,carrier,place,charge_max,discharge_max,level_max|C,gas,1,1,1,1",
    }
    case = join(second="base_mva: 200", a=grid, b=other, prefix="b_")
    assert case.lines["reactance_pu"].to_dict() == {"b_L": 0.05, "L": 0.1}
    assert (case.sources.loc["b_PV", "place"], case.stores.loc["C", "place"]) == ("b_2", "1")
    assert cost(case) == pytest.approx(2 * (35 * 30 + 50 * 40 + 200 + 25 * 60) / 2)


def test_shared_places(join):
    other = GAS | {"gas_nodes": "node,pressure_min,pressure_max|1,40,60"}
    case = join(a=GAS, b=other, prefix="b_", share_places=True)
    assert case.gas_nodes.loc["1", ["pressure_min", "pressure_max"]].tolist() == [40, 50]
    assert (case.gas_demand.loc[1, "1"], case.wells["node"].to_dict()) == (200, {"b_S": "1", "S": "1"})


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        ({"first": "currency: USD", "second": "currency: EUR"}, "currency: is 'USD' in test and 'EUR' in"),
        ({"first": "co2_price: 1", "second": "co2_price: 2"}, "--set co2_price=VALUE"),
        ({"second": "co2_limit_t: 5"}, "co2_limit_t: covers other emissions"),
        ({"settings": {"gas_mw": 1}}, "Did you mean 'gas_mwh'?"),
        ({"settings": {"step_hours": 1}}, "step_hours cannot change"),
        (
            {"b": GAS | {"gas_demand": "period,1|1,1|2,1"}},
            "has 2 periods of 1 h, but test has 2 periods of 0.5 h",
        ),
        ({"b": GAS | {"gas_demand": "time,1|2025-01-16 00:00,1|2025-01-16 00:30,1"}}, "starts at 2025-01-16"),
        ({"b": GAS | {"buses": "bus|1"}}, "buses: both cases have 1. Pass --prefix"),
        ({"b": GAS | {"buses": "bus|1|x1"}, "prefix": "x"}, "x1 is taken as well"),
        ({"b": GAS | {"wells": "well|S"}}, "b: wells.csv: column node is missing"),
        ({"profile": "period,factor|1,1|2,1|3,1"}, "has 3 periods"),
        ({"profile": "period,power|1,1|2,1"}, "no case of one period has any power demand"),
        ({"profile": "period,a,b|1,1,1|2,1,1"}, "needs one column of factors"),
        ({"profile": "period,gas|1,1|2,-1"}, "row 3 (period 2), column gas: -1 must be at least 0"),
        ({"coupling": "unit,gas_node,heat_rate|g,1,1"}, "row 2 (g), column unit: 'g' is not in the units"),
        ({"coupling": "unit,gas_node,heat_rate|G,1,1|G,1,2"}, "'G' is already in row 2"),
        ({"coupling": "unit,gas_node,heat_rate,efficiency|G,1,1,0.5"}, "needs exactly one of"),
        ({"coupling": "unit,gas_node,efficiency|G,1,50"}, "For 50 %, write 0.5"),
        ({"coupling": "unit,gas_node,efficiency|G,1,0.5"}, "Pass --set gas_mwh=VALUE"),
        (
            {"second": "gas_unit: kg", "coupling": "unit,gas_node,heat_rate|G,1,7.5"},
            "more power than the fuel",
        ),
    ],
)
def test_faults(join, arguments, expected):
    with pytest.raises(InputError, match=re.escape(expected)):
        join(**arguments)


@pytest.mark.slow
def test_the_how_to(tmp_path):
    """Gas costs 0.05 a kg. G2 burns 160 kg per MWh, for 8 against G1's 10, and others take 36,000 kg/h."""
    text = (ROOT / "docs/join.md").read_text(encoding="utf-8")
    files = dict(re.findall(r'```csv title="(.*?)"\n(.*?)```', text, re.DOTALL))
    gas = matgas(receipt=["1 1 0 500 0 1 1 180"], delivery=["1 2 0 999 10 0 1"])
    for name, content in (files | {"grid.m": matpower(), "gas.m": gas}).items():
        (tmp_path / name).write_text(content)
    (commands,) = re.findall(r"```bash\n(.*?)```", text, re.DOTALL)
    assert len(commands.splitlines()) == 5
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    run(["bash", "-euc", commands], tmp_path, env=os.environ | {"PATH": path})
    summary = json.loads((tmp_path / "results/coupled/solves/full-forecast/summary.json").read_text())
    assert summary["cost"]["forecast"] == pytest.approx(6 * (3.5 * 800 + 3.7 * 1800), rel=1e-4)
    assert (tmp_path / "results/coupled/report.html").exists()
