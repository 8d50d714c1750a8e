"""Converters between any carriers, and boilers."""

from functools import partial

import numpy as np

from interlink.audit.dispatch import SavedComponent


def audit_converters(converters: SavedComponent) -> None:
    """Check the `converters` of one dispatch, and enter their flows in its ledger."""
    taken, ledger, labels = converters["input"], converters.ledger, converters.labels
    given = converters.column("efficiency") * taken
    low, high = converters.column("input_min"), converters.column("input_max")
    converters.checker("from_carrier").off_or_within("converter_limits", "input", taken, low, high)
    message = "output differs from efficiency × input"
    converters.checker("to_carrier").equal("converter_output", converters["output"], given, message)

    byproduct = converters.column("byproduct_efficiency") * taken
    ledger.use(labels("from_carrier"), labels("from_place"), taken)
    ledger.inject(labels("to_carrier"), labels("to_place"), given)
    ledger.inject(labels("byproduct_carrier"), labels("byproduct_place"), byproduct)
    ledger.pay(converters.column("cost") * taken)
    ledger.emit(converters.column("co2") * taken)
    if not np.isnan(converters.column("blend_max")).all():
        ledger.later.append(partial(_check_blend, converters, given))


def _check_blend(converters: SavedComponent, given: np.ndarray) -> None:
    """`blend_max` is NaN for a converter that feeds no gas node."""
    ledger = converters.ledger
    used = ledger.used["gas"][:, ledger.places["gas"].get_indexer(converters.frame["to_place"])]
    message = "output is above its share of the gas used at its node"
    converters.checker("to_carrier").at_most("blend", given, converters.column("blend_max") * used, message)


def audit_boilers(boilers: SavedComponent) -> None:
    """Check the `boilers` of one dispatch, and enter their flows in its ledger."""
    heat = boilers["heat"]
    boilers.checker("heat").within("boiler_limits", "heat", heat, 0.0, boilers.column("max_mw"))
    boilers.ledger.inject("heat", boilers.labels("heat_area"), heat)
    boilers.ledger.burn(boilers.labels("gas_node"), boilers.column("gas_heat") * heat)


AUDITED = {"converter": audit_converters, "boiler": audit_boilers}
