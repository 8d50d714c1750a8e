import itertools

import pytest
from support import write_case

from interlink import audit_result, load_case, solve_case


@pytest.fixture
def solve(tmp_path):
    """Write a case as `write_case` does, and return its result, which has passed the audit."""
    count = itertools.count()

    def run(settings="", options=None, **tables):
        case = load_case(write_case(tmp_path / str(next(count)), settings, **tables))
        result = solve_case(case, solver="highs", gap=0, **(options or {}))
        report = audit_result(case, result)
        assert report.passed, report.describe()
        return result

    return run
