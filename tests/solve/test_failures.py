"""A solve without a schedule says why, where and when."""

from dataclasses import replace

import pytest
from support import SIX_BUS, write_case

from interlink import InfeasibleError, NoScheduleError, load_case, solve_case
from interlink.solve.gas_flow import proof
from interlink.solve.route import ROUTES

UNIT = "unit,bus,p_min_mw,p_max_mw,initial_status_h"
PIPE = {
    "gas_nodes": "node,pressure_min,pressure_max|N1,50,50|N2,30,40",
    "pipes": "pipe,from_node,to_node,weymouth|P,N1,N2,1",
    "wells": "well,node,supply_max,cost|S,N1,500,1",
}  # carries 30 to 40
FAULTS = {
    "gas at N2 is short by 7 kcf/h in periods 2 to 3": PIPE | {"gas_demand": "period,N2|1,35|2,47|3,47|4,35"},
    "gas at N2 has a surplus of 20 kcf/h in period 2": PIPE | {"gas_demand": "period,N2|1,35|2,10"},
    "gas at N2 is short by 60 kcf/h in period 1": PIPE
    | {
        "buses": "bus|A",
        "units": f"{UNIT},gas_node,gas_linear|g,A,0,100,1,N2,2",
        "power_demand": "period,A|1,50",
    },
    "power at B is short by 5 to 20 MW in periods 1 to 2": {
        "buses": "bus|A|B",
        "lines": "line,from_bus,to_bus,reactance_pu,limit_mw|L,A,B,0.1,30",
        "units": f"{UNIT}|g,A,0,100,1",
        "power_demand": "period,B|1,35|2,50",
    },
    "power at B is short by 4 MW in period 1": {"buses": "bus|A|B", "power_demand": "period,B|1,4"},
    "heat at town is short by 3 MW in period 1": PIPE
    | {
        "boilers": "boiler,heat_area,gas_node,max_mw,gas_heat|K,town,N2,35,1",
        "heat_demand": "period,town|1,38",
    },
    "spinning reserve is short by 10 MW in period 1": {
        "buses": "bus|A",
        "units": f"{UNIT}|g,A,0,100,1",
        "power_demand": "period,A|1,90",
        "reserve_demand": "period,system|1,20",
    },
    "compressor C has no pressure ratio": {
        "gas_nodes": "node,pressure_min,pressure_max|a,10,10|b,10,99|c,50,50",
        "compressors": "compressor,from_node,to_node,ratio_max|C,a,b,2|C2,b,a,1|C3,c,b,1",
        "gas_demand": "period,a|1,0",
    },
}


@pytest.mark.parametrize("solver", ["highs", "gurobi"])
@pytest.mark.parametrize("message", FAULTS)
def test_infeasible_cases_say_where_and_when(tmp_path, message, solver):
    case = load_case(write_case(tmp_path, "gas_unit: kcf", **FAULTS[message]))
    with pytest.raises(InfeasibleError, match=message.replace("C has", "C.? has")):
        solve_case(case, solver=solver)


def test_an_evening_gas_peak_on_six_bus_is_located():
    case = load_case(SIX_BUS)
    demand = case.gas_demand.copy()
    demand.loc[18:20, "N2"] += 9000
    with pytest.raises(
        InfeasibleError, match=r"at forecast wind(.|\n)*gas at N2 is short by .* kcf/h in periods 1. to 2."
    ):
        solve_case(replace(case, gas_demand=demand))


@pytest.fixture
def throttled(tmp_path):
    """Two pipes in a row must carry √800 ≈ 28.3. The planes alone let 25 through."""
    return load_case(
        write_case(
            tmp_path,
            gas_nodes="node,pressure_min,pressure_max|a,50,50|b,30,50|c,30,30",
            pipes="pipe,from_node,to_node,weymouth|P1,a,b,1|P2,b,c,1",
            wells="well,node,supply_max,cost|S,a,99,1",
            gas_demand="period,c|1,25",
        )
    )


def test_tightening_proves_what_the_first_relaxation_cannot(throttled):
    with pytest.raises(InfeasibleError, match=r"gas at c has a surplus of 3\.28"):
        solve_case(throttled)


def test_no_exact_flow_is_not_called_infeasible_without_proof(throttled, monkeypatch):
    monkeypatch.setattr(proof, "tighten", lambda solver, program, pipes, ranges, cutoff, only: ranges)
    with pytest.raises(NoScheduleError, match=r"No exact gas flow was found.*not proven infeasible"):
        solve_case(throttled, route=replace(ROUTES["small_network"], branch_nodes=0))


def test_a_broken_rule_is_named_without_imbalances_that_follow_from_it(tmp_path):
    tables = FAULTS["compressor C has no pressure ratio"] | FAULTS["power at B is short by 4 MW in period 1"]
    with pytest.raises(InfeasibleError, match="compressor") as raised:
        solve_case(load_case(write_case(tmp_path, **tables)))
    assert "short" not in str(raised.value)


def test_a_unit_that_cannot_ramp_down_in_time_shows_as_a_surplus(tmp_path):
    units = f"{UNIT},initial_mw,ramp_down_mw_h|g,A,10,5000,1,3000,100"
    case = load_case(write_case(tmp_path, buses="bus|A", units=units, power_demand="period,A|1,20"))
    with pytest.raises(InfeasibleError, match="power at A has a surplus of 2,880 MW in period 1"):
        solve_case(case)
