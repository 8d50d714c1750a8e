"""Diagrams of each carrier's network."""

from itertools import cycle
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.transforms import ScaledTranslation

from interlink.analysis.plants import noun
from interlink.analysis.study import Study
from interlink.report import wording
from interlink.report.figures import canvas
from interlink.report.figures.canvas import Drawing, NothingToDraw
from interlink.report.figures.lettering import shown
from interlink.report.topology import NetworkMap, networks_of

# Up to these numbers of nodes, everything is named, or just the nodes.
_FULLY_NAMED, _NODES_NAMED = 10, 45
_Symbols = dict[str, tuple[str, str]]
_SYMBOLS: _Symbols = {
    "CHP unit": ("D", canvas.RED),
    "Gas-fired unit": ("s", canvas.ORANGE),
    "Other unit": ("o", canvas.GREY),
    "Wind farm": ("*", canvas.BLUE),
    "Hydrogen store": ("h", canvas.GREEN),
    "Boiler": ("P", canvas.PINK),
    "Well": ("^", canvas.SKY),
    "Source": ("^", canvas.GREEN),
    "Store": ("p", canvas.BLUE),
    "Converter": ("X", canvas.PINK),
    "Compressor": (">", canvas.ORANGE),
    "Demand": ("v", canvas.INK),
}
_SPARE_SYMBOLS = (("d", canvas.INK), ("<", canvas.RED), ("8", canvas.SKY))
_PLAIN = {"label": "Line or pipe", "color": canvas.GREY, "linewidth": 1.1}
_BRANCH_STYLES: dict[str, dict[str, Any]] = {
    "line": _PLAIN,
    "pipe": _PLAIN,
    "compressor": {"label": "Compressor station", "color": canvas.ORANGE, "linewidth": 2.6},
    "valve": {"label": "Valve", "color": canvas.RED, "linewidth": 1.6, "linestyle": ":"},
    "link": {"label": "Link", "color": canvas.BLUE, "linewidth": 1.3, "linestyle": "--"},
}


def draw_networks(study: Study) -> Drawing:
    """A map of each network of `study`."""
    networks = networks_of(study.case)
    if not networks:
        raise NothingToDraw("The case has no network.")
    families = dict.fromkeys(family for network in networks for family in network.plants["family"])
    symbols = _SYMBOLS | dict(zip((name for name in families if name not in _SYMBOLS), cycle(_SPARE_SYMBOLS)))
    largest = max(len(network.places) for network in networks)
    crowded = (
        max(network.plants["place"].value_counts().to_numpy().max(initial=0) for network in networks) > 3
    )
    columns = 2 if largest <= _FULLY_NAMED and not (crowded and largest > 2) else 1
    rows = [networks[start : start + columns] for start in range(0, len(networks), columns)]
    heights = [max(map(_height, row)) for row in rows]
    figure, axes = canvas.panel_grid(len(networks), float(np.mean(heights)), columns, height_ratios=heights)
    for panel, network in zip(axes, networks, strict=True):
        _draw_network(panel, network, symbols)
    canvas.legend_below(figure, axes, first=list(symbols))
    note = "Positions follow from the connections, and are not geographic."
    if mapped := [f"the {network.title.lower()}" for network in networks if network.is_mapped]:
        note = f"The case gives the positions in {wording.listing(mapped)}."
    return Drawing(
        figure, note + (" Some names are left out for lack of room." if largest > _FULLY_NAMED else "")
    )


def _height(network: NetworkMap) -> float:
    return 1.3 if len(network.places) <= 2 else 2.7 if len(network.places) <= _FULLY_NAMED else 3.9


