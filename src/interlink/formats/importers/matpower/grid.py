"""MATPOWER's buses and branches."""

import math

from interlink.formats.importers.conversion import Conversion
from interlink.formats.importers.matlab import Script
from interlink.formats.importers.matpower.columns import Row, rows

_REFERENCE, _ISOLATED = 3, 4


def add_buses(conversion: Conversion, script: Script) -> dict[str, float]:
    """Add the buses and their demand, shunts at 1 p.u. included. Return each bus's type."""
    types: dict[str, float] = {}
    for row in rows(conversion, script, "bus"):
        bus, kind = row.bus("BUS_I"), row.value("BUS_TYPE")
        if not bus.isdecimal():
            row.fault(f"the bus number is {bus}; give a positive whole number")
        if bus in types:
            row.fault(f"bus {bus} appears twice; renumber or remove one")
        if kind not in (1, 2, _REFERENCE, _ISOLATED):
            row.fault(f"BUS_TYPE is {kind:g}; give 1, 2, 3 or 4")
        types[bus] = kind
        if kind == _ISOLATED:
            conversion.warn("bus", bus, "isolated (type 4), left out with its demand")
        else:
            conversion.add("buses", bus=bus)
            conversion.series["power_demand"][bus] = [row.value("PD") + row.value("GS")]
    if set(types.values()) == {_ISOLATED}:
        raise script.fault("bus", "has only isolated buses; give at least one a type other than 4")
    return types


def in_service(row: Row, kind: str, switched_on: bool, ends: list[str], types: dict[str, float]) -> bool:
    """Whether a branch or generator takes part. If not, the reason is noted."""
    if unknown := [bus for bus in ends if bus not in types]:
        row.fault(f"there is no bus {unknown[0]}; add it, or correct the number")
    elif not switched_on:
        row.conversion.warn(kind, row.number, "out of service, left out")
    elif any(types[bus] == _ISOLATED for bus in ends):
        row.conversion.warn(kind, row.number, "at an isolated bus, left out")
    else:
        return True
    return False


def add_branches(conversion: Conversion, script: Script, types: dict[str, float], base_mva: float) -> None:
    for row in rows(conversion, script, "branch"):
        start, end = row.bus("F_BUS"), row.bus("T_BUS")
        if not in_service(row, "branch", row.value("BR_STATUS") != 0, [start, end], types):
            continue
        reactance = row.value("BR_X") * (row.value("TAP") or 1)
        if start == end:
            conversion.warn("branch", row.number, "joins a bus to itself, left out")
        elif reactance == 0:
            row.fault(
                "the reactance BR_X is 0, which DC flow cannot take; give a small one, or merge the buses"
            )
        else:
            conversion.add(
                "lines",
                line=f"L{row.number}",
                from_bus=start,
                to_bus=end,
                reactance_pu=reactance,
                limit_mw=_limit(row, base_mva * math.radians(1) / abs(reactance), bool(script.prefix)),
                phase_shift_deg=row.value("SHIFT"),
            )
    _warn_of_shared_references(conversion, [bus for bus, kind in types.items() if kind == _REFERENCE])


def _limit(row: Row, mw_per_degree: float, has_angles: bool) -> float:
    """The rating, or less where the angle limits are tighter. Version 1 files have no angle limits."""
    rating = row.value("RATE_A", unlimited=True) or math.inf
    if rating < 0:
        row.fault(f"RATE_A is {rating:g}; give a positive rating, or 0 for none")
    least, most = (row.value(column, unlimited=True) if has_angles else 0 for column in ("ANGMIN", "ANGMAX"))
    if least > most:
        row.fault("ANGMIN is above ANGMAX; swap them")
    if least == most == 0:
        return rating
    shift = row.value("SHIFT")
    backward = rating if least <= -360 else min(rating, (shift - least) * mw_per_degree)
    forward = rating if most >= 360 else min(rating, (most - shift) * mw_per_degree)
    if not math.isclose(backward, forward):
        message = "ANGMIN and ANGMAX limit the two directions differently; only the wider limit is kept"
        row.conversion.warn("branch", row.number, message)
    elif forward < rating:
        row.conversion.warn(
            "branch", row.number, "the angle limits are tighter than RATE_A, and set limit_mw"
        )
    return max(backward, forward)


def _warn_of_shared_references(conversion: Conversion, references: list[str]) -> None:
    if len(references) < 2:
        return
    import networkx as nx

    grid = nx.Graph((line["from_bus"], line["to_bus"]) for line in conversion.tables["lines"])
    islands = {bus: index for index, island in enumerate(nx.connected_components(grid)) for bus in island}
    firsts: dict[int, str] = {}
    for bus in references:
        if bus in islands and firsts.setdefault(islands[bus], bus) != bus:
            conversion.warn("bus", bus, "a further reference bus in its island; its angle is free, not fixed")
