"""Availability, fuel curves and CHP regions, in cases worked by hand."""

import pytest
from model.reading import cost, row

BACKUP = "source,carrier,place,supply_max,cost|backup,power,A,999,100"
GAS = {"buses": "bus|A", "gas_nodes": "node,pressure_min,pressure_max|N,40,60"}
CURVE = "unit,power_mw,gas|G,10,20|G,30,40|G,50,100"
CHP = {
    "buses": "bus|A",
    "sources": f"{BACKUP}|boiler,heat,town,999,40",
    "units": "unit,bus,heat_area,p_min_mw,p_max_mw,initial_status_h,cost_linear|X,A,town,10,100,1,10",
}


def test_outage_overrides_must_run_ramp_and_minimum_time(solve):
    """Derated to 70, out below its least output, held off one more hour, and back at its start-up limit.

    Cost: 100 MWh × 10 + 220 MWh × 100, a stop for 7 and a start for 9.
    """
    result = solve(
        buses="bus|A",
        sources=BACKUP,
        units="""unit,bus,p_min_mw,p_max_mw,must_run,ramp_down_mw_h,min_up_h,min_down_h,initial_status_h,\
initial_mw,cost_linear,cost_startup,cost_shutdown|G,A,30,100,true,10,9,2,1,80,10,9,7""",
        power_demand="period,A|1,80|2,80|3,80|4,80",
        **{"units-availability": "period,G|1,0.7|2,0.2|3,1|4,1"},
    )
    assert (cost(result), row(result, "unit G power")) == (23016, [70, 0, 0, 30])


def test_running_cost_changes_by_period(solve):
    result = solve(
        buses="bus|A",
        sources=BACKUP,
        units="unit,bus,p_max_mw,initial_status_h,availability|G,A,100,1,0.4",
        power_demand="period,A|1,50|2,50",
        **{"units-cost_linear": "period,G|1,20|2,150"},
    )
    assert cost(result) == 40 * 20 + 60 * 100


@pytest.mark.parametrize("price", [2, -2])
def test_gas_lies_on_the_fuel_curve_at_any_price(solve, price):
    """The curve gives 30 and 70, and gas_no_load adds 5."""
    result = solve(
        **GAS,
        wells=f"well,node,supply_max,cost|W,N,999,{price}",
        units="unit,bus,gas_node,p_min_mw,p_max_mw,shutdown_limit_mw,initial_status_h,gas_no_load|G,A,N,10,50,50,1,5",
        fuel_curves=CURVE,
        power_demand="period,A|1,20|2,40|3,0",
    )
    assert (cost(result), row(result, "unit G gas")) == (110 * price, [35, 75, 0])


@pytest.mark.parametrize(
    "region",
    [
        "unit,power_mw,heat_mw|X,10,0|X,100,0|X,100,60|X,60,60|X,60,20|X,10,20",
        "unit,power_mw,heat_mw|X,60,20|X,60,60|X,100,60|X,100,0|X,10,0|X,10,20",
        "unit,power_mw,heat_mw,part|X,10,0,a|X,10,20,a|X,60,0,a|X,60,20,a|X,60,0,b|X,100,60,b|X,100,0,b|X,60,60,b",
    ],
    ids=["anticlockwise", "clockwise", "parts"],
)
def test_region_with_a_notch_is_not_its_hull(solve, region):
    """At 50 MW it gives 20 MW of heat, where the hull would allow 52. Cost: 120 × 10 + 30 × 40."""
    result = solve(
        **CHP, chp_regions=region, power_demand="period,A|1,50|2,70", heat_demand="period,town|1,50|2,50"
    )
    assert (cost(result), row(result, "unit X heat")) == (2400, [20, 50])


def test_six_corner_region(solve):
    """The left edge is upright to 15 MW of heat, and then leans out to (40, 75).

    At 42 MW it must give 45 MW of heat. Less is wanted in period 2, so the unit stops.
    """
    result = solve(
        **CHP | {"units": CHP["units"].replace("10,100,1", "40,125,1")},
        chp_regions="unit,power_mw,heat_mw|X,44,0|X,44,15|X,40,75|X,110,135|X,125,32|X,125,0",
        power_demand="period,A|1,40|2,42",
        heat_demand="period,town|1,80|2,44",
    )
    assert cost(result) == 40 * 10 + 5 * 40 + 42 * 100 + 44 * 40


def test_unit_starts_at_the_least_output_of_its_region(solve):
    """Its region begins at 30 MW, above p_min_mw. Cost: 80 × 10 + 20 × 100."""
    result = solve(
        **CHP | {"units": CHP["units"].replace(",1,10", ",-1,10")},
        chp_regions="unit,power_mw,heat_mw|X,30,0|X,30,20|X,100,20|X,100,0",
        power_demand="period,A|1,50|2,50",
        heat_demand="period,town|1,10|2,10",
    )
    assert (cost(result), row(result, "unit X power")) == (2800, [30, 50])


@pytest.mark.parametrize(("without", "expected"), [("", 40 * 10), ("chp", 40 * 100 + 60 * 40)])
def test_back_pressure_unit_is_left_out_without_chp(solve, without, expected):
    result = solve(
        options={"without": without},
        **CHP | {"units": CHP["units"].replace("cost_linear", "cost_linear,must_run") + ",true"},
        chp_regions="unit,power_mw,heat_mw|X,20,30|X,60,90",
        power_demand="period,A|1,40",
        heat_demand="period,town|1,60",
    )
    assert cost(result) == expected
