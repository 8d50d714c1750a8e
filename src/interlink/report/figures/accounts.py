"""The cost of each variant by kind, and each saving: whole with the range that is proven, and by kind."""

import math
from collections.abc import Iterable

import numpy as np
import pandas as pd

from interlink.analysis.accounts import SHEDDING
from interlink.analysis.plants import sentence_case, technology
from interlink.analysis.savings import Saving
from interlink.analysis.study import Study
from interlink.report import wording
from interlink.report.accounts import costs_of, origins_of
from interlink.report.comparisons import comparisons
from interlink.report.figures import canvas
from interlink.report.figures.balances import GROUP_COLOURS, USUAL_COLOURS
from interlink.report.figures.canvas import Drawing, NothingToDraw
from interlink.report.figures.lettering import shown

_MOST_KINDS = 9
_REST = "all others"


def draw_cost_by_kind(study: Study) -> Drawing:
    """A bar for each variant of `study`."""
    bars = [(canvas.title(dispatch), costs_of(study, dispatch)) for dispatch in canvas.schedules(study)]
    if all(costs.empty for _, costs in bars):
        raise NothingToDraw("Nothing has a cost.")
    return Drawing(_stacked(study, bars, "Cost"), canvas.level_note(study))


def draw_saving_by_kind(study: Study) -> Drawing:
    """A bar for each comparison of `study`."""
    origins = origins_of(study)
    if not origins:
        raise NothingToDraw("The study has no two schedules whose costs differ.")
    bars = [
        (canvas.flagged(shown(label, 28), [pair.solve, pair.baseline]), saved)
        for label, (pair, saved) in origins.items()
    ]
    note = _levels_note(study, (pair for pair, _ in origins.values()))
    return Drawing(_stacked(study, bars, "Saving"), note)


def _stacked(study: Study, bars: list[tuple[str, pd.Series]], quantity: str) -> canvas.Figure:
    """Positive parts go to the right and negative ones to the left."""
    table, colours = pd.DataFrame([parts for _, parts in bars]).fillna(0.0), _colours(study)
    if others := [kind for kind in table if kind not in colours]:
        table = table.drop(columns=others).assign(**{_REST: table[others].sum(axis=1)})
    figure, ((panel,),) = canvas.panels(1, 1, 1.1 + 0.3 * len(bars))
    rows, right, left = np.arange(len(bars)), np.zeros(len(bars)), np.zeros(len(bars))
    for kind in (kind for kind in colours if kind in table):
        sizes, label = table[kind].to_numpy(), shown(sentence_case(kind))
        panel.barh(rows, sizes, 0.6, np.where(sizes > 0, right, left), color=colours[kind], label=label)
        right, left = right + sizes.clip(min=0), left + sizes.clip(max=0)
    if left.any():
        style = {"color": "white", "markeredgecolor": canvas.INK, "zorder": 3, "label": "Net total"}
        panel.plot(right + left, rows, "D", **style)
    panel.axvline(0, color=canvas.INK, linewidth=0.6)
    panel.use_sticky_edges = not left.any()
    canvas.name_rows(panel, [label for label, _ in bars])
    panel.set_xlabel(canvas.with_unit(quantity, study.case.currency))
    canvas.legend_below(figure, [panel])
    return figure


def _colours(study: Study) -> dict[str, str]:
    """For the kinds that cost most in any variant. They are the same in both figures."""
    sizes = pd.DataFrame([costs_of(study, dispatch) for dispatch in canvas.schedules(study)]).abs().max()
    kinds = list(sizes.drop(SHEDDING, errors="ignore").astype(float).nlargest(_MOST_KINDS).index)
    holders = {technology(kind): kind for kind in reversed(kinds)}
    usual = {holders[name]: colour for name, colour in USUAL_COLOURS.items() if name in holders}
    spare = (colour for colour in GROUP_COLOURS if colour not in usual.values())
    return {kind: usual.get(kind) or next(spare) for kind in kinds} | {SHEDDING: canvas.RED, _REST: "#CCCCCC"}


def draw_savings(study: Study) -> Drawing:
    """What the features and variants of `study` save."""
    pairs = comparisons(study)
    if not pairs:
        raise NothingToDraw("The study has no two schedules to compare.")
    figure, ((panel,),) = canvas.panels(1, 1, 1.0 + 0.3 * len(pairs))
    labels = []
    for row, (name, pair) in enumerate(pairs.items()):
        colour, label = (
            (canvas.SKY, "Saving") if pair.value >= -pair.rounding else (canvas.ORANGE, "Extra cost")
        )
        panel.barh(row, pair.value, 0.55, color=colour, label=label)
        ends = [end if math.isfinite(end) else pair.value for end in (pair.least, pair.most)]
        panel.plot(
            ends, [row, row], "|-", color=canvas.INK, linewidth=0.9, markersize=6, label="Proven range"
        )
        canvas.write_beside(panel, wording.number(round(pair.value, 2)), (max(*ends, 0), row), 5, size=7)
        unbounded = "\n(range not proven)" if not np.isfinite([pair.least, pair.most]).all() else ""
        labels.append(canvas.flagged(shown(name, 28), [pair.solve, pair.baseline]) + unbounded)
    panel.axvline(0, color=canvas.INK, linewidth=0.6)
    panel.use_sticky_edges = False
    panel.margins(x=0.1)
    canvas.name_rows(panel, labels)
    panel.set_xlabel(canvas.with_unit("Saving", study.case.currency))
    canvas.calm(panel, "x")
    canvas.legend_below(figure, [panel], first=["Saving", "Extra cost"])
    return Drawing(figure, _levels_note(study, pairs.values()))


def _levels_note(study: Study, pairs: Iterable[Saving]) -> str:
    levels = dict.fromkeys(wording.LEVEL_NAMES[pair.solve.settings.wind] for pair in pairs)
    return f"At {wording.listing(levels, 'or')}." if len(study.case.wind_farms) else ""
