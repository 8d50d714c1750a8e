"""Sources, stores, converters, links and emissions, in cases worked by hand."""

import pytest
from model.reading import cost, near, row

from interlink.errors import InfeasibleError

SOURCES = "source,carrier,place,supply_min,supply_max,cost,co2"
PLACES = {
    "power": {"buses": "bus|A|B"},
    "heat": {},
    "gas": {"gas_nodes": "node,pressure_min,pressure_max|A,40,60|B,40,60"},
    "hydrogen": {"hydrogen_nodes": "node|A|B"},
}
EVERY_CARRIER = pytest.mark.parametrize("carrier", PLACES)


def market(carrier, demand, prices, place="A"):
    """A demand at A, none at B, and a seller with a price for each period."""
    return PLACES[carrier] | {
        f"{carrier}_demand": "period,A,B" + "".join(f"|{t},{x},0" for t, x in enumerate(demand, 1)),
        "sources": f"{SOURCES}|market,{carrier},{place},0,1000,0,0",
        "sources-cost": "period,market" + "".join(f"|{t},{x}" for t, x in enumerate(prices, 1)),
    }


def test_solar_is_used_first_and_its_surplus_sold_without_credit(solve):
    """2 h × (−15 × 20 + 25 × 50). Only the import's 50 MWh emit."""
    result = solve(
        "step_hours: 2",
        buses="bus|A",
        power_demand="period,A|1,30|2,30",
        sources=f"{SOURCES}|solar,power,A,0,100,0,0|grid,power,A,-15,100,0,0.4",
        **{"sources-supply_max": "period,solar|1,60|2,5", "sources-cost": "period,grid|1,20|2,50"},
    )
    assert (cost(result), row(result, "source grid supply")) == (1900, [-15, 25])
    assert result.summary["emissions_t"] == near({"forecast": 20})
    assert row(result, "bus A price") == [0, 50]


def test_solar_takes_no_wind_band_and_a_battery_is_no_hydrogen_store(solve):
    """The battery moves 10 of the 20 MWh of sun, and the other 5 MWh cost 100 each."""
    result = solve(
        options={"wind": "interval", "width": 0.5, "without": "hes"},
        buses="bus|A",
        power_demand="period,A|1,0|2,15",
        sources=f"{SOURCES}|solar,power,A,0,0,0,0|grid,power,A,0,50,100,0",
        stores="store,carrier,place,charge_max,discharge_max,level_max|S,power,A,50,50,10",
        **{"sources-supply_max": "period,solar|1,20|2,0"},
    )
    assert result.cost == near({"lower": 500, "upper": 500})


def test_least_supply_must_be_taken(solve):
    """8 × 30 + 2 × 10, and then 10 × 10."""
    tables = market("heat", [10, 10], [10, 10])
    tables["sources"] += "|contract,heat,A,0,10,30,0"
    assert cost(solve(**tables, **{"sources-supply_min": "period,contract|1,8|2,0"})) == 360


def test_hydrogen_is_shed_at_its_cost(solve):
    result = solve("shed_cost: {hydrogen: 90}", **market("hydrogen", [4, 5], [60, 120]))
    assert (cost(result), row(result, "hydrogen_node A shed")) == (4 * 60 + 5 * 90, [0, 5])
    assert row(result, "hydrogen_node A price") == [60, 90]


@EVERY_CARRIER
def test_store_loses_by_the_hour_in_the_first_period_too(solve, carrier):
    """A step keeps 0.9² = 0.81. Of 100 there remain 81, and a charge of 2 h × 0.8 × 11.875 fills it again.

    Those 100 become 81, of which 21 must stay: 60 × 0.5 / 2 h gives 15 per hour.
    Cost: 2 h × (11.875 × 10 + 25 × 100 + 15 × 3).
    """
    result = solve(
        "step_hours: 2",
        **market(carrier, [0, 40], [10, 100]),
        stores=f"""store,carrier,place,charge_max,discharge_max,level_max,level_initial,level_final,\
charge_efficiency,discharge_efficiency,loss_per_hour,cost_discharge
            S,{carrier},A,50,50,100,100,21,0.8,0.5,0.1,3""",
    )
    assert (cost(result), row(result, "store S level")) == (5327.5, [100, 21])


@pytest.mark.parametrize(
    ("cells", "series", "expected"),
    [
        ("30,30,0,,", {}, 40 * 100 - 30 * 90),
        ("30,30,0,5,", {}, 40 * 100 - 5 * 90),
        ("30,30,0,5,0", {}, 35 * 100),
        ("30,30,12,,", {}, 40 * 100 - 18 * 90),
        ("7,30,0,,", {}, 40 * 100 - 7 * 90),
        ("30,9,0,,", {}, 40 * 100 - 9 * 90),
        ("30,30,0,,", {"stores-level_max": "period,S|1,30|2,11"}, 40 * 100 - 11 * 90),
        ("30,30,0,,", {"stores-level_min": "period,S|1,26|2,0"}, 40 * 100 - 4 * 90),
    ],
    ids=["periodic", "initial", "final", "least", "charge", "discharge", "room by period", "least by period"],
)
def test_store_shifts_what_its_limits_allow(solve, cells, series, expected):
    """The dear period comes first, and each MWh put back later saves 90."""
    header = "store,carrier,place,level_max,charge_max,discharge_max,level_min,level_initial,level_final"
    tables = market("heat", [40, 0], [100, 10]) | series
    assert cost(solve(**tables, stores=f"{header}|S,heat,A,30,{cells}")) == expected


