"""The figures that a study will have. Snakemake must know its files before any job has run."""

from interlink.analysis.plants import STORING, curtailable
from interlink.analysis.variants import has_other_bands, has_own_bounds, has_wind_band
from interlink.case.flows import flows_of
from interlink.report import times
from interlink.report.catalog import FIGURES
from interlink.study.config import StudyConfig
from interlink.study.plan import Plan


def promised_figures(config: StudyConfig, plan: Plan) -> list[str]:
    """All but those of things that the case of `plan` lacks, or that `config` does not ask for."""
    cases = [plan.defined[name].case for name in plan.variants]
    case = next((v.case for v in plan.defined.values() if not v.edits), cases[0])
    windy = len(case.wind_farms) > 0
    judged = any(solve.judges for solve in plan.solves.values())

    def has(*components: str) -> bool:
        return any(len(one.identifiers(component)) for one in cases for component in components)

    shown = {
        "networks": len(case.buses) or len(case.gas_nodes) or len(case.links),
        "dispatch": has("bus"),
        "heat_balance": has("heat_area"),
        "gas_balance": has("gas_node"),
        "hydrogen_balance": has("hydrogen_node"),
        "commitment": len(case.units),
        "chp_region": len(case.chp_regions),
        "hydrogen": len(case.hydrogen_stores),
        "stores": has(*STORING),
        "emissions": any(flow.co2.any() for one in cases for flow in flows_of(one).values()),
        "curtailment": windy or not curtailable(case).empty,
        "gas_network": len(case.gas_nodes),
        "gas_physics": len(case.pipes),
        "replay": plan.replayed and (case.pipes["linepack"] > 0).any(),
        **dict.fromkeys(("savings", "saving_by_kind"), len(plan.variants) > 1),
        "durations": times.blocks(case).size > 1,
        "front": has_wind_band(case),
        "width_sweep": has_wind_band(case) and config.width_sweep and not has_own_bounds(case),
        "sweeps": config.sweeps,
        "wind_path_costs": plan.path_variant,
        "plans": judged,
        "worst_outcome": judged and (windy or has_other_bands(case)),
        "failures": plan.stressed,
        "backtest": plan.backtest,
    }
    return [name for name in FIGURES if shown.get(name, True)]
