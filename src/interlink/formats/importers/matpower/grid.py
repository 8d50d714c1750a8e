"""MATPOWER's buses and branches, and its DC lines as it takes them with `toggle_dcline` on."""

import math

from interlink.formats.importers.conversion import Conversion
from interlink.formats.importers.matlab import Script
from interlink.formats.importers.matpower.columns import MatpowerRow, rows

_Range = tuple[float, float]
_ANY = (-math.inf, math.inf)
_REFERENCE, _ISOLATED = 3, 4
NO_LIMIT_MW = 1e9  # for a cell that cannot be left empty


def add_buses(conversion: Conversion, script: Script) -> dict[str, float]:
    """Add the buses of `script` to `conversion`, with shunts at 1 p.u. as demand. Return their types."""
    types: dict[str, float] = {}
    for row in rows(conversion, script, "bus"):
        bus, kind = row.bus("BUS_I"), row.value("BUS_TYPE")
        if not bus.isdecimal():
            row.fault(f"the bus number is {bus}; give a positive whole number")
        if bus in types:
            row.fault(f"bus {bus} appears twice; renumber or remove one")
        if kind == 0:
            conversion.warn("bus", bus, "has the type 0, and is taken as an ordinary bus (type 1)")
        elif kind not in (1, 2, _REFERENCE, _ISOLATED):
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


def in_service(row: MatpowerRow, switched_on: bool, ends: list[str], types: dict[str, float]) -> bool:
    """Whether a `row` is `switched_on` with no isolated bus among its `ends`.

    If not, the reason is noted. `types` has each bus's type.
    """
    if unknown := [bus for bus in ends if bus not in types]:
        row.fault(f"there is no bus {unknown[0]}; add it, or correct the number")
    elif not switched_on:
        row.warn("out of service, left out")
    elif any(types[bus] == _ISOLATED for bus in ends):
        row.warn("at an isolated bus, left out")
    else:
        return True
    return False


def add_branches(
    conversion: Conversion, script: Script, types: dict[str, float], base_mva: float, has_angles: bool
) -> None:
    """Add the branches of `script` to `conversion`, with their angle limits if it `has_angles`.

    `types` has each bus's type, and `base_mva` is the base of the reactances.
    """
    for row in rows(conversion, script, "branch"):
        start, end = row.bus("F_BUS"), row.bus("T_BUS")
        if not in_service(row, row.value("BR_STATUS") != 0, [start, end], types):
            continue
        if start == end:
            row.warn("joins a bus to itself, left out")
        else:
            _add_line(row, start, end, base_mva, _angle_limits(row) if has_angles else _ANY)
    _warn_of_shared_references(conversion, [bus for bus, kind in types.items() if kind == _REFERENCE])


def _add_line(row: MatpowerRow, start: str, end: str, base_mva: float, angles: _Range) -> None:
    """A line's limits include 0. A flow that the angle limits force goes over a link beside it."""
    name, reactance, shift = f"L{row.id}", row.value("BR_X") * (row.value("TAP") or 1), row.value("SHIFT")
    degrees_per_mw = math.degrees(reactance / base_mva)
    least, most = _flow_limits(row, (angles[0] - shift, angles[1] - shift), degrees_per_mw)
    if forced := min(max(least, 0), most):
        ends = {"carrier": "power", "from_place": start, "to_place": end}
        row.add("links", link=name, flow_min=forced, flow_max=forced, **ends)
        row.warn("its angle limits force a least flow, which is written as a link beside the line")
    forward, backward = most - forced, forced - least
    limits = {} if math.isclose(forward, backward) else {"limit_reverse_mw": min(backward, NO_LIMIT_MW)}
    if (emergency := _emergency_rating(row)) and not emergency == forward == backward:
        limits["emergency_limit_mw"] = max(emergency - abs(forced), 0)
    row.add(
        "lines",
        line=name,
        from_bus=start,
        to_bus=end,
        reactance_pu=reactance,
        limit_mw=forward,
        phase_shift_deg=shift + forced * degrees_per_mw,
        **limits,
    )


def _emergency_rating(row: MatpowerRow) -> float:
    """`RATE_C`, or else `RATE_B`; 0 if neither is given. A DC optimal power flow lets them hold anything."""
    cells = (row.cells[row.places[column]] for column in ("RATE_C", "RATE_B"))
    return next((min(cell, NO_LIMIT_MW) for cell in cells if not isinstance(cell, str) and cell > 0), 0)


def _angle_limits(row: MatpowerRow) -> _Range:
    """Two zeros mean no limits, but a single 0 is one."""
    least, most = row.value("ANGMIN", unlimited=True), row.value("ANGMAX", unlimited=True)
    if least > most:
        row.fault("ANGMIN is above ANGMAX; swap them")
    if least > most or least == most == 0:
        return _ANY
    return -math.inf if least <= -360 else least, math.inf if most >= 360 else most


def _flow_limits(row: MatpowerRow, angles: _Range, degrees_per_mw: float) -> _Range:
    """The least and greatest flow, from the rating and from the angles that the reactance may take up."""
    rating = row.value("RATE_A", unlimited=True) or math.inf
    if rating < 0:
        row.fault(f"RATE_A is {rating:g}; give a positive rating, or 0 for none")
        return _ANY
    least, most = sorted(angle / degrees_per_mw for angle in angles) if degrees_per_mw else _ANY
    least = max(-math.inf if least < -NO_LIMIT_MW else least, -rating)
    most = min(math.inf if most > NO_LIMIT_MW else most, rating)
    if (
        least > most
        or math.isinf(min(max(least, 0), most))
        or not (degrees_per_mw or angles[0] <= 0 <= angles[1])
    ):
        row.fault("no flow meets ANGMIN and ANGMAX, given BR_X, SHIFT and RATE_A; widen the limits")
        return _ANY
    if (least, most) != (-rating, rating):
        row.warn("the angle limits are tighter than RATE_A, and set limit_mw")
    return least, most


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


def add_dc_lines(conversion: Conversion, script: Script, types: dict[str, float]) -> None:
    """Add the DC lines of `script` to `conversion`. `types` has each bus's type.

    Of a flow P at the from end, P − LOSS0 − LOSS1·P arrives.
    """
    for row in rows(conversion, script, "dcline"):
        start, end = row.bus("F_BUS"), row.bus("T_BUS")
        if not in_service(row, row.value("BR_STATUS") > 0, [start, end], types):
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
            row.warn("LOSS0 is added to the demand at its to bus")
        if least < 0 and efficiency < 1:
            row.warn("a reverse flow loses the share LOSS1 too, where MATPOWER's equation would gain it")
        # The limits hold at the from end, and a link's reverse flow is measured at the other.
        least, most = (limit / efficiency if limit < 0 else limit for limit in (least, most))
        row.add(
            "links",
            link=f"DC{row.id}",
            carrier="power",
            from_place=start,
            to_place=end,
            flow_min=least,
            flow_max=most,
            efficiency=efficiency,
            kind="DC line",
        )
