"""Failures, ranked, and how long each variant rides through them."""

import math

import pandas as pd
from matplotlib.axes import Axes

from interlink.analysis.plants import noun, titled
from interlink.analysis.security import failure_table, strike_together
from interlink.analysis.study import Study
from interlink.case import Case
from interlink.report import wording
from interlink.report.figures import canvas
from interlink.report.figures.canvas import Drawing, NothingToDraw
from interlink.report.figures.lettering import shown
from interlink.report.security import ride_through

_MOST_FAILURES, _MOST_VARIANTS, _MOST_PERIODS = 8, 4, 3
_LETTERS_ACROSS = 82  # of a remark, in the panel of costs
_KEY = ["component", "id"]


def draw_failures(study: Study) -> Drawing:
    """The failures in the stress test of `study`, from the costliest down."""
    table = failure_table(study)
    if table.empty:
        raise NothingToDraw("The study has no stress test.")
    variants = list(table["variant"].unique()[:_MOST_VARIANTS])
    table = table[table["variant"].isin(variants)].assign(lasts=ride_through)
    blocks = {"At each one's costliest time tried": table}
    if table["period"].nunique() <= _MOST_PERIODS and strike_together(table):
        blocks = {f"Failing in period {period}": rows for period, rows in table.groupby("period")}
    ranked = {title: _ranked(rows) for title, rows in blocks.items()}
    heights = [0.6 + len(keys) * (0.08 + 0.1 * len(variants)) for keys in ranked.values()]
    figure, axes = canvas.panels(
        len(blocks), 2, 0.5 + sum(heights), sharey="row", width_ratios=(3, 1), height_ratios=heights
    )
    for (cost, time), (title, rows) in zip(axes, blocks.items(), strict=True):
        _draw_block(cost, time, rows, ranked[title], variants, study.case)
        cost.set_title(title)
    canvas.legend_below(figure, axes.flat, first=[wording.variant_label(name) for name in variants])
    total = len(table.drop_duplicates(_KEY))
    note = f"A panel shows the {_MOST_FAILURES} costliest of {total} components."
    return Drawing(figure, note if total > _MOST_FAILURES else "")


def _ranked(rows: pd.DataFrame) -> pd.Index:
    """The costliest components in any variant. One without a dispatch comes first."""
    costs = rows.fillna({"extra_cost": math.inf}).groupby(_KEY, sort=False)["extra_cost"].max()
    return costs.sort_values(ascending=False, kind="stable").index[:_MOST_FAILURES]


def _draw_block(
    cost: Axes, time: Axes, rows: pd.DataFrame, keys: pd.Index, variants: list[str], case: Case
) -> None:
    height, right = 0.84 / len(variants), 1.0
    for index, variant in enumerate(variants):
        costliest = rows[rows["variant"] == variant].drop_duplicates(_KEY).set_index(_KEY)
        style = {"color": canvas.COLOURS[index], "label": wording.variant_label(variant)}
        for row, key in enumerate(keys):
            if key in costliest.index:
                y, failure = row - 0.42 + (index + 0.5) * height, costliest.loc[key]
                remark = _remark(failure, case)
                _bar(cost, y, height, failure["extra_cost"], remark, style)
                right = max(right, failure["extra_cost"] / max(1 - len(remark) / _LETTERS_ACROSS, 0.1))
                hours = failure["lasts"]
                lasts = "throughout" if math.isinf(hours) else wording.number(hours)
                _bar(time, y, height, hours, lasts, style)
    canvas.name_rows(cost, [shown(titled(noun(sort), name), 28) for sort, name in keys])
    cost.set(xlabel=canvas.with_unit("Extra cost", case.currency), xlim=(min(cost.dataLim.xmin, 0), right))
    time.set(
        title="All demand can be met", xlabel="Ride-through (h)", xlim=(0, max(1.2 * time.dataLim.xmax, 1))
    )


def _bar(panel: Axes, y: float, height: float, value: float, text: str, style: dict[str, str]) -> None:
    length = value if math.isfinite(value) else 0
    panel.barh(y, length, 0.9 * height, color=style["color"], label=style["label"])
    canvas.write_beside(panel, text, (max(length, 0), y), size=6, color=style["color"]).set_in_layout(False)


def _remark(failure: pd.Series, case: Case) -> str:
    if math.isnan(failure["shed_power_mwh"]):
        return "no dispatch was found"
    extra, shed = failure["extra_cost"], wording.shed(failure.to_dict(), case)
    cost = wording.number(round(extra, 1) if abs(extra) < 10 else extra)
    return f"{cost}; sheds {shed}" if shed else cost
