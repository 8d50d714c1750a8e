"""Nodal prices beside the limits that make them differ."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
import seaborn as sns
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from interlink.analysis.operation import Operation
from interlink.analysis.study import Study
from interlink.case.carriers import CARRIERS
from interlink.report import wording
from interlink.report.figures import canvas
from interlink.report.figures.canvas import Drawing, NothingToDraw
from interlink.report.figures.lettering import shown
from interlink.report.times import Blocks
from interlink.report.topology import TITLES

_MOST_ROWS = 14
_AT_LIMIT = 0.1  # per cent
_EXTENDS = {(False, False): "neither", (True, False): "min", (False, True): "max", (True, True): "both"}


@dataclass(frozen=True)
class _Map:
    """Values by period and component. `binding` marks where a limit is met, and makes them per cent.

    `ambiguous` marks the prices that are one of several at a kink.
    """

    title: str
    label: str
    values: pd.DataFrame
    binding: pd.DataFrame | None = None
    ambiguous: pd.DataFrame | None = None

    def averaged(self, blocks: Blocks) -> "_Map":
        """For a long horizon: ambiguous prices are left out, and a limit is marked if it binds throughout."""
        if self.binding is not None:
            return replace(
                self, values=blocks.group(self.values).mean(), binding=blocks.group(self.binding).all()
            )
        return replace(self, values=blocks.group(self.values.mask(self.ambiguous)).mean(), ambiguous=None)

    def rows(self) -> pd.Index:
        """All components, or those with the most unusual prices or the most periods at a limit."""
        if self.binding is None:
            interest = self.values.sub(self.values.median(axis=1), axis=0).abs().sum()
        else:
            interest = self.binding.sum() + self.values.max() / 101
        return self.values.columns[self.values.columns.isin(interest.nlargest(_MOST_ROWS).index)]


def draw_prices(study: Study) -> Drawing:
    """The prices and the congestion in `study`."""
    dispatch = canvas.schedules(study)[0]
    rows = [row for row in _maps(dispatch) if row[0].values.notna().any(axis=None)]
    if not rows:
        raise NothingToDraw("The schedule has no prices.")
    heights = [max(1.0, 0.13 * max(len(side.rows()) for side in row)) for row in rows]
    columns = max(map(len, rows))
    figure, axes = canvas.panels(
        len(rows), columns, sum(heights) + 0.6 * len(rows) + 0.3, height_ratios=heights
    )
    for row, row_axes in zip(rows, axes, strict=True):
        for side, panel in zip(row, row_axes, strict=False):
            alone = side.binding is None and len(side.values.columns) == 1
            (_draw_course if alone else _draw_map)(panel, dispatch, side)
        for spare in row_axes[len(row) :]:
            spare.remove()
    canvas.legend_below(figure, figure.axes)
    cut = any(len(side.values.columns) > _MOST_ROWS for row in rows for side in row)
    note = f" A panel shows at most the {_MOST_ROWS} rows that are most congested or most unusual in price."
    return Drawing(figure, canvas.subject(dispatch) + (note if cut else ""))


def _maps(dispatch: Operation) -> list[list[_Map]]:
    """For each carrier its prices, and beside them its limits if it has any."""
    case, rows = dispatch.case, []
    for name in TITLES:
        carrier = CARRIERS[name]
        amount = (case.gas_unit or "unit") if carrier.amount == "gas" else carrier.amount
        title = f"{name.capitalize()} price by {carrier.component.split('_')[-1]}"
        prices = dispatch.table(carrier.component, "price")
        label = canvas.with_unit("Price", case.currency, amount)
        rows.append([_Map(title, label, prices, ambiguous=dispatch.ambiguous_prices(carrier.component))])
        loading = dispatch.loading(name)
        if name == "gas" and len(dispatch.system.gas_nodes) > 1:
            low, high = case.gas_nodes["pressure_min"], case.gas_nodes["pressure_max"]
            place = 100 * (dispatch.table("gas_node", "pressure") - low) / (high - low).where(high > low)
            place = place.fillna(0)
            binding = (place < _AT_LIMIT) | (place > 100 - _AT_LIMIT)
            rows[-1].append(_Map("Pressure between its limits", "Share of range (%)", place, binding))
        elif len((loading := loading.dropna(axis=1, how="all")).columns):
            sorts = wording.listing(dict.fromkeys(loading.columns.get_level_values(0)))
            names = loading.columns.get_level_values(1)
            loading.columns = names if names.is_unique else loading.columns.map(" ".join)
            title = f"{wording.sentence_case(sorts.replace('_', ' '))} loading"
            rows[-1].append(_Map(title, "Share of limit (%)", loading, loading > 100 - _AT_LIMIT))
    return rows


def _draw_course(panel: Axes, dispatch: Operation, side: _Map) -> None:
    (name,) = side.values.columns
    assert side.ambiguous is not None
    prices, ambiguous = side.values[name], side.ambiguous[name]
    if canvas.blocks(panel, dispatch.case).size > 1:
        prices = prices.mask(ambiguous)
    else:
        _mark_ambiguous(panel, dispatch, np.flatnonzero(ambiguous), prices[ambiguous].to_numpy())
    canvas.steps(panel, dispatch.case, prices, color=canvas.RED, zorder=1.5)
    panel.set(title=f"{side.title.split(' by ')[0]} at {shown(name)}", ylabel=side.label)
    canvas.time_axis(panel, dispatch.case)
    canvas.from_zero(panel)


def _draw_map(panel: Axes, dispatch: Operation, side: _Map) -> None:
    drawn = canvas.blocks(panel, dispatch.case)
    names, edges = side.rows(), drawn.edges
    if drawn.size > 1:
        side = side.averaged(drawn)
    values = side.values[names].T.to_numpy(float)
    low, high = _price_scale(values) if side.binding is None else (0, 100)
    colours = sns.color_palette("rocket_r" if side.binding is None else "mako_r", as_cmap=True)
    mesh = panel.pcolormesh(
        edges, np.arange(len(names) + 1) - 0.5, values,
        cmap=colours, vmin=low, vmax=high, rasterized=True,
    )  # fmt: skip
    slack = 0.01 * (high - low)
    bar = panel.figure.colorbar(
        mesh,
        ax=panel,
        label=side.label,
        pad=0.02,
        aspect=12,
        extend=_EXTENDS[bool(np.nanmin(values) < low - slack), bool(np.nanmax(values) > high + slack)],
        ticks=MaxNLocator(4),
        format=canvas.PlainNumbers(),
    )
    bar.outline.set_visible(False)
    if side.binding is not None:
        period, row = np.nonzero(side.binding[names].to_numpy())
        panel.plot(
            (edges[period] + edges[period + 1]) / 2, row, "o", color="white", markeredgecolor=canvas.INK,
            markersize=np.clip(110 / len(edges), 1.6, 3.5), markeredgewidth=0.3,
            label="At its limit" if drawn.size == 1 else f"At its limit for the whole {drawn.name}",
        )  # fmt: skip
    if side.ambiguous is not None:
        _mark_ambiguous(panel, dispatch, *np.nonzero(side.ambiguous[names].to_numpy()))
    canvas.name_rows(panel, [shown(name) for name in names])
    panel.set_title(side.title)
    canvas.time_axis(panel, dispatch.case)


def _mark_ambiguous(panel: Axes, dispatch: Operation, periods: np.ndarray, heights: np.ndarray) -> None:
    if len(periods):
        panel.plot(
            (periods + 0.5) * dispatch.case.step_hours, heights, "X", color="white",
            markeredgecolor=canvas.INK, markeredgewidth=0.4, markersize=5, label="Ambiguous price",
        )  # fmt: skip


def _price_scale(prices: np.ndarray) -> tuple[float, float]:
    """The ends of the colour scale, such that neither a spike nor rounding errors take it over."""
    low, seldom, usual, high = np.nanquantile(prices, [0, 0.05, 0.9, 1])
    if 0 < 3 * usual < high:
        high = 2 * usual
    if seldom - low > 2 * (high - seldom) > 0:
        low = seldom - (high - seldom) / 2
    margin = max(0.0, (max(0.02 * abs(high), 1e-6) - (high - low)) / 2)
    return low - margin, high + margin
