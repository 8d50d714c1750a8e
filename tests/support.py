"""Paths and helpers that many tests share."""

import os
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
SMALL = ROOT / "tests" / "cases"
SIX_BUS = ROOT / "resources" / "cases" / "six_bus"
SHARED = Path(os.environ.get("INTERLINK_REFERENCE_DATA", ROOT.parent / "shared"))


def reference_file(relative):
    """A path in the outside reference data. The test skips where that is absent."""
    path = SHARED / relative
    if not path.exists():
        pytest.skip(f"reference data {relative} is absent")
    return path


def write_case(folder, settings="", **tables):
    """Write a case folder from CSV text, in which rows may be indented or split by `|`."""
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "case.yaml").write_text(f"name: test\n{settings}\n", encoding="utf-8")
    for name, text in tables.items():
        rows = [row.strip() for row in text.replace("|", "\n").strip().splitlines()]
        (folder / f"{name}.csv").write_text("\n".join(rows) + "\n", encoding="utf-8")
    return folder
