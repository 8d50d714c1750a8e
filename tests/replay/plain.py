"""A second simulator to hold the replay against: equal backward Euler steps on the box scheme, all dense."""

import numpy as np


def plain_pressures(
    case, result, wind="forecast", segments=4, steps=6, days=3, straight=False, outlets=None, extra=None
):
    """Node pressures by step, on the last of some days. `straight` starts the pipes with linear profiles.

    `outlets` holds the compressors' outlets, by period. `extra` collects their flows beyond the schedule.
    """
    nodes, pipes, compressors = case.gas_nodes.index, case.pipes, case.compressors
    scheduled = result.table("gas_node", "pressure", wind)[nodes].to_numpy()
    inflow, outflow = (
        result.table("pipe", name, wind)[pipes.index].to_numpy() for name in ("inflow", "outflow")
    )
    point = np.eye(len(nodes) + len(pipes) * (segments - 1))
    start, end, inlet, outlet = (
        nodes.get_indexer(table[side]) for table in (pipes, compressors) for side in ("from_node", "to_node")
    )
    chains = np.column_stack([start, np.arange(len(nodes), len(point)).reshape(len(pipes), -1), end])
    tail, head = point[chains[:, :-1].ravel()], point[chains[:, 1:].ravel()]
    power = 1 if straight else 2
    p = np.pad(scheduled[-1], (0, len(point) - len(nodes)))
    p[chains] = np.linspace(p[start] ** power, p[end] ** power, segments + 1).T ** (1 / power)
    q = np.repeat(inflow[-1], segments)
    stock = np.repeat(pipes["linepack"].to_numpy() / segments, segments)
    storage = (tail + head).T * stock @ (tail + head) / 4 * steps / case.step_hours
    square = np.repeat(pipes["weymouth"].to_numpy() ** 2 * segments, segments)
    drop, lift = tail - head, point[inlet] - point[outlet]
    history = []
    for t in list(range(len(scheduled))) * days:
        given = inflow[t] @ point[start] - outflow[t] @ point[end]
        ratio = point[outlet] - (scheduled[t, outlet] / scheduled[t, inlet])[:, None] * point[inlet]
        ratio, aim = (ratio, 0) if outlets is None else (point[outlet], outlets[t])
        for _ in range(steps):
            before = p
            for _ in range(50):
                slope = square / (2 * np.abs(q) + 1e-6)
                q = q + slope * (drop @ p**2 - q * np.abs(q) / square)
                matrix = storage + drop.T * slope @ drop * 2 * p
                matrix = np.block([[matrix, lift.T], [ratio, np.zeros((len(inlet), len(inlet)))]])
                wanted = np.concatenate([given - storage @ (p - before) - q @ drop, aim - ratio @ p])
                change, more = np.split(np.linalg.solve(matrix, wanted), [len(p)])
                p, q = p + change, q + slope * (drop @ (2 * p * change))
                if np.abs(change).max() < 1e-7 * p.max():
                    break
            if extra is not None:
                extra.append(more)
            history.append(p[: len(nodes)])
    return np.array(history[-len(scheduled) * steps :])


def plain_outside(case, result, **options):
    """The furthest that any pressure gets outside a limit, as a share of it."""
    pressure, nodes = plain_pressures(case, result, **options), case.gas_nodes
    low, high = nodes["pressure_min"].to_numpy(), nodes["pressure_max"].to_numpy()
    return max((1 - pressure / low).max(), (pressure / high - 1).max())
