import math
from dataclasses import replace

import numpy as np
import pytest
from support import write_case

from interlink import InputError, load_case
from interlink.analysis.robustness import PathSettings, wind_path


def windy_case(folder, periods=24, settings="", **tables):
    rows = " | ".join(f"{period},50,90" for period in range(1, periods + 1))
    folder = write_case(
        folder,
        settings,
        buses="bus | B",
        wind_farms="farm,bus,capacity_mw | V,B,100 | W,B,100",
        wind_forecast=f"period,V,W | {rows}",
        **tables,
    )
    return load_case(folder)


def test_paths_keep_inside_the_band_or_leave_it_within_the_farms_limits(tmp_path):
    case = windy_case(tmp_path, 2, wind_minimum="period,V | 1,35 | 2,35")
    settings = PathSettings(inside=100, outside=100)
    paths = np.array([wind_path(case, 0.2, settings, number) for number in settings.numbers])
    within = ((paths >= [40, 72]) & (paths <= [60, 100])).all(axis=(1, 2))
    assert within[:100].all()
    assert not within[100:].any()
    assert paths[100:, :, 0].min() == 35
    assert paths[100:, :, 1].max() == 100


def test_the_case_s_own_bounds_are_the_band(tmp_path):
    case = windy_case(tmp_path, 1, wind_lower="period,V,W | 1,49,10", wind_upper="period,V,W | 1,80,91")
    paths = np.array([wind_path(case, 0.2, PathSettings(inside=300), n).iloc[0] for n in range(1, 301)])
    assert paths.min(axis=0) == pytest.approx([49, 10], abs=2)
    assert paths.max(axis=0) == pytest.approx([80, 91], abs=2)


@pytest.mark.parametrize(("step", "hours"), [(1, 6), (0.25, 0.5), (1, 0)])
def test_errors_are_correlated_over_hours_whatever_the_step(tmp_path, step, hours):
    case = windy_case(tmp_path, 500, f"step_hours: {step}")
    settings = PathSettings(correlation_hours=hours)
    wind = np.array([wind_path(case, 0.2, settings, number)["V"] for number in range(1, 21)])
    gaussian = math.exp(-step / hours) if hours else 0
    # Pearson's relation between the correlation of normal variables and that of their ranks
    expected = 6 / math.pi * math.asin(gaussian / 2)
    assert np.corrcoef(wind[:, 1:].ravel(), wind[:, :-1].ravel())[0, 1] == pytest.approx(expected, abs=0.03)
    assert np.quantile(wind, [0.25, 0.5, 0.75]) == pytest.approx([45, 50, 55], abs=1)


def test_a_path_depends_on_the_seed_and_not_on_how_many_are_drawn(tmp_path):
    case, few = windy_case(tmp_path), PathSettings(inside=2, outside=1)
    many = replace(few, inside=10, outside=5)
    assert wind_path(case, 0.2, few, 2).equals(wind_path(case, 0.2, many, 2))
    assert wind_path(case, 0.2, few, 3).equals(wind_path(case, 0.2, many, 11))
    assert not wind_path(case, 0.2, few, 2).equals(wind_path(case, 0.2, replace(few, seed=1), 2))


def test_bad_settings_are_all_named():
    with pytest.raises(InputError) as caught:
        PathSettings(inside=-1, seed=0.5, correlation_hours=math.nan)
    assert [fault.split(":")[0] for fault in caught.value.faults] == ["inside", "seed", "correlation_hours"]