@EVERY_CARRIER
def test_store_wastes_nothing_at_a_negative_price(solve, carrier):
    """Room for 5 takes a charge of 10. Charging and discharging at once would take 80."""
    result = solve(
        **market(carrier, [0], [-10]),
        stores=f"""store,carrier,place,charge_max,discharge_max,level_max,level_initial,charge_efficiency,\
discharge_efficiency|S,{carrier},A,100,100,5,0,0.5,0.5""",
    )
    assert cost(result) == -100


def test_store_cannot_hide_a_surplus(solve):
    with pytest.raises(InfeasibleError):
        solve(
            **market("power", [-5], [10]),
            stores="store,carrier,place,charge_max,discharge_max,level_max,charge_efficiency|S,power,A,99,99,9,0.5",
        )


def test_hydrogen_store_may_end_lower_than_it_began(solve):
    """It gives (20 − 4) × 0.5 = 8 of the 10 MWh."""
    result = solve(
        **market("power", [10], [100]),
        hydrogen_stores="""store,bus,charge_max_mw,discharge_max_mw,charge_efficiency,discharge_efficiency,\
level_max_mwh,level_initial_mwh,level_final_mwh|H,A,50,50,0.8,0.5,50,20,4""",
    )
    assert cost(result) == 200


@EVERY_CARRIER
@pytest.mark.parametrize(("ends", "flow"), [("B,A", 25), ("A,B", -25)])
def test_link_is_measured_at_the_sending_end(solve, carrier, ends, flow):
    links = f"link,carrier,from_place,to_place,flow_min,flow_max,efficiency|L,{carrier},{ends},-30,30,0.8"
    result = solve(**market(carrier, [20], [10], "B"), links=links)
    assert (cost(result), row(result, "link L flow")) == (250, [flow])


def test_link_keeps_to_its_limits_by_period(solve):
    """4 × 10 + 16 × 50, and then 6 × 90 + 14 × 50."""
    tables = market("power", [20, 20], [10, 90], "B")
    tables["sources"] += "|local,power,A,0,50,50,0"
    tables["links"] = "link,carrier,from_place,to_place,flow_max|L,power,B,A,30"
    series = {"links-flow_max": "period,L|1,4|2,30", "links-flow_min": "period,L|1,0|2,6"}
    assert cost(solve(**tables, **series)) == 2080


@EVERY_CARRIER
def test_link_wastes_nothing_at_a_negative_price(solve, carrier):
    links = f"link,carrier,from_place,to_place,flow_min,flow_max,efficiency|L,{carrier},B,A,-99,99,0.5"
    assert cost(solve(**market(carrier, [4], [-10], "B"), links=links)) == -80


CONVERTERS = "converter,from_carrier,from_place,to_carrier,to_place,efficiency,input_max"


def test_heat_pump_follows_its_efficiency_and_range(solve):
    """Power costs 30 + 2, and other heat 50. The pump draws 10 and 8 MW, and is then too large to run.

    Cost: 18 × 32 + (14 + 6) × 50.
    """
    tables = market("power", [0, 0, 0], [30, 30, 30])
    tables["sources"] += "|other,heat,town,0,99,50,0"
    result = solve(
        **tables,
        heat_demand="period,town|1,30|2,30|3,6",
        converters=f"{CONVERTERS},input_min,cost|pump,power,A,heat,town,3,20,4,2",
        **{
            "converters-efficiency": "period,pump|1,3|2,2|3,3",
            "converters-input_max": "period,pump|1,20|2,8|3,20",
        },
    )
    assert (cost(result), row(result, "converter pump output")) == (1576, [30, 16, 0])


def test_electrolyser_runs_no_further_than_its_waste_heat_is_taken(solve):
    """4 MW of heat allow 20 MW of input and so 14 MW of hydrogen, sold at 100."""
    tables = market("power", [0], [30])
    tables["sources"] += "|buyer,hydrogen,H,-99,0,100,0"
    result = solve(
        **tables,
        hydrogen_nodes="node|H",
        heat_demand="period,town|1,4",
        converters=f"""{CONVERTERS},byproduct_carrier,byproduct_place,byproduct_efficiency
            E,power,A,hydrogen,H,0.7,50,heat,town,0.2""",
    )
    assert cost(result) == 20 * 30 - 14 * 100


