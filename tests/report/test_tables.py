import json
import shutil
from dataclasses import replace

import pandas as pd
import pytest
from report.studies import cut_short, peaker_case, run_study

from interlink.analysis.study import load_study
from interlink.errors import AuditError
from interlink.report.catalog import TABLE_FILES, TABLES
from interlink.report.columns import COMMON, OWN
from interlink.report.tables import cost_table, write_tables


@pytest.fixture(scope="module")
def folder(odd_study, tmp_path_factory):
    folder = tmp_path_factory.mktemp("tables")
    write_tables(odd_study, folder)
    return folder


def test_the_files_are_those_that_the_catalog_promises(folder):
    assert sorted(path.name for path in folder.iterdir()) == sorted(TABLE_FILES)


def test_costs_have_one_row_per_variant_gas_model_and_level(folder):
    lines = (folder / "costs.csv").read_text().splitlines()
    assert lines[0] == (
        "variant,hes,chp,linepack,gas,wind,cost,lower_bound,gap,weymouth_residual,status,"
        "shed_power_mwh,shed_heat_mwh,shed_gas,shed_hydrogen_mwh,shed_reserve_mwh"
    )
    assert "no_linepack,true,true,false,exact,forecast,,,,,infeasible,,,,," in lines
    costs = pd.read_csv(folder / "costs.csv").set_index(["variant", "gas", "wind"])
    assert len(costs) == len(set(costs.index)) == 11
    # 20 MW of surplus wind at 0.8 × 0.5 returns 8 MWh, which replace power at 50.
    saving = costs["cost"]["no_hes", "exact", "forecast"] - costs["cost"]["full", "exact", "forecast"]
    assert saving == pytest.approx(400, abs=1)


def test_costs_name_no_feature_that_the_case_lacks(tmp_path):
    costs = cost_table(run_study(peaker_case(tmp_path / "case", None), tmp_path, [{}]))
    assert costs[["variant", "hes", "chp", "linepack"]].to_numpy().tolist() == [["full", False, False, False]]


def test_an_infeasible_variant_is_shown_everywhere(folder):
    assert (
        "| No linepack | exact | forecast | – | – | – | – | infeasible |" in (folder / "costs.md").read_text()
    )
    assert (
        r"No linepack & exact & forecast & -- & -- & -- & -- & infeasible \\"
        in (folder / "costs.tex").read_text()
    )
    front = pd.read_csv(folder / "front.csv")
    assert front.groupby("variant")["selected"].sum().to_dict() == {"full": 1, "no_linepack": 0}
    failed = pd.read_csv(folder / "audit.csv").query("status == 'infeasible'")
    assert len(failed) == 2
    assert failed["message"].str.contains("=N1").all()


def test_a_time_limited_solve_is_flagged(odd_study, tmp_path):
    write_tables(cut_short(odd_study, "no_hes"), tmp_path)
    printed = (tmp_path / "costs.md").read_text()
    assert printed.count("| feasible |") == 3
    assert "a time limit cut the search short" in printed
    saving = pd.read_csv(tmp_path / "savings.csv").iloc[0]
    assert (saving["baseline_status"], saving["within_gaps"]) == ("feasible", True)
    assert pd.isna(saving["saving_min"])
    claim = pd.read_csv(tmp_path / "claims.csv", index_col="claim").loc[
        "Hydrogen storage lowers the operating cost"
    ]
    assert claim["verdict"] == "yes, within the gaps"
    assert "time limit" in claim["note"]


def test_a_currency_that_looks_like_a_formula_stays_text(folder):
    assert "'=$<i>" in set(pd.read_csv(folder / "claims.csv")["unit"])
    assert r"in =\$\textless{}i\textgreater{}." in (folder / "costs.tex").read_text()


@pytest.mark.parametrize("name", TABLES)
def test_the_columns_are_those_that_the_manual_describes(folder, name):
    columns = pd.read_csv(folder / f"{name}.csv").columns
    for pattern, described in {
        r"^\w+_(shed_(?:\w+_mwh|gas))$": r"\1",
        r"^(?:power|heat|gas|hydrogen)_(from|to|through)_.*": r"<carrier>_\1_<component>",
        r"^(?:power|heat|hydrogen)_(in|out)_mwh$": r"<carrier>_\1_mwh",
    }.items():
        columns = columns.str.replace(pattern, described, regex=True)
    own, common = (set(" ".join(meanings).split()) for meanings in (OWN[name][1], COMMON))
    assert own <= set(columns) <= own | common


@pytest.mark.parametrize(
    ("audit", "reason"),
    [
        (None, "audit.json is missing"),
        ("{", "audit.json is missing"),
        ({"passed": None}, "holds no verdict"),
        ({"passed": False}, "failed its audit"),
        ({"passed": True, "cost": {"lower": 1.0}}, "vouches for another cost"),
    ],
)
def test_a_schedule_without_a_passed_audit_is_refused(odd_study, tmp_path, audit, reason):
    solve = shutil.copytree(odd_study.solves[0].folder, tmp_path / "solve")
    (solve / "audit.json").unlink()
    if audit:
        (solve / "audit.json").write_text(audit if isinstance(audit, str) else json.dumps(audit))
    with pytest.raises(AuditError, match=reason):
        load_study(odd_study.case, [solve])


def test_a_solve_of_another_case_is_refused(odd_study):
    edited = replace(odd_study.case, power_demand=odd_study.case.power_demand + 1)
    with pytest.raises(AuditError, match="another case"):
        load_study(edited, [odd_study.solves[0].folder])
