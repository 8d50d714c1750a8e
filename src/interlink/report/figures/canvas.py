"""The look that all figures share, and the parts that several are built from."""

import math
from collections.abc import Collection, Iterable, Iterator, Sequence
from datetime import timedelta
from io import BytesIO
from typing import Any, NamedTuple

import matplotlib as mpl
import numpy as np
import pandas as pd
import seaborn as sns
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.text import Text
from matplotlib.ticker import Formatter, MaxNLocator

from interlink.analysis.operation import Operation, typical_dispatches
from interlink.analysis.study import Solve, Study
from interlink.case import Case
from interlink.case.measures import unit_label
from interlink.report import times, wording
from interlink.report.figures.lettering import shown
from interlink.report.running import setting

WIDTH = 7.2  # inches: the text width of a two-column journal page
# The palette of Okabe and Ito, which readers with a colour deficiency can tell apart.
BLUE, RED, GREEN, PINK = "#0072B2", "#D55E00", "#009E73", "#CC79A7"
ORANGE, SKY, YELLOW = "#E69F00", "#56B4E9", "#F0E442"
INK, GREY, PALE = "#222222", "#777777", "#E8E8E8"
COLOURS = (BLUE, RED, GREEN, PINK, ORANGE, SKY, INK, GREY)
DASHES = ("-", "--", "-.", ":")
MARKERS = ("o", "s", "^", "D", "v", "P", "X", "*")
CARRIER_COLOURS = {"power": BLUE, "heat": RED, "gas": ORANGE, "hydrogen": GREEN}
LEVEL_COLOURS = {"lower": RED, "forecast": INK, "upper": BLUE}
LEVEL_LABELS = {"lower": "Lower wind bound", "forecast": "Forecast", "upper": "Upper wind bound"}
_MOST_NEIGHBOURS = 6


class Sheet(Figure):
    """A figure that keeps its look when it is saved or shown later, under whatever settings."""

    averaged_over = ""

    def savefig(self, *arguments: Any, **options: Any) -> None:
        with mpl.rc_context(theme()):
            super().savefig(*arguments, **options)

    def _repr_png_(self) -> bytes:
        self.savefig(image := BytesIO(), format="png", dpi=130)
        return image.getvalue()


class Drawing(NamedTuple):
    """A figure, and what its caption must add for this study."""

    figure: Figure
    note: str = ""


class NothingToDraw(Exception):
    """Carries the reason why a figure does not apply to a study."""


class PlainNumbers(Formatter):
    """Tick labels in full, with separators and as many decimals as tell them apart."""

    decimals = 0

    def format_ticks(self, values: list[float]) -> list[str]:
        step = np.abs(np.diff(values)).min() if len(values) > 1 else 1.0
        exact = (n for n in range(9) if np.abs(np.round(values, n) - values).max(initial=0) <= step / 100)
        self.decimals = next(exact, 9)
        return [self(value) for value in values]

    def __call__(self, x: float, pos: int | None = None) -> str:
        return f"{x:z,.{self.decimals}f}".replace("-", "−")


def theme() -> Any:
    """Matplotlib's settings for every figure."""
    return {
        **sns.axes_style("ticks"),
        **dict.fromkeys(("font.size", "axes.labelsize", "axes.titlesize"), 8),
        **dict.fromkeys(("xtick.labelsize", "ytick.labelsize", "legend.fontsize"), 7),
        **dict.fromkeys(("axes.linewidth", "xtick.major.width", "ytick.major.width"), 0.6),
        **dict.fromkeys(("xtick.major.size", "ytick.major.size"), 2.5),
        **dict.fromkeys(("axes.spines.top", "axes.spines.right", "legend.frameon"), False),
        "axes.titlelocation": "left",
        "axes.titleweight": "bold",
        "axes.titley": 1.0,
        "grid.color": PALE,
        "grid.linewidth": 0.5,
        "lines.linewidth": 1.2,
        "lines.markersize": 4,
        "patch.force_edgecolor": False,
        "text.parse_math": False,  # a $ in a name is a dollar sign
        "savefig.dpi": 300,
        "pdf.fonttype": 42,
    }


def panels(rows: int, columns: int, height: float, **options: Any) -> tuple[Figure, np.ndarray]:
    """A figure of the page's width and of this `height` in inches, and its axes by `rows` and `columns`."""
    figure = Sheet((WIDTH, height))
    figure.set_layout_engine("constrained", w_pad=0.06, h_pad=0.05)
    FigureCanvasAgg(figure)
    axes = figure.subplots(rows, columns, squeeze=False, **options)
    for panel in axes.flat:
        for axis in (panel.xaxis, panel.yaxis):
            axis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10]))
            axis.set_major_formatter(PlainNumbers())
    return figure, axes


