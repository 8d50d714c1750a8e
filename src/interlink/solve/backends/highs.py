"""HiGHS behind the `Session` interface."""

import time
from dataclasses import replace
from typing import Any

import highspy
import numpy as np
from highspy import HighsBasisStatus, HighsModelStatus

from interlink.solve.backends.session import UNFINISHED, Basis, Options, Solution, Status
from interlink.solve.program import Program, Rows
from interlink.solve.tolerances import SLIGHT

_STATUS: dict[Any, Status] = {
    HighsModelStatus.kOptimal: "optimal",
    HighsModelStatus.kInfeasible: "infeasible",
    HighsModelStatus.kUnboundedOrInfeasible: "infeasible",  # every column that has a cost is bounded
    HighsModelStatus.kUnbounded: "unbounded",
    HighsModelStatus.kTimeLimit: "timed_out",
    HighsModelStatus.kMemoryLimit: "out_of_memory",
    HighsModelStatus.kSolutionLimit: "stopped",
    HighsModelStatus.kIterationLimit: "stopped",
    HighsModelStatus.kObjectiveTarget: "stopped",
}
_STATUSES = np.array([HighsBasisStatus(code) for code in range(5)], object)
# Ways to start afresh after any other status.
_LP_RETRIES: tuple[dict[str, Any], ...] = (
    {"solver": "ipx", "presolve": "on"},
    {"solver": "simplex", "simplex_strategy": 4, "presolve": "on"},
    {"solver": "simplex", "simplex_strategy": 1, "presolve": "off"},
)
_MILP_RETRIES: tuple[dict[str, Any], ...] = ({"presolve": "off"}, {"presolve": "on", "mip_lp_solver": "ipx"})
_SUB_SEARCHES = ("mip_heuristic_run_rins", "mip_heuristic_run_rens")
# For searches that are small or have a good start, where these aids cost more than they save.
_LEAN = {
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_find_analytic_centre": False,
    "mip_allow_restart": False,
    "mip_pscost_minreliable": 0,  # no strong branching
    "presolve_rule_off": 1 << 15,  # no probing
}
# Exact edge weights would take longer to work out than the few pivots from a good basis.
_WARM: dict[str, Any] = {"solver": "simplex", "simplex_strategy": 1, "simplex_dual_edge_weight_strategy": 1}
_VAST = 1e8  # an amount beyond which rounding errors can cut off a MILP's optimum
_PROBE_PIVOTS = 5000
_COST_SCALES = (0, -10, -5)  # powers of two
_CLEAN_UP = 500  # pivots that may follow an interior-point method which did not stall
# The last basis stays feasible, so the primal simplex goes on from it.
_NEW_OBJECTIVE: dict[str, Any] = {
    "solver": "simplex",
    "simplex_strategy": 4,
    "primal_simplex_bound_perturbation_multiplier": 0.0,
}


