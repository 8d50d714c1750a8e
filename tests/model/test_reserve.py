"""Reserve from stores, sources and converters, and its shortfall, in cases worked by hand."""

from dataclasses import replace

import pytest
from model.reading import cost, near, row
from support import write_case

from interlink import InfeasibleError, InputError, SolveSettings, audit_result, load_case
from interlink.case.windows import with_series
from interlink.cli.terminal import describe_result
from interlink.solve.problem import Problem

PRICED = "shed_cost: {power: 1000, reserve: 100}"
# The unit is full at the demand of 100 MW, for 1,000 an hour.
FULL = {
    "buses": "bus|A",
    "power_demand": "period,A|1,100",
    "reserve_demand": "period,system|1,20",
    "units": "unit,bus,p_max_mw,cost_linear,initial_status_h|G,A,100,10,5",
}
STORE = (
    "store,carrier,place,charge_max,discharge_max,level_max,level_min,level_initial,discharge_efficiency,"
    "reserve|B,power,A,0,{},100,{},{},{},{}"
)
SOURCE = "source,carrier,place,supply_min,supply_max,cost,reserve|S,power,A,{},{},{},true"
HEAT_PUMP = {
    "power_demand": "period,A|1,90",
    "heat_demand": "period,town|1,30",
    "converters": "converter,from_carrier,from_place,to_carrier,to_place,efficiency,input_max,input_min,"
    "reserve|P,power,A,heat,town,3,50,{},true",
}


def heat_pump(least):
    return HEAT_PUMP | {"converters": HEAT_PUMP["converters"].format(least)}


@pytest.mark.parametrize(
    ("step", "tables", "holder", "held"),
    [
        (1, {"stores": STORE.format(50, 0, 100, 1, "true")}, "store B", 20),
        (1, {"stores": STORE.format(12, 0, 100, 1, "true")}, "store B", 12),
        (2, {"stores": STORE.format(50, 10, 30, 0.8, "true")}, "store B", 8),  # (30 − 10) × 0.8 in 2 h
        (0.5, {"stores": STORE.format(50, 0, 7, 1, "true")}, "store B", 14),
        (1, {"sources": SOURCE.format(0, 15, 500)}, "source S", 15),
        (1, heat_pump(0), "converter P", 10),
        (1, heat_pump(4), "converter P", 6),
    ],
)
def test_what_is_not_held_is_paid_for(solve, step, tables, holder, held):
    result, short = solve(f"step_hours: {step}\n{PRICED}", **FULL | tables), 20 - held
    assert (row(result, f"{holder} reserve"), row(result, "reserve system shed")) == ([held], [short])
    assert cost(result) == step * (1000 + 100 * short)
    assert result.shed["forecast"]["reserve"] == near(step * short)


def test_a_full_battery_that_may_not_hold_reserve_leaves_load_to_be_shed(solve):
    result = solve("shed_cost: {power: 1000}", **FULL, stores=STORE.format(50, 0, 100, 1, ""))
    assert (cost(result), result.shed) == (80 * 10 + 20 * 1000, {"forecast": {"power": near(20)}})


def test_what_a_store_discharges_is_no_reserve(solve):
    """It gives all its 25 MW for nothing. That leaves the unit at 85 MW with 15 to spare, and 5 short."""
    stores = STORE.format(25, 0, 100, 1, "true").replace("reserve|", "reserve,level_final|") + ",0"
    result = solve(PRICED, **FULL | {"power_demand": "period,A|1,110", "stores": stores})
    assert (cost(result), row(result, "reserve system shed")) == (850 + 500, [5])


def test_a_sale_that_can_be_cut_is_reserve(solve):
    """The unit sells its spare 30 MW at 40, and the sale holds the reserve."""
    result = solve(**FULL | {"power_demand": "period,A|1,70", "sources": SOURCE.format(-50, 0, 40)})
    assert (cost(result), row(result, "source S supply")) == (1000 - 1200, [-30])


def test_the_terminal_tells_reserve_from_demand(solve, tmp_path):
    result = solve(PRICED, **FULL)
    text = describe_result(result.case, result, tmp_path)
    assert text.startswith("test: reserve falls short; optimal at the case's shed_cost")
    assert "3,000.00, with 20 MWh of reserve shed" in text


def test_each_outcome_has_the_headroom_of_its_own_source(tmp_path):
    case = load_case(write_case(tmp_path, PRICED, **FULL, sources=SOURCE.format(0, 15, 500)))
    other = with_series(case, "sources", "supply_max", case.values("sources", "supply_max") - 10).checked()
    rows = Problem(case, SolveSettings()).for_outcome(other).program.rows
    assert 5 in abs(rows.upper) and 15 not in abs(rows.upper)


def test_windows_cost_what_the_whole_does(solve):
    """The battery holds 12 MW throughout, and needs of 20, 5, 15 and 12 leave 8 + 3 short."""
    tables = FULL | {
        "power_demand": "period,A|1,100|2,100|3,100|4,100",
        "reserve_demand": "period,system|1,20|2,5|3,15|4,12",
        "stores": STORE.format(12, 0, 100, 1, "true"),
    }
    for options in ({}, {"window": 2}):
        result = solve(PRICED, options, **tables)
        assert (cost(result), row(result, "reserve system shed")) == (4000 + 1100, [8, 0, 3, 0])


@pytest.mark.parametrize(
    ("tables", "component"),
    [
        ({"stores": STORE.format(12, 0, 100, 1, "true")}, "store"),
        ({"stores": STORE.format(50, 10, 30, 0.8, "true")}, "store"),
        ({"stores": STORE.format(5, 0, 9, 1, "true").replace("B,", "A,power,A,0,9,9,0,9,1,|B,")}, "store"),
        ({"sources": SOURCE.format(0, 15, 500)}, "source"),
        (heat_pump(4), "converter"),
    ],
)
@pytest.mark.parametrize(("change", "check"), [(1, "reserve_limits"), (-1, "reserve_demand")])
def test_the_audit_finds_a_wrong_reserve(solve, tables, component, change, check):
    result = solve(PRICED, **FULL | tables)
    schedule = result.schedule.copy()
    rows = schedule[(schedule["component"] == component) & (schedule["quantity"] == "reserve")]
    schedule.loc[rows.index[0], "value"] += change
    assert check in {
        v.check for v in audit_result(result.case, replace(result, schedule=schedule)).violations
    }


def test_a_back_pressure_unit_holds_no_reserve_and_the_message_says_so(solve):
    tables = FULL | {
        "power_demand": "period,A|1,50",
        "heat_demand": "period,town|1,50",
        "units": "unit,bus,heat_area,p_max_mw,initial_status_h|G,A,town,100,5",
        "chp_regions": "unit,power_mw,heat_mw|G,10,10|G,100,100",
    }
    with pytest.raises(InfeasibleError, match=r"(?s)reserve is short by 20 MW in period 1.*is the cause"):
        solve(**tables)
    with pytest.raises(InfeasibleError) as caught:
        solve(**tables | {"power_demand": "period,A|1,60"})
    assert "is the cause" not in str(caught.value)


def test_reserve_is_power(tmp_path):
    tables = {
        "heat_demand": "period,A|1,0",
        "stores": STORE.format(1, 0, 1, 1, "true").replace("power", "heat"),
    }
    with pytest.raises(InputError, match=r"row 2 \(B\), column reserve: applies only where carrier is power"):
        load_case(write_case(tmp_path, **FULL, **tables))
