"""MATPOWER case files, as the DC optimal power flow that MATPOWER would solve."""

from pathlib import Path

from interlink.formats.importers.conversion import Conversion
from interlink.formats.importers.matlab import Script
from interlink.formats.importers.matpower.columns import INDEX_FUNCTIONS
from interlink.formats.importers.matpower.generators import add_generators
from interlink.formats.importers.matpower.grid import add_branches, add_buses
from interlink.formats.importers.source import read_source

_READ = ("version", "baseMVA", "bus", "gen", "branch", "gencost", "areas")
_DC_LINES = "left out, as in MATPOWER without toggle_dcline; a fixed transfer can go in power_demand.csv"


def convert_matpower(file: Path) -> Conversion:
    """One period, with every generator in service held on."""
    conversion = Conversion(file, "MATPOWER")
    script = Script(read_source(file), file, "mpc", INDEX_FUNCTIONS)
    script.required("bus", "MATPOWER")
    script.required("baseMVA", "MATPOWER")
    script.choice("version", ("1", "2", 1, 2), "2")
    base_mva = script.positive("baseMVA", 100)
    conversion.settings.update(base_mva=base_mva, currency="USD")
    buses = add_buses(conversion, script)
    conversion.raise_faults()
    add_branches(conversion, script, buses, base_mva)
    add_generators(conversion, script, buses)
    conversion.raise_faults()
    for field in script.fields():
        if field == "dcline" and (lines := script.matrix(field)):
            for number in range(1, len(lines.cells) + 1):
                conversion.warn("dcline", number, _DC_LINES)
        elif field not in _READ and script.prefix:
            conversion.warn("field", script.prefix + field, "has no place in a case and is left out")
    return conversion
