"""Valid schedules worked out on paper. No solver had a part in them, and they need not be the cheapest."""

import math

import pandas as pd
from support import write_case

from interlink.formats import load_case
from interlink.results import SCHEDULE_COLUMNS, Result
from interlink.settings import SolveSettings


def long_form(wind, series):
    """A schedule from {"component id quantity": one value per period}."""
    rows = [
        (wind, *key.split(), period, float(value))
        for key, values in series.items()
        for period, value in enumerate(values, 1)
    ]
    return pd.DataFrame(rows, columns=SCHEDULE_COLUMNS)


def unit(name, on, power, **others):
    zero = [0] * len(on)
    quantities = {"on": on, "power": power, "heat": zero, "gas": zero, **others}
    return {f"unit {name} {quantity}": values for quantity, values in quantities.items()}


def summary(cost, objective, settings, **figures):
    return {
        "format_version": 1,
        "status": "feasible",
        "cost": cost,
        "objective": objective,
        "lower_bound": 0.9 * objective,
        "gap": 0.1,
        "weymouth_residual": 0.0,
        "settings": settings.as_dict(),
        **figures,
    }


def single_level(series, cost):
    return Result(summary({"forecast": cost}, cost, SolveSettings()), long_form("forecast", series))


def commitment(folder):
    """Half-hour steps, reserve, and every kind of unit cost.

    base: 3 h × 100 + 230 MWh × 10 + 0.5 h × 0.01 × (3600 + 5000 + 8200 + 10000 + 6400 + 3600) = 2784.
    peak: 0.5 h × (500 + 1100 + 500), a start after 1 h off for 40 + 200, and a stop for 15 = 1305.
    """
    write_case(
        folder,
        "step_hours: 0.5",
        buses="bus|A",
        units="""
            unit,bus,must_run,p_min_mw,p_max_mw,ramp_up_mw_h,ramp_down_mw_h,startup_limit_mw,\
shutdown_limit_mw,shutdown_reserve_mw,min_up_h,min_down_h,initial_status_h,initial_mw,\
cost_no_load,cost_linear,cost_quadratic,cost_startup,cost_shutdown,startup_floor_mw,shutdown_floor_mw
            base,A,true,20,100,60,40,,,,,,10,50,100,10,0.01,,,,
            peak,A,,10,50,,,20,20,5,1.25,1,-0.5,,,,,40,15,15,18""",
        cost_curves="unit,power_mw,cost|peak,10,300|peak,30,700|peak,50,1500",
        startup_costs="unit,off_h,cost|peak,0.75,100|peak,1,200|peak,3,500",
        power_demand="period,A|1,60|2,90|3,130|4,120|5,80|6,60",
        reserve_demand="period,system|1,10|2,10|3,10|4,5|5,10|6,10",
    )
    series = {
        **unit("base", [1] * 6, [60, 70, 90, 100, 80, 60], reserve=[10, 10, 5, 0, 10, 10]),
        **unit("peak", [0, 1, 1, 1, 0, 0], [0, 20, 40, 20, 0, 0], reserve=[0, 0, 5, 5, 0, 0]),
        "bus A shed": [0] * 6,
    }
    return load_case(folder), single_level(series, 4089)


def grid(folder):
    """Two islands, a loop with a phase shifter, reversed parallel lines, wind and a store.

    The angles of A, B, C are 0.06, 0.02, 0 rad and then 0.02, 0, 0.
    Cost: 2 h × (20 × 30 + 80 × 5 + 5 × 1000 + 8 × 3) = 12048.
    """
    write_case(
        folder,
        "step_hours: 2\nshed_cost: {power: 1000}",
        buses="bus|A|B|C|D|E",
        lines=f"""
            line,from_bus,to_bus,reactance_pu,limit_mw,phase_shift_deg
            AB,A,B,0.1,40,
            BA,B,A,0.2,25,
            BC,B,C,0.1,,
            CA,C,A,0.2,,{math.degrees(-0.02)}
            DE,D,E,0.1,,
            ED,E,D,0.3,,""",
        units="unit,bus,p_max_mw,initial_status_h,cost_linear|G,A,100,1,30|I,D,40,1,5",
        wind_farms="farm,bus,capacity_mw|W,A,100",
        wind_forecast="period,W|1,100|2,10",
        wind_minimum="period,W|1,20|2,0",
        hydrogen_stores="""
            store,bus,charge_min_mw,charge_max_mw,discharge_min_mw,discharge_max_mw,charge_efficiency,\
discharge_efficiency,level_min_mwh,level_max_mwh,level_initial_mwh,cost_discharge
            H,C,5,20,4,10,0.8,0.5,5,50,10,3""",
        power_demand="period,B,C,E|1,40,20,40|2,30,8,45",
    )
    flows = {
        "AB": [40, 20],
        "BA": [-20, -10],
        "BC": [20, 0],
        "CA": [-20, 0],
        "DE": [30, 30],
        "ED": [-10, -10],
    }
    series = {
        **unit("G", [1, 1], [0, 20]),
        **unit("I", [1, 1], [40, 40]),
        **{f"line {name} flow": values for name, values in flows.items()},
        **{f"bus {name} shed": [0, 0] for name in "ABCD"},
        "bus E shed": [0, 5],
        "wind_farm W power": [80, 10],
        "wind_farm W curtailed": [20, 0],
        "hydrogen_store H charge": [20, 0],
        "hydrogen_store H discharge": [0, 8],
        "hydrogen_store H level": [42, 10],
    }
    return load_case(folder), single_level(series, 12048)


