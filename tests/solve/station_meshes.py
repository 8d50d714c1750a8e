"""Seeded gas meshes with compressor stations and valves, each built round a schedule that is known to hold.

The switches and pressures are drawn first. The Weymouth equation then gives the flows, and the balances give
the demands. Limits lie close around that schedule and nothing may be shed, so few others exist.
"""

import numpy as np
import pandas as pd
from scipy.sparse.csgraph import connected_components

from interlink import load_case

RATIO, FUEL = 1.4, 0.02


def station_mesh(seed, folder, periods=None):
    """Write a case. Returns it, and the cost of the known schedule."""
    rng = np.random.default_rng(seed)
    count, periods = rng.integers(5, 9), periods or rng.integers(6, 11)
    pipes, compressors, valves = _layout(rng, count)
    opened, bypassed = _spells(rng, periods, len(valves)), _spells(rng, periods, len(compressors))
    pressure = _pressures(rng, count, np.vstack([valves, compressors]), np.hstack([opened, bypassed]))

    weymouth, linepack = rng.uniform(0.8, 3, len(pipes)), rng.uniform(0.5, 2.7, len(pipes))
    start, end = pressure[:, pipes[:, 0]], pressure[:, pipes[:, 1]]
    flow = weymouth * np.sign(start - end) * np.sqrt(np.abs(start**2 - end**2))
    stock = linepack * (start + end) / 2
    gain = stock - np.roll(stock, 1, axis=0)
    ratio = pressure[:, compressors[:, 1]] / pressure[:, compressors[:, 0]]
    pushed = rng.uniform(20, 90, len(compressors)) * (~bypassed & (ratio >= 1) & (ratio <= RATIO))
    passed = rng.uniform(-60, 60, len(compressors)) * bypassed
    through = rng.uniform(-60, 60, len(valves)) * opened
    need = np.zeros((count, periods))  # what each node must be given
    for ends, taken, delivered in (
        (pipes, flow + gain / 2, flow - gain / 2),
        (compressors, (1 + FUEL) * pushed + passed, pushed + passed),
        (valves, through, through),
    ):
        np.add.at(need, ends[:, 0], taken.T)
        np.subtract.at(need, ends[:, 1], delivered.T)

    wells, price = np.argsort(-need.mean(axis=1))[:3], np.sort(rng.uniform(3, 10, 3))
    supply = np.maximum(need[wells], 0) + rng.uniform(0, 20, (3, 1))
    power, burner = rng.uniform(25, 60, periods), rng.integers(count)
    demand = -need
    demand[wells] += supply
    demand[burner] -= 3 + 1.2 * power

    names = np.array([f"N{node}" for node in range(count)])
    below, above = rng.choice([0.3, 2, 10], (2, count))
    tables = {
        "gas_nodes": {
            "node": names,
            "pressure_min": pressure.min(axis=0) - below,
            "pressure_max": pressure.max(axis=0) + above,
        },
        "pipes": _branches("pipe", names[pipes], weymouth=weymouth, linepack=linepack),
        "compressors": _branches("compressor", names[compressors], ratio_max=RATIO, fuel_fraction=FUEL)
        | {"flow_max": 200, "bypass": True, "can_close": True},
        "valves": _branches("valve", names[valves], flow_max=100),
        "wells": {"well": list("abc"), "node": names[wells], "cost": price}
        | {"supply_max": supply.max(axis=1) * rng.uniform(1, 1.5, 3)},
        "gas_demand": {"period": range(1, periods + 1), **dict(zip(names, demand, strict=True))},
        "buses": {"bus": ["B"]},
        "power_demand": {"period": range(1, periods + 1), "B": power},
        "units": {"unit": ["gas", "oil"], "bus": "B", "gas_node": [names[burner], ""], "min_up_h": 3}
        | {"p_min_mw": 20, "p_max_mw": 70, "initial_status_h": [5, -5], "cost_linear": [0, 30]}
        | {"gas_no_load": [3, None], "gas_linear": [1.2, None], "cost_startup": 150},
    }
    if seed % 2:  # the cheaper wells have nothing to spare, so the known schedule is nearly the best
        tables["wells-supply_max"] = {"period": range(1, periods + 1), "a": supply[0], "b": supply[1]}
    return _written(seed, folder, tables), float(price @ supply.sum(axis=1))


def _layout(rng, count):
    """A ring with chords. Compressors stand in the ring, and each valve beside a pipe or across the mesh."""
    ring = np.c_[np.arange(count), np.roll(np.arange(count), -1)]
    chords = np.array([rng.choice(count, 2, replace=False) for _ in range(rng.integers(2, 5))])
    stations = rng.choice(count, rng.integers(1, 3), replace=False)
    pipes = np.vstack([np.delete(ring, stations, axis=0), chords])
    valves = [chords[0], rng.choice(count, 2, replace=False)][: rng.integers(1, 3)]
    return pipes, ring[stations], np.array(valves)


def _spells(rng, periods, switches):
    """States that last for some periods."""
    flips = rng.random((periods, switches)) < 0.25
    return (rng.integers(2, size=switches) + flips.cumsum(axis=0)) % 2 == 1


def _pressures(rng, count, ties, joined):
    """A daily wave about each node's own level. Nodes that open switches join share their mean."""
    wave = np.sin(2 * np.pi * (np.arange(len(joined))[:, None] / len(joined) + rng.uniform(0, 0.3, count)))
    pressure = rng.uniform(46, 58, count) + rng.uniform(0.5, 3, count) * wave
    for row, states in zip(pressure, joined, strict=True):
        links = np.zeros((count, count))
        links[tuple(ties[states].T)] = 1
        group = connected_components(links, directed=False)[1]
        row[:] = (np.bincount(group, row) / np.bincount(group))[group]
    return pressure


def _branches(kind, ends, **columns):
    names = [f"{kind}{number}" for number in range(len(ends))]
    return {kind: names, "from_node": ends[:, 0], "to_node": ends[:, 1], **columns}


def pipe_mesh(seed, folder, periods):
    """A ring with chords and no switch, whose pipes are too narrow for all the cheap gas that is wanted."""
    rng, names = np.random.default_rng(seed), np.array(list("ABCD"))
    ends, hours = np.array([[0, 1], [1, 2], [2, 3], [3, 0], [1, 3]]), range(1, periods + 1)
    sizes = {"weymouth": rng.uniform(0.4, 1.2, 5), "linepack": rng.uniform(0.2, 1, 5)}
    tables = {
        "gas_nodes": {"node": names, "pressure_min": rng.uniform(30, 45, 4), "pressure_max": 60},
        "pipes": _branches("pipe", names[ends], **sizes),
        "wells": {"well": names, "node": names, "cost": [2, *rng.uniform(5, 12, 3)], "supply_max": 300},
        "gas_demand": {"period": hours} | {name: rng.uniform(10, 50, periods) for name in names[1:]},
        "buses": {"bus": ["B"]},
        "power_demand": {"period": hours, "B": rng.uniform(25, 60, periods)},
        "units": {"unit": ["gas", "oil"], "bus": "B", "gas_node": ["C", ""], "p_max_mw": 70}
        | {"ramp_up_mw_h": 15, "startup_limit_mw": 70}
        | {"initial_status_h": 5, "cost_linear": [0, 12], "gas_linear": [1.2, None]},
    }
    return _written(seed, folder, tables)


def _written(seed, folder, tables):
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "case.yaml").write_text(f"name: mesh {seed}\n", encoding="utf-8")
    for name, columns in tables.items():
        pd.DataFrame(columns).to_csv(folder / f"{name}.csv", index=False)
    return load_case(folder)
