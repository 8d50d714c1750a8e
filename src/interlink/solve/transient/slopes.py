"""How the distance between simulated and scheduled pressure changes with the schedule.

Both pressures follow from the same injections and ratios, one by fine steps and one by the hourly equations.
Each depends strongly on all that went before, but their difference is nearly linear and soon forgets.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.sparse import coo_array, csr_array, diags_array, sparray
from scipy.sparse.linalg import SuperLU, splu

from interlink.audit.replay.day import Day
from interlink.audit.replay.mesh import Mesh, State
from interlink.audit.replay.simulate import Run, Step, amount_weights, inverse_response

_MEMORY = 12  # earlier periods that count


@dataclass(frozen=True)
class _Scheme:
    """A day's linearised steps. `factor` gives a step's matrix, and inlet pressures over scheduled ones."""

    mesh: Mesh
    steps: list[Step]
    storage: sparray
    factor: Callable[[int, int], tuple[SuperLU, np.ndarray]]


def deviation_slopes(run: Run, period: np.ndarray, step: np.ndarray, node: np.ndarray) -> csr_array:
    """A row for each sample of `run`, at a `period`, `step` and `node`. They must be sorted by period.

    The columns are, period by period, each node's injection and then each tie's p_to − ratio · p_from.
    """
    day = run.mesh.day
    slopes = _slopes(_fine(run), period, step, node) - _slopes(_hourly(day), period, 0 * step, node)
    sample, lag, place = np.nonzero(slopes)
    periods, width = len(day.pressure), slopes.shape[2]
    columns = (period[sample] - lag) % periods * width + place
    return csr_array((slopes[sample, lag, place], (sample, columns)), shape=(len(period), periods * width))


def _fine(run: Run) -> _Scheme:
    mesh, day = run.mesh, run.mesh.day

    def factor(period: int, number: int) -> tuple[SuperLU, np.ndarray]:
        state = run.states[period][number]
        inlet = state.pressure[day.ties[0]] / np.maximum(day.pressure[period, day.ties[0]], 0.01 * day.top)
        return splu(mesh.jacobian(period, run.steps[number].hours, state)), inlet

    return _Scheme(
        mesh, run.steps, diags_array(np.pad(mesh.capacity, (0, day.ties.shape[1]))).tocsr(), factor
    )


def _hourly(day: Day) -> _Scheme:
    """The model's own equations, in which each end of a pipe supplies half of what its stock gains."""
    mesh = Mesh(day, np.ones(len(day.linepack), int))
    cells = np.repeat(day.pipes, 2, axis=0).ravel(), np.tile(day.pipes, (2, 1)).ravel()
    storage = coo_array((np.tile(day.linepack / 4, 4), cells), shape=(mesh.size, mesh.size)).tocsc()

    def factor(period: int, number: int) -> tuple[SuperLU, np.ndarray]:
        matrix = mesh.jacobian(period, np.inf, State(day.pressure[period], day.flow[period]))
        return splu(matrix + storage / day.step_hours), np.ones(day.ties.shape[1])

    return _Scheme(mesh, [Step(1.0, day.step_hours, 1.0)], storage, factor)


def _slopes(scheme: _Scheme, period: np.ndarray, step: np.ndarray, node: np.ndarray) -> np.ndarray:
    """The derivatives of the sampled pressures, by sample, periods before it and input: one adjoint sweep."""
    mesh, day = scheme.mesh, scheme.mesh.day
    slopes = np.zeros((len(period), _MEMORY + 1, mesh.nodes + day.ties.shape[1]))
    carried, hours = np.zeros((mesh.size, len(period))), amount_weights(scheme.steps)
    for t in range(period[-1], period[0] - _MEMORY - 1 if day.periodic else -1, -1):
        live = np.arange(*np.searchsorted(period, [t, t + _MEMORY + 1]))
        if not len(live):
            continue
        now = t % len(day.pressure)
        sets = np.flatnonzero(mesh.sets[now])  # further columns follow the gas that each of these ties passes
        last, second = np.pad(carried[:, live], ((0, 0), (0, len(sets)))), 0.0
        total, amounts = np.zeros((slopes.shape[2], last.shape[1])), len(live) + np.arange(len(sets))
        for number, rule in reversed(list(enumerate(scheme.steps))):
            sampled = np.flatnonzero((period[live] == t) & (step[live] == number))
            last[node[live[sampled]], sampled] += 1
            last[mesh.points + sets, amounts] += hours[number]
            factors, inlet = scheme.factor(now, number)
            weight = factors.solve(last, trans="T")
            weight[mesh.held[now]] = 0
            total[: mesh.nodes] += weight[: mesh.nodes]
            total[mesh.nodes :] += (
                weight[mesh.points :] * np.where(mesh.sets[now], 1, inlet * mesh.on[now])[:, None]
            )
            stored = scheme.storage @ weight / rule.hours
            last, second = rule.now * stored + second, (1 - rule.now) * stored
        if len(sets):  # a set pressure is no input: it moves so that the amount stays as scheduled
            by_set = total[mesh.nodes + sets]
            trim = inverse_response(mesh, by_set[:, amounts]) @ by_set[:, : len(live)]
            last, total = (part[:, : len(live)] - part[:, amounts] @ trim for part in (last, total))
            total[mesh.nodes + sets] = 0
        carried[:, live], slopes[live, period[live] - t] = last, total.T
    return slopes
