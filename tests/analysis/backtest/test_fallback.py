"""A back-test that leaves Gurobi says why, as a single solve does."""

import pytest
from support import SMALL

from interlink import SolveSettings, load_case
from interlink.analysis.backtest import models
from interlink.solve.backends import adapter
from interlink.solve.backends.session import LicenceError


def test_auto_says_once_why_it_left_gurobi(monkeypatch, caplog):
    def refuse():
        raise LicenceError("The back-test's licence has expired")

    monkeypatch.setattr(adapter, "check_gurobi", refuse)
    case = load_case(SMALL / "hydrogen_shift")
    for _ in range(2):
        plan = models.Models(case, SolveSettings(), None).plan([case], [1.0], None)
        assert plan.cost == pytest.approx(3000)
    assert caplog.text.count("licence has expired, so HiGHS is used") == 1
