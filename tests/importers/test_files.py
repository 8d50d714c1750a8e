import pytest
from importers.gas_samples import gaslib, pandapipes
from importers.samples import bus, matgas, matpower, pglib_uc, thermal

from interlink.errors import InputError
from interlink.formats import load_case
from interlink.formats.importers import import_case, source


@pytest.fixture
def grid(tmp_path):
    path = tmp_path / "grid.m"
    path.write_text(matpower())
    return path


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def test_a_case_is_replaced_only_with_force_and_other_files_stay(tmp_path, grid):
    out, gas = tmp_path / "out", tmp_path / "gas.m"
    out.mkdir()
    (out / "thesis.txt").write_text("mine")
    gas.write_text(matgas())
    import_case("matgas", gas, out)
    before = contents(out)
    with pytest.raises(InputError, match=r"already holds a case .*--force"):
        import_case("matpower", grid, out)
    assert contents(out) == before
    (warning,) = import_case("matpower", grid, out, force=True)
    assert "removed gas_nodes.csv, pipes.csv, wells.csv, gas_demand.csv," in warning
    assert set(contents(out)) == {
        "thesis.txt",
        "case.yaml",
        "buses.csv",
        "lines.csv",
        "units.csv",
        "power_demand.csv",
    }
    assert (out / "thesis.txt").read_text() == "mine"


def test_a_lone_table_counts_as_a_case(tmp_path, grid):
    (tmp_path / "Wells.csv").write_text("mine")
    with pytest.raises(InputError, match=r"Wells\.csv"):
        import_case("matpower", grid, tmp_path)


def test_a_file_that_keeps_the_case_from_loading_stays_and_is_named(tmp_path, grid):
    (tmp_path / "wellls.csv").write_text("mine")
    (warning,) = import_case("matpower", grid, tmp_path)
    assert "wellls.csv" in warning
    assert (tmp_path / "wellls.csv").read_text() == "mine"


def test_a_failed_import_leaves_the_old_case(tmp_path, grid):
    import_case("matpower", grid, tmp_path / "out")
    before = contents(tmp_path / "out")
    stuck = tmp_path / "stuck.json"
    stuck.write_text(pglib_uc([1] * 200_000, A=thermal(1)))
    with pytest.raises(InputError, match=r"stuck\.json"):
        import_case("pglib-uc", stuck, tmp_path / "out", force=True)
    assert contents(tmp_path / "out") == before


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_encodings_and_line_endings(tmp_path, encoding, newline):
    path = tmp_path / "réseau 1.m"
    path.write_text("% Café\n" + matpower(bus=[bus(1), bus(2, 61)]), encoding=encoding, newline=newline)
    import_case("matpower", path, tmp_path / "out")
    case = load_case(tmp_path / "out")
    assert (case.name, case.power_demand.loc[1, "2"]) == ("réseau 1", 61)


@pytest.mark.parametrize(
    ("tried", "content", "advice"),
    [
        ("matgas", matpower(), "interlink import matpower"),
        ("matpower", matgas(), "interlink import matgas"),
        ("matgas", gaslib(), "interlink import gaslib NET SCN"),
        ("pglib-uc", pandapipes(), "interlink import pandapipes"),
        ("pandapipes", pglib_uc([1], A=thermal(1)), "interlink import pglib-uc"),
        ("gaslib", "MATLAB 5.0\0", "interlink import matpower"),
        ("matpower", "\x89HDF\r\n\x1a\n\0", "interlink import pypsa"),
        ("pandapipes", '{"_class": "pandapowerNet"}', "to_mpc"),
    ],
    ids=range(8),
)
def test_a_file_of_another_format_is_told_its_importer(tmp_path, tried, content, advice):
    (tmp_path / "file").write_bytes(content.encode("latin-1"))
    with pytest.raises(InputError, match=advice):
        import_case(tried, tmp_path / "file", tmp_path / "out")


def test_bad_paths_and_formats(tmp_path, grid, monkeypatch):
    (tmp_path / "case.mat").write_bytes(b"MATLAB 5.0".ljust(131))
    (tmp_path / "case.zip").write_bytes(b"PK\0\1")
    (tmp_path / "odd" / "units.csv").mkdir(parents=True)
    out = tmp_path / "out"
    for arguments, message in [
        (("psse", grid, out), "not one of matpower, pglib-uc, matgas"),
        (("matpower", grid, tmp_path / "out.xlsx"), "not a workbook"),
        (("matpower", None, out), "give the path"),
        (("rts-gmlc", tmp_path, out), "--start"),
        (("matpower", tmp_path / "absent.m", out), "does not exist"),
        (("matpower", tmp_path, out), "is not a file"),
        (("matpower", tmp_path / "case.mat", out), "is a damaged .mat file"),
        (("matpower", tmp_path / "case.zip", out), "is not text"),
        (("matpower", grid, grid), "is a file"),
        (("matpower", grid, grid / "below"), "cannot be written"),
        (("matpower", grid, tmp_path / "odd", True), "is a folder"),
        (("matpower", "x" * 5000, out), "cannot be read"),
    ]:
        with pytest.raises(InputError, match=message):
            import_case(*arguments)
    monkeypatch.setattr(source, "MAX_BYTES", 100)
    with pytest.raises(InputError, match="larger than the limit"):
        import_case("matpower", grid, out)
    assert not out.exists()
