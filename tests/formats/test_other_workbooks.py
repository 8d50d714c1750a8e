"""A case as an .ods or .xls workbook. The files are written here, byte by byte."""

import zipfile
from functools import partial
from struct import pack

import pytest
from support import reference_file

from interlink import load_case

ERROR, FAILED_FORMULA, UNCOMPUTED, EMPTY_TEXT, MERGED, COVERED = (object() for _ in range(6))


def sheets(first=20, second=30):
    header = ["unit", "bus", "p_max_mw", "initial_status_h", "cost_linear"]
    return {
        "case": [["step_hours", "20 min"]],
        "buses": [["bus"], [3]],
        "units": [header, ["G", 3, 9, 1, first], ["H", 3, 9, 1, second]],
        "power_demand": [["period", 3], [1, 1.234]],
    }


def ods_cell(value):
    if isinstance(value, str) and value.startswith("PT"):
        return f'<table:table-cell office:value-type="time" office:time-value="{value}"/>'
    if isinstance(value, str):
        return f'<table:table-cell office:value-type="string"><text:p>{value}</text:p></table:table-cell>'
    number = '<table:table-cell office:value-type="float" office:value="{}" {}>{}</table:table-cell>'.format
    formula = '<table:table-cell table:formula="of:=1" {}>{}</table:table-cell>'.format
    return {
        ERROR: formula('office:value-type="string" office:string-value=""', "<text:p>#N/A</text:p>"),
        FAILED_FORMULA: number(0, 'table:formula="of:=1/0"', "<text:p>#DIV/0!</text:p>"),
        UNCOMPUTED: formula("", ""),
        EMPTY_TEXT: formula("", "<text:p/>"),
        MERGED: number(50, 'table:number-rows-spanned="2"', ""),
        COVERED: "<table:covered-table-cell/>",
    }.get(value) or number(value, "", "")


def write_ods(path, book, row_attributes=""):
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    body = ""
    for name, rows in book.items():
        body += f'<table:table table:name="{name}">'
        for row in rows:
            body += f"<table:table-row {row_attributes}>{''.join(map(ods_cell, row))}</table:table-row>"
        body += "</table:table>"
    body = f"<office:body><office:spreadsheet>{body}</office:spreadsheet></office:body>"
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr("content.xml", f"<office:document-content {spaces}>{body}</office:document-content>")


def record(kind, body=b""):
    return pack("<HH", kind, len(body)) + body


def xls_cell(row, column, value):
    place = pack("<3H", row, column, 0)

    def formula(result, code, tokens):
        cached = pack("<BxBxxxH", result, code, 0xFFFF)
        return record(0x0006, place + cached + bytes(6) + pack("<H", len(tokens)) + tokens)

    if isinstance(value, str):
        return record(0x0204, place + pack("<HB", len(value), 0) + value.encode())
    return {
        ERROR: record(0x0205, place + bytes([42, 1])),
        FAILED_FORMULA: formula(2, 7, b"\x1e\x01\x00"),
        UNCOMPUTED: formula(3, 0, b"\x1e\x01\x00"),
        EMPTY_TEXT: formula(3, 0, b"\x17\x00\x00"),
        MERGED: record(0x0203, place + pack("<d", 50)),
        COVERED: record(0x00E5, pack("<5H", 1, max(row - 1, 0), row, column, column)),
    }.get(value) or record(0x0203, place + pack("<d", value))


