"""Inputs from public bug reports, each with the result that was worked out for it elsewhere."""

from dataclasses import replace

import pytest
from support import reference_file

from interlink import InfeasibleError, audit_result, load_case, solve_case
from interlink.formats.importers import import_case

pytestmark = pytest.mark.external


@pytest.fixture
def read(tmp_path):
    """The case of an input. The warnings of the last import are in `read.warnings`."""

    def run(name):
        path = reference_file(f"faults/{name}")
        if path.suffix == ".m":
            kind = "matgas" if "mgc" in path.read_text(encoding="utf-8") else "matpower"
            run.warnings = import_case(kind, path, path := tmp_path / "case")
        return load_case(path)

    return run


def solved(case, **settings):
    result = solve_case(case, solver="highs", **settings)
    report = audit_result(case, result)
    assert report.passed, report.describe()
    return result


def costs(value):
    return pytest.approx({"forecast": value}, abs=0.006)


@pytest.mark.parametrize(
    ("name", "cost"),
    [
        ("five_minute_run", 514.17),
        ("five_minute_start", 983.33),
        ("chp_never_starts", 370),
        ("one_sided_angle.m", 3603.74),
        ("ramp_dodged", 1000),
        ("hour_ending", 2000),
        ("island.ods", 14_400),
        ("island.xls", 14_400),
        ("zero_reactance.m", 1000),
        ("bus_type_zero.m", 1000),
        ("matpower_version_1.m", 1000),
        ("huge_flow_max.m", 10),
        ("dc_line.m", 1800),
        ("bypass_valve.m", 10),
        ("compressor_reverse.m", 10),
    ],
)
def test_cost(read, name, cost):
    assert solved(read(name)).cost == costs(cost)


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("infeasible_grid", "infeasible"),
        ("reverse_regulator.m", "infeasible"),
        ("no_flow.m", "infeasible"),
        ("default_start_limit", "start-up limit|shut-down limit"),
    ],
)
def test_infeasible(read, name, message):
    with pytest.raises(InfeasibleError, match=message):
        solved(read(name))


@pytest.mark.parametrize(
    ("name", "table", "rows", "column", "change", "cost"),
    [
        ("edit_diameter", "pipes", slice(None), "diameter_m", lambda old: old / 2, 105_094.57),
        ("edit_p_max", "units", "turbine", "p_max_mw", lambda old: 100, 198_000),
        ("ramp_dodged", "units", "G", "startup_limit_mw", lambda old: 5, 9550),
    ],
)
def test_edit(read, name, table, rows, column, change, cost):
    case = read(name)
    frame = getattr(case, table).copy()
    frame.loc[rows, column] = change(frame.loc[rows, column])
    assert solved(replace(case, **{table: frame})).cost["forecast"] == pytest.approx(cost, rel=1e-6)


def test_prices(read):
    assert solved(read("peak_price")).table("bus", "price").to_numpy() == pytest.approx(10)


def test_shedding(read):
    result = solved(replace(read("infeasible_grid"), shed_cost={"power": 1e5}))
    assert result.table("bus", "shed").to_numpy().sum() == pytest.approx(77.02, abs=0.006)


def test_a_unit_that_needs_its_heat_is_left_out(read):
    assert solved(read("back_pressure"), without="chp").cost == costs(5072)


@pytest.mark.parametrize("name", ["float_ids", "non_convex_chp"])
def test_solves(read, name):
    assert solved(read(name)).summary["status"] == "optimal"


def test_what_is_read(read):
    assert list(read("merged_cost.xlsx").units["cost_linear"]) == [200, 200]
    assert len(read("times_past_midnight.xlsx").periods) == 72


def test_warnings(read, caplog):
    read("chp_never_starts")
    assert not caplog.text
    read("ramp_dodged")
    assert "voids the ramp" in caplog.text
    read("bus_type_zero.m")
    assert any("type" in warning.lower() for warning in read.warnings)


def test_commas_between_column_names(read):
    """`flow_direction` is −1, so gas may pass from 2 to 1 only."""
    compressors = read("column_names_comma.m").compressors
    assert compressors[["from_node", "to_node"]].to_numpy().tolist() == [["2", "1"]]
