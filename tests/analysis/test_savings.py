import math

import pytest
from report.studies import stated, stated_study

from interlink.analysis.savings import Saving, gas_model_table, savings_table
from interlink.report.comparisons import describe_savings


@pytest.mark.parametrize(
    ("baseline", "solve", "proven_range", "within_gaps"),
    [
        ((1000, 990), (900, 880), (90, 120), False),
        ((1000, 890), (900, 880), (-10, 120), True),
        ((1000, 990), (1100, 1050), (-110, -50), False),
        ((1000, 990), (1100, 950), (-110, 50), True),
        ((1000, 1000), (1000, 1000), (0, 0), False),
        ((1000, 990), (1000, 990), (-10, 10), True),
        ((1000, None), (900, 880), (-math.inf, 120), True),
        ((-900, -910), (-1000, -1000), (90, 100), False),
    ],
)
def test_the_proven_range_follows_from_costs_and_bounds(baseline, solve, proven_range, within_gaps):
    saving = Saving(stated(*baseline), stated(*solve))
    assert (saving.least, saving.most) == proven_range
    assert saving.within_gaps is within_gaps


def test_savings_are_given_alone_and_together():
    study = stated_study(
        stated(700, 700),
        stated(750, 750, without="hes"),
        stated(900, 900, without="chp"),
        stated(1000, 1000, without="hes,chp"),
        stated(1, 1, gas="paper", without="linepack"),
        stated(2, 2, wind="lower", width=0.5),
    )
    table = savings_table(study)
    assert table[["features", "variant", "baseline", "saving"]].to_numpy().tolist() == [
        ["hes", "full", "no_hes", 50],
        ["hes", "no_chp", "no_hes_chp", 100],
        ["chp", "full", "no_chp", 200],
        ["chp", "no_hes", "no_hes_chp", 250],
        ["hes+chp", "full", "no_hes_chp", 300],
    ]
    assert table["share"].iloc[-1] == 0.3


def test_an_infeasible_baseline_gives_a_row_without_a_saving():
    row = savings_table(stated_study(stated(80, 80), stated(None, status="infeasible", without="linepack")))
    assert math.isnan(row.at[0, "saving"])
    assert (row.at[0, "within_gaps"], row.at[0, "baseline_status"]) == (None, "infeasible")


def test_the_gas_models_are_compared_at_the_same_variant_and_level():
    study = stated_study(
        stated(220, 200), stated(60, 60, gas="paper"), stated(5, 5, gas="paper", wind="upper")
    )
    table = gas_model_table(study)
    assert table[["underpricing", "underpricing_min", "underpricing_max"]].to_numpy().tolist() == [
        [160, 140, 160]
    ]


def test_features_are_not_all_called_needed_when_one_is_enough():
    study = stated_study(
        stated(100, 100),
        stated(110, 110, without=("hes",)),
        stated(None, status="infeasible", without=("chp",)),
        stated(None, status="infeasible", without=("hes", "chp")),
    )
    hydrogen, chp, both = describe_savings(study)
    assert hydrogen.startswith("Hydrogen storage saves 10 ")
    assert chp.startswith("CHP is needed for feasibility")
    assert both.startswith("At least one of hydrogen storage and CHP is needed for feasibility")