def secure(folder):
    """Two equal lines carry 60 MW, which either could carry alone. Cost: 60 × 10."""
    write_case(
        folder,
        buses="bus|A|B|C",
        lines="line,from_bus,to_bus,reactance_pu,emergency_limit_mw|one,A,B,0.1,60|two,A,B,0.1,70|spur,B,C,0.1,",
        units="unit,bus,p_max_mw,initial_status_h,cost_linear|G,A,100,1,10",
        power_demand="period,B|1,60",
    )
    series = {**unit("G", [1], [60]), "line one flow": [30], "line two flow": [30], "line spur flow": [0]}
    result = single_level(series | {f"bus {name} shed": [0] for name in "ABC"}, 600)
    return load_case(folder), with_figures(with_settings(result, secure=True), skipped_outages=["spur"])


def gas(folder):
    """A periodic pipe, a reversed one with an initial stock, a compressor, a buyer, a boiler and a CHP unit.

    √(50² − 40²) = 30 and √(52² − 48²) = 20. The unit burns 4 + 25 + 6 + 3/0.5, and then 2/0.5 to stop.
    Cost: 0.5 h × (150.5 × 4 − 35 × 7 + 2.5 × 100) = 303.5.
    """
    write_case(
        folder,
        "step_hours: 0.5\nshed_cost: {gas: 100}\ngas_unit: t\npressure_unit: bar\ncurrency: EUR",
        buses="bus|A",
        units="""
            unit,bus,gas_node,heat_area,p_min_mw,p_max_mw,startup_limit_mw,shutdown_limit_mw,\
initial_status_h,gas_no_load,gas_linear,gas_heat,gas_startup,gas_shutdown
            X,A,T,town,20,100,60,60,-1,4,0.5,0.2,3,2""",
        chp_regions="unit,power_mw,heat_mw|X,20,0|X,20,30|X,60,60|X,100,0",
        boilers="boiler,heat_area,gas_node,max_mw,gas_heat|K,town,M,15,2",
        gas_nodes="node,pressure_min,pressure_max|M,40,60|S,40,60|T,40,70",
        pipes="pipe,from_node,to_node,weymouth,linepack,initial_linepack|P,S,M,2,0.5,|R,M,S,1,0.2,9.5",
        compressors="""
            compressor,from_node,to_node,ratio_min,ratio_max,fuel_fraction,flow_min,flow_max
            C,M,T,1.1,1.5,0.05,10,80""",
        wells="well,node,supply_min,supply_max,cost|buyer,T,-20,0,7|field,S,0,90,4",
        power_demand="period,A|1,50|2,0",
        heat_demand="period,town|1,40|2,15",
        gas_demand="period,M|1,10|2,8",
    )
    series = {
        **unit("X", [1, 0], [50, 0], heat=[30, 0], gas=[41, 4]),
        "bus A shed": [0, 0],
        "boiler K heat": [10, 15],
        "heat_area town shed": [0, 0],
        "gas_node S pressure": [50, 52],
        "gas_node M pressure": [40, 48],
        "gas_node T pressure": [56, 60],
        "gas_node S shed": [0, 0],
        "gas_node M shed": [0, 2.5],
        "gas_node T shed": [0, 0],
        "pipe P inflow": [57.5, 42.5],
        "pipe P outflow": [62.5, 37.5],
        "pipe P linepack": [22.5, 25],
        "pipe R inflow": [-30.5, -19],
        "pipe R outflow": [-29.5, -21],
        "pipe R linepack": [9, 10],
        "compressor C flow": [60, 20],
        "well field supply": [87, 63.5],
        "well buyer supply": [-19, -16],
    }
    return load_case(folder), single_level(series, 303.5)


def interval(folder):
    """Wind of 40 to 60 MW. A deviation limit of 50 holds the best case to 50 MW, which costs 500, not 400."""
    write_case(
        folder,
        buses="bus|A",
        units="unit,bus,p_max_mw,initial_status_h,cost_linear|G,A,100,1,10|spare,A,100,-1,99",
        wind_farms="farm,bus,capacity_mw|W,A,100",
        wind_forecast="period,W|1,50",
        power_demand="period,A|1,100",
    )

    def dispatch(level, wind, curtailed):
        series = {**unit("G", [1], [100 - wind]), **unit("spare", [0], [0]), "bus A shed": [0]}
        return long_form(level, {**series, "wind_farm W power": [wind], "wind_farm W curtailed": [curtailed]})

    figures = {"average": 550, "deviation": 50, "cost_best_redispatched": 400, "wind_share": 0.5}
    stated = summary(
        {"lower": 600, "upper": 500}, 550, SolveSettings("interval", max_deviation=50), **figures
    )
    schedule = pd.concat([dispatch("lower", 40, 0), dispatch("upper", 50, 10)], ignore_index=True)
    return load_case(folder), Result(stated, schedule, dispatch("upper", 60, 0))


def rows_of(schedule, key, period=None):
    """A mask of the rows of "component id quantity"."""
    mask = (schedule[["component", "id", "quantity"]] == key.split()).all(axis=1)
    return mask if period is None else mask & (schedule["period"] == period)


def with_value(schedule, key, period, value, wind=None):
    mask = rows_of(schedule, key, period) & (schedule["wind"] == (wind or schedule["wind"]))
    assert mask.sum() == 1
    return schedule.assign(value=schedule["value"].mask(mask, value))


def with_figures(result, **figures):
    return Result({**result.summary, **figures}, result.schedule, result.redispatch)


def with_settings(result, **settings):
    return with_figures(result, settings={**result.summary["settings"], **settings})
