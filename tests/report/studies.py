"""Small studies whose answers are worked by hand."""

import json
from dataclasses import replace
from pathlib import Path

from PIL import Image
from support import SIX_BUS, write_case

from interlink import InfeasibleError, SolveSettings, audit_result, load_case, save_result, solve_case
from interlink.analysis.study import Solve, Study, load_study
from interlink.formats.parquet import save_parquet
from interlink.results import save_failure
from interlink.study.audits import audit_solves
from interlink.study.config import StudyConfig
from interlink.study.plan import plan_study
from interlink.study.solves import run_solve
from interlink.study.stress import run_stress

LEVELS = [{"wind": level} for level in ("lower", "forecast", "upper")]
# The odd study has nothing for these figures.
NOT_DRAWN = {"sweeps", "replay", "backtest", "durations", "plans", "worst_outcome", "failures"}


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


def run_config(case_folder, out, **keys):
    """The workflow's jobs for a config with those keys, in one process."""
    config = StudyConfig(**{"study": "s", "case": "c", "width": 0.4, "solver": {"name": "highs"}} | keys)
    case = load_case(case_folder)
    plan, solves = plan_study(config, case), out / "solves"
    for name, solve in plan.solves.items():
        variant, known = plan.defined[solve.variant], [solves / other for other in solve.known]
        if variant.edits:
            save_parquet(variant.case, out / "cases" / solve.variant)
        run_solve(
            variant.case,
            solve.settings,
            solves / name,
            known,
            None,
            out / "log",
            variant.origin,
            solve.judges,
        )
        audit_solves(variant.case, [solves / name], out / "record.json", plan.replayed)
    for name in plan.stressed:
        run_stress(
            plan.defined[name].case, solves / f"{name}-forecast", out / f"stress/{name}.csv", **plan.failures
        )
    return load_study(case, solves.glob("*"), width=config.width, stress=out.glob("stress/*.csv"))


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


def oddly_named_case(folder):
    """Every kind of component, under names that mean something in HTML, LaTeX, CSV or matplotlib.

    The well cannot meet the gas demand of the last hour, so the case is infeasible without linepack.
    """
    write_case(
        folder,
        buses="bus | $a$ | 北京",
        lines="line,from_bus,to_bus,reactance_pu,limit_mw | <b>L</b>,$a$,北京,0.1,30 | L_2,北京,$a$,0.2,",
        units=r"""unit,bus,gas_node,heat_area,p_max_mw,initial_status_h,cost_linear,gas_linear,gas_heat
                  _chp,$a$,=N1,Łódź,80,1,0,0.1,0.02
                  $\frac$,北京,,,200,1,50,0,0
                  A spare unit whose name is far too long for a legend,北京,,,20,-1,90,0,0""",
        chp_regions="unit,power_mw,heat_mw | _chp,0,0 | _chp,80,0 | _chp,60,40 | _chp,10,40",
        boilers="boiler,heat_area,gas_node,max_mw,gas_heat | котёл,Łódź,=N1,50,0.2",
        wind_farms="farm,bus,capacity_mw | رياح,北京,200",
        hydrogen_stores="store,bus,charge_max_mw,discharge_max_mw,charge_efficiency,discharge_efficiency,"
        "level_max_mwh,level_initial_mwh | H&2,北京,20,20,0.8,0.5,100,0",
        gas_nodes="node,pressure_min,pressure_max | _source,30,60 | =N1,20,60",
        pipes="pipe,from_node,to_node,weymouth,linepack | 50%,_source,=N1,5,4",
        wells="well,node,supply_max,cost | _well,_source,60,2",
        hydrogen_nodes="node | <H>",
        sources="source,carrier,place,supply_max,co2,kind | </script>,hydrogen,<H>,5,0.5,_<i>$k$",
        hydrogen_demand="period,<H> | 1,1 | 2,2 | 3,3",
        power_demand="period,北京 | 1,40 | 2,100 | 3,150",
        heat_demand="period,Łódź | 1,20 | 2,20 | 3,30",
        gas_demand="period,=N1 | 1,10 | 2,20 | 3,70",
        wind_forecast="period,رياح | 1,100 | 2,40 | 3,20",
    )
    settings = {
        "name": "<script>alert(1)</script> $x_1$ & co",
        "description": "<img src=x onerror=alert(1)>",
        "currency": "=$<i>",
        "gas_unit": "@m³",
    }
    (folder / "case.yaml").write_text(json.dumps(settings, ensure_ascii=False), encoding="utf-8")
    return folder


def fleet_case(folder, units, buses, periods):
    """A ring of buses with many units and no gas."""
    bus = [f"B{number}" for number in range(buses)]
    ring = [f"L{i},{bus[i]},{bus[(i + 1) % buses]},0.1,{12 * units}" for i in range(buses)]
    fleet = [f"G{i},{bus[i % buses]},50,1,{5 + i},{10 + i}" for i in range(units)]
    hours = range(1, periods + 1)
    return write_case(
        folder,
        buses="|".join(["bus", *bus]),
        lines="|".join(["line,from_bus,to_bus,reactance_pu,limit_mw", *ring]),
        units="|".join(["unit,bus,p_max_mw,initial_status_h,cost_no_load,cost_linear", *fleet]),
        power_demand="|".join(["period,B0", *(f"{t},{units * (12 + t % 24 / 2)}" for t in hours)]),
    )


def cut_short(study, variant):
    """The study as if a time limit had stopped one variant's solves before any lower bound."""
    change = {"status": "feasible", "lower_bound": None, "gap": None}
    solves = [replace(s, summary=s.summary | change) if s.variant == variant else s for s in study.solves]
    return replace(study, solves=tuple(solves))


def drawn_figures(folder):
    """The names of the figures in a folder that are more than a notice."""
    names = set()
    for path in folder.glob("*.png"):
        with Image.open(path) as image:
            names |= {path.stem} if "Description" in image.info else set()
    return names