def _draw_network(panel: Axes, network: NetworkMap, symbols: _Symbols) -> None:
    places, points = network.places, network.points
    _draw_branches(panel, network)
    if len(places) <= _NODES_NAMED:
        box = {"boxstyle": "round,pad=0.25", "facecolor": "white", "edgecolor": canvas.INK, "linewidth": 0.6}
        size = 7 if len(places) <= _FULLY_NAMED else 5.5
        for name, (x, y) in zip(places, points, strict=True):
            panel.text(x, y, shown(name), ha="center", va="center", fontsize=size, bbox=box, zorder=5)
        _draw_plants_around(panel, network, symbols)
    else:
        for family in network.plants["family"].value_counts().index:  # the rarest lie on top
            plants = network.plants[network.plants["family"] == family]
            _symbols(panel, family, symbols, points[places.get_indexer(plants["place"].unique())], 3.5)
        panel.plot(*points.T, ".", color=canvas.INK, markersize=1.5)
    margin = np.maximum(np.ptp(points, axis=0), 1) * (0.25 if len(places) <= _FULLY_NAMED else 0.05)
    (left, bottom), (right, top) = points.min(axis=0) - margin, points.max(axis=0) + margin
    panel.set(title=network.title, xlim=(left, right), ylim=(bottom, top))
    if network.is_mapped and len(places) > _FULLY_NAMED:  # a small diagram needs the room for its names
        panel.set_aspect("equal", anchor="W")
    panel.set_axis_off()


def _draw_branches(panel: Axes, network: NetworkMap) -> None:
    for component, rows in network.branches.groupby("component", sort=False):
        spare = {"label": noun(component), "color": canvas.GREEN, "linewidth": 1.3, "linestyle": "-."}
        style = _BRANCH_STYLES.get(component, spare)
        panel.add_collection(LineCollection(list(network.courses[rows.index]), zorder=1, **style))
    if len(network.places) <= _FULLY_NAMED and len(network.branches) <= 2 * _FULLY_NAMED:
        box = {"facecolor": "white", "edgecolor": "none", "pad": 0.8}
        for name, (x, y) in zip(network.branches["id"], network.courses[:, 1], strict=True):
            panel.text(x, y, shown(name), ha="center", va="center", fontsize=6, color="#555555", bbox=box)


def _draw_plants_around(panel: Axes, network: NetworkMap, symbols: _Symbols) -> None:
    """One symbol for each family at a place, spread over the widest angle that no branch takes."""
    points, edges, named = network.points, network.edges, len(network.places) <= _FULLY_NAMED
    for index, (place, point) in enumerate(zip(network.places, points, strict=True)):
        plants = network.plants[network.plants["place"] == place]
        here = {family: pd.Index(rows["id"]) for family, rows in plants.groupby("family", sort=False)}
        here |= {"Demand": pd.Index([])} if network.has_demand[index] else {}
        others = np.append(edges[edges[:, 0] == index, 1], edges[edges[:, 1] == index, 0])
        angles = _free_angles(points[others] - point, len(here))
        for turn, ((family, names), angle) in enumerate(zip(here.items(), angles, strict=True)):
            direction = np.array([np.cos(angle), np.sin(angle)])
            # The name's box is wider than high, so a symbol beside it must stand further off.
            offset = direction * np.array([15 + 2.2 * len(shown(place)), 19]) * (1 if named else 0.65)
            offset *= (1.15, 1.75)[turn % 2] if named and len(here) > 3 else 1  # so that names do not meet
            stub = {"arrowstyle": "-", "color": canvas.GREY, "linewidth": 0.5, "shrinkA": 0, "shrinkB": 0}
            panel.annotate("", point, offset, textcoords="offset points", arrowprops=stub, zorder=1)
            moved = panel.transData + ScaledTranslation(
                offset[0] / 72, offset[1] / 72, panel.figure.dpi_scale_trans
            )
            _symbols(panel, family, symbols, point[None], 7 if named else 4.5, transform=moved, clip_on=False)
            if named and len(names):
                _name_symbol(panel, point, offset, names)


def _name_symbol(panel: Axes, point: np.ndarray, offset: np.ndarray, names: pd.Index) -> None:
    text = "\n".join(map(shown, names)) if len(names) <= 3 else f"× {len(names)}"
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


def _symbols(
    panel: Axes, family: str, symbols: _Symbols, points: np.ndarray, size: float, **style: Any
) -> None:
    marker, colour = symbols[family]
    size *= {"*": 1.5, "D": 0.85, "v": 0.8}.get(marker, 1)
    panel.plot(
        *points.T, marker, color=colour, markersize=size, markeredgewidth=0, label=family, zorder=4, **style
    )