def panel_grid(
    size: int, row_height: float, most_columns: int = 2, **options: Any
) -> tuple[Figure, list[Axes]]:
    """`size` panels in reading order, up to `most_columns` across. `row_height` is in inches."""
    columns = min(size, most_columns)
    rows = math.ceil(size / columns)
    figure, axes = panels(rows, columns, rows * row_height + 0.7, **options)
    for spare in axes.flat[size:]:
        spare.remove()
    return figure, list(axes.flat[:size])


def leftmost(axes: Sequence[Axes]) -> Sequence[Axes]:
    """Those `axes` of a grid that stand in its first column."""
    return axes[:: _columns(axes)]


def is_lowest(axes: Sequence[Axes], index: int) -> bool:
    """Whether the panel at `index` has none of the `axes` below it."""
    return index + _columns(axes) >= len(axes)


def _columns(axes: Sequence[Axes]) -> int:
    grid = axes[0].get_gridspec()
    return grid.ncols if grid else 1


def notice(text: str) -> Figure:
    """A figure that has only this `text`."""
    figure = Figure((WIDTH, 0.5))
    figure.text(0.5, 0.5, text, ha="center", va="center", color=GREY)
    return figure


def with_unit(quantity: str, unit: str, per: str = "") -> str:
    """An axis label for a `quantity` in `unit`, or in `unit` `per` another. Either may be unnamed."""
    if unit:
        return f"{quantity} ({shown(unit)}/{shown(per)})" if per else f"{quantity} ({shown(unit)})"
    return f"{quantity} (per {shown(per)})" if per else quantity


def measured(quantity: str, case: Case, unit: str) -> str:
    """An axis label for a `quantity` in a declared `unit` of measure, as `case` names that."""
    return f"{quantity} ({'/'.join(map(shown, unit_label(case, unit).split('/')))})"


def hours(case: Case) -> np.ndarray:
    """The edges of the periods of `case`."""
    return np.arange(len(case.periods) + 1) * case.step_hours


def time_axis(panel: Axes, case: Case, label: bool = True) -> None:
    """Give `panel` the hours of `case`, or its timestamps if it has some, and with `label` a title."""
    end, stamps = hours(case)[-1], times.edges(case)
    room = panel.get_position().width
    most = 7 if not stamps or room > 0.5 else 6 if room > 0.3 else 4
    step = next((step for step in (1, 2, 4, 6, 12, 24, 48, 168) if end / step <= most), None)
    title = "Time (h)"
    if times.blocks(case).size > 1:
        days = np.arange(0, end / 24, 7 * math.ceil(end / 168 / most))
        dates = [f"{stamps[0] + timedelta(days=day):%m-%d}" for day in days] if stamps else []
        panel.set_xticks(24 * days, dates or [f"{day:.0f}" for day in days])
        title = f"Time from {times.period_names(case)[0]}" if stamps else "Time (days)"
    elif stamps:
        stride = math.ceil((step if step and end >= 2 else end / most) / case.step_hours - 1e-6)
        named = {times.day(time) for time in stamps[:-1]}
        if len(named) == 1:
            title, form = f"Time on {named.pop()}".removesuffix(" on "), "%H:%M"
        else:
            whole_days = len({time.time() for time in stamps[::stride]}) == 1
            title = f"Time from {times.period_names(case)[0]}"
            form = "%m-%d" if whole_days else "%H:%M\n%m-%d"
        panel.set_xticks(hours(case)[::stride], [f"{time:{form}}" for time in stamps[::stride]])
    elif step and end >= 2:
        panel.set_xticks(np.arange(0, end + 1e-9, step))
    panel.set_xlim(0, end)
    if label:
        panel.set_xlabel(title)


def blocks(panel: Axes, case: Case) -> times.Blocks:
    """The periods of `case` that `panel` draws as one. Its caption will say so."""
    found = times.blocks(case)
    if found.size > 1 and isinstance(panel.figure, Sheet):
        panel.figure.averaged_over = found.name
    return found


def _stepped(panel: Axes, case: Case, values: Any) -> tuple[np.ndarray, np.ndarray]:
    drawn = blocks(panel, case)
    means = drawn.group(values).mean().to_numpy()
    return drawn.edges, np.append(means, means[-1])


