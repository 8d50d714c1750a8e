"""Run a day through the pipes, repeat it until it settles, and refine until the answer stops moving."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
from scipy.sparse.linalg import SuperLU

from interlink.audit.replay.day import Day
from interlink.audit.replay.mesh import Mesh, State, segments_for
from interlink.errors import InterlinkError

_STEPS = (4, 8, 16, 32, 64)
_SETTLED = 1e-5  # of the highest pressure
_MOST_DAYS = 100
_MEMORY = 8
_INSTANT = 1e-5  # of a period
_LINEAR = 1e-4  # of the highest pressure: a change of a held pressure whose effect is taken as linear
_MOST_TRIMS = 30
_NO_EFFECT = 1e-7  # of all the linepack: the gas per unit of a held pressure that counts as none


@dataclass(frozen=True)
class Step:
    """A step of the two-step backward formula: (p − now · last − (1 − now) · second last) / `hours`.

    `end` is the share of the period that has then passed.
    """

    end: float
    hours: float
    now: float


def steps_of(count: int, period_hours: float, instant: bool) -> list[Step]:
    """`count` steps that grow through `period_hours`, as pressure moves fastest after the injections jump.

    With `instant`, a step of next to no length comes first.
    """
    ends = (np.arange(count + 1) / count) ** 2
    ends = np.insert(ends, 1, _INSTANT) if instant else ends
    lengths = np.diff(ends) * period_hours
    growth = np.append(0, lengths[1:] / lengths[:-1])
    growth[: 1 + instant] = 0  # a plain backward step, which needs no history
    hours, now = lengths * (1 + growth) / (1 + 2 * growth), (1 + growth) ** 2 / (1 + 2 * growth)
    return [Step(*values) for values in zip(ends[1:].tolist(), hours.tolist(), now.tolist(), strict=True)]


def amount_weights(steps: list[Step]) -> np.ndarray:
    """The hours for which the flow at each of `steps` counts in the period's gas, by the same formula."""
    before = last = np.zeros(len(steps))
    for step, own in zip(steps, np.eye(len(steps)), strict=True):
        before, last = last, step.now * last + (1 - step.now) * before + step.hours * own
    return last


def inverse_response(mesh: Mesh, response: np.ndarray) -> np.ndarray:
    """Invert the `response` of the ties' gas to the pressures that they set in `mesh`.

    Where no gas is stored behind a tie, its pressure changes no amount, and stays as scheduled.
    """
    left, sizes, right = np.linalg.svd(response)
    real = sizes > _NO_EFFECT * mesh.capacity.sum()
    return right[real].T / sizes[real] @ left[:, real].T


@dataclass(frozen=True, eq=False)
class Run:
    """One simulated day. `states` holds the end of every step, by period."""

    mesh: Mesh
    steps: list[Step]
    start: State
    states: list[list[State]]

    @property
    def count(self) -> int:
        return len(self.steps) - 1 if self.mesh.sudden.any() else len(self.steps)

    @cached_property
    def first(self) -> np.ndarray:
        """Each node's first step that means something. The segments cannot resolve an instant."""
        return (~self.mesh.sudden & self.mesh.sudden.any()).astype(int)

    @cached_property
    def pressure(self) -> np.ndarray:
        """By period, step and node."""
        nodes = np.arange(self.mesh.nodes)
        pressure = np.array([[state.pressure[nodes] for state in row] for row in self.states])
        pressure[:, 0] = pressure[:, self.first, nodes]
        return pressure

    @property
    def hours(self) -> np.ndarray:
        """When each step ends, by period and step."""
        shares = np.arange(len(self.states))[:, None] + [step.end for step in self.steps]
        return shares * self.mesh.day.step_hours

    @cached_property
    def outside(self) -> np.ndarray:
        """The furthest that each node is outside a limit, as a share of that limit."""
        return self.mesh.day.excess(self.pressure).max(axis=(0, 1, 2), initial=0)

    def mass_error(self) -> float:
        """The most by which the stock strays from what the injections add up to, as a share of it."""
        day, capacity = self.mesh.day, self.mesh.capacity
        stock = np.array([capacity @ row[-1].pressure for row in self.states])
        added = np.cumsum(day.injection.sum(axis=1)) * day.step_hours
        error = stock - capacity @ self.start.pressure - added
        return float(np.abs(error).max() / (capacity.sum() * day.top))


def simulate(day: Day, count: int) -> Run:
    """Run `day` with `count` steps in each period, and segments to match."""
    mesh = Mesh(day, segments_for(day, count))
    steps = steps_of(count, day.step_hours, bool(mesh.sudden.any()))
    return _settle(mesh, steps) if day.periodic else _run(mesh, steps, mesh.start())


