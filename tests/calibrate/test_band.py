"""The fitted band against distributions whose answer is known."""

import numpy as np
import pytest

from interlink.analysis.calibrate.band import fit_band, held_out_coverage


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
    assert held_out_coverage(np.full(600, 0.5), actual, 0.9) == pytest.approx(5 / 6)
