"""Files as people save them give the same case as clean ones."""

import random
import re
import unicodedata

import pytest
from support import write_case

from interlink import load_case


def decimal_commas(rows):
    return [[cell.replace(".", ",") for cell in row] for row in rows]


def shuffled(rows):
    generator = random.Random(1)
    order = generator.sample(range(len(rows[0])), len(rows[0]))
    return [[row[i] for i in order] for row in [rows[0], *generator.sample(rows[1:], len(rows) - 1)]]


def padded(rows):
    return [
        [],
        *([*row, "", ""] for row in rows[:2]),
        ["  "],
        *([*row, "", ""] for row in rows[2:]),
        [""] * 3,
    ]


FORMS = {
    "byte-order mark": {"encoding": "utf-8-sig"},
    "UTF-16": {"encoding": "utf-16", "delimiter": "\t"},
    "UTF-16 without a mark": {"encoding": "utf-16-be"},
    "semicolons": {"delimiter": ";"},
    "semicolons and decimal commas": {"delimiter": ";", "change": decimal_commas},
    "tabs and decimal commas": {"delimiter": "\t", "change": decimal_commas},
    "quoted decimal commas": {"change": decimal_commas},
    "old Mac line ends": {"lineterminator": "\r"},
    "all quoted": {"quoting": 1},
    "capitals": {"change": lambda rows: [[name.upper() for name in rows[0]], *rows[1:]]},
    "lower case": {"change": lambda rows: [[name.lower() for name in rows[0]], *rows[1:]]},
    "words": {"change": lambda rows: [[name.replace("_", " ").title() for name in rows[0]], *rows[1:]]},
    "spaces": {"change": lambda rows: [[f" {cell}\xa0" for cell in row] for row in rows]},
    "any order": {"change": shuffled},
    "empty rows and columns": {"change": padded},
    "empty first column": {"change": lambda rows: [["", *row] for row in rows]},
    "title": {"change": lambda rows: [["Study of 2024; draft, second"], [], *rows], "delimiter": ";"},
    "title with a year": {"change": lambda rows: [["Winter study", " 2024"], *rows]},
    "title like the header": {"change": lambda rows: [[rows[0][0].title()], [], *rows]},
    "export details": {"change": lambda rows: [["Date", "2024-01-31"], ["Source", "planning"], *rows]},
    "separator line": {"change": lambda rows: [["sep=", ""], *rows], "delimiter": ";"},
    "notes": {"change": lambda rows: [[*rows[0], "Notes"], *([*row, 'a "b",\n1,5'] for row in rows[1:])]},
}


@pytest.mark.parametrize("form", FORMS)
def test_same_case(six, clean, form, caplog):
    six.resave(**FORMS[form])
    assert load_case(six.path).fingerprint() == clean
    assert not caplog.records


@pytest.mark.parametrize(
    ("rows", "name"),
    [("Köln, Süd", "Köln, Süd"), ('"a"" ,b"', 'a" ,b'), ('"a" ,', "a"), ("bus", "bus")],
)
def test_names_in_a_single_column(tmp_path, rows, name):
    case = load_case(write_case(tmp_path, buses=f"bus|{rows}", power_demand="period|1"))
    assert list(case.buses.index) == [name]


def test_file_names_in_any_case_and_an_odd_path(six, clean):
    (six.path / "power_demand.csv").rename(six.path / "Power Demand.CSV")
    (six.path / "units.csv").rename(six.path / "units.txt")
    (six.path / "case.yaml").rename(six.path / "Case.yml")
    assert load_case(six.path.rename(six.path.with_name("Études [1] 電力"))).fingerprint() == clean


def test_unrelated_files_are_left_alone(six, clean, caplog):
    for name in ("LICENSE", "README.md", "notes.csv", "units.xlsx", "units.txt", "._units.csv", "lines.png"):
        (six.path / name).write_bytes(b"\xff\x00")
    (six.path / "results").mkdir()
    (six.path / "units_old.csv").write_text("x")
    assert load_case(six.path).fingerprint() == clean
    assert caplog.messages == ["Warning: units_old.csv is not a table of a case, and was not read."]


@pytest.mark.parametrize("name", ["pipe.csv", "pipse.csv", "pipes (1).csv", "pipes.csv.txt", "pipes.xlsx"])
def test_near_miss_of_a_table_is_a_fault(six, faults_of, name):
    (six.path / "pipes.csv").rename(six.path / name)
    (fault,) = faults_of(six.path)
    assert fault.startswith(f"{name}: is not a table of a case. Did you mean pipes.csv?")


def rename_area(six, name, encoding):
    six.resave(
        lambda rows: [[re.sub("^town$", name, cell) for cell in row] for row in rows], encoding=encoding
    )


