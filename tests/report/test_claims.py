from dataclasses import replace

import pytest
from report.studies import interval, peaker_case, run_study
from support import SMALL

from interlink.analysis.claims import claims_table


def claim(study, start):
    table = claims_table(study)
    (row,) = table[table["claim"].str.startswith(start)].itertuples()
    return row


@pytest.mark.parametrize(
    ("start", "value", "verdict"),
    [
        # The store takes 20 MW of the first hour's surplus wind and returns 8 MWh in place of power at 50.
        ("Hydrogen storage returns", 8, "yes"),
        ("Hydrogen storage lowers", 400, "yes"),
        # There is a surplus at either bound, so it saves the same at both.
        ("Hydrogen storage offsets", 0, "no"),
        # The CHP unit must give 5 MW with its 20 MW of heat, which pushes out as much wind.
        ("CHP and hydrogen storage together make more use", 15, "yes"),
        ("CHP and hydrogen storage together make the system more flexible", 0, "no"),
        ("Interval optimisation manages", 100, "yes"),
    ],
)
def test_claims_on_a_case_worked_by_hand(odd_study, start, value, verdict):
    row = claim(odd_study, start)
    assert (row.value, row.verdict) == (pytest.approx(value, abs=0.5), verdict)


def test_a_path_outside_the_interval_refutes_the_interval(odd_study):
    paths = odd_study.paths
    spoilt = paths.assign(within_interval=paths["path"] > 1)
    row = claim(replace(odd_study, paths=spoilt), "Interval optimisation manages")
    assert (row.value, row.verdict) == (50, "no")


def test_linepack_that_makes_a_case_feasible_bears_the_claims_out(tmp_path):
    study = run_study(SMALL / "linepack_peak", tmp_path, [{}, {"without": "linepack"}])
    row = claim(study, "Linepack lowers")
    assert row.verdict == "yes"
    assert "infeasible" in row.note
    # Demand is 15 for two hours, and the well gives 10.
    assert claim(study, "Linepack makes the gas network").value == pytest.approx(10)


def test_the_paper_s_gas_model_fails_where_pressures_force_a_flow(tmp_path):
    study = run_study(SMALL / "forced_flow", tmp_path, [{}, {"gas": "paper"}])
    assert claim(study, "The Taylor-series model represents").verdict == "no"
    row = claim(study, "The Taylor-series model is close")
    assert (row.value, row.holds) == (pytest.approx(220 - 60), False)


def test_a_claim_that_cannot_be_tested_says_why(tmp_path):
    study = run_study(SMALL / "hydrogen_shift", tmp_path, [{}])
    assert claim(study, "Linepack lowers").note == "The case has no linepack."
    row = claim(study, "Hydrogen storage lowers")
    assert (row.holds, row.verdict) == (None, "not tested")
    assert row.note == "The study has no solves with and without hydrogen storage."


def test_a_front_that_does_not_narrow_blames_no_dearer_best_case(tmp_path):
    jobs = [interval(weight=0), interval(weight=1)]
    study = run_study(peaker_case(tmp_path / "case", None), tmp_path, jobs, width=0)
    assert claim(study, "Minimising the deviation").note.endswith("the deviation falls by 0 EUR.")
