"""A schedule with the wrong rows fails, and never crashes the audit."""

from dataclasses import replace
from math import inf, nan

import pandas as pd
import pytest
from audit.worked import long_form, rows_of, with_value

from interlink.audit import audit_result
from interlink.audit.components import sources
from interlink.errors import InputError

ROW_CHECKS = ("row_missing", "row_duplicate", "row_unknown", "row_not_finite", "component_audited")


@pytest.fixture
def schedule(example):
    return example("gas")[1].schedule


@pytest.fixture
def places(example):
    case, result = example("gas")

    def audit(schedule):
        report = audit_result(case, replace(result, schedule=schedule))
        return [(v.check, v.component, v.id, v.period) for v in report.violations]

    return audit


@pytest.mark.parametrize("name", ["commitment", "grid", "gas", "carriers", "switches"])
@pytest.mark.slow_after(1)
def test_each_missing_row_is_the_only_violation(example, name):
    case, result = example(name)
    rows = result.schedule
    for row in (rows[rows["period"] == 2] if name in ("carriers", "switches") else rows).itertuples():
        report = audit_result(case, replace(result, schedule=result.schedule.drop(row.Index)))
        assert [(v.check, v.id, v.period) for v in report.violations] == [("row_missing", row.id, row.period)]


def test_missing_series_is_one_violation(places, schedule):
    assert places(schedule[~rows_of(schedule, "well field supply")]) == [
        ("row_missing", "well", "field", None)
    ]


def test_empty_schedule_misses_every_series(places, schedule):
    assert [check for check, *_ in places(schedule.iloc[:0])] == ["row_missing"] * (len(schedule) // 2)


def test_duplicate_row(places, schedule):
    doubled = pd.concat([schedule, schedule[rows_of(schedule, "boiler K heat", 2)]])
    assert places(doubled) == [("row_duplicate", "boiler", "K", 2)]


@pytest.mark.parametrize("value", [nan, inf, -inf, None, "lots"])
def test_value_that_is_not_a_finite_number(places, schedule, value):
    broken = with_value(schedule.astype({"value": object}), "pipe P inflow", 2, value)
    assert places(broken) == [("row_not_finite", "pipe", "P", 2)]


@pytest.mark.parametrize(
    "change",
    [
        {"wind": "upper"},
        {"component": "kettle"},
        {"id": "K2"},
        {"id": None},
        {"quantity": "steam"},
        *({"period": period} for period in (0, -1, 3, 1.5, nan, "noon")),
    ],
    ids=str,
)
def test_unknown_row(places, schedule, change):
    stray = schedule[rows_of(schedule, "boiler K heat", 2)].assign(**change)
    assert [check for check, *_ in places(pd.concat([schedule, stray]))] == ["row_unknown"]


def test_prices_are_let_through(places, schedule):
    prices = long_form("forecast", {"bus A price": [3, nan], "gas_node M price": [-1]})
    assert places(pd.concat([schedule, prices])) == []


def test_column_types_do_not_matter(places, schedule):
    types = {"wind": "category", "component": object, "id": "category", "period": "Int16", "value": "Float64"}
    assert places(schedule.astype(types)) == []


def test_table_that_is_no_schedule_is_refused(places, schedule):
    with pytest.raises(InputError, match="lacks the columns period"):
        places(schedule.drop(columns="period"))


def test_component_without_an_audit_fails(places, schedule, monkeypatch):
    monkeypatch.setattr(sources, "AUDITED", {})
    assert ("component_audited", "well", "", None) in places(schedule)
