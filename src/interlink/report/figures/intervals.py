"""Cost intervals: by variant, along the front, and against the width of the wind band."""

from typing import Any

import pandas as pd
from matplotlib.axes import Axes

from interlink.analysis.front import cheapest, front_points, front_table, width_table
from interlink.analysis.study import Study
from interlink.analysis.variants import has_wind_band
from interlink.report import wording
from interlink.report.figures import canvas
from interlink.report.figures.canvas import Drawing, NothingToDraw
from interlink.settings import WIND_LEVELS

_LEVEL_MARKERS = {"lower": ">", "forecast": "o", "upper": "<"}
_MOST_FRONTS = 4
_BAND_NOTE = "From the upper wind bound to the lower. Wind band: {}."
_REDISPATCHED: dict[str, Any] = {"color": canvas.GREEN, "marker": "D", "fillstyle": "none", "markersize": 6.5}


def draw_cost_intervals(study: Study) -> Drawing:
    """The cost interval of each variant of `study`."""
    canvas.schedules(study)
    variants, windy = study.variants, has_wind_band(study.case)
    figure, ((panel,),) = canvas.panels(1, 1, 1.1 + 0.32 * len(variants))
    panel.use_sticky_edges = False
    labels = []
    for row, variant in enumerate(variants):
        point = cheapest(study, variant) if windy else None
        levels = [solve for level in WIND_LEVELS if (solve := study.level(variant, level))]
        if point:
            low, high = point.number("cost_best_redispatched"), point.cost("lower")
            label = "One commitment for both bounds"
            panel.barh(row, high - low, 0.5, low, color=canvas.SKY, alpha=0.5, label=label)
        for solve in (solve for solve in levels if solve.solved):
            level = solve.settings.wind if windy else "forecast"
            label = f"{canvas.LEVEL_LABELS[level]}, own commitment"
            panel.plot(
                solve.cost(), row, _LEVEL_MARKERS[level], color=canvas.LEVEL_COLOURS[level], label=label
            )
        statuses = {solve.status for solve in (*levels, *study.intervals(variant))} - {"optimal", "windowed"}
        flags = ", ".join(wording.STATUS_NAMES[status] for status in sorted(statuses))
        partly = "partly " if (point or any(s.solved for s in levels)) and statuses != {"feasible"} else ""
        remarks = [partly + flags] if flags else []
        if any(solve and solve.sheds for solve in (*levels, point)):
            remarks.append("with shedding")
        labels.append(wording.variant_label(variant) + (f"\n({', '.join(remarks)})" if remarks else ""))
    canvas.name_rows(panel, labels)
    panel.set_xlabel(canvas.with_unit("Cost", study.case.currency))
    panel.grid(axis="x")
    canvas.calm(panel, "x")
    canvas.legend_below(figure, [panel] if windy else [])
    return Drawing(figure, _BAND_NOTE.format(wording.band_name(study)) if windy else "At the forecast.")


def draw_front(study: Study) -> Drawing:
    """The average cost against the deviation, for the interval solves of `study`."""
    if not len(study.case.wind_farms):
        raise NothingToDraw("The case has no wind.")
    sizes = {name: size for name in study.variants if (size := len(front_points(study, name)))}
    if not sizes:
        raise NothingToDraw("The study has no interval schedule.")
    swept = [name for name, size in sizes.items() if size > 1] or list(sizes)[:1]
    variants, table = swept[:_MOST_FRONTS], front_table(study).dropna(subset="average")
    figure, axes = canvas.panels(len(variants), 2, 0.7 + 2.1 * len(variants))
    for (left, right), variant in zip(axes, variants, strict=True):
        points = table[table["variant"] == variant].sort_values("deviation")
        _draw_objectives(left, points)
        _draw_bounds(right, points)
        left.set_title(canvas.flagged(wording.variant_label(variant), front_points(study, variant)))
        for panel, quantity in ((left, "Average cost"), (right, "Cost")):
            panel.set_ylabel(canvas.with_unit(quantity, study.case.currency))
            canvas.calm(panel)
            canvas.calm(panel, "x")
        left.set_xlabel(canvas.with_unit("Deviation", study.case.currency))
        right.set_xlabel(canvas.with_unit("Stated deviation", study.case.currency))
    canvas.legend_below(figure, [*axes[:, 0], *axes[:, 1]])
    note = wording.worst_for_wind(study)
    if len(swept) > len(variants):
        note += f" Shown are the {len(variants)} most complete of {len(swept)} variants."
    return Drawing(figure, note)


