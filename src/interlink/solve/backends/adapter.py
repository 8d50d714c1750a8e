"""One way to call HiGHS and Gurobi, with the user's threads, seed, time limit and log."""

import time
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from interlink.case import Case
from interlink.case.faults import warn
from interlink.settings import LARGE_NETWORK, SolveSettings
from interlink.solve.backends.session import LicenceError, Options, Session, Solution
from interlink.solve.program import Program

_Item = TypeVar("_Item")
_Done = TypeVar("_Done")
_VIOLATION = 1e-5  # the sum of misses that proves a program infeasible, well above the solvers' tolerances


def check_gurobi() -> None:
    """Raise `LicenceError` unless Gurobi is installed and licensed. A size limit shows only in a solve."""
    try:
        from interlink.solve.backends.gurobi import environment
    except ImportError:
        raise LicenceError("gurobipy is not installed") from None
    environment()


@dataclass(frozen=True)
class Solver:
    """A named solver, a gap and a deadline. Methods return a changed copy."""

    name: str
    settings: SolveSettings
    gap: float
    deadline: float = np.inf
    large_network: bool = False
    log_file: Path | None = None
    progress: Callable[[str], None] | None = None
    windows: Path | None = None  # where a rolling run saves each window
    stage: tuple[str, ...] = ()
    enough: float | None = None  # a wider gap that will do, if `gap` takes more than a few nodes
    single: bool = False  # one of several that share the threads
    failures: list[str] = field(default_factory=list)  # the steps lost to numerical trouble; copies share it
    out_of_memory: list[str] = field(default_factory=list)  # likewise, the steps that ran out of it

    @classmethod
    def for_case(cls, case: Case, settings: SolveSettings) -> "Solver":
        """A solver whose clock starts now."""
        deadline = time.monotonic() + (np.inf if settings.time_limit is None else settings.time_limit)
        size = len(case.pipes) * len(case.periods)
        return cls(settings.solver, settings, settings.gap_for(size), deadline, size > LARGE_NETWORK)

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
        """The same solver with a part of the remaining time."""
        return replace(self, deadline=time.monotonic() + share * self.remaining)

    def finer(self) -> "Solver":
        """For searches under a given commitment, which are mostly cheap unless the network is large."""
        return self if self.large_network else replace(self, gap=self.gap / 20, enough=self.gap)

    def unhurried(self) -> "Solver":
        """For the few LPs that turn what a search found into a schedule."""
        return replace(self, deadline=np.inf)

    def each(self, work: Callable[["Solver", _Item], _Done], items: Sequence[_Item]) -> list[_Done]:
        """Do independent solves, side by side where HiGHS has several threads: its searches use only one."""
        if self.workers == 1 or len(items) == 1:
            return [work(self, item) for item in items]
        single = replace(self, single=True)
        with ThreadPoolExecutor(self.workers) as pool:
            return list(pool.map(partial(work, single), items))

    def doing(self, step: str) -> "Solver":
        solver = replace(self, stage=(*self.stage, step))
        solver.say("")
        return solver

    def say(self, news: str) -> None:
        """Tell the user's terminal and the log how far the solve has come."""
        line = self._line(news)
        if self.progress:
            self.progress(line)
        if self.log_file:
            with self.log_file.open("a", encoding="utf-8") as log:
                log.write(f"Interlink: {line}\n")

    def open(self, program: Program, gap: float = 0.0, **further: Any) -> Session:
        settings = self.settings
        options = Options(
            gap=gap,
            seconds=self.remaining,
            threads=1 if self.single else settings.threads,
            seed=settings.seed,
            interior=self.large_network,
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
        """Solve with every column continuous."""
        if not self.remaining:
            return Solution("timed_out")
        return self.checked(program, self.open(program.relaxed()).run(basis=basis))

    def discrete(
        self, program: Program, gap: float, start: np.ndarray | None = None, **options: Any
    ) -> Solution:
        """Branch and bound to a relative gap."""
        if not self.remaining:
            return Solution("timed_out")
        return self.checked(program, self.open(program, gap, **options).run(start=start))

    def checked(self, program: Program, found: Solution) -> Solution:
        """Solvers fail most often on a program with no solution, which the elastic LP shows."""
        if found.status == "out_of_memory":
            if not self.out_of_memory:
                warn("the solver ran out of memory. The best schedule found so far, if any, is kept.")
            self.out_of_memory.append(self._line(""))
        if found.status != "failed":
            return found
        if found.values is None and self.open(program.elastic()).run().bound > _VIOLATION:
            return Solution("infeasible")
        self.failures.append(self._line(""))
        return found

    def _line(self, news: str) -> str:
        return ": ".join(part for part in (", ".join(self.stage), news) if part)

    def _watch(self, best: float) -> None:
        """Most searches are of a part or a likeness of the problem, so their gaps prove nothing."""
        if self.progress:
            self.progress(self._line(f"trial value {best:,.0f}"))
