"""Scenarios in any series, trees of them, and what the plan holds."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from audit.random_system import random_system
from solve.plain_plan import draw_grid, optimum
from support import reference_file, write_case

from interlink import audit_result, load_case, solve_case
from interlink.solve.route import ROUTES

# Demand is 10, and then 10 or 30 with equal chances. Power costs 10, and then 20 or 100.
STORE = {
    "buses": "bus|A",
    "sources": "source,carrier,place,supply_max|grid,power,A,99",
    "sources-cost": "period,grid|1,10|2,20",
    "stores": "store,carrier,place,charge_max,discharge_max,level_max,level_initial|S,power,A,40,40,40,0",
    "power_demand": "period,A|1,10|2,10",
    "scenarios": "scenario,parent,known_from|calm,,1|peak,calm,2",
    "scenario_values": "scenario,series,id,value|peak,power_demand,A,30|peak,sources-cost,grid,100",
}


def audited(case, **settings):
    result = solve_case(case, method="stochastic", **{"solver": "highs", "gap": 1e-6} | settings)
    report = audit_result(case, result)
    assert report.passed, report.describe()
    return result


def failed_checks(case, result, level, component, name, quantity, period, change):
    rows = result.schedule
    chosen = rows[["wind", "component", "id", "quantity", "period"]] == [
        level,
        component,
        name,
        quantity,
        period,
    ]
    edited = replace(result, schedule=rows.assign(value=rows["value"] + change * chosen.all(axis=1)))
    return {violation.check for violation in audit_result(case, edited).violations}


def test_a_store_is_filled_before_the_peak_is_known(tmp_path):
    """Both store 30. Knowing the day, `calm` would store only 10, for a mean of 300."""
    case = load_case(write_case(tmp_path, **STORE))
    result = audited(case)
    assert result.cost == pytest.approx({"calm": 400, "peak": 400})
    assert "same_past" in failed_checks(case, result, "peak", "store", "S", "charge", 1, -1)
    # One more in the peak is stored in both: 10 for certain, against a chance of a half.
    prices = {name: result.table("bus", "price", name)["A"].tolist() for name in result.cost}
    assert prices == {"calm": pytest.approx([10, 0]), "peak": pytest.approx([10, 20])}


def test_scenarios_without_a_parent_cannot_be_told_from_each_other(tmp_path):
    tables = STORE | {"scenarios": "scenario,known_from|calm,2|peak,2"}
    assert audited(load_case(write_case(tmp_path, **tables))).summary["objective"] == pytest.approx(400)


@pytest.mark.parametrize("without", ["", "grid"])
def test_a_purchase_a_day_ahead(tmp_path, without):
    """Each unit beyond 10 costs 20 and saves 100 half the time, or is sold at 5: so 30 are bought."""
    case = load_case(
        write_case(
            tmp_path,
            buses="bus|A",
            sources="source,carrier,place,supply_min,supply_max,cost,day_ahead|ahead,power,A,0,99,20,true"
            "|short,power,A,0,99,100,|long,power,A,-99,0,5,",
            power_demand="period,A|1,10",
            scenarios="scenario|calm|peak",
            scenario_values="scenario,series,id,value|peak,power_demand,A,30",
        )
    )
    result = audited(case, without=without)
    assert result.cost == pytest.approx({"calm": 500, "peak": 600})
    assert "day_ahead" in failed_checks(case, result, "peak", "source", "ahead", "supply", 1, 1)


def test_a_unit_that_is_out_pays_nothing_and_returns_after_its_pause(tmp_path):
    """Out in period 2, it may not start again before period 4. It costs 100 + 10 an hour, and imports 500."""
    case = load_case(
        write_case(
            tmp_path,
            buses="bus|A",
            units="unit,bus,p_min_mw,p_max_mw,initial_status_h,cost_linear,cost_no_load,min_down_h"
            "|G,A,0,50,1,1,100,2",
            sources="source,carrier,place,supply_max,cost|grid,power,A,99,50",
            power_demand="period,A|1,10|2,10|3,10|4,10",
            scenarios="scenario|trip|usual",
            scenario_values="scenario,series,id,period,value|trip,units-availability,G,2,0",
        )
    )
    result = audited(case)
    assert result.cost == pytest.approx({"usual": 440, "trip": 1220})
    assert "shared_commitment" in failed_checks(case, result, "trip", "unit", "G", "on", 4, -1)


@pytest.mark.parametrize(("emergency", "cost"), [("true", 1100), ("false", 1200)])
def test_an_emergency_needs_the_reserve_until_it_is_known(tmp_path, emergency, cost):
    """A period costs 500, and 100 for 20 MW of reserve that are short."""
    tables = {
        "buses": "bus|A",
        "units": "unit,bus,p_min_mw,p_max_mw,initial_status_h,cost_linear|G,A,0,60,1,10",
        "power_demand": "period,A|1,50|2,50",
        "reserve_demand": "period,system|1,30|2,30",
        "scenarios": f"scenario,parent,known_from,emergency|calm,,1,|trip,calm,2,true|end,trip,2,{emergency}",
    }
    case = replace(load_case(write_case(tmp_path, **tables)), shed_cost={"reserve": 5.0})
    assert audited(case).cost == pytest.approx({"calm": 1200, "trip": 1100, "end": cost})


@pytest.mark.parametrize("known", [1, 2])
def test_a_compressor_that_fails_in_one_scenario(tmp_path, known):
    """Gas costs 1 through the compressor, and 5 without it."""
    tables = {
        "gas_nodes": "node,pressure_min,pressure_max|a,30,50|b,30,70",
        "compressors": "compressor,from_node,to_node,ratio_max|C,a,b,1.5",
        "wells": "well,node,supply_max,cost|cheap,a,99,1|dear,b,99,5",
        "gas_demand": "period,b|1,10|2,10",
        "scenarios": f"scenario,parent,known_from|calm,,1|trip,calm,{known}",
        "scenario_values": "scenario,series,id,period,value|trip,compressors-in_service,C,2,0",
    }
    assert audited(load_case(write_case(tmp_path, **tables))).cost == pytest.approx({"calm": 20, "trip": 60})


@pytest.mark.parametrize("known", [1, 2])
def test_an_emergency_may_drain_a_periodic_store_but_not_open_with_more(tmp_path, known):
    """The store of 15 is full after period 1 in both. The emergency takes all 15, and imports 15 at 100."""
    tables = STORE | {
        "stores": "store,carrier,place,charge_max,discharge_max,level_max|S,power,A,0,40,15",
        "scenarios": f"scenario,parent,known_from,emergency|calm,,1,|peak,calm,{known},true",
        "scenario_values": "scenario,series,id,period,value|peak,power_demand,A,2,30"
        "|peak,sources-cost,grid,2,100",
    }
    assert audited(load_case(write_case(tmp_path, **tables))).cost == pytest.approx(
        {"calm": 300, "peak": 1600}
    )


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.slow_after(2)
def test_the_optimum_of_a_plain_model(seed):
    own = {
        "surge": {("power_demand", "B", 2): 120, ("power_demand", "B", 3): 130},
        "both": {("lines-in_service", "L", 3): 0, ("sources-cost", "import", 3): 400},
        "trip": {("units-availability", "G1", 2): 0, ("units-availability", "G1", 3): 0},
    }
    known = [1, 2, 3, 2] if seed % 4 else [1, 1, 1, 1]
    case = draw_grid(
        seed,
        quick=seed % 2 == 0,
        day_ahead=seed % 3 == 0,
        scenarios={
            "scenario": ["usual", *own],
            "weight": [6, 2, 1, 1],
            "parent": ["", "usual", "surge", "usual"],
            "known_from": known,
            "emergency": [False, False, False, True],
        },
        scenario_values=[
            {"scenario": name, "series": series, "id": column, "period": t, "value": value}
            for name, values in own.items()
            for (series, column, t), value in values.items()
        ],
    )
    outcomes = [{}, own["surge"], own["surge"] | own["both"], own["trip"]]
    pasts = [(one, parent, known[one] - 1) for one, parent in ((1, 0), (2, 1), (3, 0))]
    expected = optimum(case, outcomes, [6, 2, 1, 1], pasts, relieved=[3])
    assert audited(case, solver=("highs", "auto")[seed % 2]).summary["objective"] == pytest.approx(
        expected, rel=1e-5
    )


@pytest.mark.parametrize(("seed", "route"), [(1, "network"), (2, "large_network"), (3, "small_network")])
@pytest.mark.slow_after(1)
def test_with_every_component_not_knowing_costs_no_less(tmp_path, seed, route):
    case = random_system(seed, everything=True).load(tmp_path)
    last, bus, node = len(case.periods), case.power_demand.sum().idxmax(), case.gas_demand.sum().idxmax()
    values = [("power_demand", bus, 1.4 * case.power_demand.at[last, bus]), ("gas_demand", node, 0.0)]
    values = pd.DataFrame(values, columns=["series", "id", "value"]).assign(scenario="b", period=last)
    case = replace(
        case, scenario_values=values, wells=case.wells.assign(day_ahead=np.arange(len(case.wells)) == 0)
    )
    costs = []
    for known in (1, last):
        scenarios = pd.DataFrame({"scenario": ["a", "b"], "parent": ["", "a"], "known_from": [1, known]})
        tree = replace(case, scenarios=scenarios.assign(emergency=[False, True])).checked()
        costs.append(audited(tree, gap=1e-3, route=ROUTES[route].without_proof()).summary)
    assert costs[1]["objective"] >= costs[0]["objective"] - 2e-3 * abs(costs[0]["objective"])


@pytest.mark.external
def test_the_reference_case():
    case = load_case(reference_file("cases/risk/tree"))
    known = replace(case, scenarios=case.scenarios.assign(known_from=1))
    known = replace(known, scenario_values=expanded(case))
    without = replace(case, sources=case.sources.assign(day_ahead=False))
    costs = [audited(one).summary["objective"] for one in (case, without, known)]
    assert costs == pytest.approx([13_636.31, 13_582.60, 13_539.13], abs=0.01)


def expanded(case):
    """The scenarios' values with every period named."""
    rows = case.scenario_values
    spans = [
        range(int(first), len(case.periods) + 1) for first in case.scenarios["known_from"][rows["scenario"]]
    ]
    periods = [list(span) if np.isnan(t) else [t] for span, t in zip(spans, rows["period"], strict=True)]
    return rows.assign(period=periods).explode("period")
