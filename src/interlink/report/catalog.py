"""The tables that every study writes, and the figures of those that have something to show in them."""

from pathlib import Path

TABLES = (
    "costs",
    "front",
    "claims",
    "savings",
    "sweeps",
    "networks",
    "gas_models",
    "replay",
    "operation",
    "assets",
    "widths",
    "robustness",
    "wind_paths",
    "plans",
    "failures",
    "secure",
    "backtest",
    "backtest_policies",
    "backtest_checks",
    "backtest_coverage",
    "backtest_worth",
    "audit",
)
TABLE_FILES = (*(f"{name}.csv" for name in TABLES), "costs.md", "costs.tex")

# Name and title. The first group needs only the solves, so it can be drawn while other jobs run.
FIGURE_GROUPS = {
    "schedules": {
        "networks": "The networks",
        "demand_wind": "Demand and the wind band",
        "dispatch": "Dispatch",
        "heat_balance": "Heat supply and use",
        "gas_balance": "Gas supply and use",
        "hydrogen_balance": "Hydrogen supply and use",
        "commitment": "Commitment",
        "chp_region": "CHP operating points",
        "hydrogen": "Hydrogen storage",
        "stores": "Store levels",
        "emissions": "Emissions",
        "curtailment": "Curtailment",
        "gas_network": "Wells, pressures and linepack",
        "gas_physics": "Gas flow against the Weymouth equation",
        "replay": "Scheduled against simulated pressure",
        "prices": "Prices and congestion",
        "durations": "Duration curves",
    },
    "intervals": {
        "cost_intervals": "Cost interval per variant",
        "cost_by_kind": "Cost by kind",
        "savings": "Savings",
        "saving_by_kind": "Where each saving comes from",
        "front": "Average against deviation",
        "width_sweep": "Cost against the width of the wind band",
        "sweeps": "Sweeps",
        "wind_path_costs": "Does the interval hold?",
        "plans": "The plans side by side",
        "worst_outcome": "The worst outcome",
        "failures": "What if something fails?",
        "backtest": "Does planning for uncertainty pay?",
    },
}
FIGURES = {name: title for group in FIGURE_GROUPS.values() for name, title in group.items()}
FIGURE_FORMATS = ("png", "pdf")


def caption_file(kind: str, name: str) -> Path:
    """The caption `name` of the `kind` table, figure or page: plain text, and valid reStructuredText."""
    return Path(__file__).with_name("captions") / f"{kind}_{name}.rst"


def caption(kind: str, name: str) -> str:
    """The text of `caption_file(kind, name)`, on one line."""
    return " ".join(caption_file(kind, name).read_text(encoding="utf-8").split())
