"""An imported network costs what PyPSA finds.

PyPSA is slow, so its figures for the named networks are on record, from version 1.4 with HiGHS.
INTERLINK_SEEDS=0:100 has it solve those again, and tries more random networks.
"""

import os
from itertools import cycle

import pandas as pd
import pytest
from importers.samples import solve_and_audit
from references import pypsa_networks as networks

from interlink.errors import InfeasibleError
from interlink.formats import load_case
from interlink.formats.importers import import_case

pytestmark = [
    pytest.mark.external,
    pytest.mark.filterwarnings("ignore::FutureWarning", "ignore::DeprecationWarning"),
]
CHOSEN = os.environ.get("INTERLINK_SEEDS")
SEEDS = range(*map(int, CHOSEN.split(":"))) if CHOSEN else [2]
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
        return solve_and_audit(load_case(path.parent / "case"), gap=0).cost["forecast"]
    except InfeasibleError:
        return None


def pypsa_cost(network):
    options = {"mip_rel_gap": 0, "threads": 1, "output_flag": False}
    network.optimize(solver_name="highs", solver_options=options, include_objective_constant=False)
    return network.objective


@pytest.mark.parametrize(
    ("fill", "source"), list(zip(RECORDED, cycle(["folder", "network.nc"]), strict=False))
)
def test_network_costs_what_pypsa_finds(tmp_path, fill, source):
    """A quadratic cost is a secant curve here. Everything else is exact."""
    network, tolerance = built(fill), 1e-4 if fill is networks.curved_costs else 1e-7
    assert our_cost(network, tmp_path / source) == pytest.approx(RECORDED[fill], rel=tolerance)
    if CHOSEN:
        assert pypsa_cost(network) == pytest.approx(RECORDED[fill], rel=1e-7)


@pytest.mark.parametrize("seed", SEEDS)
def test_random_system_of_four_carriers_costs_what_pypsa_finds(tmp_path, seed):
    network = built(networks.RandomSectors(seed))
    assert our_cost(network, tmp_path / "network.nc") == pytest.approx(pypsa_cost(network), rel=1e-7)
