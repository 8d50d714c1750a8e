"""The gas network: pressures, pipes with linepack and the Weymouth equation, compressors and valves."""

import numpy as np
import pandas as pd

from interlink.audit.arrays import column, first_period, last_period, previous
from interlink.audit.dispatch import SavedComponent, SavedDispatch
from interlink.audit.tolerances import FRACTION, WEYMOUTH, pressure_tolerance


def audit_nodes(nodes: SavedComponent) -> None:
    """Check the pressures at the `nodes` of one dispatch."""
    pressure, low, high = nodes["pressure"], nodes.column("pressure_min"), nodes.column("pressure_max")
    check = nodes.checker(pressure_tolerance(nodes.case, pressure))
    check.within("pressure_limits", "pressure", pressure, low, high)


def audit_pipes(pipes: SavedComponent) -> None:
    """Check the `pipes` of one dispatch, and enter their flows in its ledger."""
    out = pipes.column("in_service") == 0
    for name in ("inflow", "outflow") if out.any() else ():
        message = f"is out of service, but {name} differs from 0"
        pipes.checker("gas").equal("pipe_outage", pipes[name], 0.0, message, out)
    _check_linepack(pipes, out)
    if pipes.dispatch.settings.gas != "paper":
        message = "flow and pressures miss the Weymouth equation"
        pipes.checker(WEYMOUTH).at_most("weymouth", weymouth_residuals(pipes.dispatch), 0.0, message)
    _carry(pipes, pipes["inflow"], pipes["outflow"])


def weymouth_residuals(dispatch: SavedDispatch) -> np.ndarray:
    """|q·|q|/weymouth² − (p_from² − p_to²)| / max(p)² in `dispatch`, by period and pipe; 0 while out."""
    pipes = dispatch.case.pipes
    start, end = _end_pressures(dispatch, pipes)
    scaled = (dispatch["pipe", "inflow"] + dispatch["pipe", "outflow"]) / 2 / column(pipes, "weymouth")
    error = np.abs(scaled * np.abs(scaled) - (start**2 - end**2))
    out = dispatch.case.values("pipes", "in_service") == 0
    return np.where(out | (error == 0), 0.0, error / np.maximum(start, end) ** 2)


def _stocks(pipes: SavedComponent, out: np.ndarray) -> np.ndarray:
    """What the pressures held when each pipe was last in service, or else its opening stock."""
    linepack, given = pipes.column("linepack"), pipes.column("initial_linepack")[0]
    start, end = _end_pressures(pipes.dispatch, pipes.frame)
    last_in = np.maximum.accumulate(np.where(out, -1, np.arange(len(out))[:, None]))
    held = np.take_along_axis(linepack * (start + end) / 2, last_in, axis=0)
    # A periodic pipe that is never in service may hold whatever its pressure limits allow.
    nodes, ends = pipes.case.gas_nodes, [pipes.frame[side] for side in ("from_node", "to_node")]
    least, most = (
        linepack[0] * np.mean([nodes.loc[names, limit] for names in ends], axis=0)
        for limit in ("pressure_min", "pressure_max")
    )
    closing = np.where(out.all(axis=0), np.clip(pipes["linepack"][-1], least, most), held[-1])
    opening = pipes["linepack"][0] if pipes.case.opens_freely else closing
    return np.where(last_in < 0, np.where(np.isnan(given), opening, given), held)


def _check_linepack(pipes: SavedComponent, out: np.ndarray) -> None:
    """The stock comes from the pressures. A pipe that holds none must pass on all that it takes in."""
    stock = _stocks(pipes, out)
    given, final = pipes.column("initial_linepack")[0], pipes.column("final_linepack")
    change = stock - previous(stock, np.where(np.isnan(given), stock[-1], given))
    packed = pipes.case.step_hours * (pipes["inflow"] - pipes["outflow"])

    check = pipes.checker(pipes.dispatch.tolerances.stock(pipes.labels("gas"), stock))
    check.equal("linepack", pipes["linepack"], stock, "linepack differs from what its pressures hold")
    opened = ~(first_period(stock) & np.isnan(given) & pipes.case.opens_freely)  # as for a store
    check.equal(
        "pipe_balance", packed, change, "inflow less outflow differs from the change in stock", opened
    )
    ends = last_period(stock) & (pipes.column("linepack") > 0)
    check.at_least("linepack_end", stock, final, "stock ends below its least final value", ends)
    pipes.ledger.pay_once(-np.nan_to_num(pipes.column("final_value")[-1]) * change.sum(axis=0))


