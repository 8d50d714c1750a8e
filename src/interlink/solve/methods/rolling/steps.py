"""What a run in windows has solved so far, in memory and on disk."""

import shutil
from dataclasses import dataclass, replace
from itertools import count
from pathlib import Path

import numpy as np
import pandas as pd

from interlink.case import Case
from interlink.errors import InputError
from interlink.results import FORMAT_VERSION, Result, load_result, save_result
from interlink.results.carry import carry, continued, with_closing, with_shared_holds

_COURSE = ["component", "quantity", "id"]


@dataclass(frozen=True)
class Step:
    """A solved window, with any before it that it opened again: the periods after `start`, up to `end`.

    `rows` is their schedule, in the case's periods. `costs`, by level, and `shed` cover every period that it
    saw. A step from the case's start has in `closing` the stocks at the end, on which periodic ones open.
    `bound` holds for the whole case.
    """

    start: int
    end: int
    rows: pd.DataFrame
    costs: dict[str, list[float]]
    shed: list[float]
    closing: dict[str, list]
    bound: float | None
    timed_out: bool

    def until(self, end: int) -> "Step":
        """The step as far as the period `end`."""
        return self if end >= self.end else replace(self, end=end, rows=self.rows[self.rows["period"] <= end])


class Chain:
    """The steps that stand, which follow each other without a gap. `opened` has their opening stocks."""

    def __init__(self, outcomes: dict[str, Case]) -> None:
        self.outcomes = self.opened = outcomes
        self.steps: list[Step] = []
        self.bound, self.reopened = -np.inf, 0
        self._states: dict[int, dict[str, Case]] = {}

    @property
    def timed_out(self) -> bool:
        return any(step.timed_out for step in self.steps)

    def add(self, step: Step) -> None:
        """Let `step` take the place of whatever stood in its periods."""
        self.reopened += bool(self.steps and step.start < self.steps[-1].end)
        self.steps = [*(one.until(step.start) for one in self.steps if one.start < step.start), step]
        self._states = {period: state for period, state in self._states.items() if period <= step.start}
        self.bound = max(self.bound, -np.inf if step.bound is None else step.bound)
        if not step.start:
            self.opened = opened_on(self.outcomes, pd.DataFrame(step.closing))
        if step.end < len(next(iter(self.outcomes.values())).periods):
            self._state(step.end)

    def pieces(self, start: int, end: int) -> dict[str, Case]:
        """By level, the periods after `start` up to `end`, from the state in which the steps leave them."""
        states = self._state(start) if start else self.opened
        return {level: continued(states[level], case, start, end) for level, case in self.opened.items()}

    def costs(self, level: str) -> np.ndarray:
        """The cost of each period that stands, at a `level`."""
        return np.concatenate([[], *(step.costs[level][: step.end - step.start] for step in self.steps)])

    def table(self, level: str) -> pd.DataFrame:
        """The schedule at a `level`, with each course in one piece."""
        parts = [step.rows[step.rows["wind"] == level].drop(columns="wind") for step in self.steps]
        if any((part["quantity"] == "price_ambiguous").any() for part in parts):
            parts = [_with_price_marks(part) for part in parts]
        table = pd.concat(parts, ignore_index=True)
        courses = table.groupby(_COURSE, sort=False).ngroup()
        return table.iloc[np.argsort(courses, kind="stable")].reset_index(drop=True)

    def _state(self, period: int) -> dict[str, Case]:
        if period not in self._states:
            step = next(step for step in reversed(self.steps) if step.start < period)
            rows = step.rows.assign(period=step.rows["period"] - step.start)
            done = period - step.start
            self._states[period] = with_shared_holds(
                {
                    level: carry(piece, rows[(rows["wind"] == level) & (rows["period"] <= done)], done)
                    for level, piece in self.pieces(step.start, period + 1).items()
                }
            )
        return self._states[period]


def opened_on(outcomes: dict[str, Case], closing: pd.DataFrame) -> dict[str, Case]:
    """`outcomes`, each with its periodic stocks opening and closing on those of its level in `closing`."""
    return {level: with_closing(case, closing[closing["wind"] == level]) for level, case in outcomes.items()}


def _with_price_marks(part: pd.DataFrame) -> pd.DataFrame:
    if (part["quantity"] == "price_ambiguous").any():
        return part
    return pd.concat([part, part[part["quantity"] == "price"].assign(quantity="price_ambiguous", value=0.0)])


def save_step(step: Step, folder: Path, run: dict) -> None:
    """Save a `step` in `folder`. `run` holds the settings, and whatever else tells its run from others."""
    figures = {name: value for name, value in vars(step).items() if name != "rows"}
    summary = {"format_version": FORMAT_VERSION, "status": "feasible", **run, "step": figures}
    save_result(Result(summary, step.rows), folder)


def saved_step(folder: Path, run: dict) -> Step | None:
    """The step in `folder`, if it is whole and was saved for the same `run`."""
    try:
        saved = load_result(folder)
    except InputError:
        return None
    same = all(saved.summary.get(name) == value for name, value in run.items())
    return Step(rows=saved.schedule, **saved.summary["step"]) if same else None


def forget_windows(folder: Path, first: int = 1) -> None:
    """Remove the windows saved in `folder` from the number `first` on, and the folder if that empties it."""
    numbers = count(first)
    last = next(number for number in numbers if not (folder / str(number)).is_dir())
    for number in reversed(range(first, last)):
        shutil.rmtree(folder / str(number))
    if folder.is_dir() and not any(folder.iterdir()):
        folder.rmdir()
