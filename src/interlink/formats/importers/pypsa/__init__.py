"""A PyPSA network as a case, following the definitions of PyPSA's own optimisation.

PyPSA reads the file, with its requests to the internet turned off. Lines have no losses, custom constraints
are absent, and a network of one investment period follows `multi_investment_periods=True`. A component's
carrier becomes its kind. The import makes up for each definition that differs:

- The step is the weighting of `stores`. Running costs are scaled by that of the `objective` over it, and
  emissions by that of `generators`.
- Resistance divides the flow in a grid whose first bus is not `AC`.
- An outage or a derating excuses a unit from neither its minimum time nor its ramps. Where that matters, the
  limit is on a link from the unit.
- An initial level loses nothing in the first snapshot. A store with negative levels has them all raised.
- A link that runs backwards gains energy by its efficiency, and earns its marginal cost.
- A bus of CO₂ that is not the only plain account of emissions is a gas node, whose tonnes count as gas.
"""

from collections.abc import Iterable, Mapping
from pathlib import Path

from interlink.errors import InputError
from interlink.formats.importers.conversion import Conversion
from interlink.formats.importers.pypsa.budgets import Budgets
from interlink.formats.importers.pypsa.buses import add_branches, add_buses, add_loads
from interlink.formats.importers.pypsa.generators import add_generators
from interlink.formats.importers.pypsa.links import add_links
from interlink.formats.importers.pypsa.network import PypsaNetwork, read_network
from interlink.formats.importers.pypsa.results import check_capacities, check_set_points
from interlink.formats.importers.pypsa.scenarios import add_scenarios
from interlink.formats.importers.pypsa.storage import add_storage
from interlink.formats.importers.pypsa.target import Target
from interlink.formats.importers.pypsa.units import choose_segments

Pairs = Iterable[str] | Mapping[str, str]


def convert_pypsa(path: Path, *, carrier: Pairs = (), gas_node: Pairs = ()) -> Conversion:
    """Convert the netCDF file or CSV folder at `path`, or refuse what a case cannot state.

    `carrier` maps PyPSA's bus carriers to ours, and `gas_node` generators or their carriers to gas buses.
    Either is a mapping, or texts of the form NAME=VALUE.
    """
    carriers, nodes = _pairs("--carrier", carrier), _pairs("--gas-node", gas_node)
    conversion = Conversion(path, "PyPSA")
    network = PypsaNetwork(read_network(path), conversion)
    check_capacities(network)
    check_set_points(network)
    target = Target(conversion, network.step, network.periods)
    budgets = Budgets(network, target)
    add_buses(network, target, budgets, carriers)
    add_loads(network, target)
    add_branches(network, target)
    add_generators(network, target, budgets, nodes)
    add_links(network, target)
    add_storage(network, target, budgets)
    budgets.add_counters()
    choose_segments(target, network.horizon)
    add_scenarios(network)
    conversion.raise_faults()
    return conversion


def _pairs(flag: str, given: Pairs) -> dict[str, str]:
    if isinstance(given, Mapping):
        return dict(given)
    pairs = {}
    for text in [given] if isinstance(given, str) else given:
        name, sign, value = text.rpartition("=")
        if not sign:
            raise InputError(f"{flag}: {text!r} is not of the form NAME=VALUE")
        pairs[name.strip()] = value.strip()
    return pairs
