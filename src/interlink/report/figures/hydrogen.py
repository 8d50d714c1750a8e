"""Charge, discharge and level of the hydrogen stores."""

import numpy as np

from interlink.analysis import wording
from interlink.analysis.operation import level_dispatches
from interlink.analysis.study import Study
from interlink.report.figures import canvas
from interlink.report.figures.canvas import Drawing, NothingToDraw


def draw_hydrogen(study: Study) -> Drawing:
    case, stores = study.case, study.case.hydrogen_stores
    if not len(stores):
        raise NothingToDraw("The case has no hydrogen store.")
    typical = canvas.schedules(study, "hes")[0]
    variant = typical.solve.variant
    dispatches = level_dispatches(study, variant) if len(case.wind_farms) else [typical]
    figure, axes = canvas.panels(2, len(dispatches), 3.7, sharex=True, sharey="row")
    for (power, level), dispatch in zip(axes.T, dispatches, strict=True):
        charge, discharge, stored = (
            dispatch.total("hydrogen_store", quantity) for quantity in ("charge", "discharge", "level")
        )
        canvas.band(power, case, 0, discharge, color=canvas.GREEN, label="Discharge")
        canvas.band(power, case, 0, -charge, color=canvas.ORANGE, label="Charge")
        power.axhline(0, color=canvas.INK, linewidth=0.4)
        power.set_title(canvas.flagged(canvas.LEVEL_LABELS[dispatch.level], [dispatch.solve]))
        stored = np.append(stores["level_initial_mwh"].sum(), stored)
        level.plot(canvas.hours(case), stored, color=canvas.BLUE, label="Level")
        for limit in stores[["level_min_mwh", "level_max_mwh"]].sum():
            level.axhline(
                limit, color=canvas.GREY, linewidth=0.7, linestyle="--", label="Limits of the level"
            )
        canvas.time_axis(level, case)
    most_in, most_out = stores[["charge_max_mw", "discharge_max_mw"]].sum() * 1.05 + 1e-3
    axes[0, 0].set(ylabel="Power (MW)", ylim=(-most_in, most_out))
    axes[1, 0].set_ylabel("Stored energy (MWh)")
    canvas.legend_below(figure, axes.flat)
    summed = f", summed over {len(stores)} stores" * (len(stores) > 1)
    return Drawing(figure, f"For {wording.variant_phrase(variant)}{summed}.")
