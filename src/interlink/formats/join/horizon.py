"""The periods of a joined case, and a case of one period stretched over them."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from interlink.case.carriers import CARRIERS
from interlink.case.clock import clock_hours
from interlink.case.faults import Faults, warn
from interlink.case.frames import series_frame
from interlink.case.schema import SERIES
from interlink.case.system import Case
from interlink.formats.join.tables import Frames, TableSource, source_of
from interlink.formats.options import Options
from interlink.formats.periods import Timeline, read_timelines
from interlink.formats.reading.numbers import marks_in
from interlink.formats.reading.steps import hours_text
from interlink.formats.reading.timeline import series_score
from interlink.formats.series import match_series, read_values
from interlink.formats.writing.grids import parse_time

_DEMANDS = {name: f"{name}_demand" for name in (*CARRIERS, "reserve")}
_COLUMNS = {"factor": "", **_DEMANDS, **{name: name for name in _DEMANDS.values()}}


@dataclass(frozen=True)
class Horizon:
    name: str
    periods: int
    step_hours: float
    timestamps: tuple[str, ...]


@dataclass(frozen=True)
class Factors:
    """A factor per period by the name of a demand, or under "" for every other demand."""

    horizon: Horizon
    values: dict[str, np.ndarray]


def read_profile(
    table: TableSource, chosen: Options, cases: Sequence[Case], faults: Faults
) -> Factors | None:
    """The factors in `table`, read with the `chosen` settings. What is wrong goes to `faults`.

    Without timestamps it has the step of the longer of `cases`.
    """
    if isinstance(table, pd.DataFrame) and not {"period", "time"}.intersection(table.columns):
        is_timed = isinstance(table.index, pd.DatetimeIndex)
        table = table.sort_index().assign(
            period=table.index.sort_values() if is_timed else range(1, len(table) + 1)
        )
    sheet = source_of(table, "profile", chosen.dialect).read(series_score(_COLUMNS), faults)
    if sheet is None:
        return None
    before = len(faults)
    profile = match_series(sheet, _COLUMNS, None, faults)
    names = {
        column: _COLUMNS.get(column, "" if len(profile.cells) == 1 else None) for column in profile.cells
    }
    if None in names.values() or len(set(names.values())) != max(len(names), 1):
        faults.add(sheet.source, f"needs one column of factors, or columns named {', '.join(_DEMANDS)}.")
    style = chosen.dialect.number_styles({"": (sheet.separator, marks_in(profile.cells.values()))})[""]
    read_values(profile, style, faults)
    for column, values in profile.values.items():
        for position in np.flatnonzero(values < 0).tolist():
            profile.fault(faults, column, position, f"{values[position]:g} must be at least 0.")
    if len(faults) > before or not profile.times:
        return None
    step = chosen.values.get("step_hours")
    if step is None and not profile.times[-1].has_timestamps:
        step = max(cases, key=lambda case: len(case.periods)).step_hours
    (line,), step = read_timelines([profile.times], step, chosen.dialect, faults)
    if line is None:
        return None
    horizon = Horizon(sheet.source, len(line.order), clock_hours(step), line.timestamps(step))
    return Factors(horizon, {str(names[column]): v[line.order] for column, v in profile.values.items()})


def common_horizon(
    cases: Sequence[Case], factors: Factors | None, step_hours: float | None, faults: Faults
) -> Horizon:
    """The periods of `cases` and `factors`, at `step_hours` if given. Where they differ, add to `faults`."""
    own = [Horizon(case.name, len(case.periods), case.step_hours, case.timestamps) for case in cases]
    fixed = [horizon for horizon in own if horizon.periods > 1]
    if factors:
        _check_use(factors, [case for case in cases if len(case.periods) == 1], faults)
        fixed.append(factors.horizon)
    elif len(fixed) == 1:
        short = next(case.name for case in cases if len(case.periods) == 1)
        warn(
            f"{short} has one period, which is repeated in all {fixed[0].periods}. --profile would shape it."
        )
    first, *others = fixed or own[:1]
    for other in others:
        if (other.periods, other.step_hours) != (first.periods, first.step_hours):
            faults.add(
                other.name, f"has {_span(other)}, but {first.name} has {_span(first)}. Give both the same."
            )
        elif not _line(first).starts_with(_line(other)):
            text = f"starts at {other.timestamps[0]}, but {first.name} at {first.timestamps[0]}."
            faults.add(other.name, f"{text} Give both the same periods.")
    step = clock_hours(step_hours or first.step_hours)
    if fixed and step != first.step_hours:
        faults.add("--set", f"step_hours cannot change, since {first.name} has {_span(first)}.")
    faults.raise_any()
    stamps = max((horizon.timestamps for horizon in fixed or own), key=lambda times: len("".join(times[:1])))
    return Horizon(first.name, first.periods, step, stamps)


def _check_use(factors: Factors, short: list[Case], faults: Faults) -> None:
    for name in factors.values:
        if not any(
            getattr(case, d).any(axis=None) for case in short for d in _DEMANDS.values() if name in ("", d)
        ):
            what = name.replace("_", " ") or "demand"
            faults.add(
                factors.horizon.name, f"has nothing to scale, since no case of one period has any {what}."
            )


def _span(horizon: Horizon) -> str:
    step = hours_text(horizon.step_hours)
    unit = " h" if step[-1].isdigit() else ""
    return f"{horizon.periods} periods of {step}{unit}"


def _line(horizon: Horizon) -> Timeline:
    return Timeline.starting(parse_time(horizon.timestamps[0])) if horizon.timestamps else Timeline([])


def stretched(case: Case, horizon: Horizon, factors: Factors | None) -> Frames:
    """The series of `case` over `horizon`, its demands times `factors`. The step has no bearing on rates."""
    frames = {name: getattr(case, name) for name in SERIES} | case.varying
    if len(case.periods) > 1:
        return frames
    flat = np.ones(horizon.periods)
    given = factors.values if factors else {}
    scales = {name: given.get(name, given.get("", flat)) for name in _DEMANDS.values()}
    periods = pd.DataFrame({"period": np.arange(1.0, horizon.periods + 1)})
    return {"wind_scenarios": case.wind_scenarios.drop(columns="period").merge(periods, how="cross")} | {
        name: series_frame(horizon.periods, list(frame), np.outer(scales.get(name, flat), frame.to_numpy()))
        for name, frame in frames.items()
    }
