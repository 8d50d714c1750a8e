"""The paper's gas model, (32)–(38): a direction per pipe, and planes that bound the flow from above."""

import math

import numpy as np
import pyomo.core as pyo

from interlink.case import Case
from interlink.model.ledger import every, rows_of, rules, variables

_Plane = tuple[float, float, float]


def add_paper_flow(block: pyo.Block, case: Case, points: int) -> None:
    """Add the model to a dispatch's `block`, with `points` pressures across each node's range in `case`.

    Each big M is the smallest that the pipe's pressure limits allow.
    """
    keys = every(case.pipes.index, case.periods)
    in_service = dict(zip(keys, case.values("pipes", "in_service").T.ravel(), strict=True))
    block.runs_forward = variables(keys, pyo.Binary)
    block.forward_flow, block.backward_flow = variables(keys), variables(keys)
    block.flow_direction, block.flow_plane = rules(), rules()
    grids = {
        n.Index: np.unique(np.linspace(n.pressure_min, n.pressure_max, points))
        for n in rows_of(case.gas_nodes)
    }
    for key in keys:
        block.flow_direction[key] = block.pipe_flow[key] == block.forward_flow[key] - block.backward_flow[key]
    for pipe in rows_of(case.pipes):
        sides = {"forward": (pipe.from_node, pipe.to_node), "backward": (pipe.to_node, pipe.from_node)}
        for side, (high, low) in sides.items():
            planes = _planes(pipe.weymouth, grids[high], grids[low])
            most = pipe.weymouth * math.sqrt(max(0.0, grids[high][-1] ** 2 - grids[low][0] ** 2))
            for t in case.periods:
                key = pipe.Index, t
                flow = (block.forward_flow if side == "forward" else block.backward_flow)[key]
                chosen = block.runs_forward[key] if side == "forward" else 1 - block.runs_forward[key]
                block.flow_direction[*key, side] = flow <= most * chosen
                for index, (push, resist, big_m) in enumerate(planes if in_service[key] else ()):
                    plane = push * block.pressure[high, t] - resist * block.pressure[low, t]
                    block.flow_plane[*key, side, index] = flow <= plane + big_m * (1 - chosen)


def _planes(weymouth: float, high: np.ndarray, low: np.ndarray) -> list[_Plane]:
    """Tangents of weymouth·√(high² − low²). Pairs of pressures in the same ratio share one."""
    ratios = sorted({round(float(b / a), 12) for a in high for b in low if a > b * (1 + 1e-9)})
    planes = []
    for ratio in ratios:
        push = weymouth / math.sqrt(1 - ratio**2)
        planes.append((push, push * ratio, max(0.0, float(push * (ratio * low[-1] - high[0])))))
    return planes
