import json

import pytest
from importers.samples import curve, off, pglib_uc, thermal

from interlink.errors import InfeasibleError

BACKUP = thermal(50, p_min=0, p_max=500)


def power(result, unit="A"):
    return list(result.table("unit", "power")[unit])


def test_a_clean_file_gives_no_warning(imported):
    found = imported("pglib-uc", pglib_uc([40, 60], A=thermal(10, name="A")))
    assert found.warnings == []
    assert found.cost() == pytest.approx(1000)


@pytest.mark.parametrize(("startup_limit", "expected"), [(100, [30, 50, 70]), (15, [15, 35, 55])])
def test_a_start_obeys_its_limit_and_the_ramp_above_minimum(imported, startup_limit, expected):
    unit = thermal(10, ramp_up_limit=20, ramp_startup_limit=startup_limit, **off())
    assert power(imported("pglib-uc", pglib_uc([100] * 3, A=unit, B=BACKUP)).solve()) == pytest.approx(
        expected
    )


@pytest.mark.parametrize(("shutdown_limit", "expected"), [(100, [50, 30, 0]), (15, [35, 15, 0])])
def test_a_stop_obeys_its_limit_and_the_ramp_above_minimum(imported, shutdown_limit, expected):
    unit = thermal(10, ramp_down_limit=20, ramp_shutdown_limit=shutdown_limit)
    found = imported("pglib-uc", pglib_uc([100, 100, 0], A=unit, B=BACKUP))
    assert power(found.solve()) == pytest.approx(expected)


def test_reserve_before_a_stop_may_reach_the_shutdown_limit(imported):
    unit = thermal(10, ramp_down_limit=20, ramp_shutdown_limit=70)
    assert imported("pglib-uc", pglib_uc([30, 0], [40, 0], A=unit)).cost() == pytest.approx(300)
    with pytest.raises(InfeasibleError):
        imported("pglib-uc", pglib_uc([30, 0], [41, 0], A=unit)).solve()


def test_reserve_commits_a_second_unit(imported):
    text = pglib_uc([90], [20], A=thermal(10), B=thermal(30, **off()))
    assert imported("pglib-uc", text).cost() == pytest.approx(80 * 10 + 10 * 30)


def test_a_must_run_unit_stays_on(imported):
    text = pglib_uc([50, 50], A=thermal(10), B=thermal(30, must_run=1))
    assert imported("pglib-uc", text).cost() == pytest.approx(2 * (400 + 300))


@pytest.mark.parametrize(("hours_off", "cost"), [(1, 100), (2, 100), (3, 700), (9, 700)])
def test_a_start_costs_more_after_a_longer_pause(imported, hours_off, cost):
    steps = [{"lag": 4, "cost": 700}, {"lag": 1, "cost": 100}]
    text = pglib_uc([0, 10], A=thermal(1, startup=steps, **off(hours_off)))
    assert imported("pglib-uc", text).cost() == pytest.approx(cost + 10)


def test_a_unit_that_has_just_switched_owes_its_whole_minimum_time(imported):
    text = pglib_uc([10] * 4, A=thermal(10, time_down_minimum=3, **off(0)), B=BACKUP)
    assert power(imported("pglib-uc", text).solve()) == pytest.approx([0, 0, 0, 10])


def test_a_limit_below_the_minimum_bars_the_switch(imported):
    units = {"A": thermal(10, ramp_startup_limit=5, **off()), "C": thermal(90, ramp_shutdown_limit=5)}
    found = imported("pglib-uc", pglib_uc([30] * 3, B=BACKUP, **units))
    assert found.cost() == pytest.approx(3 * (10 * 90 + 20 * 50))
    assert found.warned("generator A", "bars any start")
    assert found.warned("generator C", "bars any stop")


def test_renewables_keep_to_both_bounds(imported):
    farm = {"power_output_minimum": [25, 0], "power_output_maximum": [40, 20]}
    found = imported("pglib-uc", pglib_uc([60, 60], renewables={"W": farm}, A=thermal(-1)))
    assert list(found.solve().table("wind_farm", "power")["W"]) == pytest.approx([25, 0])
    assert found.case.wind_farms.capacity_mw["W"] == 40


