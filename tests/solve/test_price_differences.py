"""A price is the slope of the cost in that demand, or at a kink lies between the two slopes."""

import logging
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from support import write_case

from interlink import Case, audit_result, load_case, solve_case
from interlink.case.carriers import CARRIERS
from interlink.solve import prices

STEP = 0.01
PLACES = {"power": "B", "heat": "T", "gas": "N", "hydrogen": "H"}


def random_system(seed):
    """Without choices of on or off, so that the cost is continuous. Limits that are vast stand for none."""
    random = np.random.default_rng(seed)
    size = 10.0 ** random.integers(1, 4)

    def draw(low, high, count=None):
        return np.round(random.uniform(low, high, count), 3)

    def limit():
        return 1e7 if random.random() < 0.5 else size * draw(0.3, 3)

    def demand(*places):
        return pd.DataFrame({place: size * draw(0.2, 2, 2) for place in places})

    def plant(name, source, target, **further):
        ends = {
            "from_carrier": source,
            "from_place": PLACES[source],
            "to_carrier": target,
            "to_place": PLACES[target],
        }
        return {"converter": name, **ends, "efficiency": draw(0.4, 0.9), "input_max": limit(), **further}

    units = [
        {"unit": "G", "bus": "A", "p_max_mw": limit(), "cost_linear": draw(5, 40), "co2_t_mwh": 0.8},
        {"unit": "C", "bus": "B", "p_max_mw": limit(), "gas_node": "N", "gas_linear": 2},
    ]
    sources = [
        {"source": name, "carrier": name, "place": place, "supply_max": limit(), "cost": draw(10, 90)}
        for name, place in PLACES.items()
    ]
    battery = {
        "carrier": "power",
        "place": "B",
        "level_max": size,
        "charge_efficiency": 0.9,
        "level_initial": 0,
    }
    return Case(
        name="random",
        step_hours=random.choice([0.5, 1]),
        co2_price=20,
        shed_cost=dict.fromkeys(PLACES, 3000),
        buses=pd.DataFrame({"bus": ["A", "B"]}),
        gas_nodes=pd.DataFrame([{"node": "N", "pressure_min": 1, "pressure_max": 2}]),
        hydrogen_nodes=pd.DataFrame({"node": ["H"]}),
        units=pd.DataFrame(units).assign(must_run=True, initial_status_h=1),
        sources=pd.DataFrame(sources),
        stores=pd.DataFrame([{"store": "S", "charge_max": limit(), "discharge_max": limit(), **battery}]),
        links=pd.DataFrame(
            [
                {
                    "link": "L",
                    "carrier": "power",
                    "from_place": "A",
                    "to_place": "B",
                    "flow_min": -limit(),
                    "flow_max": limit(),
                    "efficiency": 0.95,
                }
            ]
        ),
        converters=pd.DataFrame(
            [
                plant("pump", "power", "heat", efficiency=3),
                plant("electrolyser", "power", "hydrogen"),
                plant("blend", "hydrogen", "gas", blend_max=0.1, cost=-60),
            ]
        ),
        power_demand=demand("A", "B"),
        heat_demand=demand("T"),
        gas_demand=demand("N"),
        hydrogen_demand=demand("H"),
        varying={"sources-cost": pd.DataFrame({"power": draw(1, 60, 2)})},
    ).checked()


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.slow_after(2)
def test_prices_against_finite_differences(seed):
    case = random_system(seed)
    base = solve_case(case, solver="highs")
    assert audit_result(case, base).passed
    period = 1 + seed % 2
    for carrier in CARRIERS.values():
        demand = getattr(case, carrier.demand)
        place, slopes = demand.columns[seed // 2 % len(demand.columns)], []
        for step in (-STEP, STEP):
            changed = demand.copy()
            changed.loc[period, place] += step
            cost = solve_case(replace(case, **{carrier.demand: changed}), solver="highs").cost["forecast"]
            slopes.append((cost - base.cost["forecast"]) / (step * case.step_hours))
        assert (
            slopes[0] - 1e-3 <= base.table(carrier.component, "price").loc[period, place] <= slopes[1] + 1e-3
        )


def peak(folder):
    units = "unit,bus,p_max_mw,cost_linear,initial_status_h,must_run|G,A,9000,12,1,true"
    demand = "period,A|1,1500|2,2500|3,1200"
    return load_case(
        write_case(folder, "shed_cost: {power: 800}", buses="bus|A", units=units, power_demand=demand)
    )


@pytest.mark.parametrize("solver", ["highs", "auto"])
def test_the_peak_costs_no_more_than_other_hours(tmp_path, solver):
    assert list(solve_case(peak(tmp_path), solver=solver).table("bus", "price")["A"]) == pytest.approx(
        [12] * 3
    )


def test_at_a_kink_the_price_is_that_of_one_more_unit(tmp_path):
    """A has no demand, B has its cheap source at the limit, and C can take no more."""
    sources = (
        "source,carrier,place,supply_max,cost|a,power,A,9,20|b,power,B,5,10|b2,power,B,5,30|c,power,C,5,7"
    )
    case = write_case(tmp_path, buses="bus|A|B|C", sources=sources, power_demand="period,B,C|1,5,5")
    found = solve_case(load_case(case), solver="highs").table("bus", "price").loc[1]
    assert list(found) == pytest.approx([20, 30, 7])


def test_a_price_lp_that_fails_says_so(tmp_path, monkeypatch, caplog):
    monkeypatch.setattr(prices, "_one_way", lambda *arguments: None)
    with caplog.at_level(logging.WARNING):
        result = solve_case(peak(tmp_path))
    assert "the LP that gives the prices failed" in caplog.text
    assert result.table("bus", "price").isna().all(axis=None)
