"""What each method of solving must have saved. A method is a module here, named by `settings.method`."""

from importlib import import_module
from typing import NamedTuple, Protocol, cast

import pandas as pd

from interlink.audit.dispatch import SavedDispatch
from interlink.audit.summary import Figures
from interlink.case.system import Case
from interlink.results import Result
from interlink.settings import SolveSettings


class Schedule(NamedTuple):
    """Saved rows, and the outcome of each level that they must hold.

    `label` names the dispatch of a further schedule, which has one level.
    """

    rows: pd.DataFrame
    outcomes: dict[str, Case]
    label: str = ""


class Method(Protocol):
    SETTINGS: tuple[str, ...]  # further settings that the summary must state
    FIGURES: tuple[str, ...]  # further numbers that it must state
    SHARES: tuple[str, ...]  # numbers from 0 to 1 that it may state

    def schedules(self, case: Case, result: Result, settings: SolveSettings) -> list[Schedule]:
        """Those in a `result` of `case` under `settings`. The summary's `cost` has the first's levels."""

    def check(self, dispatches: dict[str, SavedDispatch], figures: Figures) -> float:
        """Check what ties the audited dispatches together, and the further figures. Returns the objective."""


def method_of(settings: SolveSettings) -> Method:
    """The module of this package that audits a result with these `settings`."""
    return cast(Method, import_module(f"{__name__}.{settings.method}"))
