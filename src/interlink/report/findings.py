"""A study's findings, in sentences made from its numbers."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import pandas as pd

from interlink.analysis import wording
from interlink.analysis.front import cheapest
from interlink.analysis.networks import describe_trial
from interlink.analysis.operation import totals, typical_dispatches
from interlink.analysis.savings import (
    Saving,
    against_full,
    feature_sets,
    main_saving,
    savings_of,
    sweep_table,
    underpricing,
)
from interlink.analysis.study import Solve, Study
from interlink.analysis.wording import amount, count, percent, sentence_case, variant_phrase
from interlink.report.advice import describe_paths, recommend

_MOST_WARNINGS = 8


@dataclass(frozen=True)
class Finding:
    """A heading with its paragraphs, and the anchor of the table or figure that backs it."""

    title: str
    paragraphs: tuple[str, ...]
    evidence: str
    items: tuple[str, ...] = ()
    warning: bool = False


def findings(study: Study, claims: pd.DataFrame | None) -> list[Finding]:
    """Those that the study has something to say on, warnings first. Without `claims` there is no tally."""
    found = [
        Finding("Read this first", tuple(_warnings(study)), "audit", warning=True),
        Finding("What it costs", tuple(_cost(study)), "table-costs"),
        Finding("What each technology saves", tuple(_savings(study)), "table-savings"),
        Finding("The study's own variants", tuple(_variants(study)), "table-savings"),
        Finding("Sweeps", tuple(_sweeps(study)), "table-sweeps"),
        Finding(
            "Ignoring the gas network", (describe_trial(study),) if study.trial else (), "table-networks"
        ),
        Finding("The paper's gas model", tuple(_gas_model(study)), "table-gas_models"),
        Finding("Recommended schedule", tuple(recommend(study)), "table-front"),
        Finding("Does the interval hold?", tuple(describe_paths(study)), "table-robustness"),
        *([] if claims is None else [_tally(claims)]),
    ]
    return [finding for finding in found if finding.paragraphs]


def _warnings(study: Study) -> Iterator[str]:
    if study.gas == "paper" and len(study.case.pipes):
        yield (
            "Every cost here comes from the paper's gas model, whose flows need not obey the Weymouth "
            "equation. The schedules may be too cheap, and impossible to run."
        )
    failed: dict[tuple[str, str], list[Solve]] = {}
    for solve in study.solves:
        if not solve.solved:
            failed.setdefault((solve.variant, solve.status), []).append(solve)
    for (variant, status), solves in list(failed.items())[:_MOST_WARNINGS]:
        total = sum(solve.variant == variant for solve in study.solves)
        what = "is infeasible" if status == "infeasible" else "has no schedule, though one may exist,"
        where = solves[0].location
        if total > 1:
            where = f"{len(solves)} of {total} solves, {'such as' if len(solves) > 1 else 'namely'} {where}"
        message = solves[0].summary.get("message", "")
        yield f"{sentence_case(variant_phrase(variant))} {what} in {where}. {message}"
    if len(failed) > _MOST_WARNINGS:
        yield "The audit table lists further solves without a schedule."
    if limited := [solve for solve in study.solves if solve.status == "feasible"]:
        yield (
            f"A time limit cut {len(limited)} of {count(len(study.solves), 'solve')} short. Their schedules "
            f"passed the audit, but cheaper ones may exist: {_gaps(limited)}. The tables flag them."
        )


def _gaps(solves: list[Solve]) -> str:
    gaps = [solve.number("gap") for solve in solves]
    if any(map(math.isnan, gaps)):
        return "no lower bound was proven" + (" for some" if not all(map(math.isnan, gaps)) else "")
    return f"the {'largest ' * (len(gaps) > 1)}proven gap is {percent(max(gaps))}"


def _cost(study: Study) -> Iterator[str]:
    for variant, dispatch in list(typical_dispatches(study).items())[:1]:
        case, solve, windy = dispatch.case, dispatch.solve, len(dispatch.case.wind_farms) > 0
        level = f" at {wording.LEVEL_NAMES[dispatch.level]}" if windy else ""
        cost = amount(solve.cost(dispatch.level), case.currency)
        text = (
            f"{sentence_case(variant_phrase(variant))} costs {cost} "
            f"over {wording.number(len(case.periods) * case.step_hours)} h{level}; {_gaps([solve])}."
        )
        if windy and (point := cheapest(study, variant)):
            text += (
                f" With one commitment for the whole wind band ({wording.band_name(study)}), it costs from "
                f"{wording.number(point.number('cost_best_redispatched'))} to "
                f"{amount(point.cost('lower'), case.currency)}."
            )
        if solve.settings.method != "interval" and (shed := wording.shed(totals(case, solve.result), case)):
            text += f" The schedule{level} sheds {shed}."
        yield text


def _savings(study: Study) -> Iterator[str]:
    quoted = []
    for features in feature_sets(study):
        pair = main_saving(study, features)
        if not pair or (len(features) > 1 and features not in (("hes", "chp"), study.features)):
            continue
        subject = sentence_case(wording.features_name(features)) + " together" * (len(features) > 1)
        text = f"{subject} {_effect(study, pair, len(features) > 1)}{_setting(study, pair)}."
        if len(features) > 1 and pair.solve.solved and pair.baseline.status == "infeasible":
            text = f"At least one of {wording.features_name(features)} {_effect(study, pair, False)}"
            text += f"{_setting(study, pair)}."
        alone = _alone(study, features, pair.solve.settings.wind)
        quoted.append(pair)
        if len(features) == 1 and alone and alone.solved and alone.solve is not pair.solve:
            others = wording.listing(
                (wording.FEATURE_NAMES[n] for n in study.features if n not in features), "or"
            )
            text += f" Alone, with no {others}, it {_effect(study, alone, False)}."
            quoted.append(alone)
        elif len(features) > 1 and alone and alone.solve is pair.solve:
            text += _synergy(study, features, pair)
        yield text
    if any(pair.within_gaps for pair in quoted):
        yield (
            "A saving within the proven gaps is real for the schedules found, but the lower bounds do not "
            "rule out that better schedules would erase it. A smaller solver gap may settle it"
            + (", and so may the solver setting “tighten”." if len(study.case.pipes) else ".")
        )


def _variants(study: Study) -> Iterator[str]:
    for pair in against_full(study):
        solve = pair.solve
        if solve.settings.wind != "forecast":
            continue
        subject = sentence_case(variant_phrase(solve.variant))
        subject += f" ({solve.origin['edits']})" if "edits" in solve.origin else ""
        level = " at forecast wind" * bool(len(study.case.wind_farms))
        if pair.solved:
            text = f"{subject} {_effect(study, pair, False)} against the full system{level}."
        elif solve.solved:
            cost = amount(solve.cost(), study.case.currency)
            text = f"{subject} costs {cost}{level}, where the full system has no schedule."
        else:
            text = (
                f"{subject} {'is infeasible' if solve.status == 'infeasible' else 'has no schedule'}{level}."
            )
        own, base = (len(c.periods) * c.step_hours for c in (study.case_of(solve.variant), study.case))
        yield text + f" It covers {own:g} h, and the full system {base:g} h." * (not math.isclose(own, base))


def _sweeps(study: Study) -> Iterator[str]:
    table = sweep_table(study)
    for name, rows in table[table["wind"] == "forecast"].groupby("sweep", sort=False):
        solved = rows.dropna(subset="cost").sort_values("cost", kind="stable")
        text = f"The sweep {name} has a schedule at {len(solved)} of {count(len(rows), 'value')}."
        if len(solved):
            least, most = solved.iloc[0], solved.iloc[-1]
            text += (
                f" {'At forecast wind the' if len(study.case.wind_farms) else 'The'} cost runs from "
                f"{wording.number(least.cost)} ({least.variant}) to {amount(most.cost, study.case.currency)} "
                f"({most.variant})."
            )
        yield text


def _alone(study: Study, features: tuple[str, ...], wind: str) -> Saving | None:
    """The saving of some features in a system that has none of the others."""
    pairs = savings_of(study, features, wind)
    return next((p for p in pairs if set(study.features) <= set(p.baseline.settings.without)), None)


def _effect(study: Study, pair: Saving, plural: bool) -> str:
    """The predicate of a sentence about the features that tell a pair apart."""
    s = "" if plural else "s"
    statuses = (pair.baseline.status, pair.solve.status)
    if not pair.solved:
        if pair.solve.solved and "infeasible" in statuses:
            return "is needed for feasibility"
        if pair.baseline.solved and "infeasible" in statuses:
            return f"rule{s} out every schedule"
        return "cannot be valued, for want of two schedules to compare,"
    remarks = [percent(abs(pair.share))] * (abs(pair.value) > pair.rounding and not math.isnan(pair.share))
    remarks += ["within the proven gaps"] * bool(pair.within_gaps) + ["time limit"] * pair.time_limited
    size = amount(abs(pair.value), study.case.currency)
    effect = f"save{s} {size}" if pair.value > 0 else f"raise{s} the cost by {size}"
    if abs(pair.value) <= pair.rounding:
        effect = f"save{s} nothing"
    return f"{effect} ({'; '.join(remarks)})" if remarks else effect


def _setting(study: Study, pair: Saving) -> str:
    wind = pair.solve.settings.wind
    level = f" at {wording.LEVEL_NAMES[wind]}" if len(study.case.wind_farms) else ""
    return f" in {variant_phrase(pair.solve.variant)}{level}"


def _synergy(study: Study, features: tuple[str, ...], together: Saving) -> str:
    parts = [_alone(study, (name,), together.solve.settings.wind) for name in features]
    values = [part.value for part in parts if part and part.solved]
    if len(values) < len(features) or not together.solved:
        return ""
    return f" Their savings alone add up to {amount(sum(values), study.case.currency)}."


def _gas_model(study: Study) -> Iterator[str]:
    pairs = underpricing(study) if len(study.case.pipes) else []
    for pair in [p for p in pairs if p.solve.settings.wind == "forecast"][:2] or pairs[:2]:
        where = sentence_case(_setting(study, pair).strip())
        if not pair.solved:
            paper, exact = (wording.STATUS_NAMES[solve.status] for solve in (pair.solve, pair.baseline))
            yield f"{where}, there is no comparison. The paper's model: {paper}. The exact model: {exact}."
            continue
        size = f"{amount(abs(pair.value), study.case.currency)} ({percent(abs(pair.share))}"
        size += "; within the proven gaps" * bool(pair.within_gaps) + "; time limit" * pair.time_limited + ")"
        effect = f"{'under' if pair.value > 0 else 'over'}prices the schedule by {size}"
        if abs(pair.value) <= pair.rounding:
            effect = "gives the same cost as the exact model"
        paper, exact = (wording.residual(s.number("weymouth_residual")) for s in (pair.solve, pair.baseline))
        yield f"{where}, it {effect}. Its Weymouth residual reaches {paper}; the exact model's is {exact}."


def _tally(claims: pd.DataFrame) -> Finding:
    held, refuted = claims[claims["holds"].eq(True)], claims[claims["holds"].eq(False)]
    tested = len(held) + len(refuted)
    text = f"Of {len(claims)} claims drawn from the paper, this study can test {tested or 'none'}."
    if len(held):
        unproven = held["within_gaps"].eq(True).sum()
        text += f" It bears out {len(held)}" + f" ({unproven} within the proven gaps)" * bool(unproven) + "."
    items = [r.claim + " (within the proven gaps)" * (r.within_gaps is True) for r in refuted.itertuples()]
    text += " It does not bear out:" * bool(items)
    return Finding("The paper's claims", (text,), "claims", tuple(items))
