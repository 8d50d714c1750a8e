"""Gurobi behind the `Session` interface."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any

import gurobipy as gp
import numpy as np
from gurobipy import GRB

from interlink.solve.backends.session import LicenceError, Options, Solution, Status
from interlink.solve.program import Program, Rows

_STATUS: dict[int, Status] = {
    GRB.OPTIMAL: "optimal",
    GRB.INFEASIBLE: "infeasible",
    GRB.INF_OR_UNBD: "infeasible",  # every column that has a cost is bounded
    GRB.UNBOUNDED: "unbounded",
}
_SWITCH = "Use --solver highs (in a study: solver name highs), which needs no licence."


@cache
def environment() -> gp.Env:
    try:
        return gp.Env(params={"OutputFlag": 0})
    except gp.GurobiError as error:
        raise LicenceError(
            f"Gurobi has no usable licence ({' '.join(str(error).split())}). {_SWITCH}"
        ) from None


@contextmanager
def _within_licence() -> Iterator[None]:
    try:
        yield
    except gp.GurobiError as error:
        if error.errno != GRB.Error.SIZE_LIMIT_EXCEEDED:
            raise
        raise LicenceError(f"This model is too large for the Gurobi licence in use. {_SWITCH}") from None


class GurobiSession:
    def __init__(self, program: Program, options: Options) -> None:
        self._discrete = bool(program.integer.any())
        self._watch = options.watch if self._discrete else None
        self.model = gp.Model(env=environment())
        for name, value in _parameters(options, self._discrete).items():
            self.model.setParam(name, value)
        kinds = np.where(program.integer, GRB.INTEGER, GRB.CONTINUOUS)
        self._variables = self.model.addMVar(
            program.size, program.lower, program.upper, program.cost, kinds
        ).tolist()
        self._constraints: list[gp.Constr] = []
        self._owners: list[int] = []  # a row with two limits becomes two constraints
        self._row_count = 0
        self.add_rows(program.rows)

    def add_rows(self, rows: Rows) -> None:
        start, value = rows.start.tolist(), rows.value.tolist()
        variables = [self._variables[column] for column in rows.index.tolist()]
        for row, (low, high) in enumerate(zip(rows.lower.tolist(), rows.upper.tolist(), strict=True)):
            entries = slice(start[row], start[row + 1])
            body = gp.LinExpr(value[entries], variables[entries])
            for sense, limit in [("=", low)] if low == high else [(">", low), ("<", high)]:
                if abs(limit) < np.inf:
                    self._constraints.append(self.model.addLConstr(body, sense, limit))
                    self._owners.append(self._row_count + row)
        self._row_count += len(rows)

    def run(self, start: np.ndarray | None = None, basis: Any = None) -> Solution:
        model = self.model
        with _within_licence():
            model.update()
            if start is not None:
                model.setAttr("Start", self._variables, start.tolist())
            if basis is not None and len(basis[1]) == len(self._constraints):
                model.setAttr("VBasis", self._variables, basis[0])
                model.setAttr("CBasis", self._constraints, basis[1])
            model.optimize(self._report if self._watch else None)
        status = _STATUS.get(model.Status, "stopped")
        bound = getattr(model, "ObjBound", -np.inf) if self._discrete else -np.inf
        bound = bound if bound > -GRB.INFINITY else -np.inf
        if not (status == "optimal" or (status == "stopped" and self._discrete and model.SolCount)):
            return Solution(status, bound=bound)
        values = np.array(model.getAttr("X", self._variables))
        if self._discrete:
            return Solution(status, values, model.ObjVal, bound)
        duals = np.bincount(
            np.array(self._owners, int), model.getAttr("Pi", self._constraints), self._row_count
        )
        basis = model.getAttr("VBasis", self._variables), model.getAttr("CBasis", self._constraints)
        return Solution(status, values, model.ObjVal, model.ObjVal, duals, basis)

    def minimise(self, cost: np.ndarray) -> tuple[float, np.ndarray] | None:
        self.model.setAttr("Obj", self._variables, cost.tolist())
        with _within_licence():
            self.model.optimize()
        if self.model.Status != GRB.OPTIMAL:
            return None
        return self.model.ObjVal, np.array(self.model.getAttr("X", self._variables))

    def _report(self, model: gp.Model, where: int) -> None:
        if self._watch and where == GRB.Callback.MIP:
            best = model.cbGet(GRB.Callback.MIP_OBJBST)
            self._watch(best if best < GRB.INFINITY else np.inf, model.cbGet(GRB.Callback.MIP_OBJBND))


def _parameters(options: Options, discrete: bool) -> dict[str, Any]:
    values: dict[str, Any] = {
        "Threads": options.threads,
        "Seed": options.seed,
        "TimeLimit": options.seconds,
        "MIPGap": options.gap,
        "BestObjStop": options.good_enough,
        "FeasibilityTol": 1e-7 if discrete else 1e-8,
        "IntFeasTol": 1e-6,
    }
    if options.nodes is not None:
        values["NodeLimit"] = options.nodes
    if discrete and options.log_file is not None:
        values |= {"LogToConsole": 0, "LogFile": str(options.log_file), "OutputFlag": 1}
    return values
