"""Wells, pressures, compressors, linepack, the gas balance and the Weymouth equation."""

import numpy as np
import pandas as pd

from interlink.audit.arrays import column, last_period, previous, total_at
from interlink.audit.dispatch import SavedDispatch
from interlink.audit.tolerances import WEYMOUTH, pressure_tolerance, stock_tolerance


def check_gas(dispatch: SavedDispatch, exact: bool) -> None:
    """`exact` holds the flows to the Weymouth equation."""
    wells, tolerance, draw = dispatch.case.wells, dispatch.gas_tolerance, _unit_draw(dispatch)
    message = "gas differs from what its operation burns"
    dispatch.checker("unit", tolerance).equal("unit_gas", dispatch["unit", "gas"], draw, message)
    low, high = column(wells, "supply_min"), column(wells, "supply_max")
    dispatch.checker("well", tolerance).within("well_limits", "supply", dispatch["well", "supply"], low, high)
    _check_balance(dispatch, draw)
    dispatch.check_shedding("gas_node", "gas", tolerance)
    _check_pressures(dispatch)
    _check_compressor_flows(dispatch)
    _check_linepack(dispatch)
    if exact:
        message = "flow and pressures miss the Weymouth equation"
        dispatch.checker("pipe", WEYMOUTH).at_most("weymouth", weymouth_residuals(dispatch), 0.0, message)


def weymouth_residuals(dispatch: SavedDispatch) -> np.ndarray:
    """|q·|q|/weymouth² − (p_from² − p_to²)| / max(p_from, p_to)², by period and pipe."""
    pipes = dispatch.case.pipes
    start, end = _end_pressures(dispatch, pipes)
    scaled = (dispatch["pipe", "inflow"] + dispatch["pipe", "outflow"]) / 2 / column(pipes, "weymouth")
    error = np.abs(scaled * np.abs(scaled) - (start**2 - end**2))
    return np.where(error == 0, 0.0, error / np.maximum(start, end) ** 2)


def _end_pressures(dispatch: SavedDispatch, branches: pd.DataFrame) -> tuple[np.ndarray, np.ndarray]:
    nodes, pressure = dispatch.case.gas_nodes.index, dispatch["gas_node", "pressure"]
    start, end = (nodes.get_indexer(branches[name]) for name in ("from_node", "to_node"))
    return pressure[:, start], pressure[:, end]


def _unit_draw(dispatch: SavedDispatch) -> np.ndarray:
    units = dispatch.case.units
    switching = column(units, "gas_startup") * dispatch.start + column(units, "gas_shutdown") * dispatch.stop
    draw = (
        column(units, "gas_no_load") * dispatch.on
        + column(units, "gas_linear") * dispatch["unit", "power"]
        + column(units, "gas_heat") * dispatch["unit", "heat"]
        + switching / dispatch.case.step_hours
    )
    return np.where((units["gas_node"] != "").to_numpy(bool), draw, 0.0)


def _check_balance(dispatch: SavedDispatch, draw: np.ndarray) -> None:
    case, nodes, compressed = dispatch.case, dispatch.case.gas_nodes.index, dispatch["compressor", "flow"]
    compressors, boilers = case.compressors, case.boilers
    supply = (
        total_at(nodes, case.wells["node"], dispatch["well", "supply"])
        + total_at(nodes, case.pipes["to_node"], dispatch["pipe", "outflow"])
        + total_at(nodes, compressors["to_node"], compressed)
        + dispatch["gas_node", "shed"]
    )
    use = (
        case.gas_demand.to_numpy(float)
        + total_at(nodes, case.pipes["from_node"], dispatch["pipe", "inflow"])
        + total_at(nodes, compressors["from_node"], compressed * (1 + column(compressors, "fuel_fraction")))
        + total_at(nodes, boilers["gas_node"], dispatch["boiler", "heat"] * column(boilers, "gas_heat"))
        + total_at(nodes, case.units["gas_node"], draw)
    )
    dispatch.checker("gas_node", dispatch.gas_tolerance).balance("gas_balance", supply, use)


def _check_pressures(dispatch: SavedDispatch) -> None:
    case, pressure = dispatch.case, dispatch["gas_node", "pressure"]
    tolerance = pressure_tolerance(case, pressure)
    low, high = column(case.gas_nodes, "pressure_min"), column(case.gas_nodes, "pressure_max")
    dispatch.checker("gas_node", tolerance).within("pressure_limits", "pressure", pressure, low, high)

    inlet, outlet = _end_pressures(dispatch, case.compressors)
    low, high = inlet * column(case.compressors, "ratio_min"), inlet * column(case.compressors, "ratio_max")
    check = dispatch.checker("compressor", pressure_tolerance(case, outlet))
    check.within("compressor_ratio", "outlet pressure", outlet, low, high)


def _check_compressor_flows(dispatch: SavedDispatch) -> None:
    low, high = (column(dispatch.case.compressors, name) for name in ("flow_min", "flow_max"))
    check = dispatch.checker("compressor", dispatch.gas_tolerance)
    check.within("compressor_flow", "flow", dispatch["compressor", "flow"], low, high)


def _check_linepack(dispatch: SavedDispatch) -> None:
    """The stock comes from the pressures. A pipe that holds none must pass on all that it takes in."""
    case, pipes = dispatch.case, dispatch.case.pipes
    start, end = _end_pressures(dispatch, pipes)
    stock = column(pipes, "linepack") * (start + end) / 2
    given = column(pipes, "initial_linepack")
    change = stock - previous(stock, np.where(np.isnan(given), stock[-1], given))
    packed = case.step_hours * (dispatch["pipe", "inflow"] - dispatch["pipe", "outflow"])

    check = dispatch.checker("pipe", stock_tolerance(case, dispatch.gas_tolerance, stock))
    check.equal(
        "linepack", dispatch["pipe", "linepack"], stock, "linepack differs from what its pressures hold"
    )
    check.equal("pipe_balance", packed, change, "inflow less outflow differs from the change in stock")
    check.at_least("linepack_end", stock, given, "stock ends below its initial value", last_period(stock))
