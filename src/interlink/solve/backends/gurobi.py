"""Gurobi behind the `Session` interface."""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import cache
from typing import Any

import gurobipy as gp
import numpy as np
from gurobipy import GRB

from interlink.solve.backends.session import UNFINISHED, LicenceError, Options, Solution, Status
from interlink.solve.program import Program, Rows

_STATUS: dict[int, Status] = {
    GRB.OPTIMAL: "optimal",
    GRB.INFEASIBLE: "infeasible",
    GRB.INF_OR_UNBD: "infeasible",  # every column that has a cost is bounded
    GRB.UNBOUNDED: "unbounded",
    GRB.TIME_LIMIT: "timed_out",
    GRB.NODE_LIMIT: "stopped",
    GRB.USER_OBJ_LIMIT: "stopped",
}
_FREE_SIZE = 2000  # variables or constraints that the licence bundled with gurobipy holds
_RETRY = {"NumericFocus": 3, "Presolve": 0}
_SERVER_ERRORS = (
    *(GRB.Error.NO_LICENSE, GRB.Error.NETWORK, GRB.Error.JOB_REJECTED),
    *(GRB.Error.CLOUD, GRB.Error.CSWORKER),
)


@cache
def environment() -> gp.Env:
    try:
        return gp.Env(params={"OutputFlag": 0})
    except gp.GurobiError as error:
        raise LicenceError(f"Gurobi has no usable licence ({_one_line(error)})") from None


def _one_line(error: Exception) -> str:
    return " ".join(str(error).split())


@contextmanager
def _within_licence() -> Iterator[None]:
    try:
        yield
    except gp.GurobiError as error:
        if error.errno == GRB.Error.SIZE_LIMIT_EXCEEDED:
            raise LicenceError("This model is too large for the Gurobi licence in use") from None
        if error.errno in _SERVER_ERRORS:
            raise LicenceError(f"Gurobi lost its licence or its server ({_one_line(error)})") from None
        raise


@cache
def _check_size() -> None:
    """Fail on a size-limited licence, before time goes into building a large model."""
    with gp.Model(env=environment()) as model:
        model.addVars(_FREE_SIZE + 1)
        model.optimize()


class GurobiSession:
    @_within_licence()
    def __init__(self, program: Program, options: Options) -> None:
        if max(program.size, len(program.rows)) > _FREE_SIZE:
            _check_size()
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

    @_within_licence()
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

    @_within_licence()
    def run(self, start: np.ndarray | None = None, basis: Any = None) -> Solution:
        model = self.model
        model.update()
        if start is not None:
            model.setAttr("Start", self._variables, start.tolist())
        if basis is not None and len(basis[1]) == len(self._constraints):
            model.setAttr("VBasis", self._variables, basis[0])
            model.setAttr("CBasis", self._constraints, basis[1])
        status = self._attempt()
        if status == "failed":
            model.reset()
            for name, value in _RETRY.items():
                model.setParam(name, value)
            status = self._attempt()
        bound = getattr(model, "ObjBound", -np.inf) if self._discrete and status != "failed" else -np.inf
        bound = bound if bound > -GRB.INFINITY else -np.inf
        if not (status == "optimal" or (status in UNFINISHED and self._discrete and model.SolCount)):
            return Solution(status, bound=bound)
        values = np.array(model.getAttr("X", self._variables))
        if self._discrete:
            return Solution(status, values, model.ObjVal, bound)
        duals = np.bincount(
            np.array(self._owners, int), model.getAttr("Pi", self._constraints), self._row_count
        )
        basis = model.getAttr("VBasis", self._variables), model.getAttr("CBasis", self._constraints)
        return Solution(status, values, model.ObjVal, model.ObjVal, duals, basis)

    @_within_licence()
    def minimise(self, cost: np.ndarray) -> tuple[float, np.ndarray] | None:
        self.model.setAttr("Obj", self._variables, cost.tolist())
        if self._attempt() != "optimal":
            return None
        return self.model.ObjVal, np.array(self.model.getAttr("X", self._variables))

    @_within_licence()
    def set_bounds(self, columns: np.ndarray, lower: np.ndarray, upper: np.ndarray) -> None:
        variables = [self._variables[column] for column in columns.tolist()]
        self.model.setAttr("LB", variables, lower.tolist())
        self.model.setAttr("UB", variables, upper.tolist())

    @_within_licence()
    def probe(self, cutoff: float) -> Solution:
        if self._attempt() != "optimal" or self.model.ObjVal > cutoff:
            return Solution("stopped")
        return Solution("optimal", np.array(self.model.getAttr("X", self._variables)), self.model.ObjVal)

    def _attempt(self) -> Status:
        """Solve in a thread of its own. In the main one, Gurobi would take Ctrl-C for itself."""
        with ThreadPoolExecutor(1) as worker:
            try:
                worker.submit(self.model.optimize, self._report if self._watch else None).result()
            except KeyboardInterrupt:
                self.model.terminate()
                raise
        if self.model.Status == GRB.INTERRUPTED:
            raise KeyboardInterrupt
        return _STATUS.get(self.model.Status, "failed")

    def _report(self, model: gp.Model, where: int) -> None:
        if self._watch and where == GRB.Callback.MIPSOL:
            self._watch(model.cbGet(GRB.Callback.MIPSOL_OBJ))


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