def test_negative_byproduct_is_a_second_input(solve):
    """8 of gas take 10 MW of hydrogen at 30, and 2 MW of power at 50."""
    tables = market("hydrogen", [0], [30]) | PLACES["gas"] | PLACES["power"]
    tables["sources"] += "|grid,power,B,0,99,50,0"
    converters = f"{CONVERTERS},byproduct_carrier,byproduct_place,byproduct_efficiency"
    converters += "|M,hydrogen,A,gas,A,0.8,99,power,B,-0.2"
    assert cost(solve(**tables, converters=converters, gas_demand="period,A|1,8")) == 400


def test_blend_counts_the_gas_that_is_used_at_its_node(solve):
    """Demand 10, unit 20, boiler 6 and reformer 4 make 40, of which free hydrogen may give a quarter.

    The sale of 50 does not count. Cost: (30 + 50) × 5 − 50 × 6.
    """
    result = solve(
        buses="bus|A",
        gas_nodes="node,pressure_min,pressure_max|N,40,60",
        hydrogen_nodes="node|H|works",
        units="unit,bus,gas_node,p_max_mw,initial_status_h,gas_linear|G,A,N,50,1,2",
        boilers="boiler,heat_area,gas_node,max_mw,gas_heat|K,town,N,50,1.5",
        wells="well,node,supply_min,supply_max,cost|field,N,0,200,5|buyer,N,-50,0,6",
        sources=f"{SOURCES}|free,hydrogen,H,0,999,0,0",
        converters=f"{CONVERTERS},blend_max|mixer,hydrogen,H,gas,N,0.5,999,0.25|R,gas,N,hydrogen,works,2,99,",
        power_demand="period,A|1,10",
        heat_demand="period,town|1,4",
        gas_demand="period,N|1,10",
        hydrogen_demand="period,works|1,8",
    )
    assert (cost(result), row(result, "converter mixer input")) == (100, [20])


@pytest.mark.parametrize(
    ("setting", "expected", "tonnes"),
    [
        ("", 2000, 100),
        ("co2_price: 20", 4000, 100),
        ("co2_price: 50", 6000, 40),
        ("co2_limit_t: 70", 3000, 70),
    ],
)
def test_carbon_price_or_cap_moves_output_from_coal_to_gas(solve, setting, expected, tonnes):
    """100 MWh come from coal at 20 and 1 t, or from gas at 2 × 20 and 2 × 0.2 t."""
    result = solve(
        f"step_hours: 2\ngas_co2: 0.2\n{setting}",
        buses="bus|A",
        gas_nodes="node,pressure_min,pressure_max|N,40,60",
        wells="well,node,supply_max,cost|field,N,500,20",
        units="""unit,bus,gas_node,p_max_mw,initial_status_h,cost_linear,gas_linear,co2_t_mwh
            coal,A,,60,1,20,,1|turbine,A,N,60,1,,2,""",
        power_demand="period,A|1,50",
    )
    assert (cost(result), near(result.summary["emissions_t"]["forecast"])) == (expected, tonnes)


def test_gas_emits_only_where_it_is_burnt(solve):
    """The boiler's 20 and the compressor's 0.1 × 50 emit 2 t each. The converter's 5 emit 0.3."""
    result = solve(
        "gas_co2: 2",
        gas_nodes="node,pressure_min,pressure_max|S,40,60|N,40,60",
        hydrogen_nodes="node|H",
        wells="well,node,supply_max,cost|field,S,500,1",
        compressors="compressor,from_node,to_node,ratio_max,fuel_fraction|C,S,N,1.5,0.1",
        boilers="boiler,heat_area,gas_node,max_mw,gas_heat|K,town,N,50,2",
        converters=f"{CONVERTERS},co2|R,gas,N,hydrogen,H,1,99,0.3",
        heat_demand="period,town|1,10",
        gas_demand="period,N|1,25",
        hydrogen_demand="period,H|1,5",
    )
    assert (cost(result), near(result.summary["emissions_t"]["forecast"])) == (55, 51.5)


def test_cap_holds_at_each_wind_level(solve):
    """Coal may give 30 MWh of the 60 or 40 that wind leaves. The rest costs 70."""
    result = solve(
        "co2_limit_t: 30",
        {"wind": "interval"},
        buses="bus|A",
        sources=f"{SOURCES}|coal,power,A,0,99,20,1|clean,power,A,0,99,70,0",
        wind_farms="farm,bus,capacity_mw|W,A,100",
        wind_forecast="period,W|1,50",
        power_demand="period,A|1,100",
    )
    assert result.cost == near({"lower": 2700, "upper": 1300})
    assert result.summary["emissions_t"] == near({"lower": 30, "upper": 30})


@EVERY_CARRIER
@pytest.mark.parametrize("toll", [3, -3])
def test_a_link_pays_its_cost_on_what_it_sends_and_never_runs_both_ways(solve, carrier, toll):
    """10 are bought at 5 and sent backwards. A round trip would earn a negative cost twice."""
    links = f"link,carrier,from_place,to_place,flow_min,flow_max,cost|L,{carrier},A,B,-50,50,{toll}"
    result = solve(**market(carrier, [10], [5], "B"), links=links)
    assert (cost(result), row(result, "link L flow")) == (10 * (5 + toll), [-10])
