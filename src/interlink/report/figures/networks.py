"""Diagrams of the power grid and the gas network."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.transforms import ScaledTranslation

from interlink.analysis.study import Study
from interlink.case import Case
from interlink.report.figures import canvas
from interlink.report.figures.canvas import Drawing, NothingToDraw
from interlink.report.figures.layout import place_nodes
from interlink.report.figures.lettering import shown

# Up to these numbers of nodes, everything is named, or just the nodes.
_FULLY_NAMED, _NODES_NAMED = 10, 45
_SYMBOLS = {
    "CHP unit": ("D", canvas.RED),
    "Gas-fired unit": ("s", canvas.ORANGE),
    "Other unit": ("o", canvas.GREY),
    "Wind farm": ("*", canvas.BLUE),
    "Hydrogen store": ("h", canvas.GREEN),
    "Boiler": ("P", canvas.PINK),
    "Well": ("^", canvas.SKY),
    "Demand": ("v", canvas.INK),
}
_BRANCH_STYLES: dict[str, dict[str, Any]] = {
    "Line or pipe": {"color": canvas.GREY, "linewidth": 1.1},
    "Compressor": {"color": canvas.ORANGE, "linewidth": 2.6},
}


@dataclass(frozen=True)
class _Network:
    """`branches` has the two ends of each branch and `attached` the node of each component, by kind."""

    title: str
    nodes: pd.Index
    branches: dict[str, pd.DataFrame]
    attached: dict[str, pd.Series]


def draw_networks(study: Study) -> Drawing:
    networks = [network for network in _networks(study.case) if len(network.nodes)]
    if not networks:
        raise NothingToDraw("The case has no network.")
    largest = max(len(network.nodes) for network in networks)
    if largest <= _FULLY_NAMED:
        figure, axes = canvas.panel_grid(len(networks), 2.7 if largest > 2 else 1.3)
    else:
        figure, axes = canvas.panel_grid(len(networks), 3.9, most_columns=1)
    for panel, network in zip(axes, networks, strict=True):
        _draw_network(panel, network)
    canvas.legend_below(figure, axes, first=list(_SYMBOLS))
    return Drawing(figure, "Some names are left out for lack of room." * (largest > _FULLY_NAMED))


def _networks(case: Case) -> list[_Network]:
    units, ends = case.units, ["from_node", "to_node"]
    chp, fired = units["heat_area"] != "", units["gas_node"] != ""
    power = {
        "CHP unit": units.loc[chp, "bus"],
        "Gas-fired unit": units.loc[fired & ~chp, "bus"],
        "Other unit": units.loc[~fired & ~chp, "bus"],
        "Wind farm": case.wind_farms["bus"],
        "Hydrogen store": case.hydrogen_stores["bus"],
        "Demand": _demand_nodes(case.power_demand),
    }
    gas = {
        "CHP unit": units.loc[fired & chp, "gas_node"],
        "Gas-fired unit": units.loc[fired & ~chp, "gas_node"],
        "Boiler": case.boilers["gas_node"],
        "Well": case.wells["node"],
        "Demand": _demand_nodes(case.gas_demand),
    }
    pipes = {"Line or pipe": case.pipes[ends], "Compressor": case.compressors[ends]}
    return [
        _Network("Power grid", case.buses.index, {"Line or pipe": case.lines[["from_bus", "to_bus"]]}, power),
        _Network("Gas network", case.gas_nodes.index, pipes, gas),
    ]


def _demand_nodes(demand: pd.DataFrame) -> pd.Series:
    nodes = demand.columns[(demand != 0).any()]
    return pd.Series(nodes, index=[""] * len(nodes))


def _draw_network(panel: Axes, network: _Network) -> None:
    nodes = network.nodes
    ends = pd.concat([table.set_axis(["a", "b"], axis=1) for table in network.branches.values()])
    edges = np.column_stack([nodes.get_indexer(ends["a"]), nodes.get_indexer(ends["b"])])
    points = place_nodes(len(nodes), edges)
    _draw_branches(panel, network, points)
    if len(nodes) <= _NODES_NAMED:
        box = {"boxstyle": "round,pad=0.25", "facecolor": "white", "edgecolor": canvas.INK, "linewidth": 0.6}
        size = 7 if len(nodes) <= _FULLY_NAMED else 5.5
        for name, (x, y) in zip(nodes, points, strict=True):
            panel.text(x, y, shown(name), ha="center", va="center", fontsize=size, bbox=box, zorder=5)
        _draw_attached_around(panel, network, points, edges)
    else:
        _draw_attached_on(panel, network, points)
    margin = 0.5 if len(nodes) <= _FULLY_NAMED else 0.1
    (left, bottom), (right, top) = points.min(axis=0) - margin, points.max(axis=0) + margin
    panel.set(title=network.title, xlim=(left, right), ylim=(bottom, top))
    panel.set_axis_off()


def _draw_branches(panel: Axes, network: _Network, points: np.ndarray) -> None:
    """Branches between the same two nodes bow out, each further than the last."""
    earlier: dict[tuple[int, ...], int] = {}
    for kind, table in network.branches.items():
        courses = []
        for name, *ends in table.itertuples():
            pair = tuple(sorted(network.nodes.get_loc(end) for end in ends))
            rank = earlier[pair] = earlier.get(pair, -1) + 1
            start, end = points[list(pair)]
            bow = 0.15 * ((rank + 1) // 2) * (-1) ** rank * (end - start)[::-1] * [1, -1]
            courses.append([start, (start + end) / 2 + bow, end])
            if len(network.nodes) <= _FULLY_NAMED and len(table) <= 2 * _FULLY_NAMED:
                box = {"facecolor": "white", "edgecolor": "none", "pad": 0.8}
                x, y = courses[-1][1]
                panel.text(x, y, shown(name), ha="center", va="center", fontsize=6, color="#555555", bbox=box)
        if courses:
            panel.add_collection(LineCollection(courses, label=kind, zorder=1, **_BRANCH_STYLES[kind]))


def _draw_attached_around(panel: Axes, network: _Network, points: np.ndarray, edges: np.ndarray) -> None:
    """One symbol for each kind at a node, spread over the widest angle that no branch takes."""
    named = len(points) <= _FULLY_NAMED
    for index, (node, point) in enumerate(zip(network.nodes, points, strict=True)):
        here = {kind: at.index[at == node] for kind, at in network.attached.items() if (at == node).any()}
        others = np.append(edges[edges[:, 0] == index, 1], edges[edges[:, 1] == index, 0])
        for (kind, names), angle in zip(
            here.items(), _free_angles(points[others] - point, len(here)), strict=True
        ):
            direction = np.array([np.cos(angle), np.sin(angle)])
            # The name's box is wider than high, so a symbol beside it must stand further off.
            offset = direction * np.array([15 + 2.2 * len(shown(node)), 19]) * (1 if named else 0.65)
            stub = {"arrowstyle": "-", "color": canvas.GREY, "linewidth": 0.5, "shrinkA": 0, "shrinkB": 0}
            panel.annotate("", point, offset, textcoords="offset points", arrowprops=stub, zorder=1)
            moved = panel.transData + ScaledTranslation(
                offset[0] / 72, offset[1] / 72, panel.figure.dpi_scale_trans
            )
            _symbols(panel, kind, point[None], 7 if named else 4.5, transform=moved, clip_on=False)
            if named and kind != "Demand":
                _name_symbol(panel, point, offset, names)


def _name_symbol(panel: Axes, point: np.ndarray, offset: np.ndarray, names: pd.Index) -> None:
    text = "\n".join(map(shown, names)) if len(names) <= 2 else f"× {len(names)}"
    up = offset[1] >= 0
    side = "center" if len(text) <= 6 or abs(offset[0]) < 6 else "left" if offset[0] > 0 else "right"
    place = offset + np.array([{"center": 0, "left": -4, "right": 4}[side], 5.5 if up else -5.5])
    panel.annotate(
        text,
        tuple(point),
        tuple(place),
        textcoords="offset points",
        fontsize=6.5,
        ha=side,
        va="bottom" if up else "top",
    )


def _free_angles(branches: np.ndarray, size: int) -> np.ndarray:
    taken = np.sort(np.arctan2(branches[:, 1], branches[:, 0])) if len(branches) else np.array([-np.pi / 2])
    gaps = np.diff(taken, append=taken[0] + 2 * np.pi)
    widest = gaps.argmax()
    return taken[widest] + gaps[widest] * np.arange(1, size + 1) / (size + 1)


def _draw_attached_on(panel: Axes, network: _Network, points: np.ndarray) -> None:
    for kind, at in network.attached.items():
        if len(at) and kind != "Demand":
            _symbols(panel, kind, points[network.nodes.get_indexer(at.unique())], 3.5)
    panel.plot(*points.T, ".", color=canvas.INK, markersize=1.5)


def _symbols(panel: Axes, kind: str, points: np.ndarray, size: float, **style: Any) -> None:
    marker, colour = _SYMBOLS[kind]
    size *= {"*": 1.5, "D": 0.85, "v": 0.8}.get(marker, 1)
    panel.plot(
        *points.T, marker, color=colour, markersize=size, markeredgewidth=0, label=kind, zorder=4, **style
    )
