"""A long horizon is drawn by day or by week."""

import numpy as np
import pytest
from report.studies import run_study
from support import write_case

from interlink import load_case
from interlink.report import times
from interlink.report.figures import draw


def half_days(folder, days):
    """The nights take 10 MW and the days 30, at prices of 1 and 2."""
    demand = (f"{period + 1},{30 if period % 2 else 10}" for period in range(2 * days))
    return write_case(
        folder,
        "step_hours: 12",
        buses="bus | B",
        sources="source,carrier,place,supply_max,cost | cheap,power,B,20,1 | dear,power,B,20,2",
        power_demand="|".join(["period,B", *demand]),
    )


@pytest.mark.parametrize(("days", "name", "last"), [(14, "period", 12), (15, "day", 24), (365, "week", 24)])
def test_the_blocks_cover_the_horizon(tmp_path, days, name, last):
    blocks = times.blocks(load_case(half_days(tmp_path, days)))
    assert (blocks.name, blocks.edges[-1], np.diff(blocks.edges)[-1]) == (name, 24 * days, last)


def test_means_are_drawn_and_said_and_the_duration_curves_keep_the_peaks(tmp_path):
    study = run_study(half_days(tmp_path / "case", 15), tmp_path, [{}])
    figure, note = draw(study, "dispatch")
    (demand,) = (line for line in figure.axes[0].lines if line.get_label() == "Demand")
    assert list(demand.get_ydata()) == [20] * 16
    assert note.endswith("the means of each day.")
    demand, price = (panel.lines[0] for panel in draw(study, "durations").figure.axes)
    assert list(demand.get_ydata()) == [30] * 15 + [10] * 15
    assert list(price.get_ydata()) == pytest.approx([2] * 15 + [1] * 15)
    assert demand.get_xdata()[-1] == 360
