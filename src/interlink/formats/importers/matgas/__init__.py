"""The matgas files of GasModels.jl, as one hour of its steady optimal gas flow.

Junctions, pipes and compressors keep their ids, of up to 20 digits, and others are named like `receipt_1`. A
slack junction is held at `p_nominal`. Status 0 leaves a component out, and a junction with all that is
attached. Flow limits of 10¹² kg/h or more mean no limit.

`is_bidirectional` 0, a compressor's `directionality` 1 or `flow_direction` 1 bar reverse flow, and
`flow_direction` −1 bars forward flow. A compressor of `directionality` 2 gets a bypass, one of 0 becomes `7`,
`7_reverse` and `7_ratio`, and one that may only run in reverse is turned round. Where a valve or a bypass
would allow more than the file does, each direction gets a compressor, and their difference is what passes.
A storage field lies between its base gas and its capacity, without its well's pressures.

Columns are named by a `%column_names%` line above the table, or else stand in the standard order. `si` files
are in Pa, m and kg/s. `usc` files are in psi, miles, inches and million standard cubic feet a day, at 1 atm
and the file's temperature. Per-unit bases are in Pa, m and kg/s, with diameters in m. The speed of sound is
the file's, or else √(R·T/M).
"""

from pathlib import Path

from interlink.formats.importers.conversion import Conversion
from interlink.formats.importers.gas import add_nodes
from interlink.formats.importers.matgas.links import add_links
from interlink.formats.importers.matgas.network import MatgasNetwork
from interlink.formats.importers.matgas.storage import add_storage
from interlink.formats.importers.matgas.tables import Tables
from interlink.formats.importers.matgas.trade import add_trade
from interlink.formats.importers.matgas.units import SETTINGS, read_units
from interlink.formats.importers.matlab import Script
from interlink.formats.importers.source import read_source


def convert_matgas(file: Path) -> Conversion:
    """The `.m` `file` as a gas case in kg and bar, whose cost for the hour is GasModels' objective."""
    conversion = Conversion(file, "matgas")
    script = Script(read_source(file), file, "mgc")
    script.required("junction", "matgas")
    if "producer" in script.fields():
        raise script.fault("producer", "belongs to an early form of matgas; rewrite the file with receipts")
    units = read_units(conversion, script)
    conversion.settings.update(gas_unit="kg", pressure_unit="bar", sound_speed_m_s=units.sound_speed)
    tables = Tables(conversion, script)
    network = MatgasNetwork(conversion, tables, units)
    conversion.raise_faults()
    add_links(network)
    add_storage(network)
    add_trade(network)
    add_nodes(conversion, network.pressures, {})
    for kind in ("ne_pipe", "ne_compressor"):
        for row in tables.rows(kind):
            row.warn("only a candidate for expansion, left out")
    conversion.raise_faults()
    for field in tables.unread():
        if field not in SETTINGS:
            conversion.warn("field", script.prefix + field, "has no place in a case and is left out")
    return conversion
