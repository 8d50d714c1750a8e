"""Find the plan that several outcomes share. Every method, and the back-test, comes here for it."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import NoReturn, Protocol

import numpy as np

from interlink.errors import InfeasibleError, NoScheduleError
from interlink.solve.backends.adapter import Solver
from interlink.solve.backends.session import Solution, within
from interlink.solve.dispatch import Dispatch, plan_of, read_dispatch
from interlink.solve.gas_flow.exact_flow import ROUGH, fractional_loadings
from interlink.solve.joint import Joint, Past
from interlink.solve.problem import Problem
from interlink.solve.program import Program
from interlink.solve.search import search

Loadings = Mapping[str, np.ndarray]  # of the pipes, by outcome: where searches start


class JointObjective(Protocol):
    """A function of the outcomes' costs that never rewards a dearer dispatch, so that none is faked."""

    def of(self, costs: Sequence[float]) -> float:
        """The objective at the outcomes' `costs`."""

    def program(self, joint: Joint) -> Program:
        """The joint program with this objective."""


@dataclass(frozen=True)
class Planned:
    """Each outcome's dispatch of one plan, their objective, and a bound on that of every plan."""

    dispatches: dict[str, Dispatch] = field(default_factory=dict)
    value: float = np.inf
    bound: float = -np.inf
    timed_out: bool = False
    joint: tuple[Joint, np.ndarray] | None = None  # with its values, for outcomes that share a past

    @property
    def plan(self) -> np.ndarray:
        return plan_of(self.dispatches.values())

    def or_better(self, dispatches: dict[str, Dispatch], objective: JointObjective) -> "Planned":
        """With other `dispatches`, if there are any and their `objective` is lower."""
        value = objective.of([one.cost for one in dispatches.values()]) if dispatches else np.inf
        best = replace(self, dispatches=dispatches, value=value) if value < self.value else self
        return replace(best, timed_out=self.timed_out or any(one.timed_out for one in dispatches.values()))


def find_plan(
    solver: Solver,
    problems: Mapping[str, Problem],
    objective: JointObjective,
    near: Loadings | None = None,
    rival: Planned | None = None,
    pasts: Sequence[Past] = (),
) -> Planned:
    """The plan with the least `objective` that `solver` finds for `problems`, named as messages call them.

    First only the plan is kept binary. That is a relaxation, and its search does not grow with the
    combinations of all the outcomes' store modes. Each outcome is then dispatched alone. If that adds
    much to the cost, the dearest outcome's own plan is tried, and at last all the binaries together.

    Outcomes that share `pasts` cannot be dispatched alone, so they go straight to that search.

    Searches start `near` some loadings. `rival` is a plan in hand, which is returned if none is better.
    Raises `InfeasibleError` or `NoScheduleError` if there is none to return.
    """
    best = rival or Planned()
    if len(problems) == 1:
        ((name, problem),) = problems.items()
        alone = schedule(solver, problem, name, near[name] if near else None)
        value = objective.of([alone.cost])
        return Planned({name: alone}, value, objective.of([alone.bound]), alone.timed_out)
    joint = Joint(list(problems.values()), pasts)
    program, solver = objective.program(joint), solver.doing("all outcomes")
    start = np.concatenate([near[name] for name in problems]) if near else None
    start = start if near or pasts else _start(solver, problems)
    for rough in (False,) if pasts else (True, False):
        found = _search_jointly(solver, joint, program, start, rough, best.value)
        best = best.or_better(_dispatches(solver, problems, joint, found, rough), objective)
        bound = best.bound if found.infeasible and best.dispatches else max(best.bound, found.bound)
        best = replace(best, bound=bound, timed_out=best.timed_out or found.timed_out)
        if rough and best.dispatches and not rival and not _is_enough(solver, best, found):
            best = best.or_better(_dearest_alone(solver, problems, best), objective)
        if found.infeasible or _is_enough(solver, best, found):
            break
    if not best.dispatches:
        _explain(solver, problems, found)
    return replace(best, joint=(joint, found.values)) if pasts and found.values is not None else best


def schedule(solver: Solver, problem: Problem, name: str, near: np.ndarray | None = None) -> Dispatch:
    """The best plan and dispatch of `problem` by `solver`, from the loading `near`. Errors give `name`."""
    found = search(solver, problem.program, problem.pipes, near, problem)
    if found.values is None:
        from interlink.solve.diagnosis import explain

        raise explain(solver, problem, found, name)
    return read_dispatch(problem, problem.program, found)


def dispatch(solver: Solver, problem: Problem, plan: np.ndarray, near: np.ndarray | None) -> Dispatch:
    """The cheapest dispatch of `plan` in `problem` that `solver` finds from the pipes' loading `near`."""
    program = problem.holding(plan)
    found = search(solver.finer().without_proof(), program, problem.pipes, near)
    if found.infeasible:
        raise InfeasibleError("The plan cannot meet demand in this outcome.")
    if found.values is None:
        reason = solver.obstacle(found) or " with an exact gas flow."
        raise NoScheduleError(f"No dispatch of the plan was found{reason}")
    return read_dispatch(problem, program, found)


