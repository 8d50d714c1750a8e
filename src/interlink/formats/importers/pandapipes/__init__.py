"""The JSON files of pandapipes, as one hour of its steady gas flow.

Junctions and pipes are named by their index, and others like `ext_grid_0`. Friction follows the file's
`friction_model`, with each pipe's temperature and `loss_coefficient`. A grid may give or take ten times the
file's flows. Sinks, sources and mass storage are demand, times `scaling`.

An open valve makes two pressures equal, or with a loss is a pipe without volume. A closed one is left out. A
compressor keeps its ratio, or has equal pressures if gas passes backwards. A pressure control is a regulator
and a fixed pressure, and a flow control a link with a fixed flow. If grids lie at different heights, the
weight of the gas is measured against the spread of pressures.
"""

import math
from pathlib import Path
from statistics import fmean

import numpy as np

from interlink.formats.importers import gas
from interlink.formats.importers.conversion import Conversion
from interlink.formats.importers.gas import ANY_FLOW, ATMOSPHERE_BAR, SECONDS_PER_HOUR
from interlink.formats.importers.pandapipes.flow import SteadyFlow
from interlink.formats.importers.pandapipes.network import Branch, PandapipesNetwork
from interlink.formats.importers.pandapipes.tables import PandapipesFile

_IDLE_KG_S, _USUAL_KG_S = 1e-8, 1.0  # an idle pipe has no friction factor, and gets that of a usual flow
_HEADROOM = 10  # what a grid may give or take, over all that flows in the file


def convert_pandapipes(file: Path) -> Conversion:
    """The gas network in `file` as a case in kg and bar without costs, with pandapipes' pressures."""
    conversion = Conversion(file, "pandapipes")
    network = PandapipesNetwork(PandapipesFile(conversion))
    conversion.raise_faults()
    steady = SteadyFlow(network)
    kelvin = fmean(network.kelvin[name] for name in network.junctions)
    speed = math.sqrt(network.file.squared_sound_speed(fmean(steady.pressures.values()), kelvin))
    conversion.settings.update(gas_unit="kg", pressure_unit="bar", sound_speed_m_s=speed)
    if network.file.has_property("lhv"):
        conversion.settings["gas_mwh"] = float(network.file.property("lhv")(kelvin)) / 1000
    low, high = min(steady.pressures.values()), max(steady.pressures.values())
    _check_heights(network, low, high, speed)
    _add_junctions(network, steady.flows, low, high)
    drags = (
        steady.resistances(np.where(np.abs(steady.flows) < _IDLE_KG_S, _USUAL_KG_S, steady.flows)) / speed**2
    )
    for branch, flow, drag in zip(network.branches, steady.flows.tolist(), drags.tolist(), strict=True):
        _add_branch(branch, flow, drag, speed, steady.pressures)
    text = "is taken at the file's flows; import again after a large change of demand"
    conversion.warn("pipe", "friction", text)
    conversion.raise_faults()
    return conversion


def _check_heights(network: PandapipesNetwork, low: float, high: float, speed: float) -> None:
    """Between grids at different heights, the weight of the gas also decides who supplies how much."""
    heights = [network.heights[name] for name in network.junctions]
    level = len({network.heights[name] for name in network.held}) == 1
    gauge = high - (ATMOSPHERE_BAR if level else low)
    gas.neglect_heights(network.file.conversion, heights, high, speed, gauge)


def _add_junctions(network: PandapipesNetwork, flows: np.ndarray, low: float, high: float) -> None:
    conversion = network.file.conversion
    free = math.floor(100 * min(ATMOSPHERE_BAR, 0.9 * low)) / 100, math.ceil(110 * high) / 100
    held = network.held | dict(branch.holds for branch in network.branches if branch.holds)
    pressures = {name: (held[name], held[name]) if name in held else free for name in network.junctions}
    text = f"pandapipes has none, so a junction that is not held may lie from {free[0]:g} to {free[1]:g} bar"
    conversion.warn("pressure", "limits", text)
    placed = [row for row in network.file.rows("junction_geodata") if None not in map(row.cells.get, "xy")]
    positions = {row.id: (row.number("x"), row.number("y")) for row in placed}
    gas.add_nodes(conversion, pressures, positions if positions.keys() >= pressures.keys() else {})
    demand = {name: network.demand[name] * SECONDS_PER_HOUR for name in network.junctions}
    conversion.series["gas_demand"] = {name: [flow] for name, flow in demand.items()}
    passing = sum(map(abs, demand.values())) + np.abs(flows).max(initial=0) * SECONDS_PER_HOUR
    most = math.ceil(_HEADROOM * passing)
    for junction, row in network.grids.items():
        row.add("wells", well=row.name, node=junction, supply_min=-most, supply_max=most, cost=0.0)


def _add_branch(branch: Branch, flow: float, drag: float, speed: float, pressures: dict[str, float]) -> None:
    """`drag` is the whole f·L/D that gives its drop at the case's speed of sound."""
    row, (start, end), backwards = branch.row, branch.row.ends, flow < -_IDLE_KG_S
    if branch.flow is not None:
        limits = dict.fromkeys(("flow_min", "flow_max"), branch.flow * SECONDS_PER_HOUR)
        row.add("links", link=row.name, carrier="gas", from_place=start, to_place=end, **limits)
    elif branch.holds:
        if backwards:
            row.fault("gas passes it backwards, which a case's regulator cannot state; turn it round")
        gas.add_compressor(
            row, row.name, (0.0, max(1.0, 1.001 * pressures[end] / pressures[start])), ANY_FLOW
        )
    elif branch.ratio != 1 and not backwards:
        gas.add_compressor(row, row.name, (branch.ratio, branch.ratio), ANY_FLOW)
    elif branch.length:
        friction = drag * branch.diameter / branch.length
        gas.add_pipe(
            row, row.id, ANY_FLOW, {}, length_m=branch.length, diameter_m=branch.diameter, friction=friction
        )
    elif drag:
        row.warn("its loss_coefficient is written as a pipe without volume")
        gas.add_pipe(row, row.name, ANY_FLOW, {}, weymouth=gas.drag_weymouth(drag, branch.diameter, speed))
    else:
        row.warn("passes gas at equal pressures; written as compressors of ratio 1")
        gas.add_lossless(row, ANY_FLOW)
