"""Which schedule to run, what a narrower interval costs, and what the wind paths show."""

import math
from collections.abc import Iterator
from typing import Any

import pandas as pd

from interlink.analysis.front import (
    cheapest,
    compromise,
    cost_tolerance,
    front_points,
    front_variant,
    protects,
    recommended,
)
from interlink.analysis.study import Solve, Study
from interlink.analysis.wind_paths import advised_commitment, robustness_table
from interlink.report import wording
from interlink.report.holding import repair_of
from interlink.report.wording import amount, count, number, point_name

_MOST_UNITS = 6


def recommend(study: Study) -> Iterator[str]:
    """The commitment that `study` recommends, and what the other points of the front would give."""
    variant = front_variant(study) if len(study.case.wind_farms) else None
    if variant is None:
        return
    anchor, chosen, advised = (point(study, variant) for point in (cheapest, compromise, recommended))
    assert anchor and chosen and advised
    currency, points = study.case.currency, front_points(study, variant)
    name = point_name(advised)
    if advised is anchor and len(points) > 1:
        name += ", the point of least average cost"
    repair = repair_of(study, advised)
    if repair and repair.held:
        yield _advice(variant, "the commitment that holds between the hours,", repair.held, currency)
        same = "the same" if repair.held.same_commitment(advised) else "another"
        yield (
            f"At the lower wind bound it costs {repair.price(currency)} than the schedule that keeps the "
            f"limits only at the end of each period ({name}). In that one, which has "
            f"{same} commitment, a pressure goes {wording.percent(repair.outside)} outside them. "
            "The front and any wind paths are about that one."
        )
    else:
        text = _advice(variant, f"the commitment of {name},", advised, currency)
        if repair:
            outside = wording.percent(repair.outside)
            text += f" Between the hours, a pressure in it goes {outside} outside its limits."
        yield text
    if len(points) == 1:
        yield "The front has only one point, so the study shows no trade-off."
        return
    if chosen is anchor:
        yield "It is also the fuzzy compromise."
    elif advised is chosen:
        yield (
            f"It is the fuzzy compromise, and a true trade-off: {_trade(chosen, anchor, currency)}."
            + wording.shedding_in_band(anchor, point_name(anchor))
        )
    else:
        shedding = wording.shedding("its stated best case", chosen, "upper")
        yield _empty_narrowing(chosen, anchor, currency) + shedding
    if advised is chosen and _unused_wind(chosen) > cost_tolerance(chosen):
        yield (
            f"Its stated best case of {amount(chosen.cost('upper'), currency)} leaves wind unused, which "
            f"narrows the interval on paper and wastes {amount(_unused_wind(chosen), currency)} "
            "on a windy day."
        )
    safest = min(reversed(points), key=lambda point: point.cost("lower"))
    if advised is anchor and protects(safest, anchor):
        yield (
            f"To guard against low wind, take {point_name(safest)}: {_trade(safest, anchor, currency)}."
            + wording.shedding_in_band(safest, point_name(safest))
        )


def _advice(variant: str, choice: str, point: Solve, currency: str) -> str:
    return (
        f"For {wording.variant_phrase(variant)}, use {choice} and dispatch the units for the wind that "
        "comes. Inside the wind band the cost then lies between "
        f"{number(point.number('cost_best_redispatched'))} and {amount(point.cost('lower'), currency)}."
        f"{wording.shedding_in_band(point)}{_commitment(point)} The schedule is in {point.location}."
        + (" A time limit cut the search for it short." if point.status == "feasible" else "")
    )


def _commitment(point: Solve) -> str:
    """When each unit is on, if that fits in a sentence."""
    on = point.result.table("unit", "on", "lower") > 0.5
    runs = {name: _runs(on[name]) for name in on.columns}
    if not 0 < len(runs) <= _MOST_UNITS or sum(map(len, runs.values())) > 2 * _MOST_UNITS:
        return ""
    states = []
    for name, spans in runs.items():
        when = f"on in period{'s' if on[name].sum() > 1 else ''} {wording.listing(spans)}" if spans else "off"
        states.append(f"{name} is {'on throughout' if on[name].all() else when}")
    return f" Unit {'; '.join(states)}."


