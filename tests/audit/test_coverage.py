"""No check goes untested or undocumented."""

import re

from audit.test_rows import ROW_CHECKS
from audit.test_schedule import CORRUPTIONS, EXAMPLES
from audit.test_summary import OTHER_CHECKS, WRONG_FIGURES
from support import ROOT

from interlink.audit import audit_result

# These are corrupted in tests/solve/test_trees.py and test_robust.py.
ON_SOLVED_RESULTS = {"day_ahead", "same_past", "worst_case"}


def test_every_check_has_a_corruption_and_a_row_in_the_docs(example):
    reports = [audit_result(*example(name)) for name in EXAMPLES]
    checks = {check for report in reports for check in report.checks}
    corrupted = {row[4] for row in CORRUPTIONS} | {row[2] for row in WRONG_FIGURES}
    checks |= ON_SOLVED_RESULTS
    assert checks == {*corrupted, *ROW_CHECKS, *OTHER_CHECKS, *ON_SOLVED_RESULTS}

    section = (
        (ROOT / "docs" / "audit.md").read_text(encoding="utf-8").split("\n## Checks")[1].split("\n## ")[0]
    )
    first_cells = re.findall(r"^\| (`.*?) \|", section, re.MULTILINE)
    assert checks == set(re.findall(r"`(\w+)`", " ".join(first_cells)))
