"""Curtailed wind, and other power that follows the weather."""

import pandas as pd
import seaborn as sns

from interlink.analysis.operation import level_dispatches
from interlink.analysis.plants import curtailable
from interlink.analysis.study import Study
from interlink.report import wording
from interlink.report.figures import canvas
from interlink.report.figures.canvas import Drawing, NothingToDraw
from interlink.report.times import period_names


def draw_curtailment(study: Study) -> Drawing:
    """The power that the schedules of `study` leave unused."""
    case = study.case
    windy = len(case.wind_farms) > 0
    if not windy and curtailable(case).empty:
        raise NothingToDraw("The case has no wind.")
    typical = canvas.schedules(study)
    by_variant = {variant: level_dispatches(study, variant) for variant in study.variants}
    bars = pd.DataFrame(
        {
            "variant": canvas.flagged(wording.variant_label(variant), [d.solve for d in dispatches]),
            "level": canvas.LEVEL_LABELS[dispatch.level],
            "energy": max(dispatch.weather_power()[1].to_numpy().sum() * dispatch.case.step_hours, 0.0),
        }
        for variant, dispatches in by_variant.items()
        for dispatch in dispatches
    )
    figure, ((total, course),) = canvas.panels(1, 2, max(2.6, 1.1 + 0.36 * len(typical)))
    palette = {canvas.LEVEL_LABELS[level]: colour for level, colour in canvas.LEVEL_COLOURS.items()}
    levels = [label for label in palette if label in set(bars["level"])]
    sns.barplot(
        bars, x="energy", y="variant", hue="level", hue_order=levels, palette=palette,
        width=0.27 * len(levels), saturation=1, errorbar=None, ax=total,
    )  # fmt: skip
    for container in total.containers:
        total.bar_label(container, fmt=lambda value: wording.number(round(value, 1)), fontsize=6, padding=2)
    canvas.name_rows(total, bars["variant"].unique())
    total.set(title="In total", xlabel="Curtailed energy (MWh)", ylabel="")
    total.set_xlim(0, max(1.18 * bars["energy"].max(), 1))
    periods = period_names(typical[0].case)
    alike = [dispatch for dispatch in typical if period_names(dispatch.case) == periods]
    for index, dispatch in enumerate(canvas.neighbours(alike)):
        curtailed = dispatch.weather_power()[1].sum(axis=1)
        style = canvas.line_style(index) | {"color": canvas.COLOURS[index + 2]}
        canvas.steps(course, dispatch.case, curtailed, label=canvas.title(dispatch), **style)
    course.set(
        title=f"At {wording.LEVEL_NAMES[typical[0].level]}" if windy else "Over time",
        ylabel="Curtailed power (MW)",
    )
    canvas.time_axis(course, typical[0].case)
    canvas.from_zero(course)
    total.get_legend().remove()
    canvas.legend_below(figure, [total, course] if windy else [course])
    groups = typical[0].weather_power()[1].columns
    return Drawing(figure, f"It sums {wording.listing(groups)}." if len(groups) > 1 else "")
