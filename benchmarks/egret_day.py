"""Solve a pglib-uc file with Egret's tight formulation on HiGHS: egret_day.py FILE GAP SEED."""

import json
import sys

from egret.models.unit_commitment import create_tight_unit_commitment_model
from egret.parsers.pglib_uc_parser import create_ModelData
from pyomo.contrib.solver.solvers.highs import Highs


def main(file: str, gap: float, seed: int) -> None:
    model = create_tight_unit_commitment_model(
        create_ModelData(file), network_constraints="copperplate_power_flow"
    )
    found = Highs().solve(model, rel_gap=gap, threads=1, solver_options={"random_seed": seed})
    cost = found.incumbent_objective
    print(json.dumps({"objective": cost, "gap": (cost - found.objective_bound) / cost}))


if __name__ == "__main__":
    main(sys.argv[1], float(sys.argv[2]), int(sys.argv[3]))
