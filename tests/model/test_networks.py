"""Lines, wells, pipes, compressors and valves, in cases worked by hand."""

import pytest
from model.reading import cost, row

BOTH_MODELS = pytest.mark.parametrize("options", [{"gas": "exact"}, {"gas": "paper"}], ids=["exact", "paper"])
GRID = {
    "buses": "bus|A|B|C",
    "sources": "source,carrier,place,supply_max,cost|far,power,A,99,10|near,power,B,99,50",
    "power_demand": "period,B|1,60|2,60",
}
LINES = "line,from_bus,to_bus,reactance_pu,limit_mw,limit_reverse_mw"
WELLS = "well,node,supply_max,cost|cheap,A,99,1|dear,B,99,10"


@pytest.mark.parametrize(
    ("line", "series", "carried"),
    [
        ("A,B,0.1,40,15", {}, 80),
        ("B,A,0.1,40,15", {}, 30),
        ("B,A,0.1,40,", {"lines-limit_mw": "period,L|1,5|2,20"}, 25),
        ("B,A,0.1,40,15", {"lines-limit_mw": "period,L|1,5|2,20"}, 30),
    ],
)
def test_line_has_a_limit_each_way(solve, line, series, carried):
    assert cost(solve(**GRID, **series, lines=f"{LINES}|L,{line}")) == 120 * 50 - carried * 40


def test_line_without_reactance_takes_the_whole_flow_of_its_loop(solve):
    result = solve(**GRID, lines=f"{LINES}|AB,A,B,0,25,|AC,A,C,0.1,,|CB,C,B,0.1,,")
    assert (cost(result), row(result, "line AC flow")) == (120 * 50 - 50 * 40, [0, 0])


@pytest.mark.parametrize(("initial", "supply"), [("", [10, 20, 30]), (0, [10, 20, 30]), (-6, [4, 14, 24])])
def test_well_ramps_by_the_hour(solve, initial, supply):
    """20 per hour is 10 per period."""
    result = solve(
        "step_hours: 0.5",
        gas_nodes="node,pressure_min,pressure_max|A,40,60",
        wells=f"""well,node,supply_min,supply_max,cost,ramp,initial_supply
            slow,A,-9,99,1,20,{initial}|dear,A,0,99,10,,""",
        gas_demand="period,A|1,10|2,50|3,50",
    )
    assert row(result, "well slow supply") == supply
    assert cost(result) == (1100 - 9 * sum(supply)) / 2


def test_well_follows_its_price_and_limits_by_period(solve):
    """6 × 2 + 4 × 10, and then 3 × 20 + 7 × 10."""
    result = solve(
        gas_nodes="node,pressure_min,pressure_max|A,40,60",
        wells="well,node,supply_max,cost|W,A,99,1|other,A,99,10",
        gas_demand="period,A|1,10|2,10",
        **{
            "wells-cost": "period,W|1,2|2,20",
            "wells-supply_max": "period,W|1,6|2,99",
            "wells-supply_min": "period,W|1,0|2,3",
        },
    )
    assert cost(result) == 182


@pytest.mark.parametrize(("final", "bought"), [("", 30), (92, 22), (106, 36)])
def test_pipe_ends_with_its_final_stock(solve, final, bought):
    result = solve(
        gas_nodes="node,pressure_min,pressure_max|A,40,60|B,40,60",
        pipes=f"pipe,from_node,to_node,weymouth,linepack,initial_linepack,final_linepack|P,A,B,5,2,100,{final}",
        wells=WELLS,
        gas_demand="period,B|1,30",
    )
    assert cost(result) == bought


@BOTH_MODELS
@pytest.mark.parametrize(
    ("valve", "pressures", "flow"),
    [("A,B,", "40,60", 30), ("B,A,12", "40,60", -12), ("A,B,", "20,39", 0)],
    ids=["open", "backwards", "pressures apart"],
)
def test_valve_passes_gas_only_at_equal_pressures(solve, options, valve, pressures, flow):
    result = solve(
        options=options,
        gas_nodes=f"node,pressure_min,pressure_max|A,40,60|B,{pressures}",
        valves=f"valve,from_node,to_node,flow_max|V,{valve}",
        wells=WELLS,
        gas_demand="period,B|1,30",
    )
    assert (cost(result), row(result, "valve V flow")) == (300 - 9 * abs(flow), [flow])


