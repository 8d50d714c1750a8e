"""Time series from pandas tables, matched by the names of their columns and the labels of their rows."""

import unicodedata
from collections import Counter
from contextlib import suppress
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from interlink.case import limits
from interlink.case.clock import TOLERANCE, held_note
from interlink.case.draft import CaseDraft, Course
from interlink.case.faults import UnreadableError, listing, quote
from interlink.case.schema import ALL_SERIES, SERIES, VARYING, Series
from interlink.case.system import Case

TIME_NAMES = ("period", "timestamp", "datetime", "date", "time", "snapshot")


def label_text(value: Any) -> str:
    """`value` as an identifier. pandas makes 3.0 of 3 in a column that has gaps."""
    whole = isinstance(value, Real) and not isinstance(value, bool) and float(value).is_integer()
    return str(int(value)) if whole else unicodedata.normalize("NFC", str(value)).strip()


def add_series(draft: CaseDraft, case: Case) -> None:
    """Put every series of `case` into `draft`, with the number of periods and their timestamps."""
    frames = {}
    given = {name: getattr(case, name) for name in SERIES} | case.varying
    longest = max((len(frame) for frame in given.values() if isinstance(frame, pd.DataFrame)), default=0)
    for name, frame in given.items():
        try:
            if (ordered := _in_order(draft, name, frame, longest)) is not None:
                frames[name] = ordered
        except UnreadableError as error:
            draft.faults.add(
                draft.label(name), str(error), near=None if name in ALL_SERIES else (name, VARYING)
            )
            draft.damaged.add(name)
    # Zeros that only fill a series up are no part of the user's data, and must not stand in an edit's way.
    frames = {name: frame for name, frame in frames.items() if not _is_filler(name, frame)} or frames
    if frames:
        draft.periods = Counter(map(len, frames.values())).most_common(1)[0][0]
        usual = {name: frame.index for name, frame in frames.items() if len(frame) == draft.periods}
        for name, frame in frames.items():
            fits = _fits(draft, name, frame.index, usual)
            draft.series[name] = _course(draft, ALL_SERIES[name], frame, fits)
        draft.timestamps = _timestamps(draft, case, list(usual.values()))


def _is_filler(name: str, frame: pd.DataFrame) -> bool:
    return ALL_SERIES[name].filled and name != "wind_forecast" and bool(frame.isin([0]).all(axis=None))


def _in_order(draft: CaseDraft, name: str, frame: Any, longest: int) -> pd.DataFrame | None:
    """The value columns by period, or None if there are none. `longest` is the most rows of any series."""
    if name not in ALL_SERIES:
        raise UnreadableError("is not a column that can change with time.")
    if frame is not None and not isinstance(frame, pd.DataFrame):
        raise UnreadableError(f"must be a pandas DataFrame, not {type(frame).__name__}.")
    if frame is None or not len(frame.columns):
        return None
    frame = frame.set_axis([*map(label_text, frame.columns)], axis=1)
    if len(twice := frame.columns[frame.columns.duplicated()]):
        raise UnreadableError(f"column {quote(twice[0])} occurs twice. Remove one, or add them up.")
    known = draft.identifiers(ALL_SERIES[name].refers_to or name)
    times = [column for column in frame.columns if column.lower() in TIME_NAMES and column not in known]
    if times:
        frame = frame.set_index(times[0]).drop(columns=times[1:])
    elif frame.index.name is None and frame.index.equals(pd.RangeIndex(len(frame))):
        frame = frame.set_axis(frame.index + 1)
    if not len(frame.columns):
        return None
    if not len(frame):
        raise UnreadableError("has no periods. Add a row for each, or remove it.")
    step, count = draft.settings.get("step_hours", 1.0), longest // len(frame)
    if count > 1 and len(frame) > 1 and count * len(frame) == longest:
        with suppress(UnreadableError):
            if _is_timed(starts := _timeline(frame.index, count * step)):
                draft.warnings.append(held_note(draft.label(name), count, step))
                periods = pd.date_range(starts.min(), periods=longest, freq=f"{round(3600 * step)}s")
                return frame.set_axis(starts).sort_index().reindex(periods, method="ffill")
    return frame.set_axis(_timeline(frame.index, step)).sort_index()


