"""MATPOWER case files, as the DC optimal power flow that MATPOWER would solve.

A tap of 0 is 1, a rating of 0 is no limit, and a bus of type 0 is an ordinary one. A line that its angles
limit only forwards gets a reverse limit of 10⁹ MW. Rows out of service are left out, and so are isolated
buses with all that is attached.

A dispatchable load is a unit with negative output. An infinite limit, or a PMAX of 10⁷ or more, is lowered to
the sum of all other limits and demands. A convex polynomial up to P² fills the cost columns. Any other cost,
and one whose PMAX is far above all demand, becomes points, whose end segments run on to the unit's limits.
`cost_segments` is from 20 to 1,000, with a warning if that is too few. Without `gencost`, units cost nothing.
"""

from pathlib import Path

from interlink.formats.importers.conversion import Conversion
from interlink.formats.importers.matlab import MatFile, Script, is_binary
from interlink.formats.importers.matpower.columns import INDEX_FUNCTIONS
from interlink.formats.importers.matpower.generators import add_generators
from interlink.formats.importers.matpower.grid import add_branches, add_buses, add_dc_lines
from interlink.formats.importers.source import read_source

_READ = ("version", "baseMVA", "bus", "gen", "branch", "gencost", "areas", "dcline", "internal")
_GEN_COLUMNS_OF_VERSION_2 = 21


def convert_matpower(file: Path) -> Conversion:
    """The `.m` or `.mat` `file` as one period, with every generator in service held on."""
    conversion = Conversion(file, "MATPOWER")
    script = (
        MatFile(file, "mpc") if is_binary(file) else Script(read_source(file), file, "mpc", INDEX_FUNCTIONS)
    )
    script.required("bus", "MATPOWER")
    script.required("baseMVA", "MATPOWER")
    base_mva = script.positive("baseMVA", 100)
    conversion.settings.update(base_mva=base_mva, currency="USD")
    buses = add_buses(conversion, script)
    conversion.raise_faults()
    add_branches(conversion, script, buses, base_mva, _has_angle_limits(conversion, script))
    add_dc_lines(conversion, script, buses)
    add_generators(conversion, script, buses)
    conversion.raise_faults()
    for field in script.fields():
        if field not in _READ and script.prefix:
            conversion.warn("field", script.prefix + field, "has no place in a case and is left out")
    return conversion


def _has_angle_limits(conversion: Conversion, script: Script) -> bool:
    """Version 1 has flows in their columns. Without a version, MATPOWER tells by the width of `gen`."""
    if version := script.choice("version", ("1", "2", 1, 2), None):
        return int(version) == 2
    gen, branch = script.required("gen", "MATPOWER"), script.matrix("branch")
    if gen.cells.shape[1] >= _GEN_COLUMNS_OF_VERSION_2:
        return True
    if script.prefix and branch and branch.cells.shape[1] > INDEX_FUNCTIONS["idx_brch"]["BR_STATUS"]:
        message = "is absent and gen is short, so as in MATPOWER the file is version 1, without angle limits"
        conversion.warn("field", f"{script.prefix}version", message)
    return False
