"""What must hold on any system, tried on seeded random ones.

INTERLINK_SEEDS=0:300 tries more, and 1000:1300 more with every component.
"""

import os

import networkx as nx
import pandas as pd
import pytest
from audit import systems
from audit.random_system import random_system

from interlink.audit import audit_result
from interlink.case import available_wind, with_wind
from interlink.case.carriers import CARRIERS
from interlink.case.schema import TABLES
from interlink.errors import InfeasibleError
from interlink.solve import redispatch, solve_case

CHOSEN = os.environ.get("INTERLINK_SEEDS")
SEEDS = range(*map(int, CHOSEN.split(":"))) if CHOSEN else (0, 1, 2, 13, 19, 1003)
WITH_EVERYTHING = (0, 1, 2, 3, 5, 16, 18, 26)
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
    """Seeds from 1000 have every component."""
    return random_system(seed) if seed < 1000 else random_system(seed - 1000, 4, everything=True)


@pytest.fixture(scope="module")
def cost(system, tmp_path_factory):
    return solved_or_skipped(system, tmp_path_factory.mktemp("case")).cost["forecast"]


@pytest.mark.parametrize("change", SAME_SYSTEM)
@pytest.mark.slow_after(10)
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


@pytest.mark.slow_after(2)
def test_deviation_limit_is_met_by_capping_wind_alone(seed, system, tmp_path):
    """The audit holds the deviation to its limit. The best case must also be the cheapest under its cap."""
    free = solved_or_skipped(system, tmp_path, wind="interval", width=0.4).summary
    limit = max(free["deviation"], 0) * [0.9, 0.5, 0][seed % 3]
    limited = solved(system, tmp_path, wind="interval", width=0.4, max_deviation=limit)
    assert limited.summary["average"] >= free["average"] - SAME_COST * abs(free["average"])

    case = system.load(tmp_path)
    low, high = (available_wind(case, level, 0.4) for level in ("lower", "upper"))
    capped = low + limited.summary["wind_share"] * (high - low)
    [cheapest] = redispatch(case, limited, [capped])
    assert audit_result(with_wind(case, capped), cheapest).violations == ()
    assert cheapest.cost["forecast"] == pytest.approx(limited.cost["upper"], rel=SAME_COST)


@pytest.mark.skipif(bool(CHOSEN), reason="is about the default seeds")
def test_seeds_cover_every_kind_of_system(tmp_path):
    cases = [random_system(seed).load(tmp_path / str(seed)) for seed in SEEDS[:-1]]
    for name in (
        "compressors",
        "chp_regions",
        "hydrogen_stores",
        "cost_curves",
        "startup_costs",
        "reserve_demand",
    ):
        assert any(getattr(case, name).size for case in cases), name
    steps = [case.step_hours for case in cases]
    assert (min(steps), max(steps)) == (0.25, 2)
    grids = [graph(case.buses, case.lines[["from_bus", "to_bus"]]) for case in cases]
    pipelines = [graph(case.gas_nodes, case.pipes[["from_node", "to_node"]]) for case in cases]
    for graphs in (grids, pipelines):
        assert any(not nx.is_connected(item) for item in graphs), "islands"
        assert any(nx.cycle_basis(nx.Graph(item)) for item in graphs), "loops"
        assert any(nx.Graph(item).size() < item.size() for item in graphs), "parallel branches"


@pytest.mark.parametrize("number", WITH_EVERYTHING)
@pytest.mark.slow_after(2)
def test_system_with_every_component_passes_the_audit_at_negative_prices(number, tmp_path):
    settings = [{}, {"gas": "paper"}, {"wind": "interval", "weight": 0.7}, {"without": "chp,linepack"}]
    schedule = solved(random_system(number, 4, everything=True), tmp_path, **settings[number % 5]).schedule
    assert schedule.loc[schedule["quantity"] == "price", "value"].min() < 0


def test_systems_with_every_component_have_every_table_and_carrier():
    tables = [random_system(seed, 4, everything=True).tables for seed in WITH_EVERYTHING]
    uncertain = {"scenarios", "wind_scenarios", "scenario_values", "bands"}  # the methods' tests draw these
    assert TABLES.keys() - uncertain <= {name for found in tables for name in found}
    for name in ("sources", "stores", "converters"):
        assert any(found[name].get("reserve", pd.Series()).any() for found in tables if name in found)
    for name in ("sources", "stores", "links"):
        assert {carrier for found in tables if name in found for carrier in found[name]["carrier"]} == {
            *CARRIERS
        }


def graph(nodes, ends):
    network = nx.MultiGraph(list(ends.itertuples(index=False, name=None)))
    network.add_nodes_from(nodes.index)
    return network
