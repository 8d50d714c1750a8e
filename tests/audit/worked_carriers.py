"""More schedules worked out on paper, for the components that go beyond the paper's."""

import pandas as pd
from audit.worked import long_form, single_level, summary, unit, with_figures
from support import write_case

from interlink.formats import load_case
from interlink.results import Result
from interlink.settings import SolveSettings


def carriers(folder):
    """Four carriers, an outage, a fuel curve, a lossy link both ways, a periodic store and a blend.

    Emissions: 2 h × (40 × 0.1 + 70 × 0.2 + 5 × 0.1 + 10 × 0.5) = 47 t.
    Cost: 2 h × (80 × 2 − 6 × 5 + 28 × 1 + 1.5 × 100) + 47 × 10 = 1086.
    """
    write_case(
        folder,
        "step_hours: 2\ngas_unit: t\ngas_co2: 0.2\nco2_price: 10\nco2_limit_t: 50\n"
        "shed_cost: {hydrogen: 100}",
        buses="bus|A|B",
        hydrogen_nodes="node|H",
        gas_nodes="node,pressure_min,pressure_max|N,40,60",
        units="""
            unit,bus,gas_node,p_min_mw,p_max_mw,must_run,min_up_h,initial_status_h,co2_t_mwh,on_min
            G,A,N,10,50,true,9,1,0.1,1""",
        fuel_curves="unit,power_mw,gas|G,10,20|G,30,40|G,50,100",
        wells="well,node,supply_max,cost,ramp,initial_supply|W,N,99,2,30,20",
        sources="source,carrier,place,supply_min,supply_max,cost,co2|grid,power,B,-20,30,5,0.5",
        links="link,carrier,from_place,to_place,flow_min,flow_max,efficiency|L,power,A,B,-15,20,0.8",
        converters="""
            converter,from_carrier,from_place,to_carrier,to_place,efficiency,input_min,input_max,cost,co2,\
byproduct_carrier,byproduct_place,byproduct_efficiency,blend_max
            E,power,A,hydrogen,H,0.5,4,30,1,,heat,town,0.25,
            M,hydrogen,H,gas,N,2,,30,,0.1,,,,0.15""",
        stores="""
            store,carrier,place,charge_max,discharge_max,level_max,charge_efficiency,loss_per_hour
            S,hydrogen,H,10,8,20,0.5,0.5""",
        heat_demand="period,town|1,5|2,2",
        gas_demand="period,N|1,10|2,10",
        hydrogen_demand="period,H|1,1|2,6",
        **{"units-availability": "period,G|1,0.8|2,0.1", "sources-supply_max": "period,grid|1,30|2,12"},
    )
    series = {
        **unit("G", [1, 0], [40, 0], gas=[70, 0]),
        **{f"{place} shed": [0, 0] for place in ("bus A", "bus B", "heat_area town", "gas_node N")},
        "hydrogen_node H shed": [0, 1.5],
        "gas_node N pressure": [50, 50],
        "well W supply": [70, 10],
        "source grid supply": [-16, 10],
        "link L flow": [20, -10],
        "converter E input": [20, 8],
        "converter E output": [10, 4],
        "converter M input": [5, 0],
        "converter M output": [10, 0],
        "store S charge": [4, 0],
        "store S discharge": [0, 0.5],
        "store S level": [4, 0],
    }
    return load_case(folder), with_figures(single_level(series, 1086), emissions_t={"forecast": 47})


