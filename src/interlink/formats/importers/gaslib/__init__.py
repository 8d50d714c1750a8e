"""GasLib's XML files, as one hour of a network under a nomination.

Everything keeps its identifier. A node has the tighter pressure limits of network and nomination, and `barg`
gains 1.01325 bar. Entries and exits must balance within a millionth.
"""

from pathlib import Path

from interlink.errors import InputError
from interlink.formats.importers.conversion import Conversion
from interlink.formats.importers.gas import ATMOSPHERE_BAR, add_nodes, neglect_heights
from interlink.formats.importers.gaslib.connections import add_connections
from interlink.formats.importers.gaslib.elements import LENGTH, read_xml
from interlink.formats.importers.gaslib.network import GaslibNetwork


def convert_gaslib(file: Path, *, nomination: str | Path | None = None) -> Conversion:
    """The `.net` `file` with the `.scn` file `nomination`, as a gas case in kg and bar without costs."""
    conversion, root = Conversion(file, "GasLib"), read_xml(file, "network")
    if nomination is None:
        raise InputError(f"{file}: a network needs a nomination; give the .scn file after it")
    scenario = read_xml(Path(nomination), "boundaryValue").one("scenario")
    conversion.settings["description"] = f"{conversion.settings['description']}, under {scenario.text('id')}"
    network = GaslibNetwork(conversion, root.one("nodes"), scenario)
    heights = [node.quantity("height", LENGTH, 0) for node in network.nodes.values()]
    highest = max(most for _, most in network.pressures.values())
    neglect_heights(conversion, heights, highest, network.sound_speed, highest - ATMOSPHERE_BAR)
    add_connections(network, root.one("connections"))
    network.add_trade()
    placed = {name: node for name, node in network.nodes.items() if {"x", "y"} <= node.attributes.keys()}
    positions = {name: (node.number("x"), node.number("y")) for name, node in placed.items()}
    add_nodes(conversion, network.pressures, positions if len(placed) == len(network.pressures) else {})
    conversion.raise_faults()
    return conversion
