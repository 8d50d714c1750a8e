"""The numbers with which the page opens."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from interlink.analysis.front import cheapest
from interlink.analysis.operation import Operation, main_dispatch
from interlink.analysis.plans import candidates, safest
from interlink.analysis.savings import Saving
from interlink.analysis.security import failure_table, lacks_dispatch, sheds
from interlink.analysis.study import Study
from interlink.analysis.variants import has_wind_band
from interlink.report import wording
from interlink.report.comparisons import comparisons
from interlink.report.holding import repairs
from interlink.report.plans import plan_label, proof
from interlink.report.security import shed_anyway
from interlink.report.wording import number, percent

_USUAL, _MOST = 6, 8


class KeyFigure(NamedTuple):
    """`section` is the part of the page that explains it."""

    label: str
    value: str
    unit: str
    note: str
    section: str


def key_figures(study: Study) -> list[KeyFigure]:
    """Of `study`: cost, risks, shedding and emissions, then the largest savings that fit, and the audit."""
    first = main_dispatch(study)
    own = list(_of_schedule(study, first)) if first else []
    own = [*own[:1], *_of_plans(study), *own[1:], *_of_holding(study), *_of_failures(study)][: _MOST - 1]
    pairs = comparisons(study)
    largest = sorted(pairs, key=lambda name: -abs(pairs[name].value))[: max(_USUAL - 1 - len(own), 1)]
    savings = [_saving(study, name, pairs[name]) for name in largest]
    return [*[*own, *savings][: _MOST - 1], _audit(study)]


def _audit(study: Study) -> KeyFigure:
    """The audit looks at the ends of the periods. So a schedule that is put forward and fails its replay,
    with none to take its place, must stand beside the verdict."""
    passed = f"{sum(solve.solved for solve in study.every_solve)} of {len(study.every_solve)}"
    if outside := [repair.outside for repair in repairs(study) if not repair.held]:
        note = f"but between the hours, pressures go up to {percent(max(outside))} outside their limits"
        return KeyFigure("Audit passed", passed, "solves", note, "replay")
    return KeyFigure("Audit passed", passed, "solves", "", "audit")


def _of_holding(study: Study) -> Iterator[KeyFigure]:
    """Only where holding has a price."""
    repair = next((repair for repair in repairs(study) if repair.held and repair.extra), None)
    if repair and repair.held:
        note = wording.at_wind(study.case, repair.level).strip() or "at the forecast"
        if shed := wording.shed_by(repair.held, repair.level):
            note += f"; sheds {shed}"
        label = "Holding pressures between the hours adds"
        yield KeyFigure(label, number(repair.extra), study.case.currency, note, "replay")


def _of_schedule(study: Study, dispatch: Operation) -> Iterator[KeyFigure]:
    case, solve, windy = dispatch.case, dispatch.solve, len(dispatch.case.wind_farms) > 0
    level = wording.at_wind(case, dispatch.level)
    gap = solve.number("gap")
    proven = "no bound proven" if math.isnan(gap) else f"proven gap {percent(gap)}"
    note = f"{wording.variant_label(solve.variant)}, {proven}"
    if shed := wording.shed_by(solve, dispatch.level):
        note += f"; sheds {shed}"
    yield KeyFigure(f"Cost{level}", number(solve.cost(dispatch.level)), case.currency, note, "cost")
    if windy and (point := cheapest(study, solve.variant)):
        span = f"{number(point.number('cost_best_redispatched'))} to {number(point.cost('lower'))}"
        note = f"one commitment; wind alone, {wording.band_name(study)}"
        if worst := wording.shed_by(point, "lower"):
            note += f"; the lower wind bound sheds {worst}"
        yield KeyFigure("Cost across the wind band", span, case.currency, note, "cost")
    if shed:
        yield KeyFigure(f"Demand not met{level}", "", "", shed, "supply")
    if tonnes := solve.summary.get("emissions_t", {}).get(dispatch.level):
        cap = "" if case.co2_limit_t is None else f"cap {number(case.co2_limit_t)} t"
        yield KeyFigure(f"CO₂{level}", number(tonnes), "t", cap, "emissions")


def _of_plans(study: Study) -> Iterator[KeyFigure]:
    """A wind band has a figure of its own."""
    best = safest(next(iter(candidates(study).values()), []))
    if best and best.judged and not has_wind_band(study.case):
        note = f"{plan_label(best.method, best.parameter)}; {proof(best.proven)}"
        if shed := wording.shed_by(best.judged, "worst"):
            note += f"; sheds {shed}"
        yield KeyFigure("Worst case found", number(best.worst_case), study.case.currency, note, "plans")


def _of_failures(study: Study) -> Iterator[KeyFigure]:
    for variant, rows in list(failure_table(study).groupby("variant", sort=False))[:1]:
        notes = [wording.variant_label(str(variant))]
        if lost := lacks_dispatch(rows).sum():
            notes.append(f"no dispatch was found for {lost}")
        if shed_anyway(study, str(variant)):
            notes.append("it also sheds with no failure")
        tally = f"{sheds(rows).sum()} of {len(rows)}"
        yield KeyFigure("Failures that shed demand", tally, "tried", "; ".join(notes), "failures")


def _saving(study: Study, name: str, pair: Saving) -> KeyFigure:
    saves = pair.value >= -pair.rounding
    least, most = sorted(end if saves else -end for end in (pair.least, pair.most))
    note = "within the proven gaps" if pair.within_gaps else f"proven {number(least)} to {number(most)}"
    for solve in (pair.solve, pair.baseline):
        if shed := wording.shed_by(solve):
            note += f"; {wording.variant_phrase(solve.variant)} sheds {shed}"
    value = number(abs(pair.value) if abs(pair.value) > pair.rounding else 0)
    return KeyFigure(f"{name} {'saves' if saves else 'adds'}", value, study.case.currency, note, "savings")
