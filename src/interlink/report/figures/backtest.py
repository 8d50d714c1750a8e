"""What each policy of a back-test cost above perfect foresight."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import NullLocator

from interlink.analysis.backtest.scores import FEWEST_DAYS, SHED_PRICE, check_table, policy_table
from interlink.analysis.study import Study
from interlink.report import wording
from interlink.report.backtest import policy_names, uses_rts
from interlink.report.figures import canvas
from interlink.report.figures.canvas import Drawing, NothingToDraw

_EXCESS = "Cost above perfect foresight (%)"
_BESIDE = {
    "Days\nshed": lambda row: f"{row.shedding_days}",
    "MWh\nshed": lambda row: wording.number(row.shed_mwh),
    "Worst\nday": lambda row: wording.percent(row.worst_excess_share),
    "No\ndispatch": lambda row: f"{row.no_dispatch}",
    "Plan\n(CPU s)": lambda row: "–" if pd.isna(row.seconds) else f"{row.seconds:.1f}",
}


def draw_backtest(study: Study) -> Drawing:
    """What each policy in the back-test of `study` cost on the real days."""
    table = policy_table(study.backtest)
    table = table[table["policy"] != "perfect"].reset_index(drop=True)
    if table.empty:
        raise NothingToDraw(
            "The study has no back-test." if study.backtest.rows.empty else "It has no policy."
        )
    labels = {
        name: wording.sentence_case(text.removeprefix("the ")) for name, text in policy_names(study).items()
    }
    table = table.assign(label=table["policy"].map(labels))
    prices = check_table(study.backtest).loc[lambda rows: rows["check"] == SHED_PRICE]
    curve = table.dropna(subset=["coverage", "weight"])
    has_curve = curve["coverage"].nunique() > 1
    heights = [0.9 + 0.22 * len(table), *([2.5] if has_curve or len(prices) else [])]
    figure, axes = canvas.panels(len(heights), 2, sum(heights), height_ratios=heights)
    _draw_means(axes[0, 0], table)
    _write_beside(axes[0, 1], table)
    lower = iter(axes.flat[2:])
    if has_curve:
        _draw_curve(next(lower), curve)
    if len(prices):
        _draw_prices(next(lower), study, table, prices)
    for spare in lower:
        spare.remove()
    days = table["compared"].max()
    few = ": too few to rank" if days < FEWEST_DAYS else ""
    axes[0, 0].set_title(f"Mean of {wording.count(days, 'day')}{few}")
    profiles = " RTS-GMLC's series are study profiles, not metered output." if uses_rts(study) else ""
    return Drawing(figure, f"On {wording.count(days, 'day')}{few}.{profiles}")


def _style(index: int) -> dict[str, Any]:
    return {
        "color": canvas.COLOURS[index % len(canvas.COLOURS)],
        "marker": canvas.MARKERS[index % len(canvas.MARKERS)],
    }


def _draw_means(panel: Axes, table: pd.DataFrame) -> None:
    for row in table.itertuples():
        style = _style(row.Index)
        panel.plot([100 * row.share_low, 100 * row.share_high], [row.Index] * 2, color=style["color"])
        panel.plot(100 * row.excess_share, row.Index, linestyle="", clip_on=False, **style)
    canvas.name_rows(panel, table["label"])
    panel.set(xlabel=_EXCESS, xlim=(0, max(panel.get_xlim()[1], 0.1)))
    panel.grid(axis="x")


def _write_beside(panel: Axes, table: pd.DataFrame) -> None:
    panel.set(ylim=(len(table) - 0.5, -0.5), xlim=(-0.6, len(_BESIDE) - 0.6))
    panel.set_axis_off()
    for column, (header, cell) in enumerate(_BESIDE.items()):
        panel.text(column + 0.3, -0.5, header, ha="right", va="bottom", size=7)
        for row in table.itertuples():
            panel.text(column + 0.3, row.Index, cell(row), ha="right", va="center", size=7)


def _draw_curve(panel: Axes, rows: pd.DataFrame) -> None:
    for number, (weight, group) in enumerate(rows.sort_values("coverage").groupby("weight")):
        style: dict[str, Any] = canvas.line_style(number) | {"color": canvas.GREY}
        panel.plot(100 * group["coverage"], 100 * group["excess_share"], label=f"Weight {weight:g}", **style)
    for row in rows.itertuples():
        style = _style(row.Index)
        panel.plot(
            [100 * row.coverage] * 2, [100 * row.share_low, 100 * row.share_high], color=style["color"]
        )
        panel.plot(100 * row.coverage, 100 * row.excess_share, **style)
    panel.set(title="Cost against coverage", xlabel="Coverage of the calibrated band (%)", ylabel=_EXCESS)
    canvas.from_zero(panel)
    if rows["weight"].nunique() > 1:
        panel.legend()


def _draw_prices(panel: Axes, study: Study, table: pd.DataFrame, prices: pd.DataFrame) -> None:
    """Both axes are logarithmic, since a policy that sheds rises tenfold over the range."""
    price = study.backtest.setup["shed_cost"].get("power")
    for row in table.itertuples():
        own = prices[prices["policy"] == row.policy]
        panel.plot((price or 1) * own["price_factor"], 100 * own["excess_share"], **_style(row.Index))
    label = canvas.with_unit("Price of shed power", study.case.currency, "MWh")
    panel.set(title="Cost against the price of shedding", xscale="log", ylabel=_EXCESS)
    panel.set_xlabel(label if price else "Multiple of the price of shedding")
    ticks = (price or 1) * prices["price_factor"].unique()
    panel.set_xticks(ticks, map(wording.number, ticks))
    if (shares := 100 * prices["excess_share"].dropna()).gt(1e-3).all() and shares.max() > 10 * shares.min():
        panel.set_yscale("log")
        steps = np.outer(10.0 ** np.arange(-3, 5), [1, 3]).ravel()
        steps = steps[(steps >= panel.get_ylim()[0]) & (steps <= panel.get_ylim()[1])]
        panel.set_yticks(steps, map(wording.number, steps))
    for axis in (panel.xaxis, panel.yaxis):
        axis.set_minor_locator(NullLocator())