def _draw_objectives(panel: Axes, points: pd.DataFrame) -> None:
    dominated = points["dominated"].astype(bool)
    front = points[~dominated]
    panel.plot(front["deviation"], front["average"], color=canvas.GREY, linewidth=0.7)
    series = (
        (front[front["method"] == "epsilon"], "s", canvas.ORANGE, "Deviation limit, as stated"),
        (front[front["method"] == "weight"], "o", canvas.BLUE, "Weight, as stated"),
        (points[dominated], "x", canvas.GREY, "Dominated"),
    )
    for rows, marker, colour, label in series:
        if len(rows):
            panel.plot(rows["deviation"], rows["average"], marker, color=colour, label=label)
    panel.plot(
        points["deviation_redispatched"], points["average_redispatched"],
        linestyle="", label="Re-dispatched", **_REDISPATCHED,
    )  # fmt: skip
    chosen = points[points["selected"]]
    panel.plot(
        chosen["deviation"], chosen["average"], "o",
        color=canvas.INK, fillstyle="none", markersize=12, label="Fuzzy compromise",
    )  # fmt: skip
    panel.margins(0.08)


def _draw_bounds(panel: Axes, points: pd.DataFrame) -> None:
    deviation, stated = points["deviation"], points["cost_best"]
    redispatched = points["cost_best_redispatched"]
    panel.fill_between(
        deviation,
        redispatched,
        stated,
        color=canvas.YELLOW,
        alpha=0.4,
        linewidth=0,
        label="Cost of unused wind",
    )
    panel.plot(deviation, points["cost_worst"], "^-", color=canvas.RED, label="Worst case for wind")
    panel.plot(deviation, stated, "v--", color=canvas.INK, label="Best case, as stated")
    panel.plot(deviation, redispatched, label="Best case, re-dispatched", **_REDISPATCHED)


def draw_width_sweep(study: Study) -> Drawing:
    """The costs in `study` against the width of the wind band."""
    if not len(study.case.wind_farms):
        raise NothingToDraw("The case has no wind.")
    if wording.has_own_bounds(study.case):
        raise NothingToDraw("The case gives its own wind bounds, so the width changes nothing.")
    table = width_table(study).query("method == 'weight'")
    table = table[table["parameter"] == table.groupby("variant")["parameter"].transform("max")]
    if not table["average"].count():
        raise NothingToDraw("The study has no schedule at other widths.")
    sweeps = list(table.groupby("variant", sort=False))
    figure, axes = canvas.panel_grid(len(sweeps), 2.1 if len(sweeps) < 3 else 1.7, sharex=True, sharey=True)
    for panel, (variant, rows) in zip(axes, sweeps, strict=True):
        _draw_sweep(panel, rows)
        canvas.mark_cost(panel, study.level(variant, "forecast"), "Cost at the forecast")
        panel.set_title(f"{wording.variant_label(variant)}, weight {rows['parameter'].max():.12g}")
    for panel in axes[::2]:
        panel.set_ylabel(canvas.with_unit("Cost", study.case.currency))
    for panel in axes[-2:]:
        panel.set_xlabel("Width of the wind band (± % of the forecast)")
    canvas.calm(axes[0])
    canvas.legend_below(figure, axes)
    return Drawing(figure, wording.worst_for_wind(study))


def _draw_sweep(panel: Axes, rows: pd.DataFrame) -> None:
    width, worst, best = 100 * rows["width"], rows["cost_worst"], rows["cost_best_redispatched"]
    panel.fill_between(width, best, worst, color=canvas.SKY, alpha=0.25, linewidth=0)
    panel.plot(width, worst, "^-", color=canvas.RED, label="Worst case for wind")
    panel.plot(width, rows["average_redispatched"], "o-", color=canvas.INK, label="Average")
    panel.plot(width, best, "v-", color=canvas.BLUE, label="Best case, re-dispatched")
    canvas.mark_troubles(panel, width, rows)
