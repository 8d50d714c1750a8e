"""Programs written against earlier releases keep their imports."""

from importlib import import_module
from pkgutil import resolve_name

import pytest

from interlink._moved import MOVED, RENAMED

DOCUMENTED = [
    "interlink.analysis.study.load_study",
    "interlink.calibrate.calibrate_case",
    "interlink.case.importers.import_case",
    "interlink.case.load_case",
    "interlink.case.parquet.save_parquet",
    "interlink.case.windows.with_commitment",
    "interlink.formats.importers.import_case",
    "interlink.formats.parquet.save_parquet",
    "interlink.report.figures.write_figures",
    "interlink.report.study.load_study",
    "interlink.report.tables.build_tables",
    "interlink.robustness.run_batch",
    "interlink.solve.redispatch",
]


@pytest.mark.parametrize("name", DOCUMENTED)
def test_a_documented_name_is_where_it_was(name):
    module, _, attribute = name.rpartition(".")
    assert getattr(import_module(module), attribute).__name__ == attribute


@pytest.mark.parametrize(("old", "new"), [*MOVED.items(), ("case.reading.sheet", "formats.reading.sheet")])
def test_an_old_module_is_the_new_one(old, new):
    assert import_module(f"interlink.{old}") is import_module(f"interlink.{new}")


@pytest.mark.parametrize(("old", "new"), RENAMED.items())
def test_an_old_function_or_class_is_the_new_one(old, new):
    assert resolve_name(f"interlink.{old}") is resolve_name(f"interlink.{new}")