@lru_cache(maxsize=4)  # an interval repeats the schedules of its bounds
def converge(day: Day, precision: float) -> tuple[Run, float]:
    """Refine the mesh of `day` until the answer moves by less than `precision`. Returns that move too.

    The answer is each node's pressure at the end of each period, and how far it gets outside its limits.
    """
    run = simulate(day, _STEPS[0])
    for count in _STEPS[1:]:
        coarse, run = run, simulate(day, count)
        ends = np.abs(run.pressure[:, -1] - coarse.pressure[:, -1]).max() / day.top
        move = float(max(ends, np.abs(run.outside - coarse.outside).max()))
        if move <= max(precision, 0.01 * run.outside.max()):
            break
    return run, move


def _run(mesh: Mesh, steps: list[Step], start: State, earlier: Run | None = None) -> Run:
    """An earlier day on the same mesh gives the first guesses, and the rest of the day once the two meet."""
    states, state = [], start
    for period in range(len(mesh.day.pressure)):
        guesses = earlier.states[period] if earlier else None
        states.append(row := _period(mesh, steps, period, state, guesses))
        state = row[-1]
        if (
            earlier
            and guesses
            and np.abs(state.pressure - guesses[-1].pressure).max() <= _SETTLED * mesh.day.top
        ):
            states += earlier.states[period + 1 :]
            break
    return Run(mesh, steps, start, states)


def _period(
    mesh: Mesh, steps: list[Step], period: int, start: State, guesses: list[State] | None
) -> list[State]:
    """Newton's method on the pressures that ties set, until each passes the gas that is scheduled."""
    day, sets = mesh.day, np.flatnonzero(mesh.sets[period])
    outlets = (guesses[-1].pressure if guesses else day.pressure[period])[day.ties[1]]
    for _ in range(_MOST_TRIMS):
        row, extra, factors = _march(mesh, steps, period, start, guesses, outlets)
        if not len(sets):
            return row
        slopes, weights = _responses(mesh, steps, period, factors), amount_weights(steps)
        response = np.tensordot(weights, slopes[:, mesh.points + sets], 1)
        trim = -inverse_response(mesh, response) @ (weights @ extra[:, sets])
        moves = slopes[:, : mesh.points] @ trim
        guesses = [State(state.pressure + move, state.flow) for state, move in zip(row, moves, strict=True)]
        if np.abs(trim).max() <= _LINEAR * day.top:
            return guesses
        outlets[sets] += trim
    raise InterlinkError(f"No held pressure was found that passes the scheduled gas in period {period + 1}.")


def _march(
    mesh: Mesh, steps: list[Step], period: int, start: State, guesses: list[State] | None, outlets: np.ndarray
) -> tuple[list[State], np.ndarray, tuple[SuperLU, ...]]:
    """What `Mesh.step` returns, for each step of a period."""
    found, before, state = [], start, start
    for number, step in enumerate(steps):
        base = step.now * state.pressure + (1 - step.now) * before.pressure
        found.append(mesh.step(period, base, step.hours, guesses[number] if guesses else state, outlets))
        before, state = state, found[-1][0]
    states, extra, factors = zip(*found, strict=True)
    return list(states), np.array(extra), factors


def _responses(mesh: Mesh, steps: list[Step], period: int, factors: tuple[SuperLU, ...]) -> np.ndarray:
    """The derivatives of each step's unknowns by the pressures that ties set."""
    pushes = np.eye(mesh.size - mesh.points)[:, mesh.sets[period]]
    slopes = [np.zeros((mesh.size, pushes.shape[1]))] * 2
    for step, factor in zip(steps, factors, strict=True):
        base = (step.now * slopes[-1] + (1 - step.now) * slopes[-2])[: mesh.points]
        stored = mesh.capacity[:, None] / step.hours * base
        stored[mesh.held[period]] = 0
        slopes.append(factor.solve(np.vstack([stored, pushes])))
    return np.array(slopes[2:])


def _settle(mesh: Mesh, steps: list[Step]) -> Run:
    """Repeat the day. Each starts from the mix of earlier ends that drifts least, which keeps the stock.

    That is Anderson's acceleration. Without it a network that responds over weeks would take as many days.
    """
    start, run, ends, drifts = mesh.start(), None, [], []
    stores = mesh.capacity > 0
    for _ in range(_MOST_DAYS):
        run = _run(mesh, steps, start, run)
        end = run.states[-1][-1]
        ends.append(end.pressure)
        drifts.append((end.pressure - start.pressure)[stores])
        if np.abs(drifts[-1]).max() <= _SETTLED * mesh.day.top:
            return run
        changes, moves = (np.diff(history[-_MEMORY:], axis=0).T for history in (drifts, ends))
        start = State(end.pressure - moves @ np.linalg.lstsq(changes, drifts[-1], rcond=1e-6)[0], end.flow)
    raise InterlinkError(f"The simulated gas flow did not settle within {_MOST_DAYS} days.")
