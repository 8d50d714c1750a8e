"""Runs in windows on HiGHS with one thread. Every schedule is audited.

    windows.py random COUNT PERIODS WINDOW [FORESIGHT COLUMNS]   seeded systems against the whole horizon
    windows.py months COUNT COLUMNS                              seeded months with a store and a cap on CO₂
    windows.py town DAYS GAP WINDOW FOLDER [WITHOUT]             the town in hours, with seasons and a pit
    windows.py report FOLDER                                     the report of the town that was saved there
    windows.py rts DAYS GAP                                      RTS-GMLC from 6 July

FORESIGHT and COLUMNS force those figures of the route, so that a short system is treated like a long one.
"""

import json
import logging
import resource
import sys
import tempfile
import time
from dataclasses import replace
from datetime import date
from pathlib import Path

import numpy as np
import pandas as pd

import interlink
from interlink.case import Case
from interlink.case.windows import of_periods, with_series
from interlink.solve.methods.rolling import forget_windows
from interlink.solve.route import route_for

ROOT = Path(__file__).parents[1]


def solved(case: Case, **settings: object) -> tuple[interlink.Result, float]:
    started = time.process_time()
    result = interlink.solve_case(case, solver="highs", **settings)
    seconds = time.process_time() - started
    if not (report := interlink.audit_result(case, result)).passed:
        raise SystemExit(report.describe())
    return result, round(seconds, 1)


def random_case(seed: int, periods: int) -> Case:
    """One of the tests' systems with every component."""
    sys.path.insert(0, str(ROOT / "tests"))
    from audit.random_system import random_system

    with tempfile.TemporaryDirectory() as folder:
        return random_system(seed, periods, everything=True).load(Path(folder))


def against_whole(count: int, periods: int, window: int, forced: dict[str, int]) -> None:
    excesses, seed = [], -1
    while len(excesses) < count:
        case = random_case(seed := seed + 1, periods)
        if len(case.periods) <= max(window, periods // 2):
            continue
        try:
            whole, whole_s = solved(case)
        except (interlink.InfeasibleError, interlink.NoScheduleError):
            continue
        route = replace(route_for(case, whole.settings), **forced) if forced else None
        best = whole.summary["objective"]
        try:
            result, seconds = solved(case, window=window * case.step_hours, route=route)
        except (interlink.InfeasibleError, interlink.NoScheduleError) as error:
            excesses.append(np.inf)
            show(seed=seed, error=str(error))
            continue
        summary = result.summary
        if (summary["lower_bound"] or -np.inf) > best + 1e-6 * abs(best):
            raise SystemExit(f"Seed {seed}: the bound {summary['lower_bound']} is above the optimum {best}.")
        excesses.append((summary["objective"] - best) / abs(best))
        figures = {name: summary[name] for name in ("gap", "windows", "reopened")}
        show(seed=seed, excess=round(excesses[-1], 5), **figures, cpu_s=seconds, whole_cpu_s=whole_s)
    within = int(np.sum(np.abs(excesses) <= 0.02))
    show(
        cases=count,
        scheduled=int(np.isfinite(excesses).sum()),
        within_2_percent=within,
        worst=max(excesses, key=abs),
    )


def windy_month(seed: int) -> Case:
    """One bus with gusty wind, a market, a large store, and a cap on CO₂ that binds. It is an LP."""
    random, hours = np.random.default_rng(seed), np.arange(720)

    def noise(size: float, length: int) -> np.ndarray:
        return np.interp(hours / length, hours, random.normal(0, size, len(hours)))

    demand = 60 + 20 * np.sin(2 * np.pi * hours / 24) + 20 * np.cos(2 * np.pi * hours / 720)
    wind = np.maximum(60 + 20 * np.sin(2 * np.pi * hours / 720) + noise(50, 5) + noise(20, 60), 0)
    tables = {
        "buses": {"bus": ["A"]},
        "sources": {
            "source": ["wind", "coal", "market", "biomass"],
            "supply_max": [1, 50, 100, 10],
            "cost": [0, 30, 70, 200],
            "co2": [0, 1, 0.4, 0],
        },
        "stores": {"store": ["lake"], "level_max": random.uniform(300, 2000), "charge_efficiency": 0.6},
        "power_demand": {"period": hours + 1, "A": demand},
        "sources-supply_max": {"period": hours + 1, "wind": wind},
        "sources-cost": {"period": hours + 1, "market": 70 + noise(15, 3)},
    }
    tables["sources"] |= {"carrier": "power", "place": "A"}
    tables["stores"] |= {"carrier": "power", "place": "A", "charge_max": 15, "discharge_max": 15}
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "case.yaml").write_text("name: month\nshed_cost: {power: 3000}\n", encoding="utf-8")
        for name, columns in tables.items():
            pd.DataFrame(columns).to_csv(Path(folder, f"{name}.csv"), index=False)
        case = interlink.load_case(folder)
    free = solved(case)[0].summary["emissions_t"]["forecast"]
    return replace(case, co2_limit_t=random.uniform(0.42, 0.9) * free)


