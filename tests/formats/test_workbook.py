"""A case as one .xlsx workbook."""

import zipfile
from datetime import datetime, time, timedelta

import pytest

from interlink import load_case
from interlink.case.schema import ALL_SERIES, TABLES


@pytest.fixture
def book(six):
    return six.workbook()


@pytest.fixture
def saved(book, tmp_path):
    def save(old=b"", new=b""):
        """Save the workbook, with one piece of its XML replaced."""
        book.save(tmp_path / "plain.xlsx")
        with zipfile.ZipFile(tmp_path / "plain.xlsx") as plain:
            parts = {name: plain.read(name) for name in plain.namelist()}
        assert any(old in data for data in parts.values())
        with zipfile.ZipFile(tmp_path / "study.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
            for name, data in parts.items():
                archive.writestr(name, data.replace(old, new))
        return tmp_path / "study.xlsx"

    return save


def test_same_case_as_the_folder(book, saved, clean, caplog):
    book["units"].insert_rows(1, 2)
    book["units"].insert_cols(1)
    book["units"]["A1"] = "Thermal units"
    book["case"].insert_rows(1)
    book["case"]["A1"] = "Settings"
    book["power_demand"].title = "Power Demand"
    book["wells"]["E2"] = "1,2"
    book.create_sheet("README")["A1"] = "=1/0"
    assert load_case(saved()).fingerprint() == clean
    assert not caplog.records


def test_stored_numbers_ignore_the_decimal_setting(book, saved, clean):
    book["case"].append(["decimal", "comma"])
    book["wells"]["C2"] = "1.500"
    assert load_case(saved()).fingerprint() == clean


@pytest.mark.parametrize(
    "stamp",
    [lambda hour: datetime(2024, 1, 31) + timedelta(hours=hour, milliseconds=-hour), lambda hour: time(hour)],
    ids=["drifting dates", "times"],
)
def test_date_cells(book, saved, clean, stamp):
    for hour in range(24):
        book["power_demand"].cell(hour + 2, 1, stamp(hour))
    assert load_case(saved()).fingerprint() == clean


def test_numeric_identifier_matches_its_text(book, saved):
    book["wind_farms"]["A2"] = 7.0
    book["wind_forecast"]["B1"] = "7"
    assert list(load_case(saved()).wind_forecast) == ["7"]


@pytest.mark.parametrize(
    "row", [("shed_cost.power", 900), ("Shed cost power", 900), ("shed_cost", "{power: 900}")]
)
def test_shedding_cost(book, saved, row):
    book["case"].append(row)
    assert load_case(saved()).shed_cost == {"power": 900}


def test_settings_across_two_rows(book, saved):
    book["case"].delete_rows(1, 20)
    for column, pair in enumerate([("name", "wide"), ("step_hours", 2)], 1):
        for row, value in enumerate(pair, 1):
            book["case"].cell(row, column, value)
    case = load_case(saved())
    assert (case.name, case.step_hours) == ("wide", 2)


def test_settings_with_the_value_first(book, saved, clean):
    for key, value in book["case"].iter_rows():
        key.value, value.value = value.value, key.value
    assert load_case(saved()).fingerprint() == clean


def test_emptied_settings_are_a_fault(book, saved, faults_of):
    book["case"].delete_rows(2, 20)
    assert faults_of(saved())[0].startswith("sheet case: holds no settings")


def test_times_up_to_midnight(book, saved, clean):
    for hour in range(1, 25):
        book["power_demand"].cell(hour + 1, 1, hour / 24).number_format = "h:mm"
    assert load_case(saved()).fingerprint() == clean


def test_without_settings(book, saved, caplog):
    del book["case"]
    assert load_case(saved()).name == "study"
    assert "has no sheet `case`" in caplog.text


@pytest.mark.parametrize(
    ("value", "expected"),
    [
        ("#DIV/0!", "sheet lines, row 2 (L1), column limit_mw: '#DIV/0!' is a spreadsheet error"),
        ("=100*2", "sheet lines: cell E2 has a formula but no stored value"),
        (datetime(2024, 5, 1), "'2024-05-01 00:00:00' is not a number"),
        ("1,200", "is ambiguous"),
    ],
)
def test_doubtful_cell_does_not_take_the_default(book, saved, faults_of, value, expected):
    book["lines"]["E2"] = value
    (fault,) = faults_of(saved())
    assert expected in fault


def test_formula_gives_its_stored_value(book, saved, clean):
    book["lines"]["E2"] = "=100*2"
    book.save(path := saved())
    with zipfile.ZipFile(path) as archive:
        sheet = next(data for name in archive.namelist() if b"100*2" in (data := archive.read(name)))
    empty = sheet[sheet.index(b"100*2") :].partition(b"</c>")[0]
    assert load_case(saved(empty, b"100*2</f><v>200</v>")).fingerprint() == clean


def test_wrong_stated_size_loses_no_rows(saved, clean):
    assert load_case(saved(b'ref="A1:E8"', b'ref="A1:B2"')).fingerprint() == clean


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("pipes", "pipe", "is not a table of a case. Did you mean 'pipes'?"),
        ("case", "General", "holds settings that would be lost. Rename it to 'case'."),
    ],
)
def test_misnamed_sheet(book, saved, faults_of, old, new, expected):
    book[old].title = new
    (fault,) = faults_of(saved())
    assert fault.startswith(f"sheet {new}: {expected}")