def dispatch_each(
    solver: Solver,
    problems: Mapping[str, Problem],
    plan: np.ndarray | Mapping[str, np.ndarray],
    near: Loadings,
) -> dict[str, Dispatch]:
    """The `dispatch` of `plan` from `near` in all `problems` that have one. A late `solver` takes any."""

    def one(worker: Solver, name: str) -> Dispatch | None:
        worker = worker.doing(f"dispatch {name}".strip())
        own = plan if isinstance(plan, np.ndarray) else plan[name]
        with suppress(InfeasibleError, NoScheduleError):
            return dispatch(worker, problems[name], own, near.get(name))
        if not worker.remaining:
            with suppress(InfeasibleError, NoScheduleError):
                hasty = replace(worker.unhurried(), gap=1.0)
                return replace(dispatch(hasty, problems[name], own, near.get(name)), timed_out=True)
        return None

    found = solver.each(one, list(problems))
    return {name: each for name, each in zip(problems, found, strict=True) if each}


def _start(solver: Solver, problems: Mapping[str, Problem]) -> np.ndarray | None:
    """Each outcome's own flow, since one LP for each is far quicker than one of all."""
    if "summed" in solver.route.stages or not all(len(one.pipes) for one in problems.values()):
        return None
    parts = [(one.program, one.pipes.hourly) for one in problems.values()]
    return fractional_loadings(solver.doing("gas flow").with_share(solver.route.side_share), parts)


def _search_jointly(
    solver: Solver, joint: Joint, program: Program, start: np.ndarray | None, rough: bool, rival: float
) -> Solution:
    solver = solver.with_share(solver.route.main_share)
    if not rough:
        return search(solver, program, joint.pipes, start, rival=rival)
    integer = np.isin(np.arange(program.size), program.commitment)
    relaxed = replace(program, integer=integer, exclusive=program.exclusive[:0])
    return search(solver.with_room(), relaxed, joint.pipes.hourly, start, rough=True, rival=rival)


def _dispatches(
    solver: Solver, problems: Mapping[str, Problem], joint: Joint, found: Solution, rough: bool
) -> dict[str, Dispatch]:
    """Every outcome's dispatch of the plan in a joint solution, or none."""
    if found.values is None:
        return {}
    parts = {name: found.values[columns] for name, columns in zip(problems, joint.columns, strict=True)}
    flowing = joint.pipes.residuals(found.values).max(initial=0) <= ROUGH
    near = {name: problems[name].pipes.loading(values) for name, values in parts.items() if flowing}
    plans = {name: problems[name].decisions.read(values) for name, values in parts.items()}
    each = {} if joint.pasts else dispatch_each(solver, problems, plans, near)
    for name, problem in () if rough else problems.items():  # a search near it may miss the joint's own
        cost = float(problem.program.cost @ parts[name])
        if name not in each or cost < each[name].cost:
            each[name] = read_dispatch(
                problem, problem.holding(plans[name]), Solution("stopped", parts[name], cost)
            )
    return {name: each[name] for name in problems} if len(each) == len(problems) else {}


def _dearest_alone(solver: Solver, problems: Mapping[str, Problem], best: Planned) -> dict[str, Dispatch]:
    """Every outcome's dispatch of the plan that suits the dearest of them in `best`, or none."""
    solver = solver.with_share(solver.route.side_share).without_proof()
    near = {name: one.loading for name, one in best.dispatches.items()}
    name = max(near, key=lambda name: best.dispatches[name].cost)
    found = search(solver.doing(name), problems[name].program, problems[name].pipes, near[name])
    if found.values is None:
        return {}
    each = dispatch_each(solver, problems, problems[name].decisions.read(found.values), near)
    return each if len(each) == len(problems) else {}


def _is_enough(solver: Solver, best: Planned, relaxed: Solution) -> bool:
    """Whether a search with all the binaries could gain too little.

    Where the gas equation keeps the bound far off, what counts is what the dispatches' own binaries added.
    """
    if within(best.value, best.bound, solver.target):
        return True
    if relaxed.values is None or within(relaxed.objective, best.bound, solver.target):
        return False
    unproven = relaxed.objective - best.bound if np.isfinite(best.bound) else 0.0
    route = solver.route
    return within(best.value, relaxed.objective + route.least_gain * unproven, route.slight * solver.gap)


def _explain(solver: Solver, problems: Mapping[str, Problem], found: Solution) -> NoReturn:
    """An outcome that has no schedule even alone says most."""
    for name, problem in problems.items() if not found.timed_out else ():
        with suppress(NoScheduleError):
            schedule(solver.doing(name).without_proof(), problem, name)
    if found.infeasible:
        raise InfeasibleError(f"The case is infeasible: no one plan serves it {' and '.join(problems)}.")
    reason = solver.obstacle(found) or ", although it is not proven that there is none."
    raise NoScheduleError(f"No plan for all outcomes was found{reason}")