def write_xls(path, book, short=False):
    """A `short` stream lies in sectors of 64 bytes, within the root's stream."""

    def part(kind, records):
        return record(0x0809, pack("<HH12x", 0x0600, kind)) + b"".join(records) + record(0x000A)

    def head(starts):
        names = (pack("<I2xBx", at, len(name)) + name.encode() for at, name in zip(starts, book, strict=True))
        return part(5, (record(0x0085, name) for name in names))

    def entry(name, kind, child, first, length):
        links = pack("<HBB3i", 2 * len(name) + 2, kind, 1, -1, -1, child)
        return name.encode("utf-16-le").ljust(64, b"\0") + links + bytes(36) + pack("<iQ", first, length)

    parts = [
        part(0x10, (xls_cell(r, c, value) for r, row in enumerate(rows) for c, value in enumerate(row)))
        for rows in book.values()
    ]
    starts = [len(head([0] * len(book))) + sum(map(len, parts[:i])) for i in range(len(parts))]
    stream = (head(starts) + b"".join(parts)).ljust(4096, b"\0")
    sizes = pack("<16x5H10x8i", 62, 3, 0xFFFE, 9, 6, 1, 1, 0, 4096, 10 if short else -2, short, -2, 0)
    header = (bytes.fromhex("d0cf11e0a1b11ae1") + sizes + bytes(4)).ljust(512, b"\xff")
    table = pack("<11i", -3, -2, *range(3, 10), -2, -2).ljust(512, b"\xff")
    small_table = pack("<63i", *range(1, 63), -2).ljust(512, b"\xff")
    root, own = ((2, 4096), (0, 4032)) if short else ((-2, 0), (2, 4096))
    directory = entry("Root Entry", 5, 1, *root) + entry("Workbook", 2, -1, *own) + bytes(256)
    path.write_bytes(header + table + directory + stream + small_table)


@pytest.fixture(params=[("ods", write_ods), ("xls", write_xls), ("xls", partial(write_xls, short=True))])
def saved(request, tmp_path):
    def save(*costs):
        suffix, write = request.param
        write(path := tmp_path / f"case.{suffix}", sheets(*costs))
        return path

    return save


@pytest.mark.parametrize(
    ("cells", "costs"), [((20, 30), [20, 30]), ((MERGED, COVERED), [50, 50]), ((20, EMPTY_TEXT), [20, 0])]
)
def test_values(saved, cells, costs):
    case = load_case(saved(*cells))
    assert case.units["cost_linear"].tolist() == costs
    assert (case.step_hours, case.power_demand.loc[1, "3"]) == (1 / 3, 1.234)


@pytest.mark.parametrize(
    ("cell", "expected"),
    [
        (ERROR, "sheet units, row 3 (H), column cost_linear: '#N/A' is a spreadsheet error"),
        (FAILED_FORMULA, "sheet units, row 3 (H), column cost_linear: '#DIV/0!' is a spreadsheet error"),
        (UNCOMPUTED, "sheet units: cell E3 has a formula but no stored value"),
    ],
)
def test_doubtful_cell_does_not_take_the_default(saved, faults_of, cell, expected):
    (fault,) = faults_of(saved(20, cell))
    assert fault.startswith(expected)


def test_cut_short(saved, faults_of):
    path = saved()
    path.write_bytes(path.read_bytes()[:1600])
    assert "cannot be read as a workbook" in faults_of(path)[0]


def test_times_past_midnight(tmp_path):
    rows = [[f"PT{hour:02}H00M00S", hour] for hour in range(0, 72, 8)]
    write_ods(
        tmp_path / "case.ods", sheets() | {"case": [["name", "x"]], "power_demand": [["time", 3], *rows]}
    )
    case = load_case(tmp_path / "case.ods")
    assert (case.step_hours, case.power_demand["3"].tolist()) == (8, list(range(0, 72, 8)))


def test_repeated_rows_beyond_the_limit(tmp_path, faults_of):
    write_ods(tmp_path / "case.ods", sheets(), 'table:number-rows-repeated="900000000"')
    assert "spans more than the limit" in faults_of(tmp_path / "case.ods")[0]


@pytest.mark.external
@pytest.mark.parametrize(
    ("name", "periods", "costs"),
    [
        ("island.ods", 4, [200, 0]),
        ("island.xls", 4, [200, 0]),
        ("merged_cost.xlsx", 4, [200, 200]),
        ("times_past_midnight.xlsx", 72, [200, 0]),
    ],
)
def test_as_a_spreadsheet_program_saves_them(name, periods, costs):
    case = load_case(reference_file(f"faults/{name}"))
    assert (len(case.periods), case.units["cost_linear"].tolist()) == (periods, costs)
