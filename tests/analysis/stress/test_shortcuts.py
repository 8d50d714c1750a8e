"""Shared models, warm starts and skipped solves change no answer. INTERLINK_SEEDS=0:50 tries more systems."""

import os
from dataclasses import replace

import pytest
from audit.random_system import random_system

from interlink import InfeasibleError, NoScheduleError, solve_case, stress
from interlink.analysis.stress.redispatch import Redispatch
from interlink.case.hashes import sealed
from interlink.case.outcomes import with_values

CHOSEN = os.environ.get("INTERLINK_SEEDS")
SEEDS = range(*map(int, CHOSEN.split(":"))) if CHOSEN else [1]


def built_anew(self, solver, failure=None, answer=Redispatch.answer):
    if failure:
        failed = sealed(with_values(self.case, failure.values(1, len(self.case.periods))))
        self = Redispatch(solver, failed, self.start, met_first=self.met_first)
    return answer(self, solver)


@pytest.mark.parametrize("seed", SEEDS)
def test_each_failure_costs_what_its_own_model_gives(tmp_path, monkeypatch, seed):
    case = random_system(seed, 3, everything=True).load(tmp_path)
    try:
        result = solve_case(replace(case), solver="highs")
    except (InfeasibleError, NoScheduleError):
        pytest.skip("the system has no schedule")
    with monkeypatch.context() as patch:
        patch.setattr(Redispatch, "_is_large", seed % 2)
        quick = stress(case, result, hours=1)
    monkeypatch.setattr(Redispatch, "answer", built_anew)
    monkeypatch.setattr(Redispatch, "is_idle", lambda *_: False)
    plain = stress(case, result, hours=1)
    assert "audit_failed" not in {*quick["status"], *plain["status"]}
    slack = 1e-3 * abs(result.cost["forecast"])
    assert quick["extra_cost"].tolist() == pytest.approx(list(plain["extra_cost"]), 1e-3, slack, nan_ok=True)
    assert quick["ride_through_h"].equals(plain["ride_through_h"])