def guided_months(count: int, columns: int) -> None:
    for seed in range(count):
        whole, _ = solved(case := windy_month(seed))
        route = replace(route_for(case, whole.settings), relaxed_columns=columns)
        summary = solved(case, window=48, route=route)[0].summary
        excess = summary["objective"] / whole.summary["objective"] - 1
        show(seed=seed, excess=round(excess, 5), **{name: summary[name] for name in ("gap", "shed")})


def seasonal_town(days: int) -> Case:
    """The town's winter day from 1 January on, with seasons, weather and a heat pit, and no cap on CO₂."""
    day = interlink.load_case(ROOT / "resources" / "cases" / "town")
    hours = np.arange(24 * days)
    case = replace(of_periods(day, hours // 2 % 12), step_hours=1.0, timestamps=(), co2_limit_t=None)
    winter = (1 + np.cos(2 * np.pi * (hours[:, None] / 24 - 15) / 365)) / 2
    weather = np.interp(hours / 48, np.arange(200), np.random.default_rng(0).uniform(0.3, 1.2, 200))[:, None]
    case = case.with_tables(
        heat_demand=case.heat_demand * (0.2 + 0.8 * winter),
        gas_demand=case.gas_demand * (0.4 + 0.6 * winter),
        power_demand=case.power_demand * (0.8 + 0.2 * winter),
        wind_forecast=case.wind_forecast * weather * (0.6 + 0.4 * winter),
    )
    solar = (case.sources["kind"] == "solar").to_numpy()
    sun = case.values("sources", "supply_max") * np.where(solar, 1.3 - 0.8 * winter, 1.0)
    case = with_series(case, "sources", "supply_max", sun)
    case = with_series(case, "wells", "cost", case.values("wells", "cost") * (0.7 + 0.3 * winter))
    pit = case.stores.loc[["Tank"]].set_axis(pd.Index(["Pit"], name="store"))
    pit = pit.assign(charge_max=5.0, discharge_max=5.0, level_max=8000.0, loss_per_hour=2e-5, kind="heat pit")
    return case.with_tables(stores=pd.concat([case.stores, pit])).checked()


def rts(days: int) -> Case:
    from rts_gmlc import imported

    return imported(date(2020, 7, 6), days)


def long_run(case: Case, **settings: object) -> interlink.Result:
    result, seconds = solved(case, **settings)
    names = ("objective", "lower_bound", "gap", "windows", "reopened", "shed", "emissions_t")
    show(**{name: result.summary[name] for name in names}, cpu_s=seconds, peak_mb=peak_mb())
    return result


def town(case: Case, folder: Path, **settings: object) -> None:
    """A run that was cut off resumes from `folder`, and then times only the rest."""
    result = long_run(case, windows=folder / "windows", **settings)
    show(pit_every_30_days=result.table("store", "level")["Pit"].iloc[::720].round().tolist())
    interlink.save_result(result, folder / "solve")
    forget_windows(folder / "windows")


def town_report(folder: Path) -> None:
    from interlink.analysis.study import load_study
    from interlink.report.figures import write_figures
    from interlink.report.page import write_page

    result = interlink.load_result(folder / "solve")
    case, started = seasonal_town(int(result.schedule["period"].max()) // 24), time.process_time()
    audit = interlink.audit_result(case, result).as_dict()
    (folder / "solve" / "audit.json").write_text(json.dumps(audit), encoding="utf-8")
    study = load_study(case, [folder / "solve"], width=result.settings.width)
    write_figures(study, folder / "figures")
    write_page(study, page := folder / "report.html", figures=folder / "figures")
    seconds = round(time.process_time() - started, 1)
    show(report_mb=round(page.stat().st_size / 1e6, 1), cpu_s=seconds, peak_mb=peak_mb())


def peak_mb() -> int:
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024


def show(**figures: object) -> None:
    print(json.dumps(figures), flush=True)


if __name__ == "__main__":
    logging.getLogger("interlink").setLevel(logging.ERROR)
    match sys.argv[1:]:
        case ["random", count, periods, window, *forced]:
            figures = dict(zip(("foresight", "relaxed_columns"), map(int, forced), strict=False))
            against_whole(int(count), int(periods), int(window), figures)
        case ["months", count, columns]:
            guided_months(int(count), int(columns))
        case ["town", days, gap, hours, folder, *without]:
            town(seasonal_town(int(days)), Path(folder), gap=float(gap), window=float(hours), without=without)
        case ["report", folder]:
            town_report(Path(folder))
        case ["rts", days, gap]:
            long_run(rts(int(days)), gap=float(gap), window=24)
        case _:
            raise SystemExit(__doc__)
