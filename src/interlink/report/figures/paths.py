"""The random wind paths and their cost under each commitment."""

import pandas as pd
from matplotlib.axes import Axes

from interlink.analysis.study import Study
from interlink.analysis.wind_paths import advised_commitment
from interlink.report import wording
from interlink.report.figures import canvas
from interlink.report.figures.canvas import Drawing, NothingToDraw
from interlink.report.figures.inputs import draw_band

_TITLES = {
    "compromise": "Compromise commitment",
    "recommended": "Recommended commitment",
    "forecast": "Forecast-only commitment",
}
_KINDS = ((True, "Inside the band", canvas.BLUE, "o"), (False, "Outside the band", canvas.RED, "^"))
_PATHS_SHOWN = 4


def draw_wind_path_costs(study: Study) -> Drawing:
    """The random wind paths of `study`, and what each costs under a fixed commitment."""
    paths = study.paths
    if paths.empty:
        raise NothingToDraw(
            "The study has no wind paths." if len(study.case.wind_farms) else "The case has no wind."
        )
    same = paths.loc[paths["commitment"] == "forecast", "recommended"].eq(True).any()
    shown = [advised_commitment(study)] + (["forecast"] if not same else [])
    groups = [(name, rows) for name in shown if len(rows := paths[paths["commitment"] == name])]
    figure, axes = canvas.panels(1, 1 + len(groups), 3.0)
    course, *costs = axes.flat
    _draw_paths(course, study, groups[0][1])
    for panel, (commitment, rows) in zip(costs, groups, strict=True):
        _draw_costs(panel, rows)
        panel.set(
            title="Cost under both commitments" if same else _TITLES[commitment],
            xlabel="Available wind (MWh)",
        )
    costs[0].set_ylabel(canvas.with_unit("Cost", study.case.currency))
    for panel in costs[1:]:
        panel.sharex(costs[0])
        panel.sharey(costs[0])
        panel.tick_params(labelleft=False)
        panel.autoscale()
    for panel in costs:
        panel.locator_params(axis="x", nbins=6 - len(costs))
        canvas.calm(panel)
    canvas.legend_below(figure, axes.flat)
    system = wording.variant_phrase(paths["variant"].iloc[0])
    note = f"For {system}; at most {_PATHS_SHOWN} paths of each kind are traced."
    return Drawing(figure, note + (" The two commitments are the same." if same else ""))


def _draw_paths(panel: Axes, study: Study, rows: pd.DataFrame) -> None:
    draw_band(panel, study)
    for inside, _, colour, _ in _KINDS:
        for path in rows.loc[rows["inside"] == inside, "wind_mw"].head(_PATHS_SHOWN):
            canvas.steps(panel, study.case, path.split(), color=colour, linewidth=0.5, alpha=0.8)
    panel.set_title("Wind paths")
    canvas.time_axis(panel, study.case)
    canvas.from_zero(panel)


def _draw_costs(panel: Axes, rows: pd.DataFrame) -> None:
    low, high = rows[["interval_low", "interval_high"]].iloc[0]
    panel.axhspan(low, high, color=canvas.PALE, zorder=0, label="Cost interval")
    for inside, label, colour, marker in _KINDS:
        served = rows[(rows["inside"] == inside) & rows["cost"].notna()]
        if len(served):
            panel.plot(served["wind_mwh"], served["cost"], marker, color=colour, markersize=3, label=label)
    for status, marker in (("infeasible", "X"), ("no_schedule", "P")):
        failed = rows.loc[rows["status"] == status, "wind_mwh"]
        canvas.mark_along_top(panel, failed, marker, wording.STATUS_NAMES[status])
