"""What each feature and each variant saves, with the range that is proven."""

import math

import numpy as np

from interlink.analysis.study import Study
from interlink.report import wording
from interlink.report.comparisons import comparisons
from interlink.report.figures import canvas
from interlink.report.figures.canvas import Drawing, NothingToDraw
from interlink.report.figures.lettering import shown


def draw_savings(study: Study) -> Drawing:
    """What the features and variants of `study` save."""
    pairs = {label: pair for label, pair in comparisons(study).items() if pair.solved}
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
        panel.annotate(
            wording.number(round(pair.value, 2)), (max(*ends, 0), row), (5, 0),
            textcoords="offset points", va="center", size=7,
        )  # fmt: skip
        unbounded = "\n(range not proven)" if not np.isfinite([pair.least, pair.most]).all() else ""
        labels.append(canvas.flagged(shown(name, 28), [pair.solve, pair.baseline]) + unbounded)
    panel.axvline(0, color=canvas.INK, linewidth=0.6)
    panel.use_sticky_edges = False
    panel.margins(x=0.1)
    panel.set_yticks(range(len(pairs)), labels)
    panel.set(ylim=(len(pairs) - 0.5, -0.5), xlabel=canvas.with_unit("Saving", study.case.currency))
    canvas.calm(panel, "x")
    canvas.legend_below(figure, [panel], first=["Saving", "Extra cost"])
    levels = dict.fromkeys(wording.LEVEL_NAMES[pair.solve.settings.wind] for pair in pairs.values())
    return Drawing(figure, f"At {wording.listing(levels, 'or')}." if len(study.case.wind_farms) else "")
