"""The format reference states what the code declares."""

import math

import pytest
from support import ROOT

from interlink.case import limits
from interlink.case.schema import SERIES, TABLES
from interlink.formats.options import READERS

PAGE = ROOT / "docs" / "case-format.md"


def default(column):
    if column.default is None:
        return "required"
    if column.kind != "number":
        return "false" if column.kind == "flag" else "none"
    if math.isnan(column.default):
        return "see below"
    return "no limit" if math.isinf(column.default) else f"{column.default:g}"


def allowed(column):
    if column.refers_to:
        return f"from {column.refers_to}.csv"
    if column.kind != "number":
        return "true, false" if column.kind == "flag" else "text"
    if math.isfinite(column.maximum):
        return f"{column.minimum:g} to {column.maximum:g}"
    return f"≥ {column.minimum:g}" if math.isfinite(column.minimum) else "number"


def section(table):
    rows = [f"| `{c.name}` | {allowed(c)} | {default(c)} | {c.meaning} |" for c in table.columns]
    head = [
        f"### {table.name}.csv",
        "",
        "| Column | Values | If empty | Meaning |",
        "| --- | --- | --- | --- |",
    ]
    return "\n".join([*head, *rows, "", ""])


@pytest.mark.parametrize("name", TABLES)
def test_columns(name):
    assert section(TABLES[name]) in PAGE.read_text("utf-8")


def test_series_settings_and_limits():
    page = PAGE.read_text("utf-8")
    expected = [f"| `{name}.csv` |" for name in SERIES] + [series.meaning for series in SERIES.values()]
    expected += [f"| `{key.partition('.')[0]}` |" for key in READERS]
    expected += [
        f"| {value:,} |" for name, value in vars(limits).items() if name.isupper() and type(value) is int
    ]
    assert [text for text in expected if text not in page] == []
