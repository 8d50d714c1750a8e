"""Commitment, output limits, ramps and reserve."""

import numpy as np

from interlink.audit.arrays import column, previous
from interlink.audit.dispatch import SavedDispatch
from interlink.audit.tolerances import FRACTION, HOURS


def check_units(dispatch: SavedDispatch) -> None:
    _check_states(dispatch)
    _check_limits(dispatch)
    _check_ramps(dispatch)
    _check_switching_limits(dispatch)
    if len(dispatch.case.reserve_demand.columns):
        _check_reserve(dispatch)


def check_same_commitment(dispatch: SavedDispatch, reference: SavedDispatch) -> None:
    message = f"on differs from the commitment at {reference.wind} wind"
    dispatch.checker("unit", FRACTION).equal("shared_commitment", dispatch.on, reference.on, message)


def _check_states(dispatch: SavedDispatch) -> None:
    units, on = dispatch.case.units, dispatch.on
    check = dispatch.checker("unit", FRACTION)
    check.equal("on_or_off", dispatch["unit", "on"], on, "on misses 0 or 1")
    check.at_least("must_run", on, 1.0, "must run, but on is below 1", column(units, "must_run"))

    check, held = dispatch.checker("unit", HOURS), dispatch.hours_held
    check.at_least("min_up", held, column(units, "min_up_h"), "stops too early", dispatch.stop == 1)
    check.at_least("min_down", held, column(units, "min_down_h"), "starts too early", dispatch.start == 1)


def _check_limits(dispatch: SavedDispatch) -> None:
    units, on, power = dispatch.case.units, dispatch.on, dispatch["unit", "power"]
    check = dispatch.checker("unit")
    check.within("unit_limits", "power", power, column(units, "p_min_mw"), column(units, "p_max_mw"), on == 1)
    check.equal("unit_limits", power, 0.0, "is off, but power differs from 0", on == 0)


def _check_ramps(dispatch: SavedDispatch) -> None:
    units, step, power = dispatch.case.units, dispatch.case.step_hours, dispatch["unit", "power"]
    rise = power - previous(power, column(units, "initial_mw"))
    running = dispatch.on * dispatch.was_on == 1
    up, down = column(units, "ramp_up_mw_h") * step, column(units, "ramp_down_mw_h") * step
    check = dispatch.checker("unit")
    check.at_most("ramp_up", rise + dispatch.reserve, up, f"{_output(dispatch)} rises too fast", running)
    check.at_most("ramp_down", -rise, down, "power falls too fast", running)


def _check_switching_limits(dispatch: SavedDispatch) -> None:
    """A shut-down limit is reported in the period of the stop, since the output may precede the horizon."""
    units, power = dispatch.case.units, dispatch["unit", "power"]
    check = dispatch.checker("unit")
    check.at_most(
        "startup_limit",
        power + dispatch.reserve,
        column(units, "startup_limit_mw"),
        f"starts with {_output(dispatch)} above its start-up limit",
        dispatch.start == 1,
    )
    check.at_most(
        "shutdown_limit",
        previous(power, column(units, "initial_mw")),
        column(units, "shutdown_limit_mw"),
        "stops from an output above its shut-down limit",
        dispatch.stop == 1,
    )


def _check_reserve(dispatch: SavedDispatch) -> None:
    units, power, reserve = dispatch.case.units, dispatch["unit", "power"], dispatch.reserve
    check = dispatch.checker("unit")
    headroom = np.maximum(column(units, "p_max_mw") - power, 0) * dispatch.on
    check.within("reserve_limits", "reserve", reserve, 0.0, headroom)
    check.at_most(
        "shutdown_reserve",
        previous(power + reserve, np.full(len(units), np.nan)),
        column(units, "shutdown_limit_mw") + column(units, "shutdown_reserve_mw"),
        "stops from power plus reserve above what its shut-down limit allows",
        dispatch.stop == 1,
    )
    held, wanted = reserve.sum(axis=1, keepdims=True), dispatch.case.reserve_demand.to_numpy(float)
    dispatch.checker("reserve").at_least("reserve_demand", held, wanted, "falls short of its demand")


def _output(dispatch: SavedDispatch) -> str:
    return "power plus reserve" if len(dispatch.case.reserve_demand.columns) else "power"
