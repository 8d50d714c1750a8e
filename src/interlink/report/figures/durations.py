"""Duration curves, which show the peaks that a long horizon's means hide."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from interlink.analysis.study import Study
from interlink.case import Case
from interlink.case.carriers import CARRIERS
from interlink.report import times
from interlink.report.figures import canvas
from interlink.report.figures.canvas import Drawing, NothingToDraw


def draw_durations(study: Study) -> Drawing:
    """Demand and prices in `study`, each sorted from its highest period to its lowest."""
    case = study.case
    if times.blocks(case).size == 1:
        raise NothingToDraw("The horizon is short enough to show every period.")
    carriers = [carrier for carrier in CARRIERS.values() if len(getattr(case, carrier.demand).columns)]
    if not carriers:
        raise NothingToDraw("The case has no demand.")
    dispatches = canvas.neighbours(canvas.schedules(study))
    figure, axes = canvas.panels(len(carriers), 2, 0.7 + 1.5 * len(carriers), sharex=True)
    for (demand, price), carrier in zip(axes, carriers, strict=True):
        name = carrier.name.capitalize()
        _curve(demand, case, getattr(case, carrier.demand).sum(axis=1), color=canvas.INK)
        demand.set(title=f"{name} demand", ylabel=canvas.measured(name, case, carrier.flow))
        for index, dispatch in enumerate(dispatches):
            prices = dispatch.table(carrier.component, "price")
            mean = prices.mask(dispatch.ambiguous_prices(carrier.component)).mean(axis=1)
            _curve(price, dispatch.case, mean, label=canvas.title(dispatch), **canvas.line_style(index))
        price.set(title=f"{name} price", ylabel=canvas.measured("Price", case, f"currency/{carrier.amount}"))
    for panel in axes.flat:
        canvas.from_zero(panel)
    for panel in axes[-1]:
        panel.set_xlabel("Hours at or above the value")
    canvas.legend_below(figure, axes.flat)
    return Drawing(figure, canvas.level_note(study))


def _curve(panel: Axes, case: Case, values: pd.Series, **style: Any) -> None:
    falling = np.sort(values.dropna().to_numpy(float))[::-1]
    panel.plot(np.arange(1, len(falling) + 1) * case.step_hours, falling, **style)
