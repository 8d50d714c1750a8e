import numpy as np
import pytest
from report.studies import interval, peaker_case, run_study

from interlink.analysis.front import front_table, rank_points, width_table
from interlink.report.advice import recommend
from interlink.report.claims import claims_table

PROTECTS = "Minimising the deviation as well as the average lessens the harm from uncertain wind"


def test_the_compromise_has_the_largest_smaller_membership():
    dominated, membership, chosen = rank_points(np.array([[100, 40], [110, 10], [120, 5], [140, 0.0]]))
    assert not dominated.any()
    assert membership == pytest.approx([0, 0.75, 0.5, 0])
    assert chosen == 1


def test_a_dominated_point_neither_stretches_the_scale_nor_is_chosen():
    dominated, membership, chosen = rank_points(np.array([[100, 40], [110, 10], [140, 0], [900, 900.0]]))
    assert list(dominated) == [False, False, False, True]
    assert membership == pytest.approx([0, 0.75, 0, 0])
    assert chosen == 1


def test_of_two_ends_the_cheaper_is_chosen():
    assert rank_points(np.array([[100, 40], [140, 0.0]]))[2] == 0


def test_points_that_differ_by_rounding_are_one():
    dominated, membership, chosen = rank_points(np.array([[250_000, 500], [250_000.01, 500.01]]))
    assert (list(dominated), list(membership), chosen) == ([False, False], [1, 1], 1)


def test_no_random_front_selects_a_dominated_point():
    random = np.random.default_rng(0)
    for _ in range(300):
        points = random.integers(0, 6, (random.integers(1, 9), 2)).astype(float)
        chosen = points[rank_points(points)[2]]
        assert not any((point <= chosen).all() and (point < chosen).any() for point in points)


@pytest.fixture(scope="module")
def trade_off(tmp_path_factory):
    """Shedding at 40: the peaker off gives (1,150; 300), and on gives (1,050; 500)."""
    folder = tmp_path_factory.mktemp("trade_off")
    jobs = [interval(weight=w) for w in (0, 0.5, 1)] + [interval(max_deviation=200), interval(width=0.2)]
    jobs.append(interval(max_deviation=200))  # a repeated job is one point
    return run_study(peaker_case(folder / "case", 40), folder, jobs)


def test_the_front_table_has_the_documented_columns_and_the_study_s_width_alone(trade_off):
    front = front_table(trade_off)
    expected = "variant method parameter cost_worst cost_best average deviation cost_best_redispatched"
    assert list(front.columns[:10]) == [*expected.split(), "membership", "selected"]
    assert list(zip(front["method"], front["parameter"], strict=True)) == [
        ("weight", 0),
        ("weight", 0.5),
        ("weight", 1),
        ("epsilon", 200),
    ]
    assert list(front["average"]) == pytest.approx([1050, 775, 725, 850], abs=0.2)
    assert list(front["deviation_redispatched"]) == pytest.approx([275, 275, 425, 275], abs=0.2)
    assert list(front["membership"]) == pytest.approx([0, 150 / 425, 0, 225 / 425], abs=1e-3)
    assert list(front["selected"]) == [False, False, False, True]


def test_the_width_table_follows_one_point_across_widths(trade_off):
    # At a width of 0.2 the wind is 40 to 60 MW: 550 + 5 × 40 at worst and 400 at best.
    widths = width_table(trade_off)
    assert widths[["width", "parameter", "cost_worst", "cost_best"]].to_numpy() == pytest.approx(
        np.array([[0.2, 1, 750, 400], [0.4, 1, 1150, 300]])
    )


def test_a_true_trade_off_is_recommended_with_its_price(trade_off):
    text = " ".join(recommend(trade_off))
    assert "commitment of deviation limit 200" in text
    assert "between 500 and 1,050 EUR" in text
    assert "lowers the worst case by 100 EUR and raises the re-dispatched best case by 200 EUR" in text
    assert "wastes 150 EUR" in text
    claim = claims_table(trade_off).set_index("claim").loc[PROTECTS]
    assert (claim["value"], claim["verdict"]) == (pytest.approx(100), "yes")


def test_a_compromise_that_only_throws_wind_away_is_not_recommended(tmp_path):
    # Shedding at 100: the peaker is on at every point, so the worst case is 1,050 throughout.
    jobs = [interval(weight=0), interval(weight=1), interval(max_deviation=175)]
    study = run_study(peaker_case(tmp_path / "case", 100), tmp_path, jobs)
    assert list(front_table(study)["selected"]) == [False, False, True]
    text = " ".join(recommend(study))
    assert "commitment of weight 1" in text
    assert "peaker is on throughout. The schedule is in solves/job_1." in text
    assert "from 275 to 175 EUR, but it raises the average by 100 EUR and does nothing for the worst" in text
    assert "same commitment, and only leaves wind worth 200 EUR unused" in text
    assert claims_table(study).set_index("claim").loc[PROTECTS, "verdict"] == "no"
