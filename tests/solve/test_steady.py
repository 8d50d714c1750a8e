"""Of several equally cheap schedules, the steady one is returned."""

import pytest
from support import write_case

from interlink import audit_result, load_case, solve_case

NETWORK = {
    "gas_nodes": "node,pressure_min,pressure_max|S,40,70|N,30,70",
    "pipes": "pipe,from_node,to_node,weymouth,linepack|X,S,N,5,20",
    "wells": "well,node,supply_max,cost|W,S,300,2",
    "gas_demand": "period,N|1,10|2,90|3,20|4,80",
}


def solved(folder, **tables):
    case = load_case(write_case(folder, **tables))
    result = solve_case(case, solver="highs")
    assert audit_result(case, result).passed
    return result


def test_linepack_takes_the_swings_off_a_well(tmp_path):
    assert list(solved(tmp_path, **NETWORK).table("well", "supply")["W"]) == pytest.approx([50] * 4, abs=1e-4)


def test_a_swing_that_pays_is_kept(tmp_path):
    result = solved(tmp_path, **NETWORK, **{"wells-cost": "period,W|1,2|2,2.001|3,2.001|4,2.001"})
    assert list(result.table("well", "supply")["W"]) == pytest.approx([200, 0, 0, 0], abs=1e-4)


def test_like_plants_do_not_take_turns(tmp_path):
    """Demand moves by 30 MW in all, so no schedule can move less. A battery that gains nothing rests."""
    result = solved(
        tmp_path,
        buses="bus|A",
        sources="source,carrier,place,supply_max,cost|S1,power,A,60,5|S2,power,A,60,5",
        stores="store,carrier,place,charge_max,discharge_max,level_max|B,power,A,50,50,100",
        power_demand="period,A|1,80|2,70|3,70|4,90",
    )
    tables = [result.table("source", "supply"), *(result.table("store", q) for q in ("charge", "discharge"))]
    assert sum(table.diff().abs().sum(axis=None) for table in tables) == pytest.approx(30)
