"""The config's section, and a back-test from the config to the page."""

from pathlib import Path

import pytest
import yaml
from study.studies import pending, rows, snakemake
from support import ROOT

from interlink import InputError
from interlink.analysis.backtest.settings import Backtest, Fairness, Worth
from interlink.study.config_files import load_config
from interlink.study.inputs import read_inputs


def write_config(bench, **keys):
    bench.case()
    config = {"study": "s", "case": str(bench.folder / "case"), "backtest": bench.section(**keys)}
    (path := bench.folder / "study.yaml").write_text(yaml.safe_dump(config | {"solver": {"name": "highs"}}))
    return path


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"days": ["2020-07-20"]}, "2020-07-20 is not after the training dates"),
        ({"days": {"start": "2020-08-01"}}, "backtest.days: a range is written"),
        ({"days": ["1 May"]}, "backtest.days, item 1: '1 May' is not a date"),
        ({"history": "rts-gmlc"}, "give either the files forecast and actual, or history"),
        ({"policies": ["bands"]}, "'bands' is not one of forecast, reserve"),
        ({"coverages": 90}, "coverages, item 1: 90 is not below 1"),
        ({"fairness": {"quickstart": True}}, "quickstart: unknown key. Did you mean 'quick_start'"),
        ({"fairness": {"quick_start": "g"}}, "quick_start: 'g' is not in use. Did you mean 'G'"),
        ({"columns": {"X": "W"}}, "backtest.columns: 'X' is not in use"),
        ({"worth": {"of": "linepack"}}, "backtest.worth.of: the case has no linepack"),
        ({"worth": {"of": "hes", "policies": "robust"}}, "names robust, so policies must too"),
        ({"persistence": True}, "persistence takes the place of the file forecast"),
        ({"variant": "ful"}, "'ful' is not a variant. Did you mean 'full'"),
        ({"actual": "nowhere.csv"}, "backtest.actual: nowhere.csv is not a file"),
    ],
)
def test_faults_before_any_job(bench, keys, message):
    with pytest.raises(InputError, match=message):
        read_inputs([write_config(bench, **keys)], {})


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        (
            {"days": ["2021-01-01"]},
            "no history for 2021-01-01. The history runs from 2020-01-01 to 2020-08-31",
        ),
        (
            {"train": {"start": "2019-12-01", "stop": "2020-01-09"}},
            "have 9 periods, and the policies need 100",
        ),
        ({"capacities": {"W": 50}}, "reaches 100 MW, but the capacity is 50 MW"),
        ({"history": "rts-gmlc", "forecast": None, "actual": None}, "has no farm 'W', only 309_WIND_1"),
    ],
)
def test_faults_of_the_history(bench, keys, message):
    with pytest.raises(InputError, match=message):
        bench.winds(**keys)


def test_the_default_study_leaves_its_backtest_out_for_another_case(bench):
    bench.case()
    _, plan = read_inputs([ROOT / "config/config.yaml"], {"case": str(bench.folder / "case")})
    assert plan.backtest is None and any("only_for names six_bus" in note for note in plan.notes)


def test_the_shipped_configs_and_the_manual():
    default, whole = (load_config([ROOT / f"config/{name}.yaml"]).backtest for name in ("config", "backtest"))
    assert (len(default.days), len(whole.days)) == (8, 184)
    manual = Path(ROOT, "docs/backtest.md").read_text(encoding="utf-8")
    keys = [*Backtest.model_fields, *(f"fairness.{key}" for key in Fairness.model_fields)]
    keys += [f"worth.{key}" for key in Worth.model_fields]
    assert [key for key in keys if f"`{key}`" not in manual] == ["fairness", "worth"]


@pytest.mark.slow
def test_from_the_config_to_the_page(bench):
    keys = {"days": [bench.day, "2020-08-11"], "batch_days": 1, "coverages": [0.9, 0.5]}
    config = write_config(bench, **keys)
    snakemake(bench.folder, "--configfile", config, "--cores", 1)
    results = bench.folder / "results/s"
    days = rows(results / "tables/backtest.csv")
    assert list(days[0])[:7] == [
        "day",
        "policy",
        "planned_cost",
        "cost",
        "shed_mwh",
        "curtailed_mwh",
        "status",
    ]
    assert [float(row["cost"]) for row in days if row["policy"] == "forecast"] == [40_000, 0]
    assert len(days) == 2 * 7
    covered = {
        row["coverage"]: float(row["covered"]) for row in rows(results / "tables/backtest_coverage.csv")
    }
    assert covered == {"0.9": 1, "0.5": 0.5}
    assert "too few to rank" in (results / "report.html").read_text(encoding="utf-8")
    bench.actual.loc[bench.day] = 70.0
    assert pending(bench.folder, "--configfile", write_config(bench, **keys))["backtest"] == 2
