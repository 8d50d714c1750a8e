"""Stores and hydrogen stores."""

import math

import pyomo.core as pyo

from interlink.case import Case
from interlink.case.schema import TABLES
from interlink.model.ledger import Ledger, Terms, every, rows_of, rules, variables


def add(block: pyo.Block, case: Case, ledger: Ledger) -> None:
    """Add the stores of `case` to `block` and `ledger`. Hydrogen stores follow the same rules."""
    _add_stores(block, case, ledger, "stores")
    _add_stores(block, case, ledger, "hydrogen_stores", "_mwh")


def _add_stores(block: pyo.Block, case: Case, ledger: Ledger, table: str, suffix: str = "") -> None:
    """level(t) = kept · level(t−1) + Δ · (charge · efficiency − discharge / efficiency)."""
    frame, kind = getattr(case, table), TABLES[table].component
    charge, discharge = ledger.flow(table, "charge"), ledger.flow(table, "discharge")
    level = variables(every(frame.index, case.periods))
    balance = rules(f"{kind} {{name}} cannot keep to its levels")
    ending = rules(f"{kind} {{name}} cannot reach its final level")
    opening = pyo.Var(list(frame.index) if case.opens_freely else [])
    for name, part in (("level", level), ("balance", balance), ("end", ending), ("opening", opening)):
        block.add_component(f"{kind}_{name}", part)
    low, high, initial, final = (
        ledger.values(table, f"level_{x}{suffix}") for x in ("min", "max", "initial", "final")
    )
    losses = ledger.values(table, "loss_per_hour") if "loss_per_hour" in frame else {}
    for store in rows_of(frame):
        last = store.Index, case.periods[-1]
        before = level[last] if math.isnan(initial[last]) else initial[last]
        if case.opens_freely and math.isnan(initial[last]):
            before = opening[store.Index]
        ledger.openings.append(before)
        for key in every([store.Index], case.periods):
            level[key].bounds = low[key], high[key]
            stored = store.charge_efficiency * charge[key] - discharge[key] / store.discharge_efficiency
            kept = (1 - losses.get(key, 0)) ** case.step_hours
            balance[key] = level[key] == kept * before + case.step_hours * stored
            ledger.report(kind, key, level=level[key])
            ledger.value_stock(key[1], store.final_value, before, level[key])
            before = level[key]
        if not math.isnan(final[last]):
            ending[last] = level[last] >= final[last]
    least = {
        s.Index: [getattr(s, f"{mode}_min_mw", 0) for mode in ("charge", "discharge")] for s in rows_of(frame)
    }
    _add_modes(
        block, case, kind, charge, discharge, {name: pair for name, pair in least.items() if any(pair)}
    )
    for name in (name for name, pair in least.items() if not any(pair)):
        ledger.keep_apart(charge, discharge, name)


def _add_modes(
    block: pyo.Block, case: Case, kind: str, charge: Terms, discharge: Terms, least: dict[str, list[float]]
) -> None:
    """A store with a least power charges, discharges or rests, and a running mode keeps to its range."""
    keys = every(least, case.periods)
    running, rows = variables([(mode, *key) for mode in (0, 1) for key in keys], pyo.Binary), rules()
    block.add_component(f"{kind}_running", running)
    block.add_component(f"{kind}_mode", rows)
    for key in keys:
        rows[*key, "one mode"] = running[0, *key] + running[1, *key] <= 1
        for mode, power in enumerate((charge[key], discharge[key])):
            rows[*key, mode, "maximum"] = power <= power.ub * running[mode, *key]
            if least[key[0]][mode]:
                rows[*key, mode, "minimum"] = power >= least[key[0]][mode] * running[mode, *key]