def test_sheet_named_settings(book, saved, clean):
    book["case"].title = "Settings"
    assert load_case(saved()).fingerprint() == clean


def test_far_cell_is_reported_without_filling_the_sheet(book, saved, faults_of):
    book["lines"]["XFD1048576"] = "x"
    assert faults_of(saved())[0].startswith("sheet lines, row 1048576: 'x' is in a column without a name")


@pytest.mark.parametrize(
    ("old", "piece", "count", "expected"),
    [
        (b"</sheetData>", b" ", 9_000_000, "unpacks to more than the limit"),
        (b"</sheetData>", b"<c/>", 200_000, "more than the limit of 2,000,000 cells"),
        (b"</sheetData>", b'<row r="2000000000"><c><v>1</v></c></row>', 1, "spans more than the limit"),
        (b"<worksheet ", b'<!DOCTYPE a [<!ENTITY b "c">]>', 1, "declares XML entities"),
        (b"</sheetData>", b"<row", 1, "cannot be read as a workbook"),
    ],
)
def test_oversized_or_damaged(book, saved, faults_of, old, piece, count, expected):
    for name in book.sheetnames[1:] if count == 1 else ():
        del book[name]
    assert expected in faults_of(saved(old, piece * count + old))[0]


def test_files_that_are_not_what_their_names_say(six, saved, faults_of):
    saved().rename(six.path / "lines.csv")
    assert "may be a renamed workbook" in faults_of(six.path)[0]
    assert (
        "cannot be read as a workbook" in faults_of((six.path / "units.csv").rename(six.path / "a.xlsx"))[0]
    )


@pytest.mark.parametrize("spelling", ["h:mm", "[h]:mm"])
def test_times_that_run_on_for_days(book, saved, spelling):
    book["case"].delete_rows(3, 20)
    for name in book.sheetnames[1:]:
        if name != "buses":
            del book[name]
    sheet = book.create_sheet("power_demand")
    sheet.append(["time", "B1"])
    for period in range(9):
        sheet.append([period / 3, period])
        sheet.cell(period + 2, 1).number_format = spelling
    case = load_case(saved())
    assert (case.step_hours, case.power_demand["B1"].tolist()) == (8, list(range(9)))


def test_a_merged_cell_counts_for_all_that_it_covers(book, saved):
    lines, units = book["lines"], book["units"]
    lines.insert_rows(1)
    lines["A1"], lines["E3"] = 2024, 77
    lines.merge_cells("A1:E1")
    lines.merge_cells("E3:E5")
    up = [cell.value for cell in units[1]].index("ramp_up_mw_h") + 1
    units.cell(2, up, 66)
    units.merge_cells(start_row=2, end_row=3, start_column=up, end_column=up + 1)
    case = load_case(saved())
    assert (case.lines["limit_mw"] == 77).tolist() == [True] * 3 + [False] * 4
    assert (case.units[["ramp_up_mw_h", "ramp_down_mw_h"]] == 66).sum(axis=1).tolist() == [2, 2, 0]


def test_every_table_has_a_name_that_a_sheet_can_hold():
    assert max(map(len, [*TABLES, *ALL_SERIES])) <= 31


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("wells-cots", "Did you mean 'wells-cost'?"),
        ("hydrogen_stores-discharge_effic", "discharge_efficiency of hydrogen_stores cannot change"),
    ],
)
def test_misnamed_values_by_period(book, saved, faults_of, name, expected):
    book.create_sheet(name).append(["period", "S1"])
    (fault,) = faults_of(saved())
    assert fault.startswith(f"sheet {name}: ") and expected in fault


def test_a_sheet_of_references_is_no_table(book, saved, clean):
    book.create_sheet("Sources").append(["Source", "Year"])
    assert load_case(saved()).fingerprint() == clean


def test_escapes_in_shared_strings_are_read(book, tmp_path):
    """A spreadsheet program keeps its text in a table of shared strings, which openpyxl does not write."""
    book["buses"].append(["HERE"])
    book.save(tmp_path / "plain.xlsx")
    main = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
    kind = "application/vnd.openxmlformats-officedocument.spreadsheetml.sharedStrings+xml"
    changes = {
        't="inlineStr"><is><t>HERE</t></is>': 't="s"><v>0</v>',
        "</Types>": f'<Override PartName="/xl/strings.xml" ContentType="{kind}"/></Types>',
        kind + '" />': 'text/xml" />',
    }
    with zipfile.ZipFile(tmp_path / "plain.xlsx") as plain, zipfile.ZipFile(tmp_path / "b.xlsx", "w") as out:
        for name in plain.namelist():
            text = plain.read(name).decode()
            for old, new in changes.items():
                text = text.replace(old, new)
            out.writestr(name, text)
        out.writestr("xl/strings.xml", f'<sst xmlns="{main}"><si><t>a_x0020_b_x005F_x0020_c</t></si></sst>')
    assert "a b_x0020_c" in load_case(tmp_path / "b.xlsx").buses.index
