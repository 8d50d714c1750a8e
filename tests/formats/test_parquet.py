"""The Parquet form of a checked case."""

import hashlib
import json

import pandas as pd
import pytest
from support import SIX_BUS, SMALL

from interlink import InputError, load_case
from interlink.case import apply_variant
from interlink.case.schema import SERIES, TABLES
from interlink.formats.parquet import save_parquet


@pytest.fixture
def stored(tmp_path):
    save_parquet(load_case(SIX_BUS), tmp_path / "stored")
    return tmp_path / "stored"


@pytest.mark.parametrize(
    "path", [SIX_BUS, SMALL / "forced_flow", SMALL / "startup_ramp"], ids=lambda p: p.name
)
def test_round_trip_over_an_earlier_case(stored, path):
    case = load_case(path)
    (stored / "mine.txt").write_text("kept")
    save_parquet(case, stored)
    again = load_case(stored)
    assert again.fingerprint() == case.fingerprint()
    for name in (*TABLES, *SERIES):
        pd.testing.assert_frame_equal(getattr(again, name), getattr(case, name))
    assert (stored / "mine.txt").read_text() == "kept"


def test_settings_and_variant_survive(six, tmp_path):
    six.settings("shed_cost: {gas: 7}")
    save_parquet(apply_variant(load_case(six.path), ["chp"]), tmp_path / "out")
    case = load_case(tmp_path / "out")
    assert (case.without, case.shed_cost) == (("chp",), {"gas": 7})


def test_an_earlier_release_stored_five_minutes_as_written(stored):
    record = json.loads((stored / "case.json").read_text())
    del record["checksum"], record["settings"]["origin"]
    record["settings"]["step_hours"] = 0.0833333
    record["checksum"] = hashlib.sha256(json.dumps(record, sort_keys=True).encode()).hexdigest()
    (stored / "case.json").write_text(json.dumps(record))
    assert load_case(stored).step_hours == 1 / 12


def test_loaded_series_can_be_edited(stored):
    demand = load_case(stored).power_demand
    demand.loc[1, "B3"] += 1
    assert demand.loc[1, "B3"] == pytest.approx(36.038)


@pytest.mark.parametrize(
    ("name", "old", "new", "expected"),
    [
        ("case.json", b'"format_version": 1', b'"format_version": 2', "format_version is 2, not 1"),
        ("case.json", b'"step_hours": 1.0', b'"step_hours": -1', "has changed since it was checked"),
        ("case.json", b"{", b"[", "not the record of a Parquet case"),
        ("units.parquet", b"G1", b"G7", "has changed since it was checked"),
    ],
)
def test_edits_are_noticed(stored, faults_of, name, old, new, expected):
    (stored / name).write_bytes((stored / name).read_bytes().replace(old, new))
    assert expected in faults_of(stored)[0]


def test_missing_table_is_noticed(stored, faults_of):
    (stored / "pipes.parquet").unlink()
    assert "pipes.parquet: cannot be read" in faults_of(stored)[0]


@pytest.mark.parametrize("name", ["case.yaml", "case.json", "units.parquet", "compressors.parquet"])
def test_foreign_files_are_not_overwritten(tmp_path, name):
    (tmp_path / name).write_text("{}")
    with pytest.raises(InputError):
        save_parquet(load_case(SIX_BUS), tmp_path)
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [(name, "{}")]