def _runs(on: pd.Series) -> list[str]:
    starts, ends = (on.index[on & ~on.shift(step, fill_value=False)] for step in (1, -1))
    return [f"{start}–{end}" if end > start else str(start) for start, end in zip(starts, ends, strict=True)]


def _unused_wind(point: Solve) -> float:
    return point.cost("upper") - point.number("cost_best_redispatched")


def _trade(point: Solve, anchor: Solve, currency: str) -> str:
    gain = anchor.cost("lower") - point.cost("lower")
    loss = point.number("cost_best_redispatched") - anchor.number("cost_best_redispatched")
    proven = gain > anchor.number("objective") - anchor.number("lower_bound")
    return (
        f"against {point_name(anchor)}, it lowers the worst case by {amount(gain, currency)}"
        f"{'' if proven else ' (within the proven gaps)'} and {'raises' if loss >= 0 else 'lowers'} the "
        f"re-dispatched best case by {amount(abs(loss), currency)}"
    )


def _empty_narrowing(chosen: Solve, anchor: Solve, currency: str) -> str:
    rise = chosen.number("average") - anchor.number("average")
    text = (
        f"The fuzzy compromise ({point_name(chosen)}) narrows the deviation from "
        f"{number(anchor.number('deviation'))} to {amount(chosen.number('deviation'), currency)}, but it "
        f"raises the average by {amount(rise, currency)} and does nothing for the worst case."
    )
    waste = amount(_unused_wind(chosen), currency)
    if chosen.same_commitment(anchor):
        return f"{text} It has the same commitment, and only leaves wind worth {waste} unused on a windy day."
    if _unused_wind(chosen) > cost_tolerance(chosen):
        return f"{text} Its commitment differs, and on a windy day it leaves wind worth {waste} unused."
    return f"{text} Its commitment is merely dearer on a windy day."


def describe_paths(study: Study) -> Iterator[str]:
    """How the recommended commitment fares on the random paths of `study`, and how the forecast's does."""
    table = robustness_table(study)
    rows = {(row.commitment, row.band): row for row in table.itertuples()}
    advised = advised_commitment(study)
    for band in ("inside", "outside"):
        if row := rows.get((advised, band)):
            other = (
                f" for {wording.variant_phrase(row.variant)}" if row.variant != front_variant(study) else ""
            )
            yield (
                f"Of {count(row.paths, 'wind path')} {band} the band, {row.within_interval} "
                f"{'costs' if row.within_interval == 1 else 'cost'} within the interval under the "
                f"recommended commitment{other}.{_spread(study, row)} "
                f"{wording.sentence_case(_troubles(study, row))}."
            )
    if "forecast" not in set(table["commitment"]):
        return
    if study.paths.loc[study.paths["commitment"] == "forecast", "recommended"].all():
        yield (
            "The commitment made for the forecast alone is the same. These paths are drawn from the band "
            "itself, so only a back-test on real outcomes can show whether planning for it pays."
        )
        return
    for band in ("inside", "outside"):
        if row := rows.get(("forecast", band)):
            extra = row.cost_mean_common - rows[advised, band].cost_mean_common
            text = (
                f"Under the commitment made for the forecast alone, {band} the band, {_troubles(study, row)}."
            )
            if not math.isnan(extra):  # some path has a dispatch under both
                text += (
                    f" On the paths that both can serve it costs {amount(abs(extra), study.case.currency)} "
                    f"{'more' if extra >= 0 else 'less'} on average."
                )
            yield text


def _spread(study: Study, row: Any) -> str:
    if row.dispatched < 2:
        return ""
    return f" Costs range from {number(row.cost_min)} to {amount(row.cost_max, study.case.currency)}."


def _troubles(study: Study, row: Any) -> str:
    troubles = []
    if row.infeasible:
        troubles.append(
            f"{count(row.infeasible, 'path')} {'is' if row.infeasible == 1 else 'are'} infeasible"
        )
    if row.no_schedule:
        troubles.append(f"no dispatch was found for {count(row.no_schedule, 'path')}")
    if row.with_shedding:
        mean = wording.shed(row._asdict(), study.case) or "next to nothing"
        troubles.append(f"demand is shed on {count(row.with_shedding, 'path')} ({mean} per path served)")
    if row.time_limited:
        troubles.append(f"a time limit cut {count(row.time_limited, 'solve')} short")
    return wording.listing(troubles) if troubles else "every path is served in full"
