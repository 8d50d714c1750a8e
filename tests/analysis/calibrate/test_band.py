"""The fitted band against distributions whose answer is known."""

import numpy as np
import pytest

from interlink.analysis.calibrate.band import best_reach, fit_band, held_out


def test_width_follows_the_spread_at_each_level():
    generator = np.random.default_rng(0)
    forecast = generator.choice([0.3, 0.7], 20_000)
    actual = forecast + generator.normal(0, np.where(forecast < 0.5, 0.02, 0.06))
    lower, upper = fit_band(forecast, actual, 0.9).bounds(np.array([0.3, 0.7]))
    assert upper - lower == pytest.approx([2 * 1.645 * 0.02, 2 * 1.645 * 0.06], rel=0.04)


def test_biased_forecast_stays_inside_its_band():
    actual = np.linspace(0.6, 0.8, 1001)
    lower, upper = fit_band(np.full(1001, 0.5), actual, 0.75).bounds(np.array([0.5]))
    assert (lower[0], upper[0]) == pytest.approx((0.5, 0.75), abs=1e-3)


@pytest.mark.parametrize("coverage", [0.5, 0.8, 0.95])
def test_coverage_holds_on_new_data_despite_clipping(coverage):
    generator = np.random.default_rng(1)
    forecast = generator.beta(0.7, 1.2, 20_000)
    actual = np.clip(forecast + generator.normal(0, 0.05 + 0.2 * forecast), 0, 1)
    lower, upper = fit_band(forecast[::2], actual[::2], coverage).bounds(forecast[1::2])
    assert np.mean((lower <= actual[1::2]) & (actual[1::2] <= upper)) == pytest.approx(coverage, abs=0.02)
    assert np.all((lower >= 0) & (lower <= forecast[1::2]) & (forecast[1::2] <= upper) & (upper <= 1))


def test_held_out_coverage_sees_a_stretch_unlike_the_rest():
    actual = np.r_[np.full(500, 0.5), np.full(100, 0.9)]
    assert held_out(np.full(600, 0.5), actual, 0.9).mean() == pytest.approx(5 / 6)


def test_one_long_sure_spell_does_not_narrow_the_band_at_high_forecasts():
    """Nine tenths of the high forecasts are exact and in one stretch. The rest fall short by up to 0.4."""
    forecast, actual = np.full(6000, 0.1), np.full(6000, 0.1)
    forecast[:1000] = actual[:1000] = forecast[1000::50] = 0.9
    actual[1000::50] = np.tile(np.linspace(0.5, 0.9, 20), 5)
    lower, _ = fit_band(forecast, actual, 0.9).bounds(np.array([0.9]))
    assert np.mean(actual[1000::50] >= lower - 1e-9) >= 0.85


def test_a_brief_peak_gets_a_wider_band_where_brief_peaks_fail():
    day = np.r_[np.full(48, 0.9), np.tile([0.1, 0.1, 0.9, 0.1], 12)]
    forecast, actual = np.tile(day, 20), np.tile(np.repeat([0.9, 0.1], 48), 20)
    assert (best_reach(forecast, actual, 1), best_reach(forecast, forecast, 1)) == (6, 0)
    lower, _ = fit_band(forecast, actual, 0.95, reach=6).bounds(day)
    assert lower[24] == pytest.approx(0.9) and lower[74] < 0.15
