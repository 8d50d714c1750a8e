"""N-1 and the stress test. As a script, PyPSA's security-constrained optimum: outages.py FILE LINE..."""

import json
import sys
from dataclasses import replace
from pathlib import Path

import pandas as pd
from measure import (
    print_head,
    print_row,
    print_solve,
    print_solves_head,
    reference,
    run_python,
    run_script,
    solve,
)

SHED_COST = 1000.0
FEW = 20  # outages. PyPSA's memory grows with each.


def secure(scratch: Path) -> None:
    import interlink
    from interlink.formats.importers.rts_gmlc.data import source_folder

    if not (folder := reference("cases/rts_gaslib134_summer")):
        return
    case = interlink.load_case(folder)
    ratings = pd.read_csv(source_folder() / "branch.csv", index_col="UID")["STE Rating"]
    interlink.save_case(replace(case, lines=case.lines.assign(emergency_limit_mw=ratings)), scratch / "case")
    print_solves_head("N-1 on summer at a gap of 0.5 %, with RTS-GMLC's short-term ratings")
    plain = print_solve("without", solve(scratch / "case", "--gap", 0.005))
    guarded = print_solve("secure", solve(scratch / "case", "--gap", 0.005, "--secure"))
    print(f"\nN-1 takes {guarded.seconds / plain.seconds:.1f} times as long.")


def secure_scigrid(scratch: Path) -> None:
    import interlink
    from interlink.solve.security.factors import skipped_outages

    if not (file := reference("data/pypsa/scigrid-de.nc")):
        return
    run_python("-m", "interlink", "import", "pypsa", file, "--out", scratch / "imported")
    case = replace(interlink.load_case(scratch / "imported"), shed_cost={"power": SHED_COST})
    lines, skipped = case.lines, skipped_outages(case)
    # A transformer that shares a line's name is imported with a space and a number after it.
    few = [name for name in lines.index if name not in skipped and " " not in name][:FEW]
    interlink.save_case(case, scratch / "all")
    interlink.save_case(replace(case, lines=lines.assign(contingency=lines.index.isin(few))), scratch / "few")
    print_solves_head("N-1 on scigrid-de, with shedding")
    print_solve(f"{FEW} outages", solve(scratch / "few", "--secure"))
    print_solve(f"{FEW} outages in PyPSA", run_script("outages.py", file, *few))
    print_solve(f"all {len(lines) - len(skipped)} outages", solve(scratch / "all", "--secure"))


def stress(scratch: Path) -> None:
    if not (case := reference("cases/rts_gaslib134_summer")):
        return
    solved = solve(case, "--gap", 0.005, out=scratch)
    tested = run_python("-m", "interlink", "stress", case, scratch)
    print_head("A stress test of every component of summer", "Run", "CPU seconds", "Peak MB")
    for label, run in {"solve, gap 0.5 %": solved, "stress": tested}.items():
        print_row(label, f"{run.seconds:.1f}", f"{run.megabytes:.0f}")
    statuses = pd.read_csv(scratch / "stress.csv")["status"].value_counts().to_dict()
    print(f"\nThe test takes {tested.seconds / solved.seconds:.1f} times as long. Failures: {statuses}")


def in_pypsa(file: str, outages: list[str]) -> float:
    import pypsa

    network = pypsa.Network(file)
    demand = network.get_switchable_as_dense("Load", "p_set").T.groupby(network.loads["bus"]).sum().T
    size, most = demand.max().clip(lower=1), demand.clip(lower=0)
    shedding = {"p_nom": size, "p_max_pu": most / size, "marginal_cost": SHED_COST}
    network.add("Generator", demand.columns, suffix=" shed", bus=demand.columns, **shedding)
    options = {"solver_name": "highs", "solver_options": {"threads": 1}}
    network.optimize.optimize_security_constrained(branch_outages=pd.Index(outages), **options)
    return network.objective


BENCHMARKS = secure, secure_scigrid, stress

if __name__ == "__main__":
    print(json.dumps({"objective": in_pypsa(sys.argv[1], sys.argv[2:]), "gap": 0}))
