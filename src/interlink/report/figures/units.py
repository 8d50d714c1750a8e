"""What the units do: commitment and CHP operating points."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap

from interlink.analysis.study import Study
from interlink.case.regions import Point, outlines
from interlink.report.figures import canvas
from interlink.report.figures.balances import draw_dispatch as draw_dispatch
from interlink.report.figures.canvas import Drawing, NothingToDraw
from interlink.report.figures.lettering import shown

_MOST_NAMED_ROWS = 16
_MOST_REGIONS = 6


def draw_commitment(study: Study) -> Drawing:
    """Which units run when in `study`."""
    if not len(study.case.units):
        raise NothingToDraw("The case has no units.")
    hours_on = pd.concat([dispatch.table("unit", "on") for dispatch in canvas.schedules(study)]).round().sum()
    order, named = hours_on.index, len(hours_on) <= _MOST_NAMED_ROWS
    if not named:
        order = hours_on.sort_values(ascending=False, kind="stable").index
    figure, axes = canvas.panel_grid(len(study.variants), min(0.45 + 0.12 * len(order), 2.1), sharey=True)
    rows = np.arange(len(order) + 1) + 0.5
    scale = LinearSegmentedColormap.from_list("states", [canvas.PALE, canvas.BLUE, canvas.RED], 255)
    states = {"On": canvas.BLUE, "Off": canvas.PALE}
    for panel, dispatch in canvas.variant_panels(study, axes):
        case, drawn = dispatch.case, canvas.blocks(panel, dispatch.case)
        state = dispatch.table("unit", "on").round()
        if drawn.size > 1:
            state = drawn.group(state).mean()
        elif (out := case.values("units", "availability") == 0).any():
            state, states["Not available"] = state.mask(out, 2), canvas.RED
        state = state.reindex(columns=order).T
        panel.pcolormesh(drawn.edges, rows, state, cmap=scale, vmin=0, vmax=2, rasterized=True)
        if named:
            panel.hlines(rows, 0, drawn.edges[-1], color="white", linewidth=1.5)
    axes[0].set_ylim(rows[-1], rows[0])
    if named:
        axes[0].set_yticks(rows[1:] - 0.5, [shown(name) for name in order])
    for panel in canvas.leftmost(axes):
        panel.set_ylabel("Unit" if named else "Units, by time on")
    for label, colour in states.items():
        axes[0].fill([], [], color=colour, label=label)
    canvas.legend_below(figure, axes)
    return Drawing(figure, canvas.level_note(study))


def draw_chp_region(study: Study) -> Drawing:
    """The operating points of the CHP units in `study`, within their regions."""
    regions = study.case.chp_regions
    if not len(regions):
        raise NothingToDraw("The case has no CHP unit.")
    schedules = canvas.schedules(study)
    dispatches = canvas.neighbours(
        [d for d in schedules if d.case.chp_regions.equals(regions)] or schedules[:1]
    )
    regions = dispatches[0].case.chp_regions
    if not len(regions):
        raise NothingToDraw("The study has no schedule with a CHP unit.")
    names = regions.groupby("unit", sort=False)["heat_mw"].max().nlargest(_MOST_REGIONS).index
    figure, axes = canvas.panel_grid(len(names), 2.6 if len(names) < 3 else 2.1, most_columns=3)
    for panel, name in zip(axes, names, strict=True):
        _draw_region(panel, outlines(regions)[name])
        for index, dispatch in enumerate(dispatches):
            on, heat, power = (dispatch.table("unit", quantity)[name] for quantity in ("on", "heat", "power"))
            panel.plot(
                heat[on > 0.5], power[on > 0.5], canvas.MARKERS[index], color=canvas.COLOURS[index],
                fillstyle="none" if index else "full", markersize=5 if index else 3, markeredgewidth=0.8,
                zorder=9 - index, label=canvas.title(dispatch),
            )  # fmt: skip
        if not any(np.size(line.get_xydata()) for line in panel.lines):
            canvas.say(panel, "Off throughout")
        panel.set(title=f"Unit {shown(name)}", xlabel="Heat (MW)", ylabel="Power (MW)")
    if len(axes) > 1:
        canvas.legend_below(figure, axes)
    else:
        axes[0].set_box_aspect(0.65)
        canvas.legend_beside(axes[0])
    total = regions["unit"].nunique()
    cut = (
        f" Shown are the {len(names)} of {total} units that can give most heat." if total > len(names) else ""
    )
    return Drawing(figure, canvas.level_note(study) + cut)


def _draw_region(panel: Axes, parts: list[list[Point]]) -> None:
    """The union of the parts: every outline, and over them every inside, which hides the shared edges."""
    for edge, width, label in ((canvas.GREY, 1.6, "Operating region"), ("#F4F4F4", 0.3, None)):
        for outline in parts:
            power, heat = zip(*outline, strict=True)
            panel.fill(heat, power, facecolor="#F4F4F4", edgecolor=edge, linewidth=width, label=label)