def _timeline(index: pd.Index, step_hours: float) -> pd.Index:
    """Numbers or times that, once sorted, lie one period apart."""
    if not _is_timed(index) and index.astype(str).str.fullmatch(r"\d{1,6}").all():
        index = index.astype(int)
    numbered = pd.api.types.is_numeric_dtype(index)
    try:
        index = index if numbered else pd.to_datetime(index, format="ISO8601")
    except (TypeError, ValueError):
        raise UnreadableError(
            "needs an index of periods 1, 2, … or of times like 2024-01-31 13:00."
        ) from None
    order = index.sort_values()
    gaps = np.asarray(
        order[1:] - order[:-1] if numbered else (order[1:] - order[:-1]) / pd.Timedelta(hours=1)
    )
    step = 1 if numbered else step_hours
    for position in np.flatnonzero(~(np.abs(gaps - step) <= TOLERANCE * step))[:1]:
        before, after = order[position], order[position + 1]
        if numbered:
            raise UnreadableError(f"period {after} follows period {before}. Give every period once.")
        text = f"{after} is {gaps[position]:g} h after {before}, but step_hours is {step_hours:g}."
        raise UnreadableError(f"{text} Give one row per period, or correct step_hours.")
    return index


def _fits(draft: CaseDraft, name: str, index: pd.Index, usual: dict[str, pd.Index]) -> bool:
    alike = next((other for other, labels in usual.items() if _is_timed(labels) == _is_timed(index)), None)
    if len(index) != draft.periods:
        text = f"ends at period {len(index)}, but {draft.label(next(iter(usual)))} at {draft.periods}."
    elif alike and index[0] != usual[alike][0]:
        text = f"starts at {index[0]}, which is not when {draft.label(alike)} starts."
    else:
        return True
    draft.faults.add(draft.label(name), f"{text} Give every series the same periods.")
    return False


def _is_timed(index: pd.Index) -> bool:
    return isinstance(index, pd.DatetimeIndex)


def _course(draft: CaseDraft, series: Series, frame: pd.DataFrame, ordered: bool) -> Course:
    course = Course(
        draft.label(series.name), {}, lambda i: f"row {i + 2} (period {i + 1})", draft.faults, ordered
    )
    known, home = draft.allowed_columns(series)
    for name, cells in frame.items():
        if home and name not in known:
            if not (series.filled and (cells == 0).all()):
                unused = [other for other in known if other not in frame.columns]
                mend = f"Not yet used: {listing(unused)}." if unused else "Remove the column."
                text = f"column {quote(name)} is not {home}."
                draft.faults.add(course.source, text, near=(name, unused), otherwise=mend)
            continue
        values = course.values[name] = (
            pd.to_numeric(cells, errors="coerce").to_numpy(float, na_value=np.nan) + 0.0
        )
        for position in np.flatnonzero(~(np.abs(values) <= limits.MAGNITUDE)).tolist():
            cell, values[position] = cells.iloc[position], np.nan
            text = f"{quote(str(cell))} is not a finite number. Give the real value."
            if pd.isna(cell):
                text = "is empty. Give a value for every period, 0 included."
            course.fault(name, position, text)
    return course


def _timestamps(draft: CaseDraft, case: Case, indexes: list[pd.Index]) -> tuple[str, ...]:
    """The times in a series' index, or else the case's own, as far as they still describe its periods."""
    for index in filter(_is_timed, indexes):
        return tuple(time.isoformat() for time in index)
    first, step = int(indexes[0][0]) - 1, draft.settings.get("step_hours", 1.0)
    own = () if case.timestamps is None else tuple(map(str, case.timestamps))
    if len(own) == draft.periods:
        first = 0
    kept = own[max(first, 0) : first + draft.periods]
    if not own or (len(kept) == draft.periods and _are_spaced(kept, step)):
        return kept
    draft.warnings.append("the case's timestamps no longer fit its periods and step_hours, and are dropped.")
    return ()


def _are_spaced(timestamps: tuple[str, ...], step_hours: float) -> bool:
    """Local times may jump at a clock change or at midnight, so the usual distance decides."""
    dated = [f"2000-01-01T{time}" if time[2:3] == ":" else time for time in timestamps]
    times = pd.Series(pd.to_datetime(dated, format="ISO8601", utc=True, errors="coerce"))
    misses = (times.diff() / pd.Timedelta(hours=1) - step_hours + 12) % 24 - 12
    return len(times) < 2 or bool(abs(misses.median()) <= TOLERANCE * step_hours)
