"""Shared models, warm starts and skipped solves change no answer. INTERLINK_SEEDS=0:50 tries more systems."""

import os

import pytest
from audit.random_system import random_system

from interlink import InfeasibleError, NoScheduleError, solve_case, stress
from interlink.analysis.stress.redispatch import Redispatch

CHOSEN = os.environ.get("INTERLINK_SEEDS")
SEEDS = range(*map(int, CHOSEN.split(":"))) if CHOSEN else [1]
FAILURES = {"hours": 1} if CHOSEN else {"hours": 1, "periods": 2, "components": "units,lines,wells"}


def built_anew(self, solver, failure=None, answer=Redispatch.answer):
    if failure:
        failed = failure.applied_to(self.case)
        self = Redispatch(solver, failed, self.start, met_first=self.met_first)
    return answer(self, solver)


@pytest.mark.parametrize("seed", SEEDS)
def test_each_failure_costs_what_its_own_model_gives(tmp_path, monkeypatch, seed):
    case = random_system(seed, 3, everything=True).load(tmp_path)
    try:
        result = solve_case(case, solver="highs")
    except (InfeasibleError, NoScheduleError):
        pytest.skip("the system has no schedule")
    with monkeypatch.context() as patch:
        patch.setattr(Redispatch, "_is_large", seed % 2)
        quick = stress(case, result, **FAILURES)
    monkeypatch.setattr(Redispatch, "answer", built_anew)
    monkeypatch.setattr(Redispatch, "is_idle", lambda *_: False)
    plain = stress(case, result, **FAILURES)
    assert "audit_failed" not in {*quick["status"], *plain["status"]}
    slack = 1e-3 * abs(result.cost["forecast"])
    assert quick["extra_cost"].tolist() == pytest.approx(list(plain["extra_cost"]), 1e-3, slack, nan_ok=True)
    assert quick["ride_through_h"].equals(plain["ride_through_h"])
