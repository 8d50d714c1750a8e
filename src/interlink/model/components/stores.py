"""Hydrogen stores: an electrolyser, a tank and a fuel cell."""

import pyomo.core as pyo

from interlink.case import Case
from interlink.model.ledger import Ledger, Row, every, rows_of, rules, variables
from interlink.model.usable import usable_stores


def add_stores(block: pyo.Block, case: Case, ledger: Ledger) -> None:
    keys = every(case.hydrogen_stores.index, case.periods)
    block.charge, block.discharge, block.store_level = variables(keys), variables(keys), variables(keys)
    block.charging, block.discharging = variables(keys, pyo.Binary), variables(keys, pyo.Binary)
    block.store_mode, block.store_balance = rules(), rules()
    for store in rows_of(usable_stores(case)):
        level = store.level_initial_mwh
        for t in case.periods:
            key = store.Index, t
            _add_modes(block, store, t)
            charge, discharge, before = block.charge[key], block.discharge[key], level
            level = block.store_level[key]
            level.bounds = store.level_min_mwh, store.level_max_mwh
            stored = store.charge_efficiency * charge - discharge / store.discharge_efficiency
            block.store_balance[key] = level == before + case.step_hours * stored
            ledger.power[store.bus, t].append(discharge - charge)
            ledger.hourly_cost.append(store.cost_discharge * discharge)
            ledger.report("hydrogen_store", key, charge=charge, discharge=discharge, level=level)
        level.setlb(max(store.level_min_mwh, store.level_initial_mwh))  # it ends no lower than it began


def _add_modes(block: pyo.Block, store: Row, t: int) -> None:
    """A store charges, discharges or rests, and a running mode keeps to its range."""
    key = store.Index, t
    block.store_mode[*key, "one mode"] = block.charging[key] + block.discharging[key] <= 1
    modes = {
        "charge": (block.charge[key], block.charging[key], store.charge_min_mw, store.charge_max_mw),
        "discharge": (
            block.discharge[key],
            block.discharging[key],
            store.discharge_min_mw,
            store.discharge_max_mw,
        ),
    }
    for mode, (power, running, least, most) in modes.items():
        power.setub(most)
        block.store_mode[*key, f"{mode} maximum"] = power <= most * running
        if least > 0:
            block.store_mode[*key, f"{mode} minimum"] = power >= least * running
