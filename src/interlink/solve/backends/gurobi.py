"""Gurobi behind the `Session` interface."""

import threading
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import cache
from typing import Any

import gurobipy as gp
import numpy as np
from gurobipy import GRB

from interlink.solve.backends.session import (
    AT_LOWER,
    AT_UPPER,
    AT_ZERO,
    BASIC,
    UNFINISHED,
    Basis,
    LicenceError,
    Options,
    Solution,
    Status,
)
from interlink.solve.program import Program, Rows

_STATUS: dict[int, Status] = {
    GRB.OPTIMAL: "optimal",
    GRB.INFEASIBLE: "infeasible",
    GRB.INF_OR_UNBD: "infeasible",  # every column that has a cost is bounded
    GRB.UNBOUNDED: "unbounded",
    GRB.TIME_LIMIT: "timed_out",
    GRB.MEM_LIMIT: "out_of_memory",
    GRB.NODE_LIMIT: "stopped",
    GRB.USER_OBJ_LIMIT: "stopped",
}
_CODES = np.array([BASIC, AT_LOWER, AT_UPPER, AT_ZERO])  # for a VBasis of 0, -1, -2 and -3
_FREE_SIZE = 2000  # variables or constraints that the licence bundled with gurobipy holds
_LP_TOLERANCE = 1e-8
_RETRY = {"NumericFocus": 3, "Presolve": 0}
_SERVER_ERRORS = (
    *(GRB.Error.NO_LICENSE, GRB.Error.NETWORK, GRB.Error.JOB_REJECTED),
    *(GRB.Error.CLOUD, GRB.Error.CSWORKER),
)
_THREAD = threading.local()


def environment() -> gp.Env:
    """The calling thread's environment. Gurobi's are not safe to share between threads."""
    if not hasattr(_THREAD, "environment"):
        try:
            _THREAD.environment = gp.Env(params={"OutputFlag": 0})
        except gp.GurobiError as error:
            raise LicenceError(f"Gurobi has no usable licence ({_one_line(error)})") from None
    return _THREAD.environment


def _one_line(error: Exception) -> str:
    return " ".join(str(error).split())


@contextmanager
def _within_licence() -> Iterator[None]:
    try:
        yield
    except gp.GurobiError as error:
        if error.errno == GRB.Error.SIZE_LIMIT_EXCEEDED:
            raise LicenceError("This model is too large for the Gurobi licence in use") from None
        if error.errno == GRB.Error.OUT_OF_MEMORY:
            raise MemoryError("Gurobi ran out of memory") from None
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
        self._deadline = time.monotonic() + options.seconds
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
        self._senses: list[str] = []
        self._row_count = 0
        self._vast = _has_vast_limits(program)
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
                    self._senses.append(sense)
        self._row_count += len(rows)

    @_within_licence()
    def run(self, start: np.ndarray | None = None, basis: Basis | None = None) -> Solution:
        model = self.model
        model.update()
        if start is not None:
            model.setAttr("Start", self._variables, start.tolist())
        if basis is not None and basis.fits(len(self._variables), self._row_count):
            self._start_from(basis)
        status = self._attempt()
        if status == "failed" or (status == "infeasible" and self._vast):
            model.reset()
            for name, value in _RETRY.items():
                model.setParam(name, value)
            status = self._attempt()
        bound = getattr(model, "ObjBound", -np.inf) if self._discrete and status != "failed" else -np.inf
        bound = bound if bound > -GRB.INFINITY else -np.inf
        count: int = getattr(model, "SolCount", 0)
        in_hand = status in UNFINISHED and self._discrete and count > 0
        if not (status == "optimal" or in_hand):
            return Solution(status, bound=bound)
        values = np.array(model.getAttr("X", self._variables))
        if self._discrete:
            return Solution(status, values, model.ObjVal, bound)
        duals = np.bincount(
            np.array(self._owners, int), model.getAttr("Pi", self._constraints), self._row_count
        )
        return Solution(status, values, model.ObjVal, model.ObjVal, duals, self._basis())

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

    def _basis(self) -> Basis | None:
        try:
            columns = _CODES[-np.array(self.model.getAttr("VBasis", self._variables), int)]
            tight = np.array(self.model.getAttr("CBasis", self._constraints)) != GRB.BASIC
        except gp.GurobiError:  # a gurobi.env may choose a method that gives none
            return None
        rows = np.full(self._row_count, BASIC)
        rows[np.array(self._owners, int)[tight]] = self._sides()[tight]
        return Basis(len(columns), len(rows), np.concatenate([columns, rows]))

    def _start_from(self, basis: Basis) -> None:
        columns, rows = np.split(basis.statuses, [basis.columns])
        columns = np.pad(columns, (0, len(self._variables) - basis.columns), constant_values=AT_LOWER)
        rows = np.pad(rows, (0, self._row_count - basis.rows), constant_values=BASIC)[self._owners]
        tight = (rows != BASIC) & ((rows == self._sides()) | (np.array(self._senses, str) == "="))
        self.model.setAttr("VBasis", self._variables, (-np.argsort(_CODES)[columns]).tolist())
        self.model.setAttr(
            "CBasis", self._constraints, np.where(tight, GRB.NONBASIC_LOWER, GRB.BASIC).tolist()
        )

    def _sides(self) -> np.ndarray:
        """The status of its row when a constraint is nonbasic."""
        return np.where(np.array(self._senses, str) == "<", AT_UPPER, AT_LOWER)

    def _attempt(self) -> Status:
        """Solve in a thread of its own. In the main one, Gurobi would take Ctrl-C for itself."""
        self.model.setParam("TimeLimit", max(0.0, self._deadline - time.monotonic()))  # it is for one run
        with ThreadPoolExecutor(1) as worker:
            try:
                worker.submit(self.model.optimize, self._report if self._watch else None).result()
            except KeyboardInterrupt:
                self.model.terminate()
                raise
            except gp.GurobiError as error:
                if error.errno != GRB.Error.OUT_OF_MEMORY:
                    raise
                return "out_of_memory"
        if self.model.Status == GRB.INTERRUPTED:
            raise KeyboardInterrupt
        return _STATUS.get(self.model.Status, "failed")

    def _report(self, model: gp.Model, where: int) -> None:
        if self._watch and where == GRB.Callback.MIPSOL:
            self._watch(model.cbGet(GRB.Callback.MIPSOL_OBJ))


def _has_vast_limits(program: Program) -> bool:
    """Whether a limit's rounding error passes the tolerance. Presolve may then find no solution in error."""
    limits = np.abs(np.concatenate([program.lower, program.upper, program.rows.lower, program.rows.upper]))
    return bool(np.spacing(limits[np.isfinite(limits)].max(initial=0)) > _LP_TOLERANCE)


def _parameters(options: Options, discrete: bool) -> dict[str, Any]:
    values: dict[str, Any] = {
        "Threads": options.threads,
        "Seed": options.seed,
        "TimeLimit": options.seconds,
        "MIPGap": options.gap,
        "BestObjStop": options.good_enough,
        "FeasibilityTol": 1e-7 if discrete else _LP_TOLERANCE,
        "IntFeasTol": 1e-6,
    }
    if not discrete:
        values["Crossover"] = -1  # whatever a gurobi.env says: prices and warm starts need a vertex
    if options.nodes is not None:
        values["NodeLimit"] = options.nodes
    if discrete and options.log_file is not None:
        values |= {"LogToConsole": 0, "LogFile": str(options.log_file), "OutputFlag": 1}
    return values
