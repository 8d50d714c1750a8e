"""Input beyond the stated sizes is refused, and YAML is read safely."""

import pytest
from support import write_case

from interlink import InputError, load_case
from interlink.formats.reading.yaml_file import read_yaml

BOMB = "a0: &a0 [x, x]\n" + "\n".join(f"a{i + 1}: &a{i + 1} [*a{i}, *a{i}, *a{i}]" for i in range(40))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (BOMB, "once its aliases are expanded"),
        ("notes: &a [*a]", "once its aliases are expanded"),
        ("notes: " + "[" * 1000, "nested too deeply"),
        ("#" * 100_001, "larger than the limit of 100,000 bytes"),
    ],
    ids=["alias bomb", "alias loop", "depth", "size"],
)
def test_settings(six, faults_of, text, expected):
    six.settings(text)
    (fault,) = faults_of(six.path)
    assert expected in fault


@pytest.mark.parametrize(
    ("piece", "count", "expected"),
    [
        ("\n", 1_100_000, "limit of 1,048,576 rows"),
        (",", 11_000_000, "limit of 10,000,000 cells"),
        (",", 20_000, "limit of 16,384 columns"),
        ("B\n", 100_001, "100,001 rows, more than the limit of 100,000"),
        ("B", 201, "longer than 200 characters"),
    ],
    ids=["rows", "cells", "columns", "components", "identifier"],
)
def test_table(six, faults_of, piece, count, expected):
    six.write("buses", "bus\n" + piece * count)
    assert any(expected in fault for fault in faults_of(six.path))


def test_huge_file(six, faults_of):
    with (six.path / "buses.csv").open("ab") as file:
        file.truncate(200_000_000)
    (fault,) = faults_of(six.path)
    assert fault.startswith("buses.csv: larger than the limit")


def test_a_year_loads_but_not_with_too_many_buses(tmp_path, faults_of):
    year = "period,B1|" + "|".join(f"{period},5" for period in range(1, 8785))
    assert (
        load_case(write_case(tmp_path, buses="bus|B1", power_demand=year)).power_demand["B1"].sum() == 43_920
    )
    buses = "bus|" + "|".join(f"B{number}" for number in range(1200))
    assert "exceed the limit of 10,000,000" in faults_of(write_case(tmp_path, buses=buses))[0]


def test_read_yaml(tmp_path):
    path = tmp_path / "config.yaml"
    path.write_text("solver: {gap: 1e-4}\nweights: &w [0, 0.5]\nagain: *w\n", "utf-16")
    assert read_yaml(path) == {"solver": {"gap": 0.0001}, "weights": [0, 0.5], "again": [0, 0.5]}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("a:\n  b: 1\n  b: 2", "line 3: 'b' is already set in line 2"),
        ("a: !!python/name:len", "not valid YAML"),
        ("a: 2024-13-45", "not valid YAML"),
        ("- a", "holds no settings"),
        (BOMB, "aliases"),
    ],
    ids=["repeat", "tag", "date", "list", "alias bomb"],
)
def test_read_yaml_refuses(tmp_path, text, expected):
    (tmp_path / "config.yaml").write_text(text)
    with pytest.raises(InputError, match=expected):
        read_yaml(tmp_path / "config.yaml")
