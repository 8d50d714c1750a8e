"""The state in which a schedule leaves a system, as the start of the periods after it."""

from dataclasses import replace

import numpy as np
import pandas as pd

from interlink.case import Case
from interlink.case.clock import clock_hours
from interlink.case.hashes import sealed
from interlink.case.schema import COMPONENTS
from interlink.case.windows import of_periods, stocks, window, with_series
from interlink.results.flows import emissions, saved_outputs

_ROUNDING_MW = 1e-7


def has_periodic_stock(case: Case) -> bool:
    """Whether a store or a pipe of `case` holds a stock that has no initial value."""
    pipes = case.pipes[case.pipes["linepack"] > 0]
    return bool(case.stores["level_initial"].isna().any() or pipes["initial_linepack"].isna().any())


def with_opening(case: Case, schedule: pd.DataFrame) -> Case:
    """The case with each periodic stock starting as it does in one wind level of a schedule.

    Such a stock must then end no lower than it began, and may end higher.
    """
    last = int(schedule["period"].max())
    for table, initial, final in stocks(case := case.checked()):
        frame = getattr(case, table.name)
        ending = saved_outputs(case, schedule, table.component)[initial.carries]
        opening = frame[initial.name].fillna(pd.Series(ending[last - 1], frame.index))
        least = frame[final.name].where(frame[initial.name].notna(), np.fmax(frame[final.name], opening))
        case = case.with_tables(**{table.name: frame.assign(**{initial.name: opening, final.name: least})})
    return sealed(case)


def with_closing(case: Case, schedule: pd.DataFrame) -> Case:
    """As `with_opening` of `case` and `schedule`, but a periodic store must end exactly as it began."""
    if not has_periodic_stock(case):
        return case
    opened, periodic = with_opening(case, schedule), case.stores["level_initial"].isna().to_numpy()
    if not periodic.any():
        return opened
    stores = opened.stores.copy()
    least, most, final = (case.values("stores", f"level_{name}") for name in ("min", "max", "final"))
    level = np.clip(stores["level_initial"].to_numpy(), np.fmax(least[-1], final[-1]), most[-1])[periodic]
    stores.loc[periodic, "level_initial"] = stores.loc[periodic, "level_final"] = most[-1, periodic] = level
    return sealed(with_series(opened.with_tables(stores=stores), "stores", "level_max", most))


def continued(state: Case, case: Case, start: int, end: int) -> Case:
    """The periods of `case` after `start` up to `end`, from the `state` that `carry` gave for the first.

    So a long case need not be carried whole from window to window.
    """
    tables = {table.name: getattr(state, table.name) for table in COMPONENTS.values()}
    piece = of_periods(case, np.arange(start, end)).with_tables(**tables)
    piece = replace(piece, co2_limit_t=state.co2_limit_t, origin=state.origin)
    return sealed(_held_on(piece, state.values("units", "on_min")[0] > 0))


def with_shared_holds(states: dict[str, Case]) -> dict[str, Case]:
    """The `states` of outcomes with one plan. A unit that cannot stop at once in one is held on in all."""
    if len(states) == 1:
        return states
    held = np.zeros(len(next(iter(states.values())).units), bool)
    for state in states.values():
        units = state.units
        above = (units["initial_status_h"] > 0) & (units["initial_mw"] > units["shutdown_limit_mw"])
        held |= above.to_numpy() | (state.values("units", "on_min")[0] > 0)
    held &= ~units["quick_start"].to_numpy(bool)
    return {name: sealed(_held_on(state, held)) for name, state in states.items()}


def with_needed_reserve(case: Case, schedule: pd.DataFrame, period: int) -> pd.DataFrame:
    """One level of a `schedule` of `case`, less the spare reserve in `period` that keeps units from stopping.

    Those that the schedule runs least in the next period are freed first.
    """
    if case.reserve_demand.empty or case.units.empty or period == len(case.periods):
        return schedule
    units, outputs = case.units, saved_outputs(case, schedule, "unit")
    power, reserve = outputs["power"][period - 1], outputs["reserve"][period - 1]
    excess = power + reserve - (units["shutdown_limit_mw"] + units["shutdown_reserve_mw"]).to_numpy()
    # Between a CHP unit's output and the top of its reserve there may be a gap in its region.
    cuts = np.where(units.index.isin(case.chp_regions["unit"]), reserve, np.minimum(excess, reserve))
    holding = (excess > _ROUNDING_MW) & (power <= units["shutdown_limit_mw"].to_numpy() + _ROUNDING_MW)
    held = (schedule["quantity"] == "reserve") & (schedule["period"] == period)
    spare = schedule.loc[held, "value"].sum() - case.reserve_demand.to_numpy()[period - 1].sum()
    for unit in np.lexsort((cuts, outputs["on"][period])):
        if holding[unit] and cuts[unit] <= spare + _ROUNDING_MW:
            reserve[unit], spare = reserve[unit] - cuts[unit], spare - cuts[unit]
    rows = held & (schedule["component"] == "unit")
    schedule = schedule.copy()
    schedule.loc[rows, "value"] = reserve[units.index.get_indexer(schedule.loc[rows, "id"])]
    return schedule


def carry(case: Case, schedule: pd.DataFrame, period: int) -> Case:
    """The case from the period after `period`, starting where one wind level of a schedule has left it.

    `case` has the schedule's variant applied, and may be longer than the schedule. Status hours, outputs,
    supplies and stocks are carried over. The least final stocks stay those of the whole case, and a CO₂
    limit is less what has been emitted.
    """
    case = with_opening(case, schedule)
    for table, _, final in stocks(case):
        least = case.values(table.name, final.name)[-1]
        case = case.with_tables(**{table.name: getattr(case, table.name).assign(**{final.name: least})})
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
    return sealed(_held_on(case, bound) if "reserve" in outputs else case)


def _held_on(case: Case, chosen: np.ndarray) -> Case:
    """The case with some units held on in its first period."""
    held = case.values("units", "on_min")
    if not (chosen & (held[0] == 0)).any():
        return case
    held[0, chosen] = 1.0
    return with_series(case, "units", "on_min", held)