@pytest.mark.parametrize(
    ("points", "cost", "warning"),
    [
        ([(10, 100), (40, 400), (100, 1600)], 1000, None),
        ([(10.00000001, 100), (40, 400), (40, 400), (99.99999999, 1600)], 1000, None),
        ([(10, 100), (40, 400.004), (100, 1000)], 700, None),
        ([(10, 100), (40, 700), (100, 1000)], 700, "not convex"),
        ([(20, 200), (50, 500)], 700, "extended"),
        ([(10, 100), (100, 2000), (100, 1000)], 700, "two costs"),
    ],
)
def test_production_costs(imported, points, cost, warning):
    found = imported("pglib-uc", pglib_uc([70], A=thermal(0, piecewise_production=curve(*points))))
    assert found.cost() == pytest.approx(cost)
    assert found.warned("generator A", warning) if warning else not found.warnings


def test_a_unit_of_fixed_output(imported):
    unit = thermal(0, p_min=40, p_max=40, piecewise_production=curve((40, 123)))
    assert imported("pglib-uc", pglib_uc([40, 0, 40], A=unit)).cost() == pytest.approx(246)


@pytest.mark.parametrize(
    ("changes", "warning"),
    [
        ({"fuel": "coal"}, "'fuel' is not part"),
        ({"power_output_t0": 3}, "power_output_t0 is moved"),
        ({"time_down_t0": 2}, "time_down_t0 contradicts"),
        ({"startup": [{"lag": 1, "cost": 9}, {"lag": 3, "cost": 5}]}, "costs more than a colder"),
        ({"startup": [{"lag": 2, "cost": 5}, {"lag": 3, "cost": 9}]}, "before the first lag"),
    ],
)
def test_what_cannot_be_kept_is_named(imported, changes, warning):
    assert imported("pglib-uc", pglib_uc([40], A=thermal(10, **changes))).warned("generator A", warning)


def test_unknown_keys_and_spare_values_are_named(imported):
    data = json.loads(pglib_uc([40, 50], A=thermal(10))) | {"time_periods": 1, "storage": {}}
    found = imported("pglib-uc", json.dumps(data))
    assert found.warned("key 'storage'", "left out")
    assert found.warned("series demand, reserves", "beyond time_periods")


GOOD = pglib_uc([40, 50], A=thermal(10), B=thermal(20, p_max=77))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (GOOD[:200], "is not JSON"),
        ("[]", "must be an object"),
        ("[" * 100_000, "nested too deeply"),
        (GOOD.replace('"B"', '"A"'), "'A' appears twice"),
        (GOOD.replace('"B"', '" B"'), "padded"),
        (GOOD.replace('"time_periods": 2', '"time_periods": 3'), "line 3, demand: has 2 values"),
        (GOOD.replace('"time_periods": 2', '"time_periods": 1.5'), "whole number"),
        (GOOD.replace("  40,", "  NaN,"), "demand: must be a number"),
        (GOOD.replace("  40,", f"  {'9' * 5000},"), "demand: must be a number"),
        (GOOD.replace("ramp_up_limit", "ramp_up_limits"), "is 'ramp_up_limits' a misspelling"),
        (GOOD.replace('maximum": 77', 'maximum": 7'), "line 46, thermal_generators.B.power_output_maximum"),
        (GOOD.replace('"unit_on_t0": 1', '"unit_on_t0": "yes"'), 'must be 0 or 1, not "yes"'),
        (pglib_uc([1], A=thermal(1, piecewise_production=[])), "at least one point"),
        (
            pglib_uc([1], renewables={"W": {"power_output_minimum": [2], "power_output_maximum": [1]}}),
            "above the maximum in period 1",
        ),
    ],
    ids=lambda value: value[:30],
)
def test_bad_files(refusal, text, message):
    assert message in refusal("pglib-uc", text)
