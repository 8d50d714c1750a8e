"""The gas network: pipes' constants from their geometry, their stocks, and entries that hold a pressure."""

from math import isnan, nan

from interlink.case import geometry
from interlink.case.checks.rows import exceeds
from interlink.case.draft import CaseDraft, TableRow
from interlink.case.faults import quote
from interlink.case.measures import gas_kg

_GEOMETRY = ("length_m", "diameter_m", "friction")


def resolve_pipes(draft: CaseDraft) -> None:
    """Check each pipe of `draft`, and derive from its geometry the constants that it leaves empty."""
    derived = [pipe for pipe in draft.records["pipes"] if _needs_geometry(pipe)]
    scales = _scales(draft) if derived else {}
    for pipe in derived:
        constants = geometry.pipe_constants(*(pipe[name] for name in _GEOMETRY), **scales)
        for name, value in zip(("weymouth", "linepack"), constants, strict=True):
            if name not in pipe.given:
                pipe.values[name] = value
    nodes = draft.by_id("gas_nodes")
    for pipe in draft.records["pipes"]:
        if not pipe.given.intersection(("linepack", *_GEOMETRY)):
            pipe.values["linepack"] = 0.0
        if pipe["from_node"] in nodes and pipe["to_node"] in nodes:
            for column in ("initial_linepack", "final_linepack"):
                _check_stock(pipe, column, nodes[pipe["from_node"]], nodes[pipe["to_node"]])


def check_entries(draft: CaseDraft) -> None:
    """A node of `draft` can hold its pressure only if it has a supply that could follow."""
    if draft.damaged:
        return
    fed = draft.places_met("gas", apart_from=("pipes", "compressors", "valves", "units", "boilers"))
    if demand := draft.series.get("gas_demand"):
        fed |= {node for node, values in demand.values.items() if (values < 0).any()}
    for node in draft.records["gas_nodes"]:
        if node["holds_pressure"] and node.id not in fed:
            advice = f"For a compressor's or regulator's outlet, set it in {draft.label('compressors')}."
            node.fault("holds_pressure", f"is true, but no gas enters the network there. {advice}")


def _needs_geometry(pipe: TableRow) -> bool:
    if {"weymouth", "linepack"} <= pipe.given:
        return False
    missing = [name for name in _GEOMETRY if name not in pipe.given]
    if 0 < len(missing) < len(_GEOMETRY):
        pipe.fault(missing[0], "is empty. Give all of length_m, diameter_m and friction, or none.")
    elif missing and "weymouth" not in pipe.given:
        pipe.fault("weymouth", "is not given. Give it, or give length_m, diameter_m and friction.")
    return not missing


def _scales(draft: CaseDraft) -> dict[str, float]:
    """The case's units in SI, NaN where they are not known."""
    source, values = draft.label("case"), draft.settings
    gas, pressure = values.get("gas_unit", ""), values.get("pressure_unit", "")
    known, kilograms = geometry.unit_size(gas, geometry.KILOGRAMS), gas_kg(values)
    pascals = geometry.unit_size(pressure, geometry.PASCALS)
    if kilograms is None:
        text = f"pipes given by geometry need the mass of the gas_unit, which is {quote(gas)}."
        draft.faults.add(source, f"{text} Set gas_unit_kg, or use one of {', '.join(geometry.KILOGRAMS)}.")
    elif known and abs(kilograms - known) > 1e-3 * known:
        draft.faults.add(source, f"gas_unit_kg is {kilograms:g}, but one {gas} is {known:g} kg. Remove it.")
    if pascals is None:
        text = f"pipes given by geometry need a known, absolute pressure_unit, not {quote(pressure)}."
        draft.faults.add(source, f"{text} Use one of {', '.join(geometry.PASCALS)}.")
    return {
        "sound_speed_m_s": values.get("sound_speed_m_s", geometry.SOUND_SPEED_M_S),
        "gas_unit_kg": kilograms or nan,
        "pressure_unit_pa": pascals or nan,
    }


def _check_stock(pipe: TableRow, column: str, start: TableRow, end: TableRow) -> None:
    stock = pipe[column]
    if isnan(stock):
        return
    low, high = (
        pipe["linepack"] * (start[name] + end[name]) / 2 for name in ("pressure_min", "pressure_max")
    )
    if low <= high and ((column == "initial_linepack" and exceeds(low, stock)) or exceeds(stock, high)):
        reason = f"the pressure limits allow {low:g} to {high:g}" if high else "the pipe has no linepack"
        pipe.fault(column, f"is {stock:g}, but {reason}. Correct it, or leave it empty.")
