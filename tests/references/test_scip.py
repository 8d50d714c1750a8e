"""Small gas systems cost the same as in a global nonlinear solve, and our bound never exceeds its optimum."""

from dataclasses import replace

import pytest
from audit.random_system import random_system
from support import write_case

from interlink.audit import audit_result
from interlink.formats import load_case
from interlink.settings import SolveSettings
from interlink.solve import solve_case

pytestmark = pytest.mark.external
scip_optimum = pytest.importorskip("references.scip_model", exc_type=ModuleNotFoundError).scip_optimum

NODES = "node,pressure_min,pressure_max|A,40,70|B,35,65|C,38,60|D,30,60"
WELLS = "well,node,supply_max,cost|cheap,A,400,2|dear,D,400,9"
RING = {
    "gas_nodes": NODES,
    "wells": WELLS,
    "pipes": "pipe,from_node,to_node,weymouth|AB,A,B,1.5|CB,C,B,2|AC,A,C,0.8|CD,C,D,1.2|DB,D,B,0.7",
    "gas_demand": "period,B,C,D|1,40,50,45|2,95,30,20",
}
COMPRESSOR = {
    "gas_nodes": NODES,
    "wells": WELLS,
    "pipes": "pipe,from_node,to_node,weymouth|AB,A,B,1.6|CD,C,D,1.8|DA,D,A,0.5",
    "compressors": "compressor,from_node,to_node,ratio_max,fuel_fraction|BC,B,C,1.3,0.03",
    "gas_demand": "period,B,D|1,15,70|2,30,110",
}
LINEPACK = {
    "gas_nodes": "node,pressure_min,pressure_max|A,40,70|B,35,65|D,30,60",
    "wells": "well,node,supply_max,cost|cheap,A,75,2|dear,D,400,9",
    "pipes": "pipe,from_node,to_node,weymouth,linepack,initial_linepack|AB,A,B,2,1.5,|DB,D,B,1.8,1,46",
    "gas_demand": "period,B,D|1,10,25|2,20,60|3,35,90",
}
GAS_FIRED = {
    **LINEPACK,
    "gas_demand": "period,B|1,10|2,20|3,25",
    "buses": "bus|N|S",
    "lines": "line,from_bus,to_bus,reactance_pu,limit_mw|NS,N,S,0.1,30",
    "units": """
        unit,bus,gas_node,p_min_mw,p_max_mw,startup_limit_mw,initial_status_h,min_up_h,gas_no_load,\
gas_linear,gas_startup,cost_linear,cost_startup
        near,N,B,15,60,40,-3,2,4,1.1,6,,
        far,S,D,10,70,70,2,1,3,0.9,2,,
        oil,S,,5,60,60,-1,1,,,,7,25""",
    "wind_farms": "farm,bus,capacity_mw|W,N,60",
    "wind_forecast": "period,W|1,30|2,10|3,15",
    "power_demand": "period,N,S|1,25,30|2,45,55|3,55,70",
}
CASES = {
    "two loops": (RING, {}),
    "compressor in a loop": (COMPRESSOR, {}),
    "linepack": (LINEPACK, {}),
    "gas-fired units": (GAS_FIRED, {}),
    "gas-fired units, interval": (GAS_FIRED, {"wind": "interval", "width": 0.5, "weight": 0.8}),
}


def compare(name, case, **settings):
    """Returns SCIP's optimum."""
    status, optimum, _ = scip_optimum(case, SolveSettings(**settings))
    assert status in ("optimal", "gaplimit")
    result = solve_case(case, solver="highs", gap=1e-7, **settings)
    objective, bound = result.summary["objective"], result.summary["lower_bound"]
    print(f"\n{name}; Interlink {objective:.4f}; bound {bound:.4f}; SCIP {optimum:.4f}")
    assert audit_result(case, result).violations == ()
    assert objective == pytest.approx(optimum, rel=1e-5)
    assert bound <= optimum + 1e-6 * abs(optimum)
    return optimum


@pytest.mark.parametrize("name", CASES)
@pytest.mark.slow_after(1)
def test_cost_equals_the_global_optimum(tmp_path, name):
    tables, settings = CASES[name]
    case = load_case(write_case(tmp_path, **tables))
    optimum = compare(name, case, **settings)
    if not settings:  # the Weymouth equation binds: wider pipes are cheaper
        wider = replace(case, pipes=case.pipes.assign(weymouth=1.1 * case.pipes["weymouth"]))
        assert scip_optimum(wider, SolveSettings())[1] < 0.999 * optimum


@pytest.mark.parametrize("seed", range(10))
@pytest.mark.slow_after(3)
def test_random_system_equals_the_global_optimum(tmp_path, seed):
    compare(f"seed {seed}", random_system(seed).load(tmp_path), tighten=seed % 3)


@pytest.mark.parametrize("seed", range(6))
def test_random_system_with_outages_equals_the_global_optimum(tmp_path, seed):
    compare(f"seed {seed}", random_system(seed, with_outages=True).load(tmp_path), tighten=seed % 3)
