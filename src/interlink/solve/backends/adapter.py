"""One way to call HiGHS and Gurobi, with the user's threads, seed, time limit and log."""

import logging
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field, replace
from functools import cache, partial
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from interlink.case import Case
from interlink.case.faults import warn
from interlink.settings import SolveSettings
from interlink.solve.backends.session import LicenceError, Options, Session, Solution
from interlink.solve.program import Program
from interlink.solve.route import Route, route_for
from interlink.solve.tolerances import SLIGHT

_Item = TypeVar("_Item")
_Done = TypeVar("_Done")


def check_gurobi() -> None:
    """Raise `LicenceError` unless Gurobi is installed and licensed. A size limit shows only in a solve."""
    try:
        from interlink.solve.backends.gurobi import environment
    except ImportError:
        raise LicenceError("gurobipy is not installed") from None
    environment()


@cache
def _say_once(message: str) -> None:
    logging.getLogger("interlink").warning(message)


@dataclass(frozen=True)
class Solver:
    """A named solver, a gap, a route and a deadline. Methods return a changed copy."""

    name: str
    settings: SolveSettings
    gap: float
    route: Route
    deadline: float = np.inf
    started: float = field(default_factory=lambda: time.monotonic())
    interior: bool = False  # whether an LP with no basis goes to the interior-point method
    log_file: Path | None = None
    progress: Callable[[str], None] | None = None
    windows: Path | None = None  # where a rolling run saves each window
    stage: tuple[str, ...] = ()
    enough: float | None = None  # a wider gap that will do, if `gap` takes more than a few nodes
    single: bool = False  # one of several that share the threads
    failures: list[str] = field(default_factory=list)  # the steps lost to numerical trouble; copies share it
    out_of_memory: list[str] = field(default_factory=list)  # likewise, the steps that ran out of it

    @classmethod
    def for_case(cls, case: Case, settings: SolveSettings, route: Route | None = None) -> "Solver":
        """One whose clock starts now, for a variant's `case` under `settings`, on its own or a `route`."""
        deadline = time.monotonic() + (np.inf if settings.time_limit is None else settings.time_limit)
        gap = settings.gap_for(len(case.pipes) * len(case.periods))
        return cls(settings.solver, settings, gap, route or route_for(case, settings), deadline)

    @property
    def remaining(self) -> float:
        return max(0.0, self.deadline - time.monotonic())

    @property
    def workers(self) -> int:
        return self.settings.threads if self.name == "highs" and not self.single else 1

    @property
    def target(self) -> float:
        """The proven gap at which work on the bound ends."""
        return self.gap if self.settings.prove is None else self.settings.prove

    def with_share(self, share: float) -> "Solver":
        """The same solver with a `share` of the remaining time."""
        return replace(self, deadline=time.monotonic() + share * self.remaining)

    def finer(self) -> "Solver":
        """For a search under a given plan, which is mostly cheap."""
        gap = self.route.dispatch_gap * self.gap
        return replace(self, gap=gap, enough=self.gap) if gap < self.gap else self

    def with_room(self) -> "Solver":
        """For a relaxation, which must leave a tenth of the gap for what it has relaxed."""
        goal = None if self.settings.prove is None else 0.9 * self.settings.prove
        return replace(self, gap=0.9 * self.gap, settings=replace(self.settings, prove=goal))

    def without_proof(self) -> "Solver":
        """For a search whose lower bound nobody reads."""
        return replace(self, route=self.route.without_proof())

    def on_network(self) -> "Solver":
        """For programs that carry every pipe and line."""
        return replace(self, interior=self.route.interior)

    def unhurried(self) -> "Solver":
        """For the few LPs that turn what a search found into a schedule."""
        return replace(self, deadline=np.inf)

    def on_either(self, work: Callable[["Solver"], _Done]) -> _Done:
        """Do some work on the named solver. `auto` turns to HiGHS once Gurobi's licence falls short."""
        if self.name != "highs":
            try:
                check_gurobi()
                return work(replace(self, name="gurobi"))
            except LicenceError as error:
                if self.settings.solver == "gurobi":
                    raise
                self.failures.clear()
                _say_once(f"{error.reason}, so HiGHS is used.")
        return work(replace(self, name="highs"))

    def each(self, work: Callable[["Solver", _Item], _Done], items: Sequence[_Item]) -> list[_Done]:
        """Do `work` on `items`, side by side where HiGHS has several threads: its searches use only one."""
        if self.workers == 1 or len(items) == 1:
            return [work(self, item) for item in items]
        single = replace(self, single=True)
        with ThreadPoolExecutor(self.workers) as pool:
            return list(pool.map(partial(work, single), items))

    def doing(self, step: str) -> "Solver":
        """The same solver in a further `step`, which it announces."""
        solver = replace(self, stage=(*self.stage, step))
        solver.say("")
        return solver

    def say(self, news: str) -> None:
        """Tell the user's terminal and the log the `news` of this step."""
        line = self._line(news)
        if self.progress:
            self.progress(line)
        if self.log_file:
            with self.log_file.open("a", encoding="utf-8") as log:
                log.write(f"Interlink: {line}\n")

    def open(self, program: Program, gap: float = 0.0, **further: Any) -> Session:
        """A session on `program` that stops at `gap` or the deadline. `further` are fields of `Options`."""
        settings = self.settings
        options = Options(
            gap=gap,
            seconds=self.remaining,
            threads=1 if self.single else settings.threads,
            seed=settings.seed,
            interior=self.interior,
            log_file=self.log_file,
            watch=self._watch if self.progress else None,
            **further,
        )
        if self.name == "gurobi":
            from interlink.solve.backends.gurobi import GurobiSession

            return GurobiSession(program, options)
        from interlink.solve.backends.highs import HighsSession

        return HighsSession(program, options)

    def linear(self, program: Program, basis: Any = None) -> Solution:
        """Solve `program` from a `basis`, with every column continuous."""
        if not self.remaining:
            return Solution("timed_out")
        return self.checked(program, self.open(program.relaxed()).run(basis=basis))

    def discrete(
        self, program: Program, gap: float, start: np.ndarray | None = None, **options: Any
    ) -> Solution:
        """Branch and bound on `program` to a relative `gap`, from the values `start`."""
        if not self.remaining:
            return Solution("timed_out")
        return self.checked(program, self.open(program, gap, **options).run(start=start))

    def checked(self, program: Program, found: Solution) -> Solution:
        """What was `found`. Solvers fail most often on a `program` with no solution, which this shows."""
        if found.status == "out_of_memory":
            if not self.out_of_memory:
                warn("the solver ran out of memory. The best schedule found so far, if any, is kept.")
            self.out_of_memory.append(self._line(""))
        if found.status != "failed":
            return found
        if found.values is None and self.open(program.elastic()).run().bound > SLIGHT:
            return Solution("infeasible")
        self.failures.append(self._line(""))
        return found

    def obstacle(self, found: Solution) -> str:
        """Why no schedule was `found`, if it was not the case itself: the end of a sentence."""
        if found.infeasible or found.obstacle:
            return found.obstacle
        if found.timed_out:
            return (
                f" within the time limit of {self.settings.time_limit:g} s. Raise the time limit or the gap."
            )
        if self.out_of_memory:
            return (
                ": the solver ran out of memory. Give it more, or use fewer threads, a wider gap or --window."
            )
        if self.failures:
            return (
                ": the solver ran into numerical trouble with every method it has. The case is not proven "
                "infeasible. Look for figures that are many orders of magnitude apart, or try the other "
                "solver."
            )
        return ""

    def _line(self, news: str) -> str:
        return ": ".join(part for part in (", ".join(self.stage), news) if part)

    def _watch(self, best: float) -> None:
        """Most searches are of a part or a likeness of the problem, so their gaps prove nothing."""
        if self.progress:
            self.progress(self._line(f"trial value {best:,.0f}"))
