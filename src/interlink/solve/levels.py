"""Schedules for one wind level: with a free commitment, or under a given one."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from interlink.case import Case
from interlink.errors import InfeasibleError, InterlinkError, NoScheduleError
from interlink.settings import SolveSettings
from interlink.solve.backends.adapter import Solver
from interlink.solve.dispatch import Dispatch, DispatchReader
from interlink.solve.early.schedule import early_schedule
from interlink.solve.gas_flow.exact_search import Outcome
from interlink.solve.gas_flow.search import Effort, relaxed_bound, rough_loadings, search
from interlink.solve.gas_flow.weymouth import loading_of
from interlink.solve.milp.staged import within
from interlink.solve.problem import Problem

_REST = 0.8  # of the time left, which spares a huge system enough to price its schedule


@dataclass(frozen=True)
class Solved:
    dispatch: Dispatch
    bound: float
    timed_out: bool


class LevelSolver:
    """Builds the model of a variant once, on first use, and solves it for any wind."""

    def __init__(self, case: Case, settings: SolveSettings) -> None:
        self.case, self.settings = case, settings

    @cached_property
    def problem(self) -> Problem:
        return Problem(self.case, self.settings)

    @cached_property
    def reader(self) -> DispatchReader:
        return DispatchReader(self.problem)

    def prepare(self) -> None:
        """Build now what is built on first use, so that threads can share it."""
        self.problem.program(self.case.wind_forecast)
        self.reader.prepare()

    def loading(self, dispatch: Dispatch) -> np.ndarray:
        """Where a search near this dispatch starts."""
        return loading_of(*dispatch.pipe_states(self.case))

    def commit(self, solver: Solver, wind: pd.DataFrame, level: str) -> Solved:
        """The best commitment and dispatch. A failure says where and when."""
        problem = self.problem
        program = problem.program(wind)
        outcome = early = early_schedule(solver, problem, wind)
        if not within(early.objective, early.bound, min(solver.gap, solver.target)):
            outcome = search(solver.with_share(1 if early.values is None else _REST), program, problem.pipes)
            if early.values is not None and not outcome.infeasible:
                best = min(outcome, early, key=lambda one: one.objective)
                outcome = replace(best, bound=max(early.bound, outcome.bound), timed_out=outcome.timed_out)
        if outcome.values is None:
            from interlink.solve.diagnosis import explain

            wind_level = f" at {level} wind" if len(self.case.wind_farms) else ""
            if obstacle := _obstacle(solver, outcome):
                raise NoScheduleError(f"No schedule was found{wind_level}{obstacle}")
            raise explain(solver, problem, program, outcome, level)
        return Solved(self.reader.read(solver, program, outcome.values), outcome.bound, outcome.timed_out)

    def rough_loadings(self, solver: Solver, winds: Iterable[pd.DataFrame]) -> np.ndarray | None:
        """A start for the model with all these winds, whose own LPs take far longer than one for each."""
        if solver.large_network or not len(self.problem.pipes):
            return None
        programs = [self.problem.program(wind) for wind in winds]
        return rough_loadings(solver.doing("gas flow").with_share(0.3), programs, self.problem.pipes.hourly)

    def relaxed_bound(self, solver: Solver, wind: pd.DataFrame) -> float:
        """What one LP proves about any commitment's cost."""
        return relaxed_bound(solver, self.problem.program(wind), self.problem.pipes)

    def redispatch(
        self,
        solver: Solver,
        wind: pd.DataFrame,
        commitment: np.ndarray,
        near: Dispatch | np.ndarray,
        effort: Effort,
    ) -> Solved:
        """The cheapest dispatch of a commitment, from another dispatch or its loading."""
        problem = self.problem
        program = problem.program(wind, commitment=commitment)
        loading = self.loading(near) if isinstance(near, Dispatch) else near
        outcome = search(solver.finer(), program, problem.pipes, loading, effort)
        if outcome.values is None:
            raise _no_dispatch(solver, outcome)
        dispatch = self.reader.read(solver, program, outcome.values, steady=effort != "quick")
        return Solved(dispatch, outcome.bound, outcome.timed_out)


def _obstacle(solver: Solver, outcome: Outcome) -> str:
    """What kept a search from a schedule, if it was not the case itself: the end of a sentence."""
    if outcome.infeasible or outcome.obstacle:
        return outcome.obstacle
    if outcome.timed_out:
        return f" within the time limit of {solver.settings.time_limit:g} s. Raise the time limit or the gap."
    if solver.out_of_memory:
        return ": the solver ran out of memory. Give it more, or use fewer threads, a wider gap or --window."
    if solver.failures:
        return (
            ": the solver ran into numerical trouble with every method it has. The case is not proven "
            "infeasible. Look for figures that are many orders of magnitude apart, or try the other solver."
        )
    return ""


def _no_dispatch(solver: Solver, outcome: Outcome) -> InterlinkError:
    if outcome.infeasible:
        return InfeasibleError("The commitment cannot meet demand under this wind.")
    reason = _obstacle(solver, outcome) or " with an exact gas flow."
    return NoScheduleError(f"No dispatch of the commitment was found{reason}")
