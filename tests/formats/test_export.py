"""A solve or a study as a workbook or CSV files."""

import csv
import json
from datetime import datetime

import openpyxl
import pytest
from report.studies import interval, run_study
from support import ROOT, write_case
from typer.testing import CliRunner

from interlink import InputError, export, load_case, load_result, save_result, solve_case
from interlink.cli import app
from interlink.errors import AuditError
from interlink.formats.parquet import save_parquet
from interlink.formats.text_tables import write_csv
from interlink.report.tables import build_tables

STORED = ROOT / "tests" / "stored" / "version_1"


@pytest.fixture(scope="module")
def solved(tmp_path_factory):
    """Half an hour each of 30 and 60 MW. `=A1` gives 40 at 10, and `period` the rest at 50."""
    folder = tmp_path_factory.mktemp("export")
    write_case(
        folder / "case",
        "currency: EUR\ngas_unit: kg",
        buses="bus|Köln",
        units="unit,bus,p_max_mw,initial_status_h,cost_linear|=A1,Köln,40,1,10|period,Köln,40,1,50",
        power_demand="time,Köln|31.01.2024 23:30,30|01.02.2024 00:00,60",
        gas_nodes="node,pressure_min,pressure_max|N,1,2",
        sources="source,carrier,place,supply_min,supply_max|007,gas,N,3,3|PV,power,Köln,0,0",
        gas_demand="period,N|1,3|2,3",
    )
    save_result(solve_case(load_case(folder / "case"), solver="highs"), folder / "out")
    return folder / "out"


def sheets(path):
    return {sheet.title: [list(row) for row in sheet.values] for sheet in openpyxl.load_workbook(path)}


def test_workbook(solved, tmp_path):
    ended = CliRunner().invoke(app, ["export", str(solved), "--out", str(tmp_path / "a.xlsx")])
    assert ended.exit_code == 0, ended.output
    book = sheets(tmp_path / "a.xlsx")
    assert book["unit_power"] == [
        ["period", "time", "=A1 (MW)", "period (MW)"],
        [1, datetime(2024, 1, 31, 23, 30), 30, 0],
        [2, datetime(2024, 2, 1), 40, 20],
    ]
    assert book["source_supply"][0][2:] == ["007 (kg/h)", "PV (MW)"]
    assert [row[2] for row in book["bus_price"]] == ["Köln (EUR/MWh)", 10, 50]
    assert book["unit_on"][2] == [2, datetime(2024, 2, 1), 1, 1]
    assert ["cost.forecast", (700 + 1000) / 2, "EUR"] in book["summary"]
    cells = [cell for sheet in openpyxl.load_workbook(tmp_path / "a.xlsx") for row in sheet for cell in row]
    assert not [cell for cell in cells if cell.data_type == "f"]


def test_csv_files(solved, tmp_path):
    export(solved, tmp_path)
    assert (tmp_path / "unit_power.csv").read_text().splitlines() == [
        "period,time,'=A1 (MW),period (MW)",
        "1,2024-01-31 23:30:00,30,0",
        "2,2024-02-01 00:00:00,40,20",
    ]
    assert (tmp_path / "bus_shed.csv").read_bytes().startswith("\ufeffperiod,time,Köln (MW)".encode())


def test_only_force_replaces_files_and_none_goes_stale(solved, tmp_path):
    export(STORED / "result", tmp_path)
    (tmp_path / "mine.csv").write_text("mine")
    with pytest.raises(InputError, match="pass --force"):
        export(solved, tmp_path)
    export(solved, tmp_path, force=True)
    assert (tmp_path / "mine.csv").exists() and not (tmp_path / "hydrogen_store_level.csv").exists()


def test_a_stored_interval_result(solved, tmp_path):
    export(STORED / "result", tmp_path / "a.xlsx")
    book = sheets(tmp_path / "a.xlsx")
    assert book["hydrogen_store_level"][0] == ["wind", "period", "H (MWh)"]
    assert book["hydrogen_store_level"][3:5] == [
        ["upper", 1, pytest.approx(8)],
        ["upper", 2, pytest.approx(0)],
    ]
    assert book["hydrogen_store_level"][5][0] == "upper, redispatched"
    assert book["well_supply"][0][2].endswith("(gas units/h)")
    with pytest.raises(InputError, match="not solved for the case"):
        export(STORED / "result", tmp_path / "b.xlsx", case=solved.with_name("case"))


def test_the_case_supplies_the_labels_that_an_old_result_lacks(solved, tmp_path):
    result = load_result(solved)
    del result.summary["labels"]
    export(result, tmp_path / "a.xlsx", case=solved.with_name("case"))
    assert sheets(tmp_path / "a.xlsx")["source_supply"][0] == ["period", "time", "007 (kg/h)", "PV (MW)"]


def test_a_study(tmp_path):
    folder = tmp_path / "study"
    study = run_study(STORED / "case", folder, [{}, {"without": "hes"}, interval()], width=0.2)
    save_parquet(study.case, folder / "case")
    for name, table in build_tables(study).items():
        write_csv(table, folder / "tables" / f"{name}.csv")
    (folder / "solves" / "from_an_earlier_config").mkdir()
    export(folder, tmp_path / "a.xlsx")
    book = sheets(tmp_path / "a.xlsx")
    with (folder / "tables" / "costs.csv").open() as file:
        costs = [float(row["cost"]) for row in csv.DictReader(file)]
    assert [row[book["costs"][0].index("cost")] for row in book["costs"][1:]] == costs
    names = {row[0]: row[1] for row in book["solves"][1:]}
    assert sorted(names.values()) == ["full", "full", "no_hes"]
    assert book["unit_power"][0][:3] == ["solve", "wind", "period"]
    assert {row[0] for row in book["unit_power"][1:]} == names.keys()
    assert {names[row[0]] for row in book["hydrogen_store_level"][1:]} == {"full"}
    (study.solves[0].folder / "audit.json").write_text(json.dumps({"passed": False}))
    with pytest.raises(AuditError):
        export(folder, tmp_path / "b.xlsx")


@pytest.mark.parametrize(
    ("source", "out", "expected"),
    [
        ("case", "a.xlsx", "holds no solve and no study"),
        ("out", "a.csv", "no .csv file"),
        ("out", "case", "a case"),
    ],
)
def test_refusals(solved, source, out, expected):
    with pytest.raises(InputError, match=expected):
        export(solved.with_name(source), solved.with_name(out))


def test_solve_makes_no_folder_with_the_name_of_a_workbook(solved, tmp_path):
    ended = CliRunner().invoke(
        app, ["solve", str(solved.with_name("case")), "--out", str(tmp_path / "x.xlsx")]
    )
    assert "interlink export" in str(ended.exception)
    assert not [*tmp_path.iterdir()]