def audit_compressors(compressors: SavedComponent) -> None:
    """Check the `compressors` of one dispatch, and enter their flows, fuel and power in its ledger."""
    bypassed, shut = _modes(compressors)
    working, flow, most = bypassed + shut == 0, compressors["flow"], compressors.column("flow_max")
    check = compressors.checker("gas")
    check.within("compressor_flow", "flow", flow, compressors.column("flow_min"), most, working)
    check.within("compressor_flow", "flow", flow, -most, most, bypassed == 1)
    check.equal("compressor_flow", flow, 0.0, "is shut, but flow differs from 0", shut == 1)

    inlet, outlet = _end_pressures(compressors.dispatch, compressors.frame)
    low, high = inlet * compressors.column("ratio_min"), inlet * compressors.column("ratio_max")
    check = compressors.checker(pressure_tolerance(compressors.case, outlet))
    check.within("compressor_ratio", "outlet pressure", outlet, low, high, working)
    check.equal("compressor_ratio", outlet, inlet, "is bypassed, but its pressures differ", bypassed == 1)

    _carry(compressors, flow, flow)
    compressed, ledger = flow * (1 - bypassed), compressors.ledger
    ledger.burn(compressors.labels("from_node"), compressors.column("fuel_fraction") * compressed)
    ledger.use("power", compressors.labels("bus"), compressors.column("power_mwh") * compressed)


def _modes(compressors: SavedComponent) -> tuple[np.ndarray, np.ndarray]:
    """Whether each is bypassed, and whether it is shut."""
    bypassed, shut = compressors.optional("bypassed"), compressors.optional("shut")
    out = 1 - compressors.column("in_service")
    can_pass, can_shut = compressors.column("bypass"), np.maximum(compressors.column("can_close"), out)
    if can_pass.any() or can_shut.any():
        check, name = compressors.checker(FRACTION), "compressor_mode"
        bypassed, shut = check.switch(name, "bypassed", bypassed), check.switch(name, "shut", shut)
        check.at_most(name, bypassed, can_pass, "has no bypass, but bypassed is above 0")
        check.at_most(name, shut, can_shut, "cannot close, but shut is above 0")
        check.at_most(name, bypassed + shut, 1.0, "bypassed plus shut is above 1")
        check.at_least(name, bypassed + shut, out, "is out of service, but bypassed plus shut is below 1")
    return bypassed, shut


def audit_valves(valves: SavedComponent) -> None:
    """Check the `valves` of one dispatch, and enter their flows in its ledger."""
    is_open = valves.checker(FRACTION).switch("valve_mode", "open", valves["open"])
    flow, most, check = valves["flow"], valves.column("flow_max"), valves.checker("gas")
    check.within("valve_flow", "flow", flow, -most, most, is_open == 1)
    check.equal("valve_flow", flow, 0.0, "is shut, but flow differs from 0", is_open == 0)
    start, end = _end_pressures(valves.dispatch, valves.frame)
    check = valves.checker(pressure_tolerance(valves.case, end))
    check.equal("valve_pressure", start, end, "is open, but its pressures differ", is_open == 1)
    _carry(valves, flow, flow)


def _carry(branches: SavedComponent, inflow: np.ndarray, outflow: np.ndarray) -> None:
    branches.ledger.inject("gas", branches.labels("from_node"), -inflow)
    branches.ledger.inject("gas", branches.labels("to_node"), outflow)


def _end_pressures(dispatch: SavedDispatch, branches: pd.DataFrame) -> tuple[np.ndarray, np.ndarray]:
    nodes, pressure = dispatch.case.gas_nodes.index, dispatch["gas_node", "pressure"]
    start, end = (nodes.get_indexer(branches[name]) for name in ("from_node", "to_node"))
    return pressure[:, start], pressure[:, end]


AUDITED = {
    "gas_node": audit_nodes,
    "pipe": audit_pipes,
    "compressor": audit_compressors,
    "valve": audit_valves,
}
