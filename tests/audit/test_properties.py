"""What must hold on any system, tried on seeded random ones. INTERLINK_SEEDS=0:300 tries more."""

import os

import pytest
from audit import systems
from audit.random_system import random_system

from interlink.audit import audit_result
from interlink.errors import InfeasibleError
from interlink.solve import solve_case

CHOSEN = os.environ.get("INTERLINK_SEEDS")
SEEDS = range(*map(int, (CHOSEN or "0:12").split(":")))
GAP = 1e-7
SAME_COST = 1e-5
SAME_SYSTEM = {
    "renamed": systems.renamed,
    "reordered": systems.reordered,
    "reversed": systems.reversed_branches,
    "kt and Pa": lambda system: systems.in_other_units(system, gas=1e-6, pressure=1e5),
    "kg and MPa": lambda system: systems.in_other_units(system, gas=1e6, pressure=0.1),
}


def solved(system, folder, **settings):
    """The result, which has passed the audit."""
    case = system.load(folder)
    result = solve_case(case, solver="highs", gap=GAP, **settings)
    report = audit_result(case, result)
    assert report.passed, report.describe()
    return result


def solved_or_skipped(system, folder, **settings):
    """The default seeds all have a schedule. Others need not."""
    try:
        return solved(system, folder, **settings)
    except InfeasibleError:
        if CHOSEN:
            pytest.skip("infeasible")
        raise


@pytest.fixture(scope="module", params=SEEDS)
def seed(request):
    return request.param


@pytest.fixture(scope="module")
def system(seed):
    return random_system(seed)


@pytest.fixture(scope="module")
def cost(system, tmp_path_factory):
    return solved_or_skipped(system, tmp_path_factory.mktemp("case")).cost["forecast"]


@pytest.mark.parametrize("change", SAME_SYSTEM)
def test_same_system_costs_the_same(system, cost, change, tmp_path):
    changed = solved(SAME_SYSTEM[change](system), tmp_path)
    assert changed.cost["forecast"] == pytest.approx(cost, rel=SAME_COST)


def test_more_wind_never_costs_more(system, cost, tmp_path):
    windy = solved(systems.with_more_wind(system), tmp_path).cost["forecast"]
    assert windy <= cost + SAME_COST * abs(cost)


def test_variant_passes_the_audit(seed, system, cost, tmp_path):
    """Only linepack can make a system dearer."""
    without = ["hes", "chp", "linepack", "hes,chp", "hes,chp,linepack"][seed % 5]
    variant = solved_or_skipped(system, tmp_path, without=without).cost["forecast"]
    assert "linepack" in without or variant >= cost - SAME_COST * abs(cost)


def test_paper_gas_passes_the_audit_and_costs_no_more(system, cost, tmp_path):
    assert solved(system, tmp_path, gas="paper").cost["forecast"] <= cost + SAME_COST * abs(cost)


def test_weighted_interval_passes_the_audit(seed, system, cost, tmp_path):
    """The worst case can be run under the forecast wind, so it costs no less."""
    weight = [1, 0.7, 0.5, 0.3, 0][seed % 5]
    result = solved_or_skipped(system, tmp_path, wind="interval", width=0.4, weight=weight)
    assert result.cost["lower"] >= cost - SAME_COST * abs(cost)


def test_deviation_limit_passes_the_audit(seed, system, tmp_path):
    """The audit holds the deviation to its limit, and a limit cannot lower the average."""
    free = solved_or_skipped(system, tmp_path, wind="interval", width=0.4).summary
    limit = max(free["deviation"], 0) * [0.9, 0.5, 0][seed % 3]
    limited = solved(system, tmp_path, wind="interval", width=0.4, max_deviation=limit).summary
    assert limited["average"] >= free["average"] - SAME_COST * abs(free["average"])
