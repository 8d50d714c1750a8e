"""Spellings of numbers, and those that could mean two things."""

import pytest
from support import write_case

from interlink import load_case


def demand(tmp_path, separator, *cells, settings=""):
    rows = "|".join(f'{period}{separator}"{cell}"' for period, cell in enumerate(cells, 1))
    return write_case(tmp_path, settings, buses="bus|A", power_demand=f"period{separator}A|{rows}")


@pytest.mark.parametrize(
    ("separator", "cells", "values"),
    [
        (",", ["1.200", "1.5E+2", ".5", "+3", "−4", "１２"], [1.2, 150, 0.5, 3, -4, 12]),
        (",", ["1,200", "1,234.5", "1,000,000"], [1200, 1234.5, 1e6]),
        (";", ["1,200", "0,170"], [1.2, 0.17]),
        (";", ["1.200", "1,200", "1.234,5"], [1200, 1.2, 1234.5]),
        (";", ["1.200", "2.5"], [1.2, 2.5]),
        (";", ["1 200,5", "1\u202f200", "1'200.5", "1,5e3"], [1200.5, 1200, 1200.5, 1500]),
    ],
)
def test_evident_numbers(tmp_path, separator, cells, values):
    assert load_case(demand(tmp_path, separator, *cells)).power_demand["A"].tolist() == values


@pytest.mark.parametrize(
    ("separator", "cells"),
    [
        (",", ["1,200", "7"]),
        (",", ["1,200", "2.5"]),
        (";", ["1,200", "7"]),
        (";", ["1.200", "7"]),
        (";", ["1.200", "2,5"]),
        (";", ["1,200", "2,5", "2.5"]),
        ("\t", ["1.200", "7"]),
    ],
)
def test_ambiguous_number_names_its_cell(tmp_path, faults_of, separator, cells):
    (fault,) = faults_of(demand(tmp_path, separator, *cells))
    assert fault.startswith(
        f"power_demand.csv, row 2 (period 1), column A: '{cells[0]}' is ambiguous: it may be 1200 or 1.2."
    )


@pytest.mark.parametrize(("mark", "values"), [("point", [1200, 1.2]), ("comma", [1.2, 1200])])
def test_declared_mark_settles_it(tmp_path, mark, values):
    path = demand(tmp_path, ";", "1,200", "1.200", settings=f"decimal: {mark}")
    assert load_case(path).power_demand["A"].tolist() == values


def test_other_tables_with_the_same_separator_settle_it(tmp_path):
    demand(tmp_path, ";", "1,200")
    write_case(tmp_path, heat_demand="period;town|1;2,5")
    assert load_case(tmp_path).power_demand.loc[1, "A"] == 1.2


@pytest.mark.parametrize(
    "cell", ["1_000", "0x10", "10²", "1,2,3", "12 34", "1e", "--1", "5 MW", "5%", "1\n2"]
)
def test_not_a_number(tmp_path, faults_of, cell):
    (fault,) = faults_of(demand(tmp_path, ";", cell))
    assert "column A" in fault and "is not a number" in fault
