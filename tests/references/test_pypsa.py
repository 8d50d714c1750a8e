"""Unit commitment on a meshed grid costs the same as in PyPSA."""

import functools
import io
import math

import pandas as pd
import pytest
from audit.systems import System

from interlink.audit import audit_result
from interlink.solve import solve_case

pytestmark = [pytest.mark.external, pytest.mark.filterwarnings("ignore::FutureWarning:pypsa")]

# PyPSA's ramp rules also hold the last output above start-up limit − ramp, and the first above
# shut-down limit − ramp. Both lie below p_min_mw here, so the two tools allow the same schedules.
UNITS = """\
unit,bus,p_min_mw,p_max_mw,ramp_up_mw_h,ramp_down_mw_h,startup_limit_mw,shutdown_limit_mw,min_up_h,\
min_down_h,initial_status_h,initial_mw,cost_no_load,cost_linear,cost_startup,cost_shutdown
coal,A,80,260,40,30,100,100,6,6,10,150,400,14,3000,500
lignite,A,50,120,40,40,60,60,4,5,-2,,250,11,1500,200
combined,B,40,160,60,60,70,60,5,4,2,70,600,31,700,150
turbine,C,15,90,90,90,50,50,3,3,-6,,350,52,200,60
engine,D,5,140,140,140,140,140,0,0,-1,,60,120,40,10
"""
LINES = """\
line,from_bus,to_bus,reactance_pu,limit_mw
AB,A,B,0.10,140
BA,B,A,0.25,70
AC,A,C,0.15,120
CB,C,B,0.12,80
BD,B,D,0.08,150
DC,D,C,0.20,60
"""
LOAD = [230, 210, 200, 220, 330, 430, 470, 360, 300, 310, 450, 520, 480, 340, 260, 380]
WIND = [90, 110, 120, 80, 40, 20, 10, 70, 110, 120, 30, 0, 20, 60, 100, 20]
SHARES = {"B": 0.3, "C": 0.3, "D": 0.4}
RELAXED = {
    "nothing": ("units", {}),
    "line limits": ("lines", {"limit_mw": 1000}),
    "ramp up": ("units", {"ramp_up_mw_h": 300}),
    "ramp down": ("units", {"ramp_down_mw_h": 300}),
    "minimum up time": ("units", {"min_up_h": 0}),
    "minimum down time": ("units", {"min_down_h": 0}),
    "start-up costs": ("units", {"cost_startup": 0}),
}


def system(relaxed="nothing", step_hours=1.0):
    periods = {"period": range(1, len(LOAD) + 1)}
    tables = {
        "buses": pd.DataFrame({"bus": list("ABCD")}),
        "units": pd.read_csv(io.StringIO(UNITS)),
        "lines": pd.read_csv(io.StringIO(LINES)),
        "wind_farms": pd.DataFrame({"farm": ["wind"], "bus": "C", "capacity_mw": 120}),
        "wind_forecast": pd.DataFrame({**periods, "wind": WIND}),
        "power_demand": pd.DataFrame(periods | {bus: [x * s for x in LOAD] for bus, s in SHARES.items()}),
    }
    name, columns = RELAXED[relaxed]
    tables[name] = tables[name].assign(**columns)
    return System({"step_hours": step_hours}, tables)


def add_generator(network, unit, step):
    def periods(hours):
        return math.ceil(max(hours, 0) / step)

    network.add(
        "Generator",
        unit.unit,
        bus=unit.bus,
        committable=True,
        p_nom=unit.p_max_mw,
        p_min_pu=unit.p_min_mw / unit.p_max_mw,
        p_init=0 if unit.initial_status_h < 0 else unit.initial_mw,
        ramp_limit_up=unit.ramp_up_mw_h * step / unit.p_max_mw,
        ramp_limit_down=unit.ramp_down_mw_h * step / unit.p_max_mw,
        ramp_limit_start_up=unit.startup_limit_mw / unit.p_max_mw,
        ramp_limit_shut_down=unit.shutdown_limit_mw / unit.p_max_mw,
        min_up_time=periods(unit.min_up_h),
        min_down_time=periods(unit.min_down_h),
        up_time_before=periods(unit.initial_status_h),
        down_time_before=periods(-unit.initial_status_h),
        stand_by_cost=unit.cost_no_load,
        marginal_cost=unit.cost_linear,
        start_up_cost=unit.cost_startup,
        shut_down_cost=unit.cost_shutdown,
    )


@functools.cache
def pypsa_cost(relaxed, step):
    pypsa, tables = pytest.importorskip("pypsa"), system(relaxed).tables
    network = pypsa.Network()
    network.set_snapshots(range(len(LOAD)))
    network.snapshot_weightings["objective"] = step
    network.add("Bus", list("ABCD"))
    for line in tables["lines"].itertuples():
        ends = {"bus0": line.from_bus, "bus1": line.to_bus}
        network.add("Line", line.line, **ends, x=line.reactance_pu, s_nom=line.limit_mw)
    for unit in tables["units"].itertuples():
        add_generator(network, unit, step)
    network.add("Generator", "wind", bus="C", p_nom=120, p_max_pu=pd.Series(WIND) / 120)
    for bus in SHARES:
        network.add("Load", bus, bus=bus, p_set=tables["power_demand"][bus])
    options = {"mip_rel_gap": 0, "threads": 1, "output_flag": False}
    status = network.optimize(solver_name="highs", solver_options=options, include_objective_constant=False)
    assert status == ("ok", "optimal")
    return network.objective


@pytest.mark.parametrize(("relaxed", "step"), [*((name, 1.0) for name in RELAXED), ("nothing", 2.0)])
@pytest.mark.slow_after(2)
def test_cost_equals_pypsa(tmp_path, relaxed, step):
    """Each rule binds: lifting it lowers PyPSA's cost, and ours with it."""
    case = system(relaxed, step).load(tmp_path)
    result, reference = solve_case(case, solver="highs", gap=0), pypsa_cost(relaxed, step)
    print(
        f"\nlifted: {relaxed}; step {step} h; Interlink {result.cost['forecast']:.4f}; PyPSA {reference:.4f}"
    )
    assert result.cost["forecast"] == pytest.approx(reference, rel=1e-7)
    assert audit_result(case, result).violations == ()
    if relaxed != "nothing":
        assert reference < pypsa_cost("nothing", step) - 10
