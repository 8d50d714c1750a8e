"""The cost against the value of each sweep."""

import pandas as pd
from matplotlib.axes import Axes

from interlink.analysis.savings import sweep_table
from interlink.analysis.study import Study
from interlink.report.figures import canvas
from interlink.report.figures.canvas import Drawing, NothingToDraw
from interlink.report.figures.lettering import shown

_MOST_SWEEPS = 12
_MARKERS = {"lower": "^", "forecast": "o", "upper": "v"}


def draw_sweeps(study: Study) -> Drawing:
    """The cost along each sweep of `study`."""
    sweeps = list(sweep_table(study).groupby("sweep", sort=False))
    if not sweeps:
        raise NothingToDraw("The study has no sweep.")
    axis_names = {
        solve.origin["sweep"]: solve.origin["axis"] for solve in study.solves if solve.role == "sweep"
    }
    figure, axes = canvas.panel_grid(min(len(sweeps), _MOST_SWEEPS), 2.2 if len(sweeps) < 3 else 1.8)
    for panel, (name, rows) in zip(axes, sweeps, strict=False):
        _draw_sweep(panel, rows)
        canvas.mark_cost(panel, study.level("full", "forecast"), "Full system at the forecast")
        panel.set(title=shown(str(name)), xlabel=" ".join(map(shown, axis_names[name].split()[:14])))
        panel.set_ylabel(canvas.with_unit("Cost", study.case.currency))
        canvas.calm(panel)
    canvas.legend_below(figure, axes)
    return Drawing(
        figure, f"Shown are {len(axes)} of {len(sweeps)} sweeps." if len(sweeps) > len(axes) else ""
    )


def _draw_sweep(panel: Axes, rows: pd.DataFrame) -> None:
    places = pd.to_numeric(rows["value"], errors="coerce")
    if worded := not places.abs().lt(float("inf")).all():  # words stand side by side, with no line between
        codes, values = pd.factorize(rows["value"])
        places = pd.Series(codes, rows.index)
        panel.set_xticks(range(len(values)), [shown(str(value).removesuffix(".0")) for value in values])
    rows = rows.assign(place=places).sort_values("place", kind="stable")
    for level, marker in _MARKERS.items():
        points, colour = rows[rows["wind"] == level], canvas.LEVEL_COLOURS[level]
        if not points["cost"].count():
            continue
        label = canvas.LEVEL_LABELS[level] if rows["wind"].nunique() > 1 else "Cost"
        panel.plot(
            points["place"], points["cost"], marker if worded else f"{marker}-", color=colour, label=label
        )
        span = points["place"], points["lower_bound"], points["cost"]
        if worded:
            panel.vlines(*span, color=colour, alpha=0.25, linewidth=5)
        else:
            panel.fill_between(*span, color=colour, alpha=0.12, linewidth=0)
    canvas.mark_troubles(panel, rows["place"], rows)
