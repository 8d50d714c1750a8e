"""MATPOWER's DC lines, as it takes them with `toggle_dcline` on."""

from interlink.formats.importers.conversion import Conversion
from interlink.formats.importers.matlab import Script
from interlink.formats.importers.matpower.columns import rows
from interlink.formats.importers.matpower.grid import NO_LIMIT_MW, in_service


def add_dc_lines(conversion: Conversion, script: Script, types: dict[str, float]) -> None:
    """Add the DC lines of `script` to `conversion`. `types` has each bus's type.

    Of a flow P at the from end, P − LOSS0 − LOSS1·P arrives.
    """
    for row in rows(conversion, script, "dcline"):
        start, end = row.bus("F_BUS"), row.bus("T_BUS")
        if not in_service(row, "dcline", row.value("BR_STATUS") > 0, [start, end], types):
            continue
        least, most = row.value("PMIN", unlimited=True), row.value("PMAX", unlimited=True)
        least, most = max(least, -NO_LIMIT_MW), min(most, NO_LIMIT_MW)
        efficiency = 1 - row.value("LOSS1")
        if least > most:
            row.fault(f"no flow lies between PMIN {least:g} and PMAX {most:g}; correct one")
        if not 0 < efficiency <= 1:
            row.fault(f"LOSS1 is {row.value('LOSS1'):g}; give the share that is lost, from 0 to below 1")
            continue
        if loss := row.value("LOSS0"):
            conversion.series["power_demand"][end] = [conversion.series["power_demand"][end][0] + loss]
            conversion.warn("dcline", row.number, "LOSS0 is added to the demand at its to bus")
        if least < 0 and efficiency < 1:
            message = "a reverse flow loses the share LOSS1 too, where MATPOWER's equation would gain it"
            conversion.warn("dcline", row.number, message)
        # The limits hold at the from end, and a link's reverse flow is measured at the other.
        least, most = (limit / efficiency if limit < 0 else limit for limit in (least, most))
        conversion.add(
            "links",
            row.origin,
            link=f"DC{row.number}",
            carrier="power",
            from_place=start,
            to_place=end,
            flow_min=least,
            flow_max=most,
            efficiency=efficiency,
            kind="DC line",
        )
