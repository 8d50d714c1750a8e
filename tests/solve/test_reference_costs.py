"""The best known costs, which were found and checked outside this code."""

from functools import cache

import pytest
from support import SIX_BUS, reference_file

from interlink import audit_result, load_case, solve_case

BEST_KNOWN = {
    "": (250_079, 244_444, 239_021),
    "hes": (252_293, 247_125, 243_414),
    "chp": (260_771, 254_960, 250_359),
    "linepack": (251_324, 245_739, 240_189),
    "hes,chp,linepack": (263_566, 259_676, 256_173),
}
LEVELS = ("lower", "forecast", "upper")


@cache
def six_bus(**settings):
    case = load_case(SIX_BUS)
    result = solve_case(case, **settings)
    assert audit_result(case, result).passed
    return result


def assert_meets(result, best_known):
    summary = result.summary
    assert summary["objective"] <= best_known * 1.001
    assert summary["lower_bound"] <= best_known
    assert summary["weymouth_residual"] <= 1e-6


@pytest.mark.parametrize("without", BEST_KNOWN)
@pytest.mark.parametrize("level", LEVELS)
@pytest.mark.slow_after(5)
def test_each_level_and_variant(without, level):
    result = six_bus(without=without, wind=level)
    assert_meets(result, BEST_KNOWN[without][LEVELS.index(level)])
    assert result.summary["gap"] < 0.02


@pytest.mark.slow
def test_tightening_proves_half_a_percent():
    result = six_bus(tighten=2)
    assert_meets(result, 244_444)
    assert result.summary["gap"] <= 0.005


@pytest.mark.slow
def test_the_papers_model_is_too_cheap_and_far_from_the_physics():
    summary = six_bus(gas="paper", heuristics="off").summary
    assert summary["objective"] == pytest.approx(239_668, rel=1e-4)
    assert summary["weymouth_residual"] > 0.01


@pytest.mark.parametrize(
    ("settings", "expected"),
    [
        ({"weight": 1}, (250_079, 239_021, 239_021)),
        ({"weight": 0.2}, (250_079, 250_079, 239_021)),
        ({"max_deviation": 2_700}, (250_079, 244_679, 239_021)),
    ],
)
def test_one_commitment_serves_both_bounds_at_twenty_percent(settings, expected):
    known = tuple(six_bus(without="", wind=level) for level in ("lower", "upper"))
    result = six_bus(wind="interval", known=known, **settings)
    found = result.cost["lower"], result.cost["upper"], result.summary["cost_best_redispatched"]
    assert found == pytest.approx(expected, rel=2e-4)
    assert result.summary["reused"]


def test_the_interval_at_fifty_percent():
    result = six_bus(wind="interval", width=0.5)
    assert result.cost == pytest.approx({"lower": 258_908, "upper": 234_850}, rel=2e-4)


def test_the_same_settings_give_the_same_schedule():
    again = solve_case(load_case(SIX_BUS), without="hes", wind="lower")
    assert again.schedule.equals(six_bus(without="hes", wind="lower").schedule)


@pytest.mark.external
def test_ieee24_with_gaslib40():
    case = load_case(reference_file("cases/ieee24_gaslib40"))
    result = solve_case(case, gap=1e-3)
    assert_meets(result, 4_324_881.5)
    assert result.summary["gap"] <= 1e-3
    assert audit_result(case, result).passed