@pytest.mark.parametrize(
    ("page", "name"),
    [
        ("cp1252", "Köln Süd"),
        ("cp1252", "Besançon été"),
        ("cp1250", "Łódź Północ"),
        ("cp1251", "Северный район"),
        ("cp1253", "Αθήνα κέντρο"),
        ("cp1254", "Iğdır Şişli"),
        ("gbk", "中央热力站"),
        ("gbk", "北京"),
        ("gbk", "东城 风电场"),
        ("gbk", "广东"),
        ("cp1252", "São Paulo"),
        ("cp1250", "Plzeň Třebíč"),
        ("cp1256", "القاهرة"),
        ("cp950", "高雄電廠"),
        ("cp949", "부산"),
        ("cp932", "大阪"),
        ("cp932", "東京エリア"),
        ("cp949", "서울지역"),
    ],
)
def test_code_page_is_found_and_stated(six, caplog, page, name):
    rename_area(six, name, page)
    assert list(load_case(six.path).heat_demand) == [name]
    assert f"read as {page}" in caplog.text


def test_declared_code_page_wins(six, caplog):
    rename_area(six, "Ryga ë", "cp850")
    (six.path / "case.yaml").write_bytes("name: é\nencoding: cp850\n".encode("cp850"))
    case = load_case(six.path)
    assert (case.name, list(case.heat_demand), caplog.text) == ("é", ["Ryga ë"], "")


def test_accents_match_however_they_are_composed(six):
    rename_area(six, "Köln", "utf-8")
    six.set("boilers", 2, heat_area=unicodedata.normalize("NFD", "Köln"))
    assert load_case(six.path).boilers.loc["K1", "heat_area"] == "Köln"


def test_stray_byte_in_utf8_is_located(six, faults_of):
    (six.path / "wind_farms.csv").write_bytes(
        "farm,bus,capacity_mw,notes\nW1,B5,120,Überlandwerk Süd-Köln".encode() + b"\xe9"
    )
    assert faults_of(six.path)[0].startswith("wind_farms.csv: line 2 has a byte that is not utf-8")


@pytest.mark.parametrize(("heading", "first"), [("", 0), ("", 1), ("Unnamed: 0", 0)])
def test_row_index_of_pandas_or_r(six, clean, heading, first):
    six.resave(lambda rows: [[heading, *rows[0]], *([i, *row] for i, row in enumerate(rows[1:], first))])
    assert load_case(six.path).fingerprint() == clean


def test_total_among_the_heat_areas_gets_a_warning(six, caplog):
    six.save(
        "heat_demand", [[*row, row[1] if i else "Total"] for i, row in enumerate(six.rows("heat_demand"))]
    )
    load_case(six.path)
    assert "heat_demand.csv: no unit or boiler serves Total, so" in caplog.text


def test_whole_numbers_in_a_header_match_as_pandas_wrote_them(tmp_path):
    path = write_case(tmp_path, buses="bus|3|4.0|5|5.0", power_demand="period,3.0,4,5.0|1,30,40,50")
    assert load_case(path).power_demand.loc[1].to_dict() == {"3": 30, "4.0": 40, "5": 0, "5.0": 50}


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("wells-cots.csv", "Did you mean wells-cost.csv?"),
        ("well-cost.csv", "Did you mean wells-cost.csv?"),
        ("unit_availability.csv", "Did you mean units-availability.csv?"),
        ("wells-cost (1).csv", "Did you mean wells-cost.csv?"),
        ("wells-cost.xlsx", "Did you mean wells-cost.csv?"),
        ("units-p_max_mw.csv", "p_max_mw of units cannot change with time. Those that can are cost_"),
        ("units_p_max_mw.csv", "p_max_mw of units cannot change with time."),
        ("gas_nodes-pressure_min.csv", "No column of that table can."),
        ("wells-price.csv", "wells has no column price that can change with time."),
    ],
)
def test_misnamed_values_by_period(six, faults_of, name, expected):
    (six.path / name).write_text("period,S1\n1,2\n")
    (fault,) = faults_of(six.path)
    assert fault.startswith(name) and expected in fault


def test_a_list_of_references_is_no_table(six, clean, caplog, faults_of):
    six.write("sources", "source,url|Grid operator,example.org")
    six.write("scores", "a,b|1,2")
    assert load_case(six.path).fingerprint() == clean
    assert "sources.csv is not a table of a case, and was not read" in caplog.text
    six.write("sources", "source,bus|PV,B1")
    assert "sources.csv: 'bus' is not a column of this table" in faults_of(six.path)[0]
    six.write("sources", "")
    assert "sources.csv: is empty" in faults_of(six.path)[0]
