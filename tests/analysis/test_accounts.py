"""Each asset's part of the cost, and its trade at the nodal prices."""

import numpy as np
import openpyxl
import pytest
from audit.random_system import random_system
from report.studies import run_study
from support import ROOT, write_case

from interlink import InputError, audit_result, export, load_case, load_result, save_result, solve_case
from interlink.case.schema import COMPONENTS
from interlink.cli.solve import solve
from interlink.report.accounts import describe_accounts, describe_origins
from interlink.report.tables import build_tables


@pytest.fixture(scope="module")
def market(tmp_path_factory):
    """Two periods of 2 h, with 10 and then 60 MW of demand at B.

    In the first, the sun gives 10 MW and charges the battery with 10, and 10 are curtailed. In the second,
    the battery gives 10, the grid 15 through the link at 40 + 2, and the unit starts and gives 30 at
    5 + 2 × 20 for gas + 0.5 t × 10. The last 5 MW are shed at 200. So power at B costs 0 and then 200.
    """
    return write_case(
        tmp_path_factory.mktemp("market"),
        "step_hours: 2\nco2_price: 10\ngas_co2: 0.25\ngas_mwh: 1\ncurrency: EUR\nshed_cost: {power: 200}",
        buses="bus|A|B",
        gas_nodes="node,pressure_min,pressure_max|N,1,2",
        wells="well,node,supply_max,cost|W,N,100,20",
        power_demand="period,B|1,10|2,60",
        units="unit,bus,gas_node,p_max_mw,initial_status_h,cost_linear,cost_no_load,cost_startup,gas_linear"
        "|G,B,N,30,-1,5,7,100,2",
        sources="source,carrier,place,supply_max,cost,kind|sun,power,B,0,0,solar|grid,power,A,99,40,",
        stores="store,carrier,place,charge_max,discharge_max,level_max,level_initial,kind"
        "|S,power,B,10,10,20,0,battery",
        links="link,carrier,from_place,to_place,flow_min,flow_max,cost|L,power,B,A,-15,0,2",
        **{"sources-supply_max": "period,sun|1,30|2,0"},
    )


def test_accounts_by_hand(market):
    case = load_case(market)
    result = solve_case(case, solver="highs", gap=0)
    assert audit_result(case, result).passed
    rows = result.accounts().set_index(["component", "id"])
    columns = "cost energy_in_mwh energy_out_mwh curtailed_mwh emissions_t revenue purchases margin starts"
    expected = {
        ("unit", "G"): (300 + 14 + 100 + 300, 120, 60, 0, 30, 12_000, 2400, 8886, 1),
        ("well", "W"): (2400, 0, 120, 0, 0, 2400, 0, 0, 0),
        ("source", "grid"): (1200, 0, 30, 0, 0, 1200, 0, 0, 0),
        ("source", "sun"): (0, 0, 40, 20, 0, 0, 0, 0, 0),
        ("store", "S"): (0, 20, 20, 0, 0, 4000, 0, 4000, 0),
        ("link", "L"): (60, 30, 30, 0, 0, 6000, 1200, 4740, 0),
        ("power_demand", "B"): (0, 130, 0, 0, 0, 0, 22_000, -22_000, 0),
        ("power_shed", "B"): (2000, 0, 0, 0, 0, 0, 0, -2000, 0),
    }
    assert list(rows.index) == list(expected)
    assert rows[columns.split()].to_numpy() == pytest.approx(np.array([*expected.values()]), abs=1e-5)
    assert result.cost["forecast"] == pytest.approx(6374)


def test_costs_and_trade_add_up_on_systems_with_every_component(tmp_path):
    """What is fed in at a place is taken there, at the same price."""
    seen = set()
    for seed, settings in {0: {}, 1: {"without": "grid"}, 3: {}, 5: {"wind": "interval"}, 16: {}}.items():
        case = random_system(seed, 4, everything=True).load(tmp_path / str(seed))
        result = solve_case(case, solver="highs", gap=0.05, **settings)
        accounts = result.accounts()
        sums, seen = accounts.groupby("wind").sum(numeric_only=True), seen | set(accounts["component"])
        assert sums["cost"].to_dict() == pytest.approx(result.cost, abs=1e-3)
        assert sums["emissions_t"].to_dict() == pytest.approx(result.summary["emissions_t"], abs=1e-4)
        for given, taken in [
            ("revenue", "purchases"),
            ("gas_out", "gas_in"),
            ("heat_out_mwh", "heat_in_mwh"),
        ]:
            assert sums[given].to_numpy() == pytest.approx(sums[taken].to_numpy(), rel=1e-6, abs=1e-2)
    assert seen >= {name for name, table in COMPONENTS.items() if table.flows} | {
        "power_shed",
        "reserve_shed",
    }


def test_a_start_costs_by_its_time_off_and_a_curve_by_its_secant(tmp_path):
    """It starts after 5 h and 1 h off, for 90 + 20, and stops once. At 10 MW its curves give 20 + 4."""
    tables = {
        "units": "unit,bus,p_max_mw,initial_status_h,cost_quadratic,cost_shutdown,cost_no_load"
        "|G,A,20,-5,0.1,3,500",
        "startup_costs": "unit,off_h,cost|G,1,20|G,4,90",
        "cost_curves": "unit,power_mw,cost|G,0,0|G,20,8",
    }
    case = write_case(
        tmp_path, "cost_segments: 1", buses="bus|A", power_demand="period,A|1,10|2,0|3,10", **tables
    )
    unit = solve_case(load_case(case), solver="highs").accounts().iloc[0]
    assert (unit["starts"], unit["cost"]) == (2, pytest.approx(110 + 3 + 2 * (500 + 20 + 4)))


def test_a_saved_result_and_its_export_have_the_accounts(market, tmp_path):
    solve(market, tmp_path / "out")
    export(tmp_path / "out", tmp_path / "out.xlsx")
    header, unit, *_ = openpyxl.load_workbook(tmp_path / "out.xlsx")["assets"].values
    assert (header[4], unit[:5]) == ("cost", ("forecast", "unit", "G", "gas-fired unit", pytest.approx(714)))

    save_result(solve_case(case := load_case(market), without="grid"), tmp_path / "out")
    with pytest.raises(InputError, match="need its case"):  # and not the accounts of the earlier result
        load_result(tmp_path / "out").accounts()
    assert "link" not in set(load_result(tmp_path / "out").accounts(case)["component"])
    with pytest.raises(InputError, match="another case"):
        load_result(tmp_path / "out").accounts(load_case(ROOT / "resources/cases/six_bus"))


def test_a_study_says_what_the_cost_and_a_saving_are_made_of(market, tmp_path):
    """With no grid, all 50 MW that the battery leaves come at 40, for 4,000."""
    study = run_study(market, tmp_path, [{}, {"without": "grid"}])
    table = build_tables(study)["assets"]
    assert list(table)[:6] == ["variant", "wind", "component", "id", "kind", "cost"]
    assert table.groupby("variant")["cost"].sum().to_dict() == pytest.approx({"full": 6374, "no_grid": 4000})
    cost, earnings = describe_accounts(study)
    assert "2,400 EUR (well), 2,000 (shedding), 1,200 (source), 714 (gas-fired unit) and 60 (link)" in cost
    assert "pays 22,000 EUR" in earnings and "store's margin is 4,000 EUR for S" in earnings
    assert list(describe_origins(study)) == [
        "No grid: a saving of 2,374 EUR in all. Costs fall by 2,400 EUR (well), 2,000 (shedding), "
        "714 (gas-fired unit) and 60 (link), and they rise by 2,800 EUR (source)."
    ]
