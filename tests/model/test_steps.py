"""Steps that are no exact decimal of an hour."""

import random

import pytest
from model.reading import cost

STEPS = {1: "1", 3: "0.3333", 12: "0.0833333"}  # by periods in an hour


def series(name, values):
    return f"period,{name}" + "".join(f"|{period},{value}" for period, value in enumerate(values, 1))


@pytest.mark.parametrize("step", ["0.0833333", "0.0833", "1/12", "5 min"])
def test_run_of_an_hour_is_twelve_periods(solve, step):
    """It starts for the first period's 12 MW, and then idles for the rest of an hour at 120."""
    result = solve(
        f"step_hours: {step}",
        buses="bus|A",
        units="unit,bus,p_max_mw,min_up_h,initial_status_h,cost_no_load,cost_linear|G,A,50,1,-5,120,10",
        power_demand=series("A", [12] + [0] * 14),
    )
    assert cost(result) == 130


@pytest.mark.parametrize(("periods_off", "start"), [(11, 100), (12, 900)])
def test_twelve_periods_off_make_a_start_cold(solve, periods_off, start):
    result = solve(
        "step_hours: 0.0833333",
        buses="bus|A",
        units="unit,bus,p_min_mw,p_max_mw,initial_status_h,cost_linear|G,A,12,50,5,10",
        startup_costs="unit,off_h,cost|G,0,100|G,1,900",
        power_demand=series("A", [12] + [0] * periods_off + [12]),
    )
    assert cost(result) == 20 + start


@pytest.mark.parametrize("seed", range(4))
def test_same_system_costs_the_same_at_60_20_and_5_minutes(solve, seed):
    """Units trade with a market, all inputs change on the hour, and all times are whole hours.

    A run can then be shifted to the hour at no loss.
    """
    rng, hours = random.Random(seed), 6
    prices = [rng.choice([-20, 5, 40, 90]) for _ in range(hours)]
    demand = [rng.randint(10, 50) for _ in range(hours)]
    available = [rng.choice([0, 1, 1, 1]) for _ in range(hours)]
    units = (
        "unit,bus,p_min_mw,p_max_mw,startup_limit_mw,shutdown_limit_mw,min_up_h,min_down_h,initial_status_h"
    )
    units += ",cost_no_load,cost_linear,cost_startup"
    for name in "FG":
        times = f"{rng.randint(1, 3)},{rng.randint(1, 3)},{rng.choice([-2, -1, 1, 2])}"
        units += f"|{name},A,20,60,60,60,{times},{rng.randint(0, 300)},{rng.randint(10, 30)},200"

    def cost_at(parts):
        def stretched(name, values):
            return series(name, [value for value in values for _ in range(parts)])

        return solve(
            f"step_hours: {STEPS[parts]}",
            buses="bus|A",
            units=units,
            sources="source,carrier,place,supply_min,supply_max|market,power,A,-500,500",
            stores="store,carrier,place,charge_max,discharge_max,level_max,level_initial|S,power,A,10,10,25,5",
            power_demand=stretched("A", demand),
            **{"sources-cost": stretched("market", prices), "units-availability": stretched("F", available)},
        ).cost["forecast"]

    hourly = cost_at(1)
    assert [cost_at(3), cost_at(12)] == pytest.approx([hourly] * 2, rel=1e-9)
