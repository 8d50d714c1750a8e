"""Damaged files give a case or an `InputError`, never another exception.

Set INTERLINK_FUZZ_ROUNDS for a longer run.
"""

import io
import os
import random
import re
import zipfile
from datetime import datetime, timedelta

import numpy as np
import pytest

from interlink import InputError, load_case
from interlink.case.schema import SERIES

ROUNDS = int(os.environ.get("INTERLINK_FUZZ_ROUNDS", "40"))
TOKENS = [
    *(bytes([byte]) for byte in b",;\t\n\r\"'\0 -.:0[]{}&*!#%<>/\xff\xe9"),
    *(
        word.encode()
        for word in ("", "1e15", "1e-15", "1e-320", "-0", "nan", "1,200", "9" * 5000, "٣", "²", "−")
    ),
    *(b"period", b"time", b"notes", b"date", b"G1", b"B1", b"N1", b"24:00", b"+23:59", b"-24:00", b"9999"),
    *(b"0001-01-01", b"2024-10-27 02:00", b"03/04/05", b"31 Feb 24", b"!!binary", b"<<", b"\xff\xfe", b"? "),
]


def mutate(data, generator):
    for _ in range(generator.choice([1, 1, 2, 5])):
        parts = re.split(generator.choice([rb"([,\n<>\"])", rb"(\W)", rb"(\n)"]), data)
        i, j = generator.randrange(len(parts)), generator.randrange(len(parts))
        token = generator.choice(TOKENS)
        parts[i] = generator.choice([token, token, parts[i] + token, parts[j], b""])
        data = b"".join(parts if generator.random() < 0.95 else parts[:j])
    return data


def check(path):
    try:
        case = load_case(path)
    except InputError as error:
        assert error.faults and all(fault.isprintable() and len(fault) < 1000 for fault in error.faults)
        return
    assert all(np.isfinite(getattr(case, name).to_numpy()).all() for name in SERIES)
    assert np.isfinite(case.pipes[["weymouth", "linepack"]].to_numpy()).all()
    assert (case.units["p_min_mw"] <= case.units["p_max_mw"]).all()


@pytest.fixture
def rich(six):
    """The six-bus case with timestamps, geometry and every table of points."""
    six.settings("gas_unit_kg: 21\nshed_cost: {power: 900}\nencoding: cp1252")
    six.set("pipes", 2, weymouth="", linepack="", length_m="9000", diameter_m="0.5", friction="0.01")
    six.write("cost_curves", "unit,power_mw,cost|G2,10,50|G2,40,200|G2,100,900")
    six.write("startup_costs", "unit,off_h,cost|G2,3,20|G2,12,70")
    for table, spelling in (("heat_demand", "%d/%m/%Y %I:%M %p"), ("wind_forecast", "%Y-%m-%dT%H:%M+01:00")):
        for hour in range(24):
            six.set(
                table, hour + 2, period=(datetime(2024, 3, 31) + timedelta(hours=hour)).strftime(spelling)
            )
    load_case(six.path)
    return six


@pytest.mark.parametrize(
    "pattern", ["*.csv", "[hw]*_[df][eo]*.csv", "*.yaml"], ids=["tables", "times", "settings"]
)
def test_folder(rich, pattern):
    paths = sorted(rich.path.glob(pattern))
    for seed in range(ROUNDS):
        generator = random.Random(seed)
        path = generator.choice(paths)
        original = path.read_bytes()
        path.write_bytes(mutate(original, generator))
        check(rich.path)
        path.write_bytes(original)


def test_workbook(rich, tmp_path):
    rich.workbook().save(buffer := io.BytesIO())
    with zipfile.ZipFile(buffer) as archive:
        parts = {name: archive.read(name) for name in archive.namelist() if "docProps" not in name}
    for seed in range(ROUNDS // 4):
        generator = random.Random(seed)
        target = generator.choice(sorted(parts))
        with zipfile.ZipFile(tmp_path / "case.xlsx", "w") as archive:
            for name, data in parts.items():
                archive.writestr(name, mutate(data, generator) if name == target else data)
        check(tmp_path / "case.xlsx")
