"""Costs that other tools found for published files. docs/validation.md gives their sources."""

import pandas as pd
import pytest
from importers.samples import solve_and_audit
from support import reference_file

from interlink.formats import load_case
from interlink.formats.importers import import_case

pytestmark = pytest.mark.external


def solve_file(format, relative, folder, **settings):
    import_case(format, reference_file(f"data/{relative}"), folder)
    return solve_and_audit(load_case(folder), **settings)


@pytest.mark.parametrize(
    ("name", "cost"),
    [
        ("case5_pjm", 17_480),
        ("case14_ieee", 2_051.5),
        ("case24_ieee_rts", 61_001),
        ("case30_ieee", 7_504.44),
        ("case118_ieee", 93_132.68),
    ],
)
def test_dc_optimal_power_flow(tmp_path, name, cost):
    result = solve_file("matpower", f"pglib_opf/pglib_opf_{name}.m", tmp_path)
    assert result.cost["forecast"] == pytest.approx(cost, rel=5e-4)


def test_pandapower_case_30(tmp_path):
    result = solve_file("matpower", "pandapower/case30.mat", tmp_path)
    assert result.cost["forecast"] == pytest.approx(565.206, rel=5e-5)


def test_unit_commitment_day(tmp_path):
    low, high = 3_721_439, 3_723_162
    result = solve_file("pglib-uc", "pglib_uc/2020-06-09.json", tmp_path, gap=0.001)
    assert low <= result.cost["forecast"] <= high * 1.001
    assert result.summary["lower_bound"] <= high


def test_gasmodels_case_6(tmp_path):
    result = solve_file("matgas", "matgas/case-6-no-power-limits.m", tmp_path)
    assert result.cost["forecast"] == pytest.approx(-253.68, abs=0.01)
    assert result.table("well", "supply").loc[1, "receipt_1"] / 3600 == pytest.approx(123.682, abs=0.01)


@pytest.mark.parametrize(
    ("name", "shortfall"), [("gaslib-40-E", 201.3886), ("gaslib-135-F", 183.3332), ("gaslib-582-G", 131.2881)]
)
def test_gaslib(tmp_path, name, shortfall):
    """The one priced receipt, at 1 per kg/s, supplies the deliveries less the fixed receipts."""
    result = solve_file("matgas", f"matgas/{name}.m", tmp_path)
    assert result.cost["forecast"] == pytest.approx(shortfall, abs=1e-3)
    assert result.summary["weymouth_residual"] <= 1e-6


def test_gaslib_40_in_xml_is_the_network_in_matgas(tmp_path):
    net, scn = (reference_file(f"data/gaslib/GasLib-40.{ending}") for ending in ("net", "scn"))
    import_case("gaslib", net, tmp_path / "xml", nomination=scn)
    import_case("matgas", reference_file("data/matgas/gaslib-40-E.m"), tmp_path / "m")
    case, other = load_case(tmp_path / "xml"), load_case(tmp_path / "m")
    for table, column in (
        ("pipes", "length_m"),
        ("pipes", "diameter_m"),
        ("gas_nodes", "pressure_min"),
        ("gas_nodes", "pressure_max"),
    ):
        assert sorted(getattr(case, table)[column]) == pytest.approx(sorted(getattr(other, table)[column]))
    assert solve_and_audit(case).table("well", "supply").loc[1].sum() == pytest.approx(3 * 725_000 * 0.785)


def test_schutterwald_has_the_pressures_of_pandapipes(tmp_path):
    result = solve_file("pandapipes", "pandapipes/schutterwald.json", tmp_path)
    expected = pd.read_csv(reference_file("data/pandapipes/schutterwald_bar_absolute.csv"), index_col=0)
    pressures = result.table("gas_node", "pressure").loc[1]
    assert pressures.to_dict() == pytest.approx(expected["p_bar"].rename(str).to_dict(), abs=1e-4)
