"""Pressures, pipes with linepack, compressors and valves: (29) and (39)–(44)."""

import math

import pyomo.core as pyo

from interlink.case import Case
from interlink.case.components.gas import closable
from interlink.model.ledger import Key, Ledger, Row, Term, every, rows_of, rules, variables
from interlink.model.scaling import TYPICAL

_VAST = 1e5 * TYPICAL  # a turnover beyond this comes from limits that stand for "none"
_MOST_SWITCHED = 1000 * TYPICAL  # in that case


def add(block: pyo.Block, case: Case, ledger: Ledger) -> None:
    """Add the gas network of `case` to one dispatch's `block`, and enter its flows in the `ledger`."""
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
    """`pipe_flow` is the mean of inflow and outflow. Their difference is what the stock gains.

    `pipe_ends` has the two pressures that the Weymouth equation ties to each flow. For a pipe that is out
    they are equal stand-ins, with which its flow of 0 obeys the equation.
    """
    flows, packing = ledger.flow("pipes", "flow", steady=False), {}
    finals, in_service = (ledger.values("pipes", name) for name in ("final_linepack", "in_service"))
    out = [key for key, state in in_service.items() if not state]
    block.stand_in = pyo.Var([(*key, end) for key in out for end in (0, 1)], bounds=(TYPICAL, TYPICAL))
    block.pipe_ends = {key: (block.stand_in[*key, 0], block.stand_in[*key, 1]) for key in out}
    block.opening_stock = pyo.Var(list(case.pipes.index) if case.opens_freely else [])
    block.final_linepack = rules(
        "pipe {name} cannot regain its initial linepack, or reach its final_linepack"
    )
    for pipe in rows_of(case.pipes):
        last, serving = (pipe.Index, case.periods[-1]), [t for t in case.periods if in_service[pipe.Index, t]]
        block.pipe_ends |= {(pipe.Index, t): _ends(block, pipe, t) for t in serving}
        stock = _opening_stock(block, pipe, serving, finals[last])
        ledger.openings.append(stock)
        for t in case.periods:
            key, gain = (pipe.Index, t), 0.0
            if in_service[key]:
                before, stock = stock, _stock(block, pipe, t)
                gain = packing[key] = (stock - before) / case.step_hours
                ledger.value_stock(t, pipe.final_value if pipe.linepack else math.nan, before, stock)
            ledger.report(
                "pipe", key, inflow=flows[key] + gain / 2, outflow=flows[key] - gain / 2, linepack=stock
            )
        if pipe.linepack and not math.isnan(finals[last]):
            # The flow of a pipe that is out throughout is fixed at 0, and gives its row a variable.
            block.final_linepack[last] = (stock if serving else stock + flows[last]) >= finals[last]
    ledger.connect("pipes", "packing", packing)


def _stock(block: pyo.Block, pipe: Row, t: int) -> Term:
    return pipe.linepack / 2 * sum(_ends(block, pipe, t)) if pipe.linepack else 0.0


def _opening_stock(block: pyo.Block, pipe: Row, serving: list[int], final: float) -> Term:
    """As given, or else the closing stock. `serving` lists the periods in which the pipe is in service."""
    if pipe.linepack and not math.isnan(pipe.initial_linepack):
        return pipe.initial_linepack
    if pipe.linepack and pipe.Index in block.opening_stock:
        return block.opening_stock[pipe.Index]
    if serving or math.isnan(final):  # if nothing settles it, what the first period's pressures would hold
        return _stock(block, pipe, max(serving, default=1))
    return max(final, pipe.linepack / 2 * sum(end.lb for end in _ends(block, pipe, 1)))


def _most_switched(case: Case, ledger: Ledger) -> float:
    """More than any valve must pass: twice what the network turns over and compressors drive round it."""
    compressors = case.compressors
    if case.valves.empty and not (compressors["bypass"] | closable(case)).any():
        return math.inf
    turnover = max(ledger.usable.turnover("gas") + compressors["flow_min"].sum(), TYPICAL)
    capacity = case.pipes["weymouth"].sum() * case.gas_nodes["pressure_max"].max() if len(compressors) else 0
    return 2 * (turnover + min(capacity, 10 * turnover)) if turnover < _VAST else _MOST_SWITCHED


def _add_compressors(block: pyo.Block, case: Case, ledger: Ledger, most: float) -> None:
    """Each works within its range of ratios, or if it can, is bypassed or shut."""
    compressed = ledger.flow("compressors", "compressed", steady=False)
    bypassing, closing = (
        list(case.compressors.index[chosen]) for chosen in (case.compressors["bypass"], closable(case))
    )
    block.bypassed = variables(every(bypassing, case.periods), pyo.Binary)
    block.shut = variables(every(closing, case.periods), pyo.Binary)
    block.bypass_flow = variables(every(bypassing, case.periods), pyo.Reals)
    block.compressor_ratio = rules(
        "compressor {name} has no pressure ratio that the network's pressure limits allow"
    )
    block.compressor_mode = rules()
    limits, in_service = (ledger.values("compressors", name) for name in ("flow_max", "in_service"))
    for compressor in rows_of(case.compressors):
        for t in case.periods:
            key, (inlet, outlet) = (compressor.Index, t), _ends(block, compressor, t)
            bypassed = block.bypassed[key] if compressor.bypass else 0
            shut = block.shut[key] if compressor.Index in closing else 0
            if compressor.Index in closing and in_service[key] and not compressor.can_close:
                block.shut[key].setub(0)
            flow, idle, limit = compressed[key], bypassed + shut, min(limits[key], most)
            low, high = compressor.ratio_min, compressor.ratio_max
            block.compressor_ratio[*key, "minimum"] = (
                low * inlet - outlet <= _excess(low, inlet, outlet) * idle
            )
            block.compressor_ratio[*key, "maximum"] = (
                outlet - high * inlet <= _excess(1, outlet, inlet, high) * idle
            )
            if compressor.bypass or compressor.Index in closing:
                block.compressor_mode[*key, "one mode"] = idle <= 1 if in_service[key] else idle == 1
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
    block.valve_open = variables(every(case.valves.index, case.periods), pyo.Binary)
    block.valve_mode = rules()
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
