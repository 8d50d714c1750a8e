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


def units(tmp_path, header, *rows, settings="", **tables):
    text = "|".join(
        [f"unit,bus,initial_status_h,{header}", *(f"G{i},A,1,{row}" for i, row in enumerate(rows))]
    )
    return write_case(tmp_path, settings, buses="bus|A", units=text, power_demand="period,A|1,5", **tables)


@pytest.mark.parametrize(
    ("cells", "values"),
    [
        (["$30", "$ 1,234.50", "$1,200", "USD 4", "4usd"], [30, 1234.5, 1200, 4, 4]),
        (["-$5", "$-5", "($5.00)", "$ (5.00)", "(5)", "$ -"], [-5, -5, -5, -5, -5, 0]),
        (["30 €", "€1.234,50", "1,200\xa0€", "-2,5 EUR"], [30, 1234.5, 1.2, -2.5]),
    ],
)
def test_amounts_with_a_currency_sign(tmp_path, cells, values):
    path = units(tmp_path, "p_max_mw,cost_linear", *(f'9,"{cell}"' for cell in cells))
    assert load_case(path).units["cost_linear"].tolist() == values


def test_currency_signs_in_settings_and_series(tmp_path):
    settings = "currency: GBP\nco2_price: £80\nshed_cost:\n  power: £6,000"
    path = units(tmp_path, "p_max_mw", "9", settings=settings, **{"units-cost_linear": "period,G0|1,£7.5"})
    case = load_case(path)
    assert (case.co2_price, case.shed_cost, case.values("units", "cost_linear")) == (80, {"power": 6000}, 7.5)


@pytest.mark.parametrize(
    ("rows", "settings", "expected"),
    [
        (["9,$3", "9,€3"], "", "row 3, column cost_linear: '€3' is in €, but another amount is '$3'."),
        (["9,$3"], "currency: EUR", "'$3' is in $, but the case's currency is 'EUR'."),
        (["$9,3"], "", "column p_max_mw: '$9' is not a number"),
        (["9,$3k"], "", "'$3k' is not a number"),
    ],
)
def test_currency_signs_that_do_not_fit(tmp_path, faults_of, rows, settings, expected):
    (fault,) = faults_of(units(tmp_path, "p_max_mw,cost_linear", *rows, settings=settings))
    assert expected in fault


@pytest.mark.parametrize(
    ("header", "rows"),
    [
        ("p_max_mw,cost_linear,notes", ["1,000,30"]),
        ("p_max_mw,cost_linear,notes", ["1,500,30", "90,20,old"]),
        ("p_max_mw,cost_linear,notes", ["90,1,500"]),
        ("p_max_mw,cost_linear,notes", ["1,500,", "90,20"]),
        ("p_max_mw,cost_linear,notes", ["90,2,5", "90,20"]),
        ("p_max_mw,cost_linear,notes", ["90,$1,500"]),
        ("p_max_mw,cost_linear,kind,notes", ["1,500,30,coal"]),
        ("p_max_mw,cost_linear,cost_startup", ["1,500,30,"]),
        ("p_max_mw,cost_linear,cost_startup", ["1,050,30", "90,20,7"]),
        ("p_max_mw,cost_linear,cost_startup,,", ["1,500,30,,,", "90,20,7,,"]),
    ],
)
def test_an_unquoted_thousand_never_shifts_a_row(tmp_path, faults_of, header, rows):
    assert faults_of(units(tmp_path, header, *rows))[0].startswith("units.csv, row 2: ")


def test_an_unquoted_thousand_in_a_series(tmp_path, faults_of):
    path = write_case(tmp_path, buses="bus|A", power_demand="period,A,notes|1,900,cold|2,1,200|3,800")
    assert faults_of(path)[0].startswith("power_demand.csv, row 3: '1,200' may be one number")


@pytest.mark.parametrize(
    ("header", "rows"),
    [
        ("p_min_mw,p_max_mw,notes", ["10,100,built in 1990", "10,100"]),
        ("p_min_mw,p_max_mw,notes", ["10,100,", "10,100,new"]),
        ("p_min_mw,p_max_mw,notes", ["10,100,1990", "10,90,2005"]),
        ("p_min_mw,p_max_mw,notes", ["10.0,100,1990"]),
        ("p_min_mw,p_max_mw", ["10,100,", "10,90,"]),
    ],
)
def test_two_numbers_side_by_side_are_sound(tmp_path, header, rows):
    assert load_case(units(tmp_path, header, *rows)).units.loc["G0", "p_max_mw"] == 100