class HighsSession:
    def __init__(self, program: Program, options: Options) -> None:
        self._discrete = bool(program.integer.any())
        self._interior = options.interior
        self._deadline = time.monotonic() + options.seconds
        self._columns = np.arange(program.size, dtype=np.int32)
        self.highs: Any = highspy.Highs()  # its stubs lack the methods of the basis
        for name, value in _option_values(options, self._discrete).items():
            if self.highs.setOptionValue(name, value) != highspy.HighsStatus.kOk:
                raise RuntimeError(f"HiGHS refused the option {name} = {value}")
        if not options.heuristics:
            self._suggest(_LEAN | dict.fromkeys(_SUB_SEARCHES, options.sub_searches))
        rows = self._rows = program.rows
        largest = np.abs(rows.lower[rows.lower == rows.upper]).max(initial=0)
        if self._discrete and largest > _VAST:
            self._suggest({"user_bound_scale": -int(np.ceil(np.log2(largest / _VAST)))})
        self.highs.passModel(
            *(program.size, len(rows), len(rows.index)),
            *(int(highspy.MatrixFormat.kRowwise), int(highspy.ObjSense.kMinimize), 0.0),
            *(program.cost, program.lower, program.upper, rows.lower, rows.upper),
            *_matrix(rows),
            program.integer.astype(np.int32),
        )
        if self._discrete and (watch := options.watch):
            self.highs.cbMipImprovingSolution += lambda e: watch(e.data_out.objective_function_value)

    def run(self, start: np.ndarray | None = None, basis: Basis | None = None) -> Solution:
        highs = self.highs
        if start is not None:
            highs.setSolution(len(start), self._columns, start)
        if basis is not None and basis.fits(highs.getNumCol(), highs.getNumRow()):
            self.start_from(basis)
        cold = not highs.getBasis().valid
        if not cold:
            self._suggest(_WARM)
        elif self._interior and self._discrete:
            highs.setOptionValue("mip_lp_solver", "ipx")
        status = self._from_interior() if cold and self._interior and not self._discrete else self._attempt()
        if status == "optimal" and not self._discrete and self._rows.miss(self._values()) > SLIGHT:
            status = "failed"  # HiGHS does not check its answer against the rows
        for retry in _MILP_RETRIES if self._discrete else _LP_RETRIES:
            if status == "failed":
                highs.clearSolver()
                self._suggest(retry)
                status = self._attempt()
        info = highs.getInfo()
        bound = info.mip_dual_bound if self._discrete and info.valid and status != "failed" else -np.inf
        feasible = info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible
        if not (status == "optimal" or (status in UNFINISHED and self._discrete and feasible)):
            return Solution(status, bound=bound)
        solution, objective, values = highs.getSolution(), info.objective_function_value, self._values()
        if self._discrete:
            return Solution(status, values, objective, bound)
        basis = Basis(highs.getNumCol(), highs.getNumRow(), highs.getBasis())
        return Solution(status, values, objective, objective, np.array(solution.row_dual), basis)

    def minimise(self, cost: np.ndarray) -> tuple[float, np.ndarray] | None:
        self._suggest(_NEW_OBJECTIVE)
        self.highs.changeColsCost(len(cost), self._columns, cost)
        if self._attempt() != "optimal":
            return None
        return self.highs.getObjectiveValue(), self._values()

    def add_rows(self, rows: Rows) -> None:
        self.highs.addRows(len(rows), rows.lower, rows.upper, len(rows.index), *_matrix(rows))
        self._rows += rows

    def set_bounds(self, columns: np.ndarray, lower: np.ndarray, upper: np.ndarray) -> None:
        self.highs.changeColsBounds(len(columns), columns.astype(np.int32), lower, upper)

    def probe(self, cutoff: float) -> Solution:
        highs = self.highs
        self._suggest(_WARM | {"objective_bound": float(cutoff), "simplex_iteration_limit": _PROBE_PIVOTS})
        status = self._attempt()
        self._suggest({"objective_bound": np.inf, "simplex_iteration_limit": highspy.kHighsIInf})
        if status != "optimal":
            return Solution("stopped")
        return Solution(status, self._values(), highs.getObjectiveValue())

    def start_from(self, basis: Basis) -> None:
        """Take a basis of either solver. Further rows are basic and further columns nonbasic."""
        columns, rows = self.highs.getNumCol() - basis.columns, self.highs.getNumRow() - basis.rows
        own = basis.statuses
        if columns or rows or isinstance(own, np.ndarray):
            first, last = (_STATUSES[part].tolist() for part in np.split(basis.codes, [basis.columns]))
            own = highspy.HighsBasis()
            own.col_status = first + [HighsBasisStatus.kNonbasic] * columns
            own.row_status = last + [HighsBasisStatus.kBasic] * rows
            own.valid, own.alien = True, False
        self.highs.setBasis(own)

    def set_limits(self, rows: np.ndarray, lower: np.ndarray, upper: np.ndarray) -> None:
        """Give some `rows` new `lower` and `upper` limits."""
        self.highs.changeRowsBounds(len(rows), rows.astype(np.int32), lower, upper)
        self._rows = replace(self._rows, lower=self._rows.lower.copy(), upper=self._rows.upper.copy())
        self._rows.lower[rows], self._rows.upper[rows] = lower, upper

    def limit_pivots(self, count: int) -> None:
        """Let each later run stop after `count` pivots."""
        self._suggest({"simplex_iteration_limit": count})

    def basic(self) -> np.ndarray:
        """The variable at each place of the basis, if there is one. Rows are numbered on from the columns."""
        status, numbers = self.highs.getBasicVariables()  # row r is -1 - r
        if status != highspy.HighsStatus.kOk:
            return np.zeros(0, int)
        return np.where(numbers < 0, len(self._columns) - 1 - numbers, numbers)

    def basis_solve(self, vector: np.ndarray, transposed: bool = False) -> np.ndarray:
        """Solve B·x = `vector` for the basis matrix B, or for its transpose if `transposed`."""
        return (self.highs.getBasisTransposeSolve if transposed else self.highs.getBasisSolve)(vector)[1]

    def inverse_row(self, place: int) -> np.ndarray:
        """The row at this `place` in the inverse of the basis matrix."""
        return self.highs.getBasisInverseRow(place)[1]

    @property
    def pivots(self) -> int:
        """How many the last run took."""
        return self.highs.getInfo().simplex_iteration_count

    def _from_interior(self) -> Status:
        """Where the interior-point method stalls, another scale of the costs most often gets it through.

        HiGHS turns to the simplex instead, which can take five times as long. That is the last resort.
        """
        highs = self.highs

        def stop_if_stalled(event: Any) -> None:
            long = event.data_out.simplex_iteration_count > _CLEAN_UP
            event.interrupt(long and not highs.getInfo().crossover_iteration_count)

        highs.cbSimplexInterrupt.subscribe(stop_if_stalled)
        for scale in _COST_SCALES:
            highs.clearSolver()
            self._suggest({"solver": "ipx", "user_objective_scale": scale})
            status = self._attempt()
            if not (stalled := highs.getModelStatus() == HighsModelStatus.kInterrupt):
                break
        highs.cbSimplexInterrupt.clear()
        self._suggest(_WARM | {"user_objective_scale": 0})
        return self._attempt() if stalled or (scale and status == "optimal") else status

    def _values(self) -> np.ndarray:
        return np.array(self.highs.getSolution().col_value)

    def _suggest(self, options: dict[str, Any]) -> None:
        """Set options that only affect speed. A version of HiGHS that lacks one does without it."""
        for name, value in options.items():
            self.highs.setOptionValue(name, value)

    def _attempt(self) -> Status:
        highs = self.highs
        # HiGHS times each run of a MILP afresh, but all runs of an LP together.
        spent = 0.0 if self._discrete else highs.getRunTime()
        highs.setOptionValue("time_limit", spent + max(0.0, self._deadline - time.monotonic()))
        try:
            if (
                highs.run() == highspy.HighsStatus.kError
                and highs.getModelStatus() == HighsModelStatus.kNotset
            ):
                # Each Python thread has its own pool of workers, sized by whoever used HiGHS there last.
                highspy.Highs.resetGlobalScheduler(True)
                highs.run()
        except MemoryError:
            return "out_of_memory"
        return _STATUS.get(highs.getModelStatus(), "failed")


def _matrix(rows: Rows) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    return rows.start[:-1].astype(np.int32), rows.index.astype(np.int32), rows.value


def _option_values(options: Options, discrete: bool) -> dict[str, Any]:
    logged = discrete and options.log_file is not None
    values: dict[str, Any] = {
        "log_to_console": False,
        "output_flag": logged,
        # Linepack ties the periods into a ring, round which the default of 0.1 lets rounding errors grow.
        "factor_pivot_threshold": 0.5,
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
    return values