def test_valve_shuts_so_that_the_pipe_beside_it_can_flow(solve):
    """Open, it passes 5 and idles the pipe. Shut, the pipe carries √(50² − 40²) = 30."""
    result = solve(
        gas_nodes="node,pressure_min,pressure_max|A,40,50|B,40,50",
        pipes="pipe,from_node,to_node,weymouth|P,A,B,1",
        valves="valve,from_node,to_node,flow_max|V,A,B,5",
        wells=WELLS,
        gas_demand="period,B|1,35",
    )
    assert (cost(result), row(result, "valve V open")) == (30 + 5 * 10, [0])


@BOTH_MODELS
@pytest.mark.parametrize(
    ("cells", "pressures", "expected"),
    [
        ("A,B,false,false", "40,60", 20 * (1.1 + 0.2 * 5) + 100),
        ("A,B,true,false", "40,60", 20 + 100),
        ("A,B,true,true", "61,70", 20 * (1.1 + 0.2 * 5) + 100),
        ("B,A,true,false", "40,60", 20 + 100),
        ("B,A,false,true", "40,60", 300),
        ("A,B,true,true", "10,20", 300),
    ],
    ids=["working", "bypassed", "must lift", "backwards", "shut against the flow", "shut for pressure"],
)
def test_compressor_works_is_bypassed_or_shuts(solve, options, cells, pressures, expected):
    """It passes 20 of the 30 at most. At work it burns a tenth, and draws 0.2 MWh at 5 for each."""
    result = solve(
        options=options,
        buses="bus|P",
        sources="source,carrier,place,supply_max,cost|grid,power,P,99,5",
        gas_nodes=f"node,pressure_min,pressure_max|A,40,60|B,{pressures}",
        compressors=f"""compressor,from_node,to_node,bypass,can_close,ratio_max,flow_min,fuel_fraction,bus,power_mwh
            C,{cells},1.5,3,0.1,P,0.2""",
        wells=WELLS,
        gas_demand="period,B|1,30",
        **{"compressors-flow_max": "period,C|1,20"},
    )
    assert cost(result) == expected


def test_compressor_wastes_no_gas_round_its_bypass(solve):
    """Gas that is paid for to be taken: 10 are delivered and 1 is burnt."""
    result = solve(
        gas_nodes="node,pressure_min,pressure_max|A,40,60|B,40,60",
        compressors="compressor,from_node,to_node,ratio_max,fuel_fraction,bypass|C,A,B,1.5,0.1,true",
        wells="well,node,supply_max,cost|W,A,99,-1",
        gas_demand="period,B|1,10",
    )
    assert cost(result) == -11


def test_a_vast_heat_dump_does_not_hide_a_boilers_gas(solve):
    """50 units of demand, and 2 for each of 10 MWh of heat, at 3 each."""
    result = solve(
        gas_nodes="node,pressure_min,pressure_max|N,40,60",
        wells="well,node,supply_max,cost|W,N,1e12,3",
        boilers="boiler,heat_area,gas_node,max_mw,gas_heat|B,H,N,1e12,2",
        sources="source,carrier,place,supply_min,supply_max|dump,heat,H,-1e12,0",
        gas_demand="period,N|1,50",
        heat_demand="period,H|1,10",
    )
    assert cost(result) == 210


def test_a_valve_passes_a_transit_far_above_the_local_demand(solve):
    """5,001 units are bought at 1, and 5,000 sold at 2."""
    result = solve(
        gas_nodes="node,pressure_min,pressure_max|M,40,60|N,40,60",
        valves="valve,from_node,to_node|V,M,N",
        wells="well,node,supply_min,supply_max,cost|W,M,0,9000,1|buyer,N,-5000,0,2",
        gas_demand="period,N|1,1",
    )
    assert cost(result) == -4999
