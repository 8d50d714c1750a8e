"""Plans side by side, and the outcomes that are worst for them."""

import math

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from interlink.analysis.plans import Candidate, candidates, safest
from interlink.analysis.study import Study
from interlink.report import wording
from interlink.report.figures import canvas
from interlink.report.figures.canvas import Drawing, NothingToDraw
from interlink.report.figures.lettering import shown
from interlink.report.plans import outcomes_name, plan_label, proof

_MOST_VARIANTS, _MOST_ROWS = 4, 16


def draw_plans(study: Study) -> Drawing:
    """What each plan of `study` costs at the forecast and in its worst outcome."""
    compared = candidates(study)
    if not compared:
        raise NothingToDraw("The study compares no plans.")
    drawn = dict(list(compared.items())[:_MOST_VARIANTS])
    heights = [0.5 + min(0.27 * len(plans), 7) for plans in drawn.values()]
    figure, axes = canvas.panels(len(drawn), 1, sum(heights) + 0.8, sharex=True, height_ratios=heights)
    for panel, (variant, plans) in zip(axes.flat, drawn.items(), strict=True):
        panel.margins(x=0.05)
        for row, plan in enumerate(plans):
            _draw_plan(panel, row, plan)
        panel.set_yticks(range(len(plans)), [_label(plan) for plan in plans])
        panel.set(title=wording.variant_label(variant), ylim=(len(plans) - 0.4, -0.6))
        panel.grid(axis="x")
        canvas.calm(panel, "x")
    axes[-1, 0].set_xlabel(canvas.with_unit("Cost", study.case.currency))
    canvas.legend_below(figure, axes.flat)
    judged = next((plan.judged for plans in drawn.values() for plan in plans if plan.judged), None)
    note = f"Each worst case was searched for {outcomes_name(judged)}." if judged else ""
    if len(compared) > len(drawn):
        note += f" Shown are {len(drawn)} of {len(compared)} variants."
    return Drawing(figure, note)


def _draw_plan(panel: Axes, row: int, plan: Candidate) -> None:
    panel.plot([plan.cost_forecast, plan.worst_case], [row, row], color=canvas.SKY, alpha=0.5, linewidth=5)
    own = plan.made.summary.get("worst_case_proven")
    marks = [
        (plan.cost_forecast, "o", canvas.INK, True, "At the forecast"),
        (plan.made.number("expected_cost"), "D", canvas.GREEN, True, "Expected over the scenarios"),
        (plan.worst_case, ">", canvas.RED, plan.proven, f"Worst case, {proof(plan.proven)}"),
    ]
    if plan.method == "robust" and plan.judged is not plan.made:
        label = f"Worst within its own budget, {proof(own)}"
        marks.append((plan.made.number("worst_case"), "s", canvas.ORANGE, own, label))
    for cost, marker, colour, filled, label in marks:
        if not math.isnan(cost):
            face = colour if filled else "white"
            panel.plot(cost, row, marker, color=colour, markerfacecolor=face, markersize=5.5, label=label)


def _label(plan: Candidate) -> str:
    label = plan_label(plan.method, plan.parameter)
    if plan.breaks:
        return f"{label} (no dispatch in some outcome)"
    if not plan.made.solved:
        return f"{label} ({wording.STATUS_NAMES[plan.made.status]})"
    tried = plan.tried or plan.made
    return canvas.flagged(label, [tried] if plan.method == "interval" else [plan.made, tried])


def draw_worst_outcome(study: Study) -> Drawing:
    """The values of a worst outcome that `study` found."""
    variant, plans = next(iter(candidates(study).items()), ("", []))
    chosen = dict.fromkeys(plan for plan in (*plans[:1], safest(plans)) if plan)
    changes = {plan: _changes(plan) for plan in chosen if not math.isnan(plan.worst_case)}
    if not any(map(len, changes.values())):
        raise NothingToDraw("No outcome was found that is worse than the forecast.")
    case, everything = study.case_of(variant), pd.concat(changes.values())
    sizes = everything["size"].groupby(everything["name"], sort=False).sum()
    names = sizes.index[sizes.index.isin(sizes.nlargest(_MOST_ROWS).index)]
    limit = everything["share"].abs().max()
    figure, axes = canvas.panels(len(changes), 1, 0.6 + len(changes) * (0.6 + 0.16 * len(names)), sharex=True)
    for panel, (plan, rows) in zip(axes.flat, changes.items(), strict=True):
        shares = rows.pivot(index="name", columns="period", values="share")
        mesh = panel.pcolormesh(
            canvas.hours(case), np.arange(len(names) + 1) - 0.5,
            shares.reindex(index=names, columns=case.periods).fillna(0).to_numpy(float),
            cmap="RdBu_r", vmin=-limit, vmax=limit, rasterized=True,
        )  # fmt: skip
        canvas.name_rows(panel, names)
        cost = f"{wording.amount(plan.worst_case, shown(case.currency))}, {proof(plan.proven)}"
        panel.set_title(f"{_label(plan)}: {cost}")
    canvas.time_axis(axes[-1, 0], case)
    bar = figure.colorbar(mesh, ax=axes, label="Off the forecast (%)", pad=0.02, format=canvas.PlainNumbers())
    bar.outline.set_visible(False)
    cut = (
        f" Shown are the {len(names)} of {len(sizes)} rows that move most." if len(sizes) > len(names) else ""
    )
    return Drawing(figure, f"For {wording.variant_phrase(variant)}.{cut}")


def _changes(plan: Candidate) -> pd.DataFrame:
    """The values that differ in the plan's worst outcome. A rise from a forecast of 0 counts as 100 %."""
    assert plan.judged and plan.judged.result.outcomes is not None
    rows = plan.judged.result.outcomes.query("level == 'worst'")
    change, scale = rows["value"] - rows["forecast"], rows["forecast"].abs()
    names = [
        f"{_series_name(series)}, {shown(name)}"
        for series, name in zip(rows["series"], rows["id"], strict=True)
    ]
    return rows.assign(
        name=names, size=change.abs(), share=100 * change / scale.where(scale > 0, change.abs())
    )


def _series_name(series: str) -> str:
    return wording.sentence_case(
        series.removesuffix("_forecast").split("-")[-1].replace("_", " ").removesuffix(" max")
    )
