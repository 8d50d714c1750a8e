from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from report.studies import interval, peaker_case, run_study

from interlink.analysis.robustness import PathSettings, batch, run_batch
from interlink.analysis.study import load_study
from interlink.analysis.wind_paths import robustness_table
from interlink.errors import AuditError, InputError
from interlink.report.advice import describe_paths, recommend

SETTINGS = PathSettings(inside=8, outside=6)


def with_paths(study, folder, batches=1, settings=SETTINGS):
    files = [folder / f"{index}_of_{batches}.csv" for index in range(batches)]
    for index, file in enumerate(files):
        run_batch(study, file, settings, batch=index, batches=batches)
    return load_study(study.case, [solve.folder for solve in study.solves], width=0.4, batches=files)


def peaker_study(folder, shed_cost):
    return run_study(peaker_case(folder / "case", shed_cost), folder, [{"wind": "forecast"}, interval()])


def test_each_path_costs_what_its_commitment_implies(tmp_path):
    study = with_paths(peaker_study(tmp_path, 100), tmp_path)
    chosen, forecast = (rows for _, rows in study.paths.groupby("commitment"))
    wind = chosen["wind_mwh"].to_numpy()
    base, short = 10 * np.minimum(100 - wind, 55), np.maximum(45 - wind, 0)
    assert 0 < np.count_nonzero(short) < len(wind)
    assert list(chosen["cost"]) == pytest.approx(base + 200 + 20 * short)
    assert list(forecast["cost"]) == pytest.approx(base + 100 * short)
    assert list(forecast["shed_power_mwh"]) == pytest.approx(short, abs=1e-6)
    assert list(chosen["inside"]) == list(chosen["within_interval"]) == [True] * 8 + [False] * 6

    table = robustness_table(study).set_index(["commitment", "band"])
    assert table.loc[("compromise", "inside"), ["interval_low", "interval_high"]].tolist() == [500, 1050]
    assert table.at[("forecast", "inside"), "with_shedding"] == np.count_nonzero(short[:8])
    assert table.at[("forecast", "outside"), "shed_power_mwh"] == pytest.approx(short[8:].mean())


def test_without_shedding_low_wind_is_infeasible_for_the_forecast_s_commitment(tmp_path):
    study = with_paths(peaker_study(tmp_path, None), tmp_path)
    paths = study.paths
    low = (paths["commitment"] == "forecast") & (paths["wind_mwh"] < 45)
    assert list(paths["status"]) == list(np.where(low, "infeasible", "optimal"))
    failures = (low & paths["inside"]).sum()
    assert failures > 1
    text = " ".join(describe_paths(study))
    assert f"inside the band, {failures} paths are infeasible" in text
    assert "On the paths that both can serve it costs 200 EUR less on average" in text


def test_the_number_of_batches_changes_nothing(tmp_path):
    study, few = peaker_study(tmp_path, 100), PathSettings(inside=2, outside=1)
    one, two, many = (with_paths(study, tmp_path, batches, few).paths for batches in (1, 2, 4))
    pd.testing.assert_frame_equal(one, two, check_dtype=False)
    pd.testing.assert_frame_equal(one, many, check_dtype=False)


def test_a_study_without_a_front_has_no_paths(tmp_path):
    study = run_study(peaker_case(tmp_path / "case", 100), tmp_path, [{"wind": "forecast"}])
    assert with_paths(study, tmp_path).paths.empty
    with pytest.raises(InputError, match="batch: 2 is not from 0 to 1"):
        run_batch(study, tmp_path / "out.csv", batch=2, batches=2)


def test_a_re_dispatch_that_fails_its_audit_stops_the_batch(tmp_path, monkeypatch):
    study, honest = peaker_study(tmp_path, 100), batch.redispatch

    def too_cheap(*arguments):
        for result in honest(*arguments):
            yield replace(result, summary=result.summary | {"cost": {"forecast": 1.0}})

    monkeypatch.setattr(batch, "redispatch", too_cheap)
    with pytest.raises(AuditError, match="failed its audit"):
        run_batch(study, tmp_path / "out.csv", SETTINGS)
    assert not (tmp_path / "out.csv").exists()


def test_the_paths_are_tried_on_the_commitment_that_the_report_recommends(tmp_path):
    """Shedding at 33.4 makes the bounds cost (1,051; 300) with the peaker off, and (1,050; 500) with it on.

    At a gap of 1 % the peaker does nothing for the worst case, so the report recommends leaving it off.
    """
    jobs = [interval(), interval(weight=0.5), interval(max_deviation=0)]
    study = run_study(peaker_case(tmp_path / "case", 33.4), tmp_path, jobs)
    for solve in study.solves:
        solve.summary["settings"]["gap"] = 0.01
    assert "peaker is off" in next(recommend(study))
    run_batch(study, tmp_path / "paths.csv", SETTINGS)
    study = replace(study, paths=pd.read_csv(tmp_path / "paths.csv"))
    chosen, advised = (study.paths.query(f"commitment == '{name}'") for name in ("compromise", "recommended"))
    wind = advised["wind_mwh"].to_numpy()
    base, short = 10 * np.minimum(100 - wind, 55), np.maximum(45 - wind, 0)
    assert list(advised["cost"]) == pytest.approx(base + 33.4 * short)
    assert list(chosen["cost"]) == pytest.approx(base + 200 + 20 * short)
    assert advised[["interval_low", "interval_high"]].iloc[0].tolist() == pytest.approx([300, 1051])
    assert advised["recommended"].all() and not chosen["recommended"].any()
    assert f"Costs range from {advised['cost'][:8].min():.0f} to" in next(describe_paths(study))
