"""An imported network costs what PyPSA finds.

PyPSA is slow, so the figures of version 1.4 with HiGHS are on record for the named and two random networks.
INTERLINK_SEEDS=0:100 has it solve those again, and tries more random networks.
"""

import os
from itertools import cycle, product

import pandas as pd
import pytest
from importers.samples import solve_and_audit
from references import pypsa_networks as networks
from references.pypsa_random import RandomNetwork

from interlink.errors import InfeasibleError
from interlink.formats import load_case
from interlink.formats.importers import import_case
from interlink.formats.importers.pypsa.asset import NOMINAL

pytestmark = [
    pytest.mark.external,
    pytest.mark.filterwarnings("ignore::FutureWarning", "ignore::DeprecationWarning"),
]
CHOSEN = os.environ.get("INTERLINK_SEEDS")
# By seed and whether it has scenarios. An odd seed is a continent's year, and an even one a town's day.
RECORDED_SEEDS = {(11, False): 50621213331.941505, (6, True): 171029.9605932375}
SEEDS = list(product(range(*map(int, CHOSEN.split(":"))), (False, True)) if CHOSEN else RECORDED_SEEDS)
RECORDED = {
    networks.meshed_grid: 25749.062206,
    networks.commitment: 17209.375,
    networks.storage: 32969.989562,
    networks.sectors: 19295.500731,
    networks.uneven_snapshots: 1044301.02116,
    networks.curved_costs: 12264.074286,
    networks.negative_prices: -4204.518519,
}


def built(fill):
    network = pytest.importorskip("pypsa").Network()
    network.set_snapshots(pd.date_range("2030-01-01", periods=networks.HOURS, freq="h"))
    network.snapshot_weightings = network.snapshot_weightings.astype(float)
    fill(network)
    return network


def our_cost(network, path):
    """None where there is no schedule, as in PyPSA."""
    (network.export_to_netcdf if path.suffix else network.export_to_csv_folder)(path)
    import_case("pypsa", path, path.parent / "case")
    try:
        case = load_case(path.parent / "case")
        if network.has_scenarios:
            return solve_and_audit(case, gap=0, method="stochastic").summary["expected_cost"]
        return solve_and_audit(case, gap=0).cost["forecast"]
    except InfeasibleError:
        return None


def pypsa_cost(network):
    """The optimum without investment, or None. The network then holds the results."""
    network.optimize(
        solver_name="highs",
        solver_options={"mip_rel_gap": 0, "threads": 1, "output_flag": False},
        include_objective_constant=False,
        multi_investment_periods=network.has_periods,
    )
    if network.objective is None:
        return None
    investment = 0
    for kind, name in NOMINAL.items():
        assets = network.c[kind].static
        if len(assets):
            active = assets["active"] & ((assets["build_year"] <= 2030) | (not network.has_periods))
            spent = (assets["capital_cost"] * assets[f"{name}_opt"])[active].sum()
            investment += spent / max(len(network.scenarios), 1)
    return network.objective - investment * network.investment_period_weightings["objective"].prod()


@pytest.mark.parametrize(
    ("fill", "source"), list(zip(RECORDED, cycle(["folder", "network.nc"]), strict=False))
)
@pytest.mark.slow_after(2)
def test_network_costs_what_pypsa_finds(tmp_path, fill, source):
    """A quadratic cost is a secant curve here. Everything else is exact."""
    network, tolerance = built(fill), 1e-4 if fill is networks.curved_costs else 1e-7
    assert our_cost(network, tmp_path / source) == pytest.approx(RECORDED[fill], rel=tolerance)
    if CHOSEN:
        assert pypsa_cost(network) == pytest.approx(RECORDED[fill], rel=1e-7)


@pytest.mark.parametrize(
    ("cells", "cost"),
    [
        ({"carrier": "coal"}, 1.2e9 * 20 + 1.2e9 * 100),
        ({"e_sum_max": 1.3e9}, 1.3e9 * 20 + 1.1e9 * 100),
        ({"p_min_pu": -1, "p_max_pu": 0, "e_sum_max": -1e9}, -1e9 * 20 + 3.4e9 * 100),
        ({"p_min_pu": -1, "p_max_pu": 0, "e_sum_min": -1e9, "marginal_cost": 150}, -1e9 * 150 + 3.4e9 * 100),
    ],
)
def test_sums_of_billions_and_of_either_sign_are_kept(tmp_path, cells, cost):
    """2.4e9 MWh are wanted, and all that `plant` does not give costs 100."""

    def fill(n):
        n.snapshot_weightings.loc[:] = 1000
        n.add("Carrier", "coal", co2_emissions=1)
        n.add("Bus", "A")
        n.add("Load", "L", bus="A", p_set=3e5)
        networks.backup(n, "A", cost=100)
        n.add("Generator", "plant", bus="A", **{"p_nom": 4e5, "marginal_cost": 20} | cells)
        n.add("GlobalConstraint", "cap", sense="<=", constant=1.2e9)

    assert our_cost(built(fill), tmp_path / "network.nc") == pytest.approx(cost, rel=1e-7)


@pytest.mark.parametrize(("seed", "stochastic"), SEEDS)
@pytest.mark.slow
def test_random_network_costs_what_pypsa_finds(tmp_path, seed, stochastic):
    fill = RandomNetwork(seed, stochastic)
    network = built(fill)
    solved = network.copy() if CHOSEN else network
    if (expected := pypsa_cost(solved) if CHOSEN else RECORDED_SEEDS[seed, stochastic]) is None:
        pytest.skip("PyPSA finds no schedule")
    cost = our_cost(solved if fill.invests else network, tmp_path / "network.nc")
    assert cost == pytest.approx(expected, rel=1e-7)
