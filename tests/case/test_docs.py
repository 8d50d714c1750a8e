"""The format's pages state what the code declares."""

import runpy

from support import ROOT

from interlink.case import limits
from interlink.formats.options import READERS

DOCS = ROOT / "docs"
REFERENCE = (DOCS / "case-reference.md").read_text("utf-8")


def test_the_reference_follows_the_declarations():
    page = runpy.run_path(str(DOCS / "make_reference.py"))["page"]()
    assert page == REFERENCE, "Run `python docs/make_reference.py`."


def test_rows_of_the_reference():
    assert "| `limit_mw` ⏱ | ≥ 0 | MW | no limit | Greatest flow |" in REFERENCE
    assert "| `wells-cost.csv` | row of wells.csv | currency/gas |" in REFERENCE
    assert "| `store` | `level` | carrier |" in REFERENCE


def test_every_setting_and_limit_is_listed():
    pages = REFERENCE + (DOCS / "file-spellings.md").read_text("utf-8")
    expected = [f"| `{key}` |" for key in READERS]
    expected += [f"| {int(value):,} |" for name, value in vars(limits).items() if name.isupper()]
    assert [text for text in expected if text not in pages] == []