def steps(panel: Axes, case: Case, values: Any, **style: Any) -> None:
    """A line of `values` on `panel`, level through each period, or each day or week of a long `case`."""
    panel.plot(*_stepped(panel, case, values), drawstyle="steps-post", **style)


def band(panel: Axes, case: Case, low: Any, high: Any, **style: Any) -> None:
    """The area on `panel` between the series `low` and `high` of `case`, each drawn as by `steps`."""
    (edges, low), (_, high) = (_stepped(panel, case, side) for side in np.broadcast_arrays(low, high))
    panel.fill_between(edges, low, high, step="post", linewidth=0, **style)


def stock(panel: Axes, case: Case, values: np.ndarray, color: str, **style: Any) -> None:
    """A level's `values` at the period edges of `case`, in `color` on `panel`; if long, mean and range."""
    drawn = times.blocks(case)
    if drawn.size == 1:
        panel.plot(drawn.edges, values, color=color, **style)
        return
    ends = drawn.group(values[1:])
    low, high = (ends.transform(extreme) for extreme in ("min", "max"))
    band(panel, case, low, high, color=color, alpha=0.15, label=f"Range in each {drawn.name}")
    steps(panel, case, values[1:], color=color, **style)


def named_steps(panel: Axes, case: Case, table: pd.DataFrame, noun: str) -> None:
    """A line on `panel` for each `noun` of `case` in `table`, or their range and median if too many."""
    if len(table.columns) <= len(COLOURS):
        for index, name in enumerate(table.columns):
            steps(panel, case, table[name], label=shown(name), **line_style(index))
        return
    label = f"Range of\n{wording.count(len(table.columns), noun)}"
    band(panel, case, table.min(axis=1), table.max(axis=1), color=SKY, alpha=0.4, label=label)
    steps(panel, case, table.median(axis=1), color=BLUE, label="Median")


def line_style(index: int) -> dict[str, str]:
    """The colour and dashes of the line with this `index`."""
    return {"color": COLOURS[index % len(COLOURS)], "linestyle": DASHES[index % len(DASHES)]}


def from_zero(panel: Axes) -> None:
    """Start the value axis at zero, and keep rounding errors from filling a panel."""
    low, high = panel.dataLim.intervaly
    if max(-low, high) < 1e-4:
        panel.set_ylim(-0.03, 1)
    else:
        margin = 0.06 * (max(high, 0) - min(low, 0))
        panel.set_ylim(low - margin if low < -1e-4 else -margin / 4, max(high, 0) + margin)


def calm(panel: Axes, axis: str = "y") -> None:
    """Widen an `axis` of `panel` whose values differ only by rounding."""
    low, high = panel.get_xlim() if axis == "x" else panel.get_ylim()
    least = max(1e-4 * abs(high), 1e-2)
    if high - low < least:
        panel.set(**{f"{axis}lim": (low - least, high + least)})


def mark_along_top(panel: Axes, places: pd.Series, marker: str, label: str) -> None:
    """Put a `marker` with a `label` atop `panel`, at `places` that have no value or need a warning."""
    if len(places):
        panel.plot(
            places, np.full(len(places), 0.98), marker, color=INK, markeredgewidth=0, markersize=5,
            transform=panel.get_xaxis_transform(), label=wording.sentence_case(label), clip_on=False,
        )  # fmt: skip
        panel.use_sticky_edges = False
        panel.set_ymargin(0.1)


def mark_troubles(panel: Axes, places: pd.Series, rows: pd.DataFrame) -> None:
    """On `panel`, mark the `places` of those of a table's `rows` that fell short or shed demand."""
    for status, marker in (("infeasible", "X"), ("no_schedule", "P"), ("feasible", "s")):
        mark_along_top(panel, places[rows["status"] == status], marker, wording.STATUS_NAMES[status])
    mark_along_top(panel, places[(rows.filter(like="shed_") > 0).any(axis=1)], "d", "with shedding")


def mark_cost(panel: Axes, solve: Solve | None, label: str) -> None:
    """A line across `panel` with this `label`, at the cost of `solve` if that has a schedule."""
    if solve and solve.solved:
        panel.axhline(solve.cost(), color=GREY, linestyle=":", label=flagged(label, [solve]))


def name_rows(panel: Axes, labels: Collection[str]) -> None:
    """Give `panel` a row for each of the `labels`, from the top down."""
    panel.set_yticks(range(len(labels)), labels)
    panel.set_ylim(len(labels) - 0.5, -0.5)


