"""The layouts of a workbook's settings. `|` ends a row."""

import pytest

from interlink.case.faults import Faults, UnreadableError
from interlink.errors import InputError
from interlink.formats.options import KEYS, read_options
from interlink.formats.reading.pairs import sheet_pairs


def read(text):
    faults = Faults()
    rows = list(enumerate((row.split(",") for row in text.split("|")), 1))
    options = read_options("sheet case", sheet_pairs(rows, KEYS), faults)
    faults.raise_any()
    return options.values


@pytest.mark.parametrize(
    "text",
    [
        "My case of 2024|Parameter,Wert|step_hours,2|shed_cost.power,900",
        "key,description,value|step_hours,length,2|shed_cost.power,,900|base_mva,left empty,",
        ",0|step_hours,2|shed_cost.power,900",
        ",key,value|0,step_hours,2|1,shed_cost.power,900",
        "My case|,step_hours,shed_cost.power|0,2,900",
        "step_hours,2,hours|shed_cost|power,900",
        "step_hours,2|shed_cost|,power,900",
        "step_hours,2|shed_cost,power,900",
        "key,value|step_hours,2|shed_cost,power,900",
        "key,carrier,value|step_hours,,2|shed_cost,power,900",
    ],
)
def test_layouts(text):
    assert read(text) == {"step_hours": 2, "shed_cost.power": 900}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("step_hours,,2|base_mva,,50", "'2' in row 1 would not be read"),
        ("step_hour,,2|base_mva,50", "'2' in row 1 would not be read"),
        ("step_hours,2,,base_mva,50|currency,EUR", "'base_mva' in row 1 would not be read"),
        ("step_hours: 2|base_mva,50", "row 1: 'step_hours: 2' is not a setting"),
        ("resolution,2|base_mva,50", "row 1: 'resolution' is not a setting"),
    ],
)
def test_no_setting_is_passed_over(text, expected):
    with pytest.raises((InputError, UnreadableError), match=expected):
        read(text)
