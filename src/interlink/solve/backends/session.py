"""What every solver's session takes and gives."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any, Literal, Protocol

import numpy as np

from interlink.errors import InputError
from interlink.solve.program import OutageRows, Rows

# `stopped` is a limit of our own, on nodes or the objective. `failed` is numerical trouble.
Status = Literal["optimal", "infeasible", "unbounded", "stopped", "timed_out", "out_of_memory", "failed"]
UNFINISHED = ("stopped", "timed_out", "out_of_memory", "failed")
AT_LOWER, BASIC, AT_UPPER, AT_ZERO = range(4)  # as HiGHS numbers them


class LicenceError(InputError):
    """Gurobi is missing, has no licence, has one that is too small for the model, or lost its server."""

    def __init__(self, reason: str) -> None:
        super().__init__(
            f"{reason}. Use --solver highs (in a study: solver name highs), which needs no licence."
        )
        self.reason = reason


@dataclass(frozen=True)
class Options:
    """`interior` starts LPs by an interior-point method. `watch` is told each better value found.

    `seconds` is for all runs of a session together, and counts from its opening.
    """

    gap: float = 0.0
    seconds: float = np.inf
    threads: int = 1
    seed: int = 0
    heuristics: bool = False
    sub_searches: bool = False  # of the heuristics, only those that solve smaller MILPs
    interior: bool = False
    nodes: int | None = None
    good_enough: float = -np.inf  # an objective at which a search may stop
    log_file: Path | None = None
    watch: Callable[[float], None] | None = None


@dataclass(frozen=True)
class Basis:
    """An LP's basis, with the numbers of columns and rows that it is for.

    `statuses` is HiGHS's own object, or an array of the codes above for the columns and then the rows.
    """

    columns: int
    rows: int
    statuses: Any

    def fits(self, columns: int, rows: int) -> bool:
        """Whether it can start an LP with so many `columns` and `rows`."""
        return self.columns <= columns and self.rows <= rows

    @cached_property
    def codes(self) -> np.ndarray:
        """The statuses as an array, whichever solver gave them."""
        held = self.statuses
        return held if isinstance(held, np.ndarray) else np.fromiter(held.col_status + held.row_status, int)

    def with_rows(self, place: int, count: int) -> "Basis":
        """For an LP with `count` further rows before the row at `place`."""
        codes = np.insert(self.codes, self.columns + min(place, self.rows), np.full(count, BASIC))
        return Basis(self.columns, self.rows + count, codes)


@dataclass(frozen=True)
class Solution:
    """`values` is None unless the solver holds a feasible point. Only an LP has duals and a basis."""

    status: Status
    values: np.ndarray | None = None
    objective: float = np.inf
    bound: float = -np.inf
    duals: np.ndarray | None = None
    basis: Basis | None = None
    obstacle: str = ""  # why there is no schedule, if the search knows: the end of a sentence
    outage_rows: tuple[OutageRows, ...] = ()  # the rows against outages that the search took on
    root: Basis | None = None  # of a MILP's relaxation, if the search solved that itself

    @property
    def infeasible(self) -> bool:
        return self.status == "infeasible"

    @property
    def timed_out(self) -> bool:
        return self.status == "timed_out"


def within(value: float, bound: float, gap: float) -> bool:
    """Whether a bound proves a value to a relative gap."""
    return bool(np.isfinite(value) and value - bound <= (gap + 1e-9) * abs(value) + 1e-9)


def better(before: Solution, after: Solution) -> Solution:
    """The cheaper schedule and the higher bound of `before` and `after`, with the status of `after`."""
    if after.values is None and before.values is not None and after.status not in UNFINISHED:
        return replace(before, status="failed")  # it denies a schedule that is in hand
    best = before if before.objective < after.objective else after
    return replace(best, status=after.status, bound=min(max(before.bound, after.bound), best.objective))


class Session(Protocol):
    """One program inside one solver."""

    def run(self, start: np.ndarray | None = None, basis: Basis | None = None) -> Solution:
        """Solve from a feasible point of a MILP, or from the basis of an LP.

        Rows that were appended since that LP start basic, and columns nonbasic. A larger basis is ignored.
        After numerical trouble it tries other methods, before it reports `failed`.
        """

    def minimise(self, cost: np.ndarray) -> tuple[float, np.ndarray] | None:
        """Solve the LP again for another `cost`. Return the optimum, if it is reached."""

    def add_rows(self, rows: Rows) -> None:
        """Append `rows` for the next run."""

    def set_bounds(self, columns: np.ndarray, lower: np.ndarray, upper: np.ndarray) -> None:
        """Give some `columns` new `lower` and `upper` bounds for the next run."""

    def probe(self, cutoff: float) -> Solution:
        """Go on from the LP's last basis after a change of bounds. Give up above `cutoff`, or in trouble."""
