"""A price is the cost of one more unit of demand."""

from dataclasses import replace

import pytest
from support import SIX_BUS, SMALL, write_case

from interlink import load_case, solve_case
from interlink.solve import redispatch


def prices(result, component):
    return pytest.approx(result.table(component, "price").loc[1].to_dict())


@pytest.mark.parametrize("solver", ["highs", "gurobi"])
@pytest.mark.parametrize("step_hours", [1, 0.25])
def test_prices_worked_by_hand(solver, step_hours):
    def solve(name):
        return solve_case(replace(load_case(SMALL / name), step_hours=step_hours), solver=solver)

    assert prices(solve("parallel_lines"), "bus") == {"A": 10, "B": 100}
    assert prices(solve("parallel_pipes"), "gas_node") == {"N1": 1, "N2": 5}
    # A MWh of heat burns 0.5 of gas, and moves 0.5 MWh from the CHP unit (10 each) to the backup (100).
    assert prices(solve("chp_edge"), "heat_area") == {"town": 0.5 * 5 + 0.5 * (100 - 10)}


def test_a_gas_price_follows_the_curve_of_the_equation(tmp_path):
    """Flows of 32 and 24 lie on q₁² + q₂² = 40². One more unit at b raises q₁ by 3/7 and cuts q₂ by 4/7."""
    folder = write_case(
        tmp_path,
        gas_nodes="node,pressure_min,pressure_max|a,30,50|b,30,50|c,30,50",
        pipes="pipe,from_node,to_node,weymouth|P1,a,b,1|P2,b,c,1",
        wells="well,node,supply_max,cost|cheap,a,99,1|dear,c,99,5",
        gas_demand="period,b,c|1,8,60",
    )
    assert prices(solve_case(load_case(folder)), "gas_node") == {"a": 1, "b": 3 / 7 + 5 * 4 / 7, "c": 5}


def test_shedding_sets_the_price(tmp_path):
    folder = write_case(tmp_path, "shed_cost: {power: 900}", buses="bus|A", power_demand="period,A|1,5")
    assert prices(solve_case(load_case(folder)), "bus") == {"A": 900}


@pytest.fixture(scope="module")
def six_bus():
    case = load_case(SIX_BUS)
    return case, solve_case(case)


@pytest.mark.parametrize(
    ("table", "component", "name", "period", "change"),
    [
        ("power_demand", "bus", "B4", 18, 0.2),
        ("power_demand", "bus", "B3", 12, 0.2),
        ("heat_demand", "heat_area", "town", 19, 0.5),
        ("gas_demand", "gas_node", "N2", 19, 5),
        ("gas_demand", "gas_node", "N3", 4, 5),
    ],
)
@pytest.mark.slow_after(1)
def test_a_price_lies_between_the_cost_changes_from_less_and_more_demand(
    six_bus, table, component, name, period, change
):
    case, base = six_bus
    base = replace(base, summary=base.summary | {"settings": base.summary["settings"] | {"gap": 1e-7}})

    def moved(amount):
        demand = getattr(case, table).copy()
        demand.loc[period, name] += amount
        return next(redispatch(replace(case, **{table: demand}), base, [case.wind_forecast]))

    less, same, more = moved(-change), moved(0), moved(change)
    down, up = ((b.cost["forecast"] - a.cost["forecast"]) / change for a, b in ((less, same), (same, more)))
    assert up == pytest.approx(down, rel=0.1)
    assert down * 0.99 <= same.table(component, "price").loc[period, name] <= up * 1.01
