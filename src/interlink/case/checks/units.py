"""A unit's limits, initial state and fuel, and a boiler's fuel."""

from math import isnan

from interlink.case.checks.rows import exceeds
from interlink.case.clock import clock_hours
from interlink.case.draft import CaseDraft, TableRow
from interlink.case.faults import listing, shorten
from interlink.case.measures import gas_mwh

_GAS_FIGURES = ("gas_no_load", "gas_linear", "gas_heat", "gas_startup", "gas_shutdown")


def resolve_units(draft: CaseDraft, least: dict[str, float]) -> None:
    """Check the units of `draft`, and fill in their derived limits. `least` is what regions allow."""
    for unit in draft.records["units"]:
        _switching_limits(draft, unit, least.get(unit.id, unit["p_min_mw"]))
        _initial_output(unit)
        _must_run(unit, draft.varies("units", unit.id, "availability") or unit["availability"] < 1)
        burning = [name for name in _GAS_FIGURES if unit[name] > 0]
        if burning and "gas_node" not in unit.given:
            unit.fault(
                "gas_node", f"is empty, but {burning[0]} is set. Name the node, or clear the gas figures."
            )
    _warn_of_voided_ramps(draft)


def resolve_boilers(draft: CaseDraft) -> None:
    """Fill in the `gas_heat` of each boiler in `draft` that gives its efficiency."""
    mwh = gas_mwh(draft.settings)
    for boiler in draft.records["boilers"]:
        if "efficiency" not in boiler.given:
            if "gas_heat" not in boiler.given:
                boiler.fault("gas_heat", "is not given. Give it (gas per MWh of heat), or give efficiency.")
        elif mwh is None:
            boiler.fault(
                "efficiency", "needs the MWh in one gas unit. Set gas_mwh, or give gas_heat instead."
            )
        elif "gas_heat" not in boiler.given:
            boiler.values["gas_heat"] = 1 / (boiler["efficiency"] * mwh)
        elif abs(boiler["gas_heat"] * boiler["efficiency"] * mwh - 1) > 1e-3:
            text = f"means a gas_heat of {1 / (boiler['efficiency'] * mwh):g}, not {boiler['gas_heat']:g}."
            boiler.fault("efficiency", f"{text} Leave one of the two empty.")


def _switching_limits(draft: CaseDraft, unit: TableRow, least: float) -> None:
    minimum = unit["p_min_mw"]
    for name, verb in (("startup_limit_mw", "start"), ("shutdown_limit_mw", "stop")):
        if name not in unit.given:
            unit.values[name] = max(least, minimum) if minimum > 0 else unit["p_max_mw"]
        elif exceeds(minimum, unit[name]):
            text = f"{unit[name]:.12g} is below p_min_mw, {minimum:.12g}, so the unit could never {verb}."
            unit.fault(name, f"{text} Raise it, or leave it empty.")
        elif exceeds(least, unit[name]) and not unit["must_run"]:
            draft.warnings.append(
                f"{unit.source}: {shorten(unit.id)} can never {verb}, since its {name} is {unit[name]:g} "
                f"and its region begins at {least:g} MW."
            )


def _warn_of_voided_ramps(draft: CaseDraft) -> None:
    """A unit without a minimum can be "off" at 0 MW and on at full output in the periods either side."""
    step = draft.settings.get("step_hours", 1.0)
    for limit, ramp, jump in (
        ("startup_limit_mw", "ramp_up_mw_h", "start at"),
        ("shutdown_limit_mw", "ramp_down_mw_h", "stop from"),
    ):
        free = (unit for unit in draft.records["units"] if unit["p_min_mw"] == 0 and not unit["must_run"])
        if names := [u.id for u in free if limit not in u.given and u[ramp] * step < u["p_max_mw"]]:
            draft.warnings.append(
                f"{draft.label('units')}: the empty {limit} voids the {ramp} of {listing(names)}: with a "
                f"p_min_mw of 0, a unit may {jump} p_max_mw. Set {limit}, or must_run, to keep the ramp."
            )


def _initial_output(unit: TableRow) -> None:
    status, output = unit["initial_status_h"], unit["initial_mw"]
    low, high = unit["p_min_mw"], unit["p_max_mw"]
    if status < 0:
        if output != 0 and not isnan(output):
            text = f"is {output:.12g}, but initial_status_h says that the unit is off."
            unit.fault("initial_mw", f"{text} Write 0, or make the status positive.")
        unit.values["initial_mw"] = 0.0
    elif status > 0 and low <= high and (exceeds(low, output) or exceeds(output, high)):
        text = f"is {output:.12g}, but initial_status_h says that the unit is on, at {low:g} to {high:g} MW."
        unit.fault("initial_mw", f"{text} Correct it, leave it empty, or make the status negative.")


def _must_run(unit: TableRow, may_be_out: bool) -> None:
    if unit["p_min_mw"] < 0 and not unit["must_run"]:
        text = f"{unit['p_min_mw']:g} is negative, which only a must-run unit may be."
        unit.fault("p_min_mw", f"{text} Check its sign, or set must_run to true.")
    hours_off = 0 if may_be_out else -unit["initial_status_h"]
    if (
        unit["must_run"]
        and hours_off > 0
        and exceeds(clock_hours(unit["min_down_h"]), clock_hours(hours_off))
    ):
        text = f"is true, but the unit must stay off for {unit['min_down_h'] - hours_off:g} h more."
        unit.fault("must_run", f"{text} Change initial_status_h or min_down_h.")
