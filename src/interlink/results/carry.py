"""The state in which a schedule leaves a system, as the start of the periods after it."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from interlink.case import Case
from interlink.case.clock import clock_hours
from interlink.case.declare import Column, Table
from interlink.case.hashes import sealed
from interlink.case.schema import COMPONENTS
from interlink.case.windows import window, with_series
from interlink.results.flows import emissions, saved_outputs

_ROUNDING_MW = 1e-7


def stocks(case: Case) -> Iterator[tuple[Table, Column, Column]]:
    """Each table of `case` that holds a stock, with the columns of its initial and least final value."""
    for table in COMPONENTS.values():
        for final in table.columns if len(getattr(case, table.name)) else ():
            if final.follows and (initial := table.by_name[final.follows]).carries:
                yield table, initial, final


def with_opening(case: Case, schedule: pd.DataFrame) -> Case:
    """The case with each periodic stock starting as it does in one wind level of a schedule.

    Such a stock must then end no lower than it began, and may end higher.
    """
    last = int(schedule["period"].max())
    for table, initial, final in stocks(case := case.checked()):
        frame, ending = (
            getattr(case, table.name),
            saved_outputs(case, schedule, table.component)[initial.carries],
        )
        opening = frame[initial.name].fillna(pd.Series(ending[last - 1], frame.index))
        least = frame[final.name].where(frame[initial.name].notna(), np.fmax(frame[final.name], opening))
        case = case.with_tables(**{table.name: frame.assign(**{initial.name: opening, final.name: least})})
    return sealed(case)


def carry(case: Case, schedule: pd.DataFrame, period: int) -> Case:
    """The case from the period after `period`, starting where one wind level of a schedule has left it.

    `case` has the schedule's variant applied, and may be longer than the schedule. Status hours, outputs,
    supplies and stocks are carried over. The least final stocks stay those of the whole case, and a CO₂
    limit is less what has been emitted.
    """
    case = with_opening(case, schedule)
    for table, initial, final in stocks(case):
        frame = getattr(case, table.name)
        case = case.with_tables(
            **{table.name: frame.assign(**{final.name: frame[final.name].fillna(frame[initial.name])})}
        )
    done = schedule[schedule["period"] <= period]
    past, rest = window(sealed(case), 1, period), window(sealed(case), period + 1, len(case.periods) - period)
    for table in (table for table in COMPONENTS.values() if len(getattr(case, table.name))):
        if carried := [column for column in table.columns if column.carries]:
            outputs = saved_outputs(past, done, table.component)
            states = {column.name: outputs[column.carries][-1] for column in carried}
            rest = rest.with_tables(**{table.name: getattr(rest, table.name).assign(**states)})
    if case.co2_limit_t is not None:
        rest = replace(rest, co2_limit_t=case.co2_limit_t - emissions(past, done))
    return _with_unit_states(rest, saved_outputs(past, done, "unit")) if len(case.units) else sealed(rest)


def _with_unit_states(case: Case, outputs: dict[str, np.ndarray]) -> Case:
    """`case` still has the status hours from before these outputs."""
    units, on = case.units, outputs["on"] > 0.5
    before = units["initial_status_h"].map(clock_hours).to_numpy()
    run = np.cumprod(on[::-1] == on[-1], axis=0).sum(axis=0)
    hours = run * case.step_hours + np.abs(before) * ((run == len(on)) & ((before > 0) == on[-1]))
    power = np.where(on[-1], outputs["power"][-1].clip(units["p_min_mw"], units["p_max_mw"]), 0.0)
    stoppable = np.abs(power - units["shutdown_limit_mw"]) <= _ROUNDING_MW
    units = units.assign(
        initial_status_h=np.where(on[-1], hours, -hours),
        initial_mw=np.where(stoppable & on[-1], units["shutdown_limit_mw"], power),
    )
    derived = {key: cells for key, cells in case.origin.derived.items() if key != "units-initial_mw"}
    case = replace(case.with_tables(units=units), origin=replace(case.origin, derived=derived))
    # A unit that holds more reserve than its last period allows cannot stop at once.
    top = power + outputs.get("reserve", 0 * outputs["power"])[-1]
    bound = top > (units["shutdown_limit_mw"] + units["shutdown_reserve_mw"]).to_numpy() + _ROUNDING_MW
    if "reserve" in outputs and bound.any():
        held = case.values("units", "on_min")
        held[0, bound] = 1.0
        case = with_series(case, "units", "on_min", held)
    return sealed(case)
