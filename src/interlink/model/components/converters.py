"""Converters and boilers. Their declared ports say most of it."""

import math

import pyomo.core as pyo

from interlink.case import Case
from interlink.model.ledger import Ledger, every, rows_of, rules, variables


def add(block: pyo.Block, case: Case, ledger: Ledger) -> None:
    """Add the boilers and converters of `case` to `block` and `ledger`. A least input takes a binary."""
    ledger.flow("boilers", "heat")
    inputs, efficiency = ledger.flow("converters", "input"), ledger.values("converters", "efficiency")
    converters = rows_of(case.converters)
    block.converting = variables(
        every((c.Index for c in converters if c.input_min), case.periods), pyo.Binary
    )
    block.converter_range = rules()
    for converter in converters:
        for t in case.periods:
            key = converter.Index, t
            output = efficiency[key] * inputs[key]
            ledger.report("converter", key, output=output)
            if converter.input_min:
                running = block.converting[key]
                block.converter_range[*key, "minimum"] = inputs[key] >= converter.input_min * running
                block.converter_range[*key, "maximum"] = inputs[key] <= inputs[key].ub * running
            if not math.isnan(converter.blend_max):
                ledger.cap_by_use(key, converter.to_place, output, converter.blend_max)
