"""A value for what is left in a store or a pipe, in place of a least final stock."""

from dataclasses import replace

import pytest
from support import write_case

from interlink import InputError, SolveSettings, audit_result, load_case, solve_case
from interlink.solve.route import route_for

POWER = {
    "buses": "bus|A",
    "sources": "source,carrier,place,supply_max|S,power,A,100",
    "sources-cost": "period,S|1,10|2,50|3,20|4,40",
    "power_demand": "period,A|1,10|2,10|3,10|4,10",
}
STORES = "store,carrier,place,charge_max,discharge_max,level_max,level_initial,level_final,final_value"
HYDROGEN = (
    "store,bus,charge_max_mw,discharge_max_mw,charge_efficiency,discharge_efficiency,level_max_mwh,"
    "level_initial_mwh,level_final_mwh,final_value"
)
PIPES = "pipe,from_node,to_node,weymouth,linepack,initial_linepack,final_value"
GAS = {
    "gas_nodes": "node,pressure_min,pressure_max|M,40,60|N,40,60",
    "wells": "well,node,supply_max,cost|W,M,500,3|V,N,500,3",
    "gas_demand": "period,N|1,30|2,30|3,30|4,30",
}
# Whole; in windows that see the end; and in windows with a guide in longer periods.
WAYS = [{}, {"window": 1}, {"window": 1, "route": {"foresight": 1, "relaxed_columns": 1}}]


def solved(case, way):
    route = replace(route_for(case, SolveSettings()), **way.get("route", {}))
    result = solve_case(case, solver="highs", **way | {"route": route})
    report = audit_result(case, result)
    assert report.passed, report.describe()
    return result


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize(
    ("final", "value", "level", "cost"),
    [
        ("", 0, 0, 1200 - 5 * (10 + 50 + 20 + 40)),  # it empties
        ("", 30, 20, 1200 + 5 * (10 - 50 + 20 - 40)),  # it buys below 30 and sells above
        ("", 60, 40, 1200 + 5 * (10 + 50 + 20 + 40) - 60 * 20),  # it fills
        (10, 0, 10, 1200 + 5 * (10 - 50 - 20 - 40)),  # a least final level still holds
    ],
)
def test_a_store_trades_against_its_value(tmp_path, way, final, value, level, cost):
    case = load_case(write_case(tmp_path, **POWER, stores=f"{STORES}|B,power,A,5,5,100,20,{final},{value}"))
    result = solved(case, way)
    assert (result.table("store", "level").at[4, "B"], result.cost["forecast"]) == pytest.approx(
        (level, cost)
    )
    assert result.summary["lower_bound"] == pytest.approx(cost, rel=0.1)


def test_a_hydrogen_store_has_one_too_and_the_audit_counts_it(tmp_path):
    case = load_case(write_case(tmp_path, **POWER, hydrogen_stores=f"{HYDROGEN}|H,A,5,5,1,1,100,20,,60"))
    result = solved(case, {})
    assert result.cost["forecast"] == pytest.approx(1200 + 5 * 120 - 60 * 20)
    cheaper = replace(case, hydrogen_stores=case.hydrogen_stores.assign(final_value=59.0))
    assert {violation.check for violation in audit_result(cheaper, result).violations} == {
        "cost",
        "objective",
    }


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize(("value", "stock", "cost"), [(1, 80, 3 * 100 + 20), (5, 120, 3 * 140 - 5 * 20)])
def test_a_pipe_is_drawn_down_or_packed(tmp_path, way, value, stock, cost):
    """It opens with 100 and holds 80 to 120. Gas costs 3, and 120 are needed."""
    case = load_case(write_case(tmp_path, **GAS, pipes=f"{PIPES}|P,M,N,5,2,100,{value}"))
    result = solved(case, way)
    found = result.table("pipe", "linepack").at[4, "P"], result.cost["forecast"]
    assert found == pytest.approx((stock, cost), rel=1e-4)


def test_a_pipe_without_linepack_has_nothing_to_value(tmp_path):
    case = load_case(write_case(tmp_path, **GAS, pipes=f"{PIPES}|P,M,N,5,2,100,5"))
    assert solved(case, {"without": "linepack"}).cost["forecast"] == pytest.approx(360)


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        (POWER | {"stores": f"{STORES}|B,power,A,5,5,100,,,30"}, "stores.csv.*final_value.*level_initial"),
        (GAS | {"pipes": f"{PIPES}|P,M,N,5,2,,5"}, "pipes.csv.*final_value.*initial_linepack"),
    ],
)
def test_a_periodic_stock_cannot_have_one(tmp_path, tables, message):
    with pytest.raises(InputError, match=message):
        load_case(write_case(tmp_path, **tables))
