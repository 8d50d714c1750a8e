"""Which parts of a case bear on its schedule and cost."""

from dataclasses import replace

from interlink.case.carriers import SHEDDABLE
from interlink.case.flows import flows_of
from interlink.case.hashes import seal
from interlink.case.schema import SETTINGS, TABLES, VARYING
from interlink.case.system import Case

_LABEL = "it is only a label"
_GEOMETRY = "it only fills in a pipe's weymouth and linepack where those are empty"
# The settings and columns that no solve reads for their own sake, and why.
INDIRECT = {
    **dict.fromkeys(("name", "description", "currency", "kind"), _LABEL),
    **dict.fromkeys(("gas_unit", "pressure_unit"), f"{_LABEL}, and converts no value"),
    **dict.fromkeys(("x", "y"), "it only places a point in figures"),
    **dict.fromkeys(("length_m", "diameter_m", "friction", "sound_speed_m_s", "gas_unit_kg"), _GEOMETRY),
    "gas_mwh": "it only serves totals, figures and a boiler's efficiency",
    "capacity_mw": "it only caps the wind's upper bound. For more or less wind, scale wind_forecast too",
}


def unused_settings(case: Case) -> dict[str, str]:
    """The settings that have nothing to act on in the checked `case`, and why."""
    unused = {}
    if not any(flow.co2.any() for flow in flows_of(case).values()):
        unused["co2_price"] = "nothing in the case emits CO₂"
        if (case.co2_limit_t or 0) >= 0:
            unused["co2_limit_t"] = unused["co2_price"]
    if not case.units["cost_quadratic"].any():
        unused["cost_segments"] = "no unit has a cost_quadratic"
    if not case.lines["phase_shift_deg"].any():
        unused["base_mva"] = "it scales all reactances alike"
    for name, carrier in SHEDDABLE.items():
        if not len(case.identifiers(carrier.component)):
            unused[f"shed_cost.{name}"] = f"the case has no {name}"
    return unused


def essence(case: Case) -> str:
    """A hash of the checked `case` that leaves out whatever cannot bear on its schedule and cost."""
    ignored = INDIRECT | unused_settings(case)
    tables = {name: getattr(case, name).drop(columns=list(INDIRECT), errors="ignore") for name in TABLES}
    for name, frame in case.varying.items():
        if VARYING[name].column:
            tables[str(VARYING[name].refers_to)].loc[frame.columns, VARYING[name].column] = 0.0
    bare = replace(
        case.with_tables(**tables),
        **{name: None for name in SETTINGS if name in ignored},  # type: ignore[arg-type]
        shed_cost={name: cost for name, cost in case.shed_cost.items() if f"shed_cost.{name}" not in ignored},
        # Any other feature has gone from the tables.
        without=("chp",) if "chp" in case.without and len(case.chp_regions) else (),
    )
    return seal(bare)
