"""One rule of the model at a time, with costs worked by hand."""

import pytest
from support import write_case

from interlink import audit_result, load_case, solve_case

UNIT = "unit,bus,p_min_mw,p_max_mw,initial_status_h,cost_linear"


def demand(*values, name="A"):
    return f"period,{name}|" + "|".join(f"{t},{value}" for t, value in enumerate(values, 1))


def with_backup(columns, row):
    """A unit with further columns, beside a flexible one at 100 per MWh."""
    return f"{UNIT},{columns}|{row}|backup,A,0,500,1,100" + "," * len(columns.split(","))


@pytest.fixture
def solve(tmp_path):
    def run(settings="", without=(), **tables):
        case = load_case(
            write_case(tmp_path, settings, **({"buses": "bus|A"} if "units" in tables else {}), **tables)
        )
        result = solve_case(case, solver="highs", without=without)
        assert audit_result(case, result).passed
        return result

    return run


def cost(result):
    return pytest.approx(result.cost["forecast"], rel=1e-6)


def test_ramps_and_energy_scale_with_the_step(solve):
    units = with_backup("initial_mw,ramp_up_mw_h", "g,A,10,100,5,10,20,40")
    result = solve("step_hours: 0.5", units=units, power_demand=demand(100, 100))
    assert cost(result) == 0.5 * ((40 + 60) * 10 + (60 + 40) * 100)


def test_minimum_times_round_up_to_whole_periods(solve):
    units = with_backup("min_down_h,startup_limit_mw", "g,A,10,100,-1,10,3.5,100")
    result = solve("step_hours: 2", units=units, power_demand=demand(50, 50, 50))
    assert list(result.table("unit", "on")["g"]) == [0, 0, 1]


def test_a_unit_ramps_down_to_its_shutdown_limit_before_it_stops(solve):
    units = with_backup(
        "initial_mw,ramp_down_mw_h,shutdown_limit_mw,min_up_h", "g,A,10,100,9,200,100,30,40,3"
    )
    result = solve(units=units, power_demand=demand(100, 100, 100, 100))
    assert list(result.table("unit", "power")["g"]) == pytest.approx([70, 40, 0, 0])


def test_a_run_of_one_period_keeps_to_the_lower_of_its_two_limits(solve):
    units = with_backup("startup_limit_mw,shutdown_limit_mw", "g,A,10,100,-5,10,60,40")
    assert cost(solve(units=units, power_demand=demand(0, 100, 0))) == 40 * 10 + 60 * 100


def test_the_quadratic_cost_is_the_secant_curve(solve):
    units = f"{UNIT},cost_quadratic|g,A,20,100,1,0,1"
    assert cost(solve("cost_segments: 2", units=units, power_demand=demand(40))) == (20**2 + 60**2) / 2


def test_a_start_costs_by_the_time_off(solve):
    result = solve(
        units=f"{UNIT}|g,A,10,10,-2,0",
        startup_costs="unit,off_h,cost|g,1,1|g,2,10|g,3,100",
        power_demand=demand(10, 0, 10, 0, 0, 0, 10),
    )
    assert cost(result) == 10 + 1 + 100


def test_reserve_brings_a_second_unit_on(solve):
    result = solve(
        units=f"{UNIT},cost_no_load|g,A,0,100,1,10,0|spare,A,0,50,1,20,7",
        power_demand=demand(90, 90),
        reserve_demand=demand(10, 11, name="system"),
    )
    assert cost(result) == 2 * 900 + 7


def test_start_up_gas_is_an_amount_and_no_load_gas_a_flow(solve):
    result = solve(
        "step_hours: 0.5",
        units=f"{UNIT},gas_node,gas_no_load,gas_linear,gas_startup|g,A,10,10,-1,0,N,4,2,7",
        gas_nodes="node,pressure_min,pressure_max|N,1,2",
        wells="well,node,supply_max,cost|S,N,100,3",
        power_demand=demand(10),
    )
    assert cost(result) == 3 * (0.5 * (4 + 20) + 7)


def test_without_chp_a_unit_keeps_to_the_heatless_edge_of_its_region(solve):
    result = solve(
        "shed_cost: {heat: 3}",
        without=("chp",),
        units=with_backup("heat_area", "g,A,10,100,1,10,town"),
        chp_regions="unit,power_mw,heat_mw|g,30,0|g,10,40|g,100,0",
        power_demand=demand(20),
        heat_demand=demand(5, name="town"),
    )
    assert cost(result) == 20 * 100 + 5 * 3


def test_a_compressor_lifts_the_pressure_and_burns_fuel(solve):
    result = solve(
        gas_nodes="node,pressure_min,pressure_max|in,20,25|out,20,80|town,30,80",
        compressors="compressor,from_node,to_node,ratio_max,fuel_fraction|C,in,out,2,0.1",
        pipes="pipe,from_node,to_node,weymouth|P,out,town,1",
        wells="well,node,supply_max,cost|cheap,in,500,1|dear,town,500,5",
        gas_demand=demand(100, name="town"),
    )
    assert cost(result) == 40 * 1.1 + 60 * 5  # 40 = √(50² − 30²)


@pytest.mark.parametrize("periods", [1, 24])
def test_an_optimum_between_two_vertices_is_found(solve, periods):
    """Revenue 4·q₁ + 3·q₂ on the circle q₁² + q₂² = 40² peaks at (32, 24)."""
    result = solve(
        gas_nodes="node,pressure_min,pressure_max|a,30,50|b,30,50|c,30,50",
        pipes="pipe,from_node,to_node,weymouth|P1,a,b,1|P2,b,c,1",
        wells="well,node,supply_min,supply_max,cost|S,a,0,99,0|near,b,-99,0,4|far,c,-99,0,7",
        gas_demand=demand(*[0] * periods, name="a"),
    )
    assert cost(result) == -200 * periods
    assert result.table("pipe", "inflow").iloc[-1].to_dict() == pytest.approx({"P1": 32, "P2": 24}, abs=0.05)
