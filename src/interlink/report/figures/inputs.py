"""Demand and the wind band."""

from matplotlib.axes import Axes

from interlink.analysis.study import Study
from interlink.case import available_wind
from interlink.case.bands import band_of
from interlink.case.carriers import CARRIERS
from interlink.report import wording
from interlink.report.figures import canvas
from interlink.report.figures.canvas import Drawing, NothingToDraw


def draw_demand_wind(study: Study) -> Drawing:
    """The total demand for each carrier in `study`, and the wind within its band."""
    case = study.case
    carriers = [carrier for carrier in CARRIERS.values() if len(getattr(case, carrier.demand).columns)]
    windy = len(case.wind_farms) > 0
    if not carriers:
        raise NothingToDraw("The case has no demand.")
    figure, axes = canvas.panel_grid(len(carriers) + windy, 1.7)
    for panel, carrier in zip(axes, carriers, strict=False):
        name = carrier.name.capitalize()
        demand = getattr(case, carrier.demand).sum(axis=1)
        canvas.steps(panel, case, demand, color=canvas.CARRIER_COLOURS[carrier.name])
        low, high = (side.sum(axis=1) for side in band_of(case, carrier.demand))
        if (low < high).any():
            canvas.band(panel, case, low, high, color=canvas.GREY, alpha=0.3, label="Band of demand")
        panel.set(title=f"{name} demand", ylabel=canvas.measured(name, case, carrier.flow))
    if windy:
        draw_band(axes[-1], study)
        axes[-1].set_title("Available wind")
    for panel in axes:
        canvas.time_axis(panel, case)
        canvas.from_zero(panel)
        panel.grid(axis="y")
    canvas.legend_below(figure, axes)
    return Drawing(figure, "Gas demand leaves out what plants draw." if len(case.gas_nodes) else "")


def draw_band(panel: Axes, study: Study) -> None:
    """Draw on `panel` the forecast of all farms of `study` together, between its bounds."""
    case = study.case
    lower, upper = (available_wind(case, level, study.width).sum(axis=1) for level in ("lower", "upper"))
    label = f"Wind band ({wording.band_name(study)})"
    canvas.band(panel, case, lower, upper, color=canvas.SKY, alpha=0.4, label=label)
    canvas.steps(
        panel, case, case.wind_forecast.sum(axis=1), color=canvas.INK, label="Wind forecast", zorder=3
    )
    panel.set_ylabel("Power (MW)")
