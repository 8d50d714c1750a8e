"""What whole binaries add to the bound of an LP, found without the gas network.

The rows of the network are priced by the LP's duals and left out. What remains is a small MILP, whose bound
is a valid row: no schedule does better at those prices.
"""

from dataclasses import replace

import numpy as np

from interlink.solve.backends.adapter import Solver
from interlink.solve.backends.session import Solution
from interlink.solve.gas_flow.weymouth import Pipes
from interlink.solve.program import Program, Rows
from interlink.solve.tolerances import NOISE, ZERO


def priced_bound(
    solver: Solver,
    relaxation: Program,
    pipes: Pipes,
    relaxed: Solution,
    start: np.ndarray | None,
    earlier: int,
) -> tuple[float, Rows | None]:
    """A bound from `solver` on a `relaxation` with `pipes`, and the row that gives it.

    `relaxed` solves the LP, and `start` is a schedule. The last `earlier` rows came from here, and are
    priced too, being dense.
    """
    assert relaxed.values is not None and relaxed.duals is not None
    rows = relaxation.rows
    priced = rows.touching(pipes.columns)
    priced[len(rows) - earlier :] = True
    rest = rows.take(~priced)
    cost = relaxation.cost - rows.charges(relaxed.duals * priced, relaxation.size)
    # A column in none of the other rows is at its best already.
    cost[(np.bincount(rest.index, minlength=relaxation.size) == 0) | (np.abs(cost) < NOISE)] = 0
    if not cost.any() or not relaxation.integer.any():
        return relaxed.bound, None
    offset = relaxed.objective - cost @ relaxed.values
    alone = replace(relaxation, cost=cost, rows=rest).with_columns(np.array([offset]), 1, 1)
    found = solver.discrete(
        alone,
        solver.gap / 10,
        None if start is None else np.append(start, 1),
        nodes=1 + solver.route.bound_work // len(relaxation.binaries) ** 2,
    )
    bound = found.bound - ZERO * abs(relaxed.objective)
    if not relaxed.bound < bound < np.inf:
        return relaxed.bound, None
    return bound, Rows.limit(-cost, offset - bound, relaxed.objective)