def switches(folder):
    """A compressor that works, is bypassed backwards and shuts, a valve, and two lines without reactance.

    Cost: 22 × 1 + 15 × 3 + 2 × 5 = 77.
    """
    write_case(
        folder,
        buses="bus|P|Q",
        lines="line,from_bus,to_bus,reactance_pu,limit_mw,limit_reverse_mw|L,P,Q,0,9,2|M,Q,P,0,,",
        sources="source,carrier,place,supply_max,cost|grid,power,Q,9,5",
        gas_nodes="node,pressure_min,pressure_max|A,40,70|B,40,70|C,40,70|D,40,70",
        compressors="""
            compressor,from_node,to_node,ratio_min,ratio_max,fuel_fraction,flow_min,flow_max,bypass,can_close,\
bus,power_mwh
            K,A,B,1.1,1.5,0.1,5,40,true,true,P,0.1
            J,C,D,,1.2,,,,,,,""",
        valves="valve,from_node,to_node,flow_max|V,B,C,25",
        wells="well,node,supply_max,cost|a,A,99,1|b,B,99,3",
        gas_demand="period,A,C|1,0,20|2,10,0|3,0,5",
    )
    none = [0, 0, 0]
    series = {
        **{f"gas_node {node} shed": none for node in "ABCD"},
        **{f"bus {bus} shed": none for bus in "PQ"},
        **{f"compressor J {quantity}": none for quantity in ("flow", "bypassed", "shut")},
        "gas_node A pressure": [40, 45, 60],
        "gas_node B pressure": [50, 45, 42],
        "gas_node C pressure": [50, 55, 42],
        "gas_node D pressure": [50, 55, 42],
        "compressor K flow": [20, -10, 0],
        "compressor K bypassed": [0, 1, 0],
        "compressor K shut": [0, 0, 1],
        "valve V open": [1, 0, 1],
        "valve V flow": [20, 0, 5],
        "well a supply": [22, 0, 0],
        "well b supply": [0, 10, 5],
        "source grid supply": [2, 0, 0],
        "line L flow": [-1.5, 0, 0],
        "line M flow": [0.5, 0, 0],
    }
    return load_case(folder), single_level(series, 77)


def scenarios(folder):
    """Calm has a chance of 1/4 and costs 1500, and wind costs 700. The dearer half is half of each.

    Expected cost 900, tail 1100, and with a weight of 0.25 on the tail an objective of 950.
    """
    write_case(
        folder,
        buses="bus|A",
        units="unit,bus,p_max_mw,initial_status_h,cost_linear|G,A,100,1,10",
        wind_farms="farm,bus,capacity_mw|W,A,100",
        wind_forecast="period,W|1,60|2,70",
        scenarios="scenario,weight|calm,1|windy,3",
        wind_scenarios="scenario,farm,period,mw|calm,W,2,40|calm,W,1,10",
        power_demand="period,A|1,100|2,100",
    )

    def dispatch(name, wind):
        series = {"wind_farm W power": wind, "wind_farm W curtailed": [0, 0], "bus A shed": [0, 0]}
        return long_form(name, series | unit("G", [1, 1], [100 - mw for mw in wind]))

    settings = SolveSettings("stochastic", cvar_weight=0.25, cvar_level=0.5)
    stated = summary({"calm": 1500, "windy": 700}, 950, settings, expected_cost=900, cvar=1100)
    schedule = pd.concat([dispatch("calm", [10, 40]), dispatch("windy", [60, 70])], ignore_index=True)
    return load_case(folder), Result(stated, schedule)


def outages(folder):
    """A line and a pipe are out in period 2, where the line's twin takes over and gas is shed.

    Cost: 2 × 20 × 1 + 30 × 2 + 30 × 10 = 400.
    """
    write_case(
        folder,
        "shed_cost: {gas: 10}",
        buses="bus|A|B",
        lines="line,from_bus,to_bus,reactance_pu|K,A,B,0.1|L,A,B,0.2",
        sources="source,carrier,place,supply_max,cost|S,power,A,50,1",
        power_demand="period,B|1,30|2,10",
        gas_nodes="node,pressure_min,pressure_max|M,30,60|N,30,60",
        pipes="pipe,from_node,to_node,weymouth,linepack|P,M,N,1,2",
        wells="well,node,supply_max,cost|W,M,50,2",
        gas_demand="period,N|1,30|2,30",
        **{"lines-in_service": "period,K|1,1|2,0", "pipes-in_service": "period,P|1,1|2,0"},
    )
    series = {
        **{f"{place} shed": [0, 0] for place in ("bus A", "bus B", "gas_node M")},
        "gas_node N shed": [0, 30],
        "gas_node M pressure": [50, 30],
        "gas_node N pressure": [40, 55],
        "source S supply": [30, 10],
        "line K flow": [20, 0],
        "line L flow": [10, 10],
        "well W supply": [30, 0],
        "pipe P inflow": [30, 0],
        "pipe P outflow": [30, 0],
        "pipe P linepack": [90, 90],
    }
    return load_case(folder), with_figures(
        single_level(series, 400), shed={"forecast": {"power": 0, "gas": 30}}
    )
