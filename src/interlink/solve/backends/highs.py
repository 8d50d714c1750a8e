"""HiGHS behind the `Session` interface."""

from typing import Any

import highspy
import numpy as np
from highspy import HighsModelStatus

from interlink.solve.backends.session import Options, Solution, Status
from interlink.solve.program import Program, Rows

_STATUS: dict[Any, Status] = {
    HighsModelStatus.kOptimal: "optimal",
    HighsModelStatus.kInfeasible: "infeasible",
    HighsModelStatus.kUnboundedOrInfeasible: "infeasible",  # every column that has a cost is bounded
    HighsModelStatus.kUnbounded: "unbounded",
}
_LIMITS = (HighsModelStatus.kTimeLimit, HighsModelStatus.kSolutionLimit, HighsModelStatus.kObjectiveTarget)
# For searches that are small or have a good start, where these aids cost more than they save.
_LEAN = {
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_find_analytic_centre": False,
    "mip_allow_restart": False,
    "mip_pscost_minreliable": 0,  # no strong branching
    "presolve_rule_off": 1 << 15,  # no probing
}
# The last basis stays feasible, so the primal simplex goes on from it.
_NEW_OBJECTIVE: dict[str, Any] = {
    "solver": "simplex",
    "simplex_strategy": 4,
    "primal_simplex_bound_perturbation_multiplier": 0.0,
}


class HighsSession:
    _threads = 0  # HiGHS keeps one pool of threads per process

    def __init__(self, program: Program, options: Options) -> None:
        if HighsSession._threads != options.threads:
            highspy.Highs.resetGlobalScheduler(True)
            HighsSession._threads = options.threads
        self._discrete = bool(program.integer.any())
        self._interior = options.interior
        self._columns = np.arange(program.size, dtype=np.int32)
        self.highs = highspy.Highs()
        for name, value in _option_values(options, self._discrete).items():
            if self.highs.setOptionValue(name, value) != highspy.HighsStatus.kOk:
                raise RuntimeError(f"HiGHS refused the option {name} = {value}")
        rows = program.rows
        self.highs.passModel(
            *(program.size, len(rows), len(rows.index)),
            *(int(highspy.MatrixFormat.kRowwise), int(highspy.ObjSense.kMinimize), 0.0),
            *(program.cost, program.lower, program.upper, rows.lower, rows.upper),
            *_matrix(rows),
            program.integer.astype(np.int32),
        )
        if self._discrete and (watch := options.watch):
            self.highs.cbMipInterrupt += lambda e: watch(
                e.data_out.mip_primal_bound, e.data_out.mip_dual_bound
            )

    def run(self, start: np.ndarray | None = None, basis: Any = None) -> Solution:
        highs = self.highs
        if start is not None:
            highs.setSolution(len(start), self._columns, start)
        if basis is not None:
            highs.setBasis(basis)
        elif self._interior:
            highs.setOptionValue("mip_lp_solver" if self._discrete else "solver", "ipx")
        highs.run()
        if highs.getModelStatus() not in (*_STATUS, *_LIMITS):  # numerical trouble: start afresh another way
            highs.clearSolver()
            highs.setOptionValue("presolve", "off" if basis is None else "on")
            highs.run()
        status, info = _STATUS.get(highs.getModelStatus(), "stopped"), highs.getInfo()
        bound = info.mip_dual_bound if self._discrete and info.valid else -np.inf
        feasible = info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible
        if not (status == "optimal" or (status == "stopped" and self._discrete and feasible)):
            return Solution(status, bound=bound)
        solution, objective = highs.getSolution(), info.objective_function_value
        values = np.array(solution.col_value)
        if self._discrete:
            return Solution(status, values, objective, bound)
        return Solution(status, values, objective, objective, np.array(solution.row_dual), highs.getBasis())

    def minimise(self, cost: np.ndarray) -> tuple[float, np.ndarray] | None:
        for name, value in _NEW_OBJECTIVE.items():
            self.highs.setOptionValue(name, value)
        self.highs.changeColsCost(len(cost), self._columns, cost)
        self.highs.run()
        if self.highs.getModelStatus() != HighsModelStatus.kOptimal:
            return None
        return self.highs.getObjectiveValue(), np.array(self.highs.getSolution().col_value)

    def add_rows(self, rows: Rows) -> None:
        self.highs.addRows(len(rows), rows.lower, rows.upper, len(rows.index), *_matrix(rows))


def _matrix(rows: Rows) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    return rows.start[:-1].astype(np.int32), rows.index.astype(np.int32), rows.value


def _option_values(options: Options, discrete: bool) -> dict[str, Any]:
    logged = discrete and options.log_file is not None
    values: dict[str, Any] = {
        "log_to_console": False,
        "output_flag": logged,
        "threads": options.threads,
        "random_seed": options.seed,
        "time_limit": float(options.seconds),
        "mip_rel_gap": float(options.gap),
        "objective_target": float(options.good_enough),
    }
    if logged:
        values["log_file"] = str(options.log_file)
    if options.nodes is not None:
        values["mip_max_nodes"] = options.nodes
    if not options.heuristics:
        values |= _LEAN
    return values
