"""Small studies whose answers are worked by hand."""

import json
from pathlib import Path

from support import SIX_BUS, write_case

from interlink import InfeasibleError, SolveSettings, audit_result, load_case, save_result, solve_case
from interlink.report.study import Solve, Study, load_study
from interlink.results import save_failure

LEVELS = [{"wind": level} for level in ("lower", "forecast", "upper")]


def peaker_case(folder, shed_cost):
    """One hour with 100 MW of demand and 50 MW of wind, which is 30 to 70 MW at a width of 0.4.

    The base unit gives up to 55 MW at 10, so the rest, 45 − wind, comes from the peaker at 20 (and 200
    for being on) or is shed. With the peaker on, the bounds cost (1,050; 500). With it off they cost
    (550 + 15 × shed cost; 300). The forecast costs 500 and leaves the peaker off.
    """
    return write_case(
        folder,
        "currency: EUR" + (f"\nshed_cost: {{power: {shed_cost}}}" if shed_cost else ""),
        buses="bus | B",
        units="""unit,bus,p_max_mw,initial_status_h,cost_no_load,cost_linear
                 base,B,55,1,0,10
                 peaker,B,100,-1,200,20""",
        wind_farms="farm,bus,capacity_mw | W,B,100",
        power_demand="period,B | 1,100",
        wind_forecast="period,W | 1,50",
    )


def run_study(case_folder, out, jobs, width=0.4):
    """Solve and audit each job as the workflow does, and load the study."""
    case, folders = load_case(case_folder), []
    for index, job in enumerate(jobs):
        settings = SolveSettings(**{"width": width, "solver": "highs", **job})
        folder = out / "solves" / f"job_{index}"
        try:
            result = solve_case(case, settings)
            save_result(result, folder)
            audit = audit_result(case, result).as_dict()
        except InfeasibleError as error:
            save_failure(error, settings, folder)
            audit = {"passed": None, "status": "infeasible"}
        (folder / "audit.json").write_text(json.dumps(audit))
        folders.append(folder)
    return load_study(case, folders, width=width)


def stated(cost, bound=None, status="optimal", **settings):
    """A solve that has only a summary, for what is worked out from costs and bounds alone."""
    settings = SolveSettings(**settings)
    summary = {"status": status, "settings": settings.as_dict()}
    if cost is not None:
        summary |= {"cost": {settings.wind: cost}, "objective": cost, "lower_bound": bound}
    return Solve(Path("solves", "stated"), summary, {})


def stated_study(*solves):
    return Study(load_case(SIX_BUS), 0.2, solves)


def interval(**settings):
    return {"wind": "interval", **settings}
