"""Wells, pipes with linepack, and compressors: (29) and (39)–(45)."""

import math

import pyomo.core as pyo

from interlink.case import Case
from interlink.model.ledger import Ledger, every, rows_of, rules, variables


def add_wells(block: pyo.Block, case: Case, ledger: Ledger) -> None:
    block.supply = variables(every(case.wells.index, case.periods), pyo.Reals)
    for well in rows_of(case.wells):
        for t in case.periods:
            supply = block.supply[well.Index, t]
            supply.bounds = well.supply_min, well.supply_max
            ledger.gas[well.node, t].append(supply)
            ledger.hourly_cost.append(well.cost * supply)
            ledger.report("well", (well.Index, t), supply=supply)


def add_pipes(block: pyo.Block, case: Case, ledger: Ledger) -> None:
    """`pipe_flow` is the mean of inflow and outflow. Their difference is what the stock gains."""
    block.pressure = variables(every(case.gas_nodes.index, case.periods))
    for node in rows_of(case.gas_nodes):
        for t in case.periods:
            block.pressure[node.Index, t].bounds = node.pressure_min, node.pressure_max
            ledger.report("gas_node", (node.Index, t), pressure=block.pressure[node.Index, t])
    block.pipe_flow = variables(every(case.pipes.index, case.periods), pyo.Reals)
    block.final_linepack = rules()
    for pipe in rows_of(case.pipes):
        ends = [(block.pressure[pipe.from_node, t], block.pressure[pipe.to_node, t]) for t in case.periods]
        stocks = [pipe.linepack / 2 * (start + end) if pipe.linepack else 0.0 for start, end in ends]
        periodic = math.isnan(pipe.initial_linepack) or not pipe.linepack
        initial = stocks[-1] if periodic else pipe.initial_linepack
        if not periodic:
            block.final_linepack[pipe.Index, case.periods[-1]] = stocks[-1] >= initial
        for t, before, stock in zip(case.periods, [initial, *stocks], stocks, strict=False):
            half_gain = (stock - before) / (2 * case.step_hours)
            flow = block.pipe_flow[pipe.Index, t]
            ledger.gas[pipe.from_node, t].append(-flow - half_gain)
            ledger.gas[pipe.to_node, t].append(flow - half_gain)
            ledger.report(
                "pipe", (pipe.Index, t), inflow=flow + half_gain, outflow=flow - half_gain, linepack=stock
            )


def add_compressors(block: pyo.Block, case: Case, ledger: Ledger) -> None:
    """One-way flow within a range of pressure ratios. Fuel is taken at the inlet."""
    block.compressor_flow = variables(every(case.compressors.index, case.periods))
    block.compressor_ratio = rules()
    for compressor in rows_of(case.compressors):
        for t in case.periods:
            key = compressor.Index, t
            flow = block.compressor_flow[key]
            flow.bounds = compressor.flow_min, compressor.flow_max
            inlet, outlet = block.pressure[compressor.from_node, t], block.pressure[compressor.to_node, t]
            block.compressor_ratio[*key, "minimum"] = outlet >= compressor.ratio_min * inlet
            block.compressor_ratio[*key, "maximum"] = outlet <= compressor.ratio_max * inlet
            ledger.gas[compressor.from_node, t].append(-(1 + compressor.fuel_fraction) * flow)
            ledger.gas[compressor.to_node, t].append(flow)
            ledger.report("compressor", key, flow=flow)
