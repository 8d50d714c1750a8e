"""The settings of a joined case."""

from collections.abc import Mapping, Sequence
from typing import Any

from interlink.case.carriers import SHEDDABLE
from interlink.case.faults import Faults, quote, warn
from interlink.case.schema import SETTINGS
from interlink.case.system import Case
from interlink.formats.join.horizon import Horizon
from interlink.formats.options import Options, read_options
from interlink.formats.reading.money import currencies
from interlink.formats.reading.pairs import Pair

_LABELS = ("gas_unit", "pressure_unit", "currency")
_PER_GAS = ("gas_unit", "gas_unit_kg", "gas_mwh", "gas_co2")


def read_chosen(settings: Mapping[str, Any], faults: Faults) -> Options:
    """The `settings` that the user decides, with the `faults` that they would have in `case.yaml`."""
    flat = dict(settings)
    if isinstance(flat.get("shed_cost"), Mapping):
        flat |= {f"shed_cost.{carrier}": price for carrier, price in flat.pop("shed_cost").items()}
    return read_options("--set", [Pair(key, str(value).strip(), "") for key, value in flat.items()], faults)


def reconcile(
    cases: Sequence[Case], chosen: Mapping[str, Any], horizon: Horizon, faults: Faults
) -> dict[str, Any]:
    """The settings of `cases` over `horizon`: those `chosen`, else those in effect. Clashes are `faults`."""
    first, second = cases
    with_lines = [case for case in cases if len(case.lines)] or cases
    curved = [case for case in cases if case.units["cost_quadratic"].any()] or cases
    values = {
        "name": f"{first.name}_{second.name}",
        "description": f"{first.name} joined with {second.name}",
        "base_mva": with_lines[0].base_mva,
        "cost_segments": max(case.cost_segments for case in curved),
        **chosen,
        "step_hours": horizon.step_hours,
    }
    for key in (*SETTINGS, *(f"shed_cost.{carrier}" for carrier in SHEDDABLE)):
        if key not in values and (value := _agreed(key, _stated(key, cases), faults)) is not None:
            values[key] = value
    if "co2_limit_t" not in chosen:
        _check_limit(cases, horizon, faults)
    prices = {name: values[key] for name in SHEDDABLE if (key := f"shed_cost.{name}") in values}
    return {key: value for key, value in values.items() if key in SETTINGS} | {"shed_cost": prices}


def _stated(key: str, cases: Sequence[Case]) -> list[tuple[str, Any]]:
    """The name of each case that has a say, with its value, or None for the default."""
    with_gas = [case for case in cases if len(case.gas_nodes)] or cases
    if key == "sound_speed_m_s":
        built = [case for case in cases if case.pipes["length_m"].notna().any()]
        return [(case.name, case.sound_speed_m_s) for case in built or with_gas[:1]]
    if carrier := SHEDDABLE.get(key.removeprefix("shed_cost.")):
        owners = [c for c in cases if len(c.identifiers(carrier.component)) or carrier.name in c.shed_cost]
        return [(case.name, case.shed_cost.get(carrier.name)) for case in owners]
    if key in (*_PER_GAS, "pressure_unit"):
        same = (case for case in cases if key in _PER_GAS and case.gas_unit in ("", with_gas[0].gas_unit))
        cases = [*with_gas, *(case for case in same if case not in with_gas and getattr(case, key))]
    values = ((case.name, getattr(case, key)) for case in cases)
    return [(name, None if value == SETTINGS[key].default and not value else value) for name, value in values]


def _agreed(key: str, stated: list[tuple[str, Any]], faults: Faults) -> Any:
    given = [(name, value) for name, value in stated if value is not None]
    if len(given) == 2 and not _is_same(given[0][1], given[1][1]) and key != "co2_limit_t":
        both = " and ".join(f"{quote(str(value))} in {name}" for name, value in given)
        mend = "No number is converted, so bring one case to the other's" if key in _LABELS else "Choose one"
        faults.add(key, f"is {both}. {mend}, or overrule both with --set {key}=VALUE.")
    elif len(given) == 1 < len(stated):
        warn(f"only {given[0][0]} sets {key}, to {given[0][1]}. That now holds for both cases.")
    return given[0][1] if given else None


def _is_same(a: Any, b: Any) -> bool:
    return a.lower() == b.lower() or bool(currencies(a) & currencies(b)) if isinstance(a, str) else a == b


def _check_limit(cases: Sequence[Case], horizon: Horizon, faults: Faults) -> None:
    """A limit on a total does not carry over to a longer horizon, and two may be meant as one or as a sum."""
    limited = [case for case in cases if case.co2_limit_t is not None]
    if len(limited) == 2 or any(len(case.periods) != horizon.periods for case in limited):
        text = "covers other emissions in the joined case. Give the new limit with --set co2_limit_t=VALUE."
        faults.add("co2_limit_t", text)