def write_beside(panel: Axes, text: str, point: tuple[float, float], gap: float = 3, **style: Any) -> Text:
    """Write `text` on `panel`, `gap` points to the right of a `point` such as the end of a bar."""
    return panel.annotate(text, point, (gap, 0), textcoords="offset points", va="center", **style)


def _entries(axes: Iterable[Axes], first: Sequence[str] = ()) -> tuple[list[Any], list[str]]:
    found: dict[str, Any] = {}
    for panel in axes:
        for handle, label in zip(*panel.get_legend_handles_labels(), strict=True):
            found.setdefault(label, handle)
    labels = [label for label in dict.fromkeys([*first, *found]) if label in found]
    return [found[label] for label in labels], labels


def legend_below(figure: Figure, axes: Iterable[Axes], first: Sequence[str] = ()) -> None:
    """One legend for all `axes` under `figure`, in as few rows as fit. Labels in `first` lead, if in use."""
    handles, labels = _entries(axes, first)
    for rows in range(1, len(labels) + 1):
        columns = math.ceil(len(labels) / rows)
        legend = figure.legend(handles, labels, loc="outside lower center", ncols=columns, columnspacing=1.4)
        if legend.get_window_extent().width <= 0.97 * figure.bbox.width or rows == len(labels):
            return
        legend.remove()


def legend_beside(panel: Axes) -> None:
    """A legend to the right of `panel`."""
    panel.legend(*_entries([panel]), loc="center left", bbox_to_anchor=(1, 0.5), labelspacing=0.3)


def say(panel: Axes, text: str) -> None:
    """Put the remark `text` in place of the content of `panel`."""
    panel.text(0.5, 0.5, wording.sentence_case(text), ha="center", va="center", transform=panel.transAxes)


def failure(study: Study, variant: str) -> str:
    """The status of a `variant` of `study` that has no schedule to show."""
    solves = (
        s for s in study.solves if s.variant == variant and s.settings.gas == study.gas and not s.solved
    )
    return next((wording.STATUS_NAMES[solve.status] for solve in solves), "not solved at this width")


def schedules(study: Study) -> list[Operation]:
    """The typical dispatch of each variant of `study` that has one."""
    if found := list(typical_dispatches(study).values()):
        return found
    raise NothingToDraw("The study has no schedule.")


def variant_panels(study: Study, axes: Sequence[Axes]) -> Iterator[tuple[Axes, Operation]]:
    """Title one of `axes` for each variant of `study`, and yield those that have a schedule to show."""
    dispatches = typical_dispatches(study)
    for index, (panel, variant) in enumerate(zip(axes, study.variants, strict=True)):
        if variant in dispatches:
            panel.set_title(title(dispatches[variant]))
            yield panel, dispatches[variant]
        else:
            panel.set_title(wording.variant_label(variant))
            say(panel, failure(study, variant))
        case = study.case_of(variant)
        time_axis(panel, case, label=is_lowest(axes, index) or case.timestamps != study.case.timestamps)


def level_note(study: Study) -> str:
    """A caption's sentence on the wind level of the schedules that stand for `study`."""
    levels = {dispatch.level for dispatch in typical_dispatches(study).values()}
    if not len(study.case.wind_farms) or "forecast" not in levels:
        return ""
    return "At forecast wind." if len(levels) == 1 else "At forecast wind, unless a title says otherwise."


def subject(dispatch: Operation) -> str:
    """A caption's sentence that says which `dispatch` is shown."""
    return f"For {setting(dispatch)}."


def neighbours(dispatches: Sequence[Operation]) -> list[Operation]:
    """The first of `dispatches`, and those at its wind level that leave out at most one feature more."""
    first = dispatches[0]
    most = len(first.solve.settings.without) + 1
    found = [d for d in dispatches if d.level == first.level and len(d.solve.settings.without) <= most]
    return found[:_MOST_NEIGHBOURS]


def flagged(label: str, solves: Iterable[Solve]) -> str:
    """`label`, with a remark if a time limit cut one of the `solves` short or one sheds demand."""
    solves = list(solves)
    applies = {
        "time limit": any(solve.status == "feasible" for solve in solves),
        "with shedding": any(solve.sheds for solve in solves),
    }
    remarks = ", ".join(remark for remark in applies if applies[remark])
    return f"{label} ({remarks})" if remarks else label


def title(dispatch: Operation) -> str:
    """A panel's title for a `dispatch`: its variant, and its level unless that is the forecast."""
    level = "" if dispatch.level == "forecast" else f", {dispatch.level} bound"
    return flagged(wording.variant_label(dispatch.solve.variant) + level, [dispatch.solve])
