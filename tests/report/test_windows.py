"""A study in windows, on four hours that are worked by hand."""

import pytest
from report.studies import run_config
from support import write_case

from interlink.report.findings import findings
from interlink.report.tables import build_tables


def test_variants_and_sweeps_are_solved_in_windows(tmp_path):
    """The grid gives 10 MW at 10, 10, 50 and 50, so 1,200 in all. Each MWh of the store saves 40."""
    case = write_case(
        tmp_path / "case",
        "currency: EUR",
        buses="bus | B",
        sources="source,carrier,place,supply_max,cost | grid,power,B,100,0",
        stores="store,carrier,place,charge_max,discharge_max,level_max,level_initial | S,power,B,20,20,5,0",
        wind_farms="farm,bus,capacity_mw | W,B,20",
        wind_forecast="period,W | 1,5 | 2,5 | 3,5 | 4,5",
        power_demand="period,B | 1,15 | 2,15 | 3,15 | 4,15",
        **{"sources-cost": "period,grid | 1,10 | 2,10 | 3,50 | 4,50"},
    )
    study = run_config(
        case,
        tmp_path,
        solver={"name": "highs", "window": 2},
        custom_variants={"none": {"table": "stores", "remove": True}},
        sweeps={"size": {"table": "stores", "column": "level_max", "set": [10]}},
    )
    assert {solve.settings.window for solve in study.every_solve} == {2}
    costs = build_tables(study)["costs"].query("wind == 'forecast'").set_index("variant")["cost"]
    assert costs.to_dict() == pytest.approx({"full": 1000, "none": 1200, "size=10": 800})
    (cost,) = (finding for finding in findings(study, None) if finding.evidence == "cost")
    assert "from 760 to 1,240 EUR" in cost.paragraphs[0]  # 2 MW of wind are worth 240
    assert "It is not proven" in cost.paragraphs[0]
