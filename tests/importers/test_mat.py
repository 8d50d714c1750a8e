"""MATPOWER's binary files, as SciPy writes them."""

import random

import numpy as np
import pytest
from importers.samples import branch, bus, gen, solve_and_audit
from scipy.io import savemat

from interlink.errors import InputError
from interlink.formats import load_case
from interlink.formats.importers import import_case, source
from interlink.formats.importers.matpower import convert_matpower

ROWS = {
    "bus": [bus(1, kind=3), bus(2, 100)],
    "gen": [gen(1), gen(2)],
    "branch": [branch(rating=40)],
    "gencost": ["2 0 0 2 10 0", "2 0 0 2 30 0"],
}
MPC = {name: np.array([row.split() for row in rows], float) for name, rows in ROWS.items()}
MPC |= {"baseMVA": np.uint8(100), "version": "2", "names": np.array(["a", "b"], object), "more": {"x": 1}}


@pytest.mark.parametrize(
    ("variables", "packed"), [({"mpc": MPC, "x": 1}, True), ({"grid": MPC}, False), (MPC, True)]
)
def test_a_struct_of_any_name_or_plain_variables_are_read(tmp_path, variables, packed):
    savemat(tmp_path / "grid.mat", variables, do_compression=packed)
    warnings = import_case("matpower", tmp_path / "grid.mat", tmp_path / "case")
    assert solve_and_audit(load_case(tmp_path / "case")).cost["forecast"] == pytest.approx(40 * 10 + 60 * 30)
    assert ".names" in warnings[0]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"bus": MPC["bus"] * 1j}, r"grid\.mat: mpc\.bus is not a matrix of real numbers"),
        ({"gen": MPC["gen"] * 7}, r"grid\.mat, mpc\.gen row 1: there is no bus 7"),
        ({"more": np.zeros(10_000)}, "larger than the limit"),
    ],
)
def test_a_fault_is_named(tmp_path, monkeypatch, changes, message):
    monkeypatch.setattr(source, "MAX_BYTES", 10_000)
    savemat(tmp_path / "grid.mat", {"mpc": MPC | changes}, do_compression=True)
    with pytest.raises(InputError, match=message):
        convert_matpower(tmp_path / "grid.mat")


def test_a_damaged_file_is_read_or_plainly_refused(tmp_path):
    path, generator, refused = tmp_path / "grid.mat", random.Random(0), 0
    savemat(path, {"mpc": MPC})
    whole = path.read_bytes()
    for _ in range(500):
        data = bytearray(whole)
        data[generator.randrange(128, len(data))] = generator.randrange(256)
        path.write_bytes(data)
        try:
            convert_matpower(path)
        except InputError:
            refused += 1
    assert 0 < refused < 500
