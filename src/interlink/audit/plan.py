"""What the levels of one result must have in common: the plan, and the periods before a scenario is known."""

import numpy as np

from interlink.audit.components.units import outages
from interlink.audit.dispatch import SavedDispatch
from interlink.audit.tolerances import FRACTION, HOURS, Tolerance
from interlink.case.clock import clock_hours

_SAME = 1e-5  # of a quantity's greatest value, or of 1 if that is less


def check_same_plan(*dispatches: SavedDispatch) -> None:
    """The `dispatches` must share the commitment of all but quick-start units, and each day-ahead supply."""
    _check_commitment(dispatches)
    first, *others = dispatches
    for dispatch in others:
        for kind, frame in (("source", first.case.sources), ("well", first.case.wells)):
            tolerance = dispatch.tolerances.flow(
                np.asarray(frame.get("carrier", ["gas"] * len(frame)), object)
            )
            dispatch.checker(kind, tolerance).equal(
                "day_ahead",
                dispatch[kind, "supply"],
                first[kind, "supply"],
                f"supply differs from that at level {first.wind}",
                frame["day_ahead"].to_numpy(bool),
            )


def check_same_past(scenario: SavedDispatch, parent: SavedDispatch, periods: int) -> None:
    """In the first `periods`, every quantity of a `scenario` must be that of its `parent`."""
    for kind, opening in _openings(scenario).items():
        tolerance = Tolerance(_SAME * max(1.0, float(np.nanmax(np.abs(opening), initial=0))))
        message = f"opens with another stock than in {parent.wind}"
        scenario.checker(kind, tolerance).equal("same_past", opening, _openings(parent)[kind], message)
    for (kind, quantity), values in scenario.tables.items():
        if quantity not in ("price", "price_ambiguous") and (kind, quantity) in parent.tables:
            size = _SAME * max(1.0, float(np.nanmax(np.abs(values), initial=0)))
            message = f"{quantity} differs from that of {parent.wind}, from which it cannot yet be told"
            past = np.arange(len(values))[:, None] < periods
            scenario.checker(kind, Tolerance(size)).equal(
                "same_past", values, parent[kind, quantity], message, past
            )


def _openings(dispatch: SavedDispatch) -> dict[str, np.ndarray]:
    """What each stock held before the first period, worked back from that period."""
    case, step = dispatch.case, dispatch.case.step_hours
    openings = {
        "pipe": dispatch["pipe", "linepack"]
        - step * (dispatch["pipe", "inflow"] - dispatch["pipe", "outflow"])
    }
    for kind in ("store", "hydrogen_store"):
        into, out = (case.values(f"{kind}s", f"{mode}_efficiency") for mode in ("charge", "discharge"))
        gain = dispatch[kind, "charge"] * into - dispatch[kind, "discharge"] / out
        openings[kind] = dispatch[kind, "level"] - step * gain
    openings["store"] /= np.maximum((1 - case.values("stores", "loss_per_hour")) ** step, _SAME)
    return {kind: values[:1] for kind, values in openings.items()}


def _check_commitment(dispatches: tuple[SavedDispatch, ...]) -> None:
    """An outage of its own excuses a unit from running, until its least pause has passed."""
    case = dispatches[0].case
    on = np.array([np.clip(np.round(one["unit", "on"]), 0, 1) for one in dispatches])
    out = np.array([outages(one) for one in dispatches])
    period = np.arange(len(case.periods))[:, None]
    since = period - np.maximum.accumulate(np.where(out & ~out.all(axis=0), period, -np.inf), axis=1)
    pause = np.array([clock_hours(hours) for hours in case.units["min_down_h"]])
    excused = (since == 0) | (since * case.step_hours < pause - HOURS.size)
    plan = np.take_along_axis(on, excused.argmin(axis=0)[None], axis=0)[0]
    planned = ~case.units["quick_start"].to_numpy(bool) & ~excused.all(axis=0)
    for dispatch, state, free in zip(dispatches, on, excused, strict=True):
        message = "on differs from the commitment of the other levels"
        where = planned & ~(free & (state == 0))
        dispatch.checker("unit", FRACTION).equal("shared_commitment", state, plan, message, where)
