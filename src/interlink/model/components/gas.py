"""Pressures, pipes with linepack, compressors and valves: (29) and (39)–(44)."""

import math

import pyomo.core as pyo

from interlink.case import Case
from interlink.model.ledger import Key, Ledger, Row, Term, every, rows_of, rules, variables
from interlink.model.scaling import TYPICAL

_VAST = 1e5 * TYPICAL  # a turnover beyond this comes from limits that stand for "none"
_MOST_SWITCHED = 1000 * TYPICAL  # in that case


def add(block: pyo.Block, case: Case, ledger: Ledger) -> None:
    block.pressure = variables(every(case.gas_nodes.index, case.periods))
    for node in rows_of(case.gas_nodes):
        for t in case.periods:
            block.pressure[node.Index, t].bounds = node.pressure_min, node.pressure_max
            ledger.report("gas_node", (node.Index, t), pressure=block.pressure[node.Index, t])
    _add_pipes(block, case, ledger)
    most = _most_switched(case, ledger)
    _add_compressors(block, case, ledger, most)
    _add_valves(block, case, ledger, most)


def _add_pipes(block: pyo.Block, case: Case, ledger: Ledger) -> None:
    """`pipe_flow` is the mean of inflow and outflow. Their difference is what the stock gains."""
    flows, finals, packing = (
        ledger.flow("pipes", "flow", steady=False),
        ledger.values("pipes", "final_linepack"),
        {},
    )
    block.final_linepack = rules(
        "pipe {name} cannot regain its initial linepack, or reach its final_linepack"
    )
    for pipe in rows_of(case.pipes):
        last = pipe.Index, case.periods[-1]
        stocks = [
            pipe.linepack / 2 * sum(_ends(block, pipe, t)) if pipe.linepack else 0.0 for t in case.periods
        ]
        initial = (
            stocks[-1] if math.isnan(pipe.initial_linepack) or not pipe.linepack else pipe.initial_linepack
        )
        if pipe.linepack and not math.isnan(finals[last]):
            block.final_linepack[last] = stocks[-1] >= finals[last]
        for t, before, stock in zip(case.periods, [initial, *stocks], stocks, strict=False):
            key = pipe.Index, t
            gain = packing[key] = (stock - before) / case.step_hours
            ledger.report(
                "pipe", key, inflow=flows[key] + gain / 2, outflow=flows[key] - gain / 2, linepack=stock
            )
    ledger.connect("pipes", "packing", packing)


def _most_switched(case: Case, ledger: Ledger) -> float:
    """More than any valve must pass: twice what the network turns over and compressors drive round it."""
    compressors = case.compressors
    if case.valves.empty and not (compressors["bypass"] | compressors["can_close"]).any():
        return math.inf
    turnover = max(ledger.usable.turnover("gas") + compressors["flow_min"].sum(), TYPICAL)
    capacity = case.pipes["weymouth"].sum() * case.gas_nodes["pressure_max"].max() * bool(len(compressors))
    return 2 * (turnover + min(capacity, 10 * turnover)) if turnover < _VAST else _MOST_SWITCHED


def _add_compressors(block: pyo.Block, case: Case, ledger: Ledger, most: float) -> None:
    """Each works within its range of ratios, or if it can, is bypassed or shut."""
    compressors, compressed = (
        rows_of(case.compressors),
        ledger.flow("compressors", "compressed", steady=False),
    )
    bypassing, closing = (
        [c.Index for c in compressors if getattr(c, flag)] for flag in ("bypass", "can_close")
    )
    block.bypassed = variables(every(bypassing, case.periods), pyo.Binary)
    block.shut = variables(every(closing, case.periods), pyo.Binary)
    block.bypass_flow = variables(every(bypassing, case.periods), pyo.Reals)
    block.compressor_ratio = rules(
        "compressor {name} has no pressure ratio that the network's pressure limits allow"
    )
    block.compressor_mode = rules()
    limits = ledger.values("compressors", "flow_max")
    for compressor in compressors:
        for t in case.periods:
            key, (inlet, outlet) = (compressor.Index, t), _ends(block, compressor, t)
            bypassed = block.bypassed[key] if compressor.bypass else 0
            shut = block.shut[key] if compressor.can_close else 0
            flow, idle, limit = compressed[key], bypassed + shut, min(limits[key], most)
            low, high = compressor.ratio_min, compressor.ratio_max
            block.compressor_ratio[*key, "minimum"] = (
                low * inlet - outlet <= _excess(low, inlet, outlet) * idle
            )
            block.compressor_ratio[*key, "maximum"] = (
                outlet - high * inlet <= _excess(1, outlet, inlet, high) * idle
            )
            if compressor.bypass or compressor.can_close:
                block.compressor_mode[*key, "one mode"] = idle <= 1
                block.compressor_mode[*key, "minimum"] = flow >= compressor.flow_min * (1 - idle)
                block.compressor_mode[*key, "maximum"] = flow <= limit * (1 - idle)
            else:
                flow.setlb(compressor.flow_min)
            if compressor.bypass:
                _add_opening(
                    block.compressor_mode, key, block.bypass_flow[key], limit, inlet, outlet, bypassed
                )
                flow = flow + block.bypass_flow[key]
            modes = {"bypassed": bypassed} if bypassing else {}
            ledger.report("compressor", key, flow=flow, **modes, **({"shut": shut} if closing else {}))
    ledger.connect("compressors", "passed", block.bypass_flow)


def _add_valves(block: pyo.Block, case: Case, ledger: Ledger, most: float) -> None:
    flows = ledger.flow("valves", "flow", steady=False)
    block.valve_open, block.valve_mode = (
        variables(every(case.valves.index, case.periods), pyo.Binary),
        rules(),
    )
    for valve in rows_of(case.valves):
        for t in case.periods:
            key, (start, end) = (valve.Index, t), _ends(block, valve, t)
            limit = most if flows[key].ub is None else min(flows[key].ub, most)
            _add_opening(block.valve_mode, key, flows[key], limit, start, end, block.valve_open[key])
            ledger.report("valve", key, open=block.valve_open[key])


def _add_opening(
    rows: pyo.Constraint, key: Key, flow: Term, limit: float, start: Term, end: Term, is_open: Term
) -> None:
    """Open: equal pressures, and flow either way. Shut: no flow."""
    rows[*key, "forwards"] = flow <= limit * is_open
    rows[*key, "backwards"] = flow >= -limit * is_open
    rows[*key, "drop"] = start - end <= _excess(1, start, end) * (1 - is_open)
    rows[*key, "rise"] = end - start <= _excess(1, end, start) * (1 - is_open)


def _excess(times: float, first: Term, second: Term, second_times: float = 1) -> float:
    """The most by which a multiple of one pressure can pass a multiple of another."""
    return max(times * first.ub - second_times * second.lb, 0.0)


def _ends(block: pyo.Block, branch: Row, t: int) -> tuple[Term, Term]:
    return block.pressure[branch.from_node, t], block.pressure[branch.to_node, t]
