"""One solve against another, in sentences: savings, variants, sweeps and the two gas models."""

import math
from collections.abc import Iterator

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
from interlink.report import wording
from interlink.report.wording import amount, count, percent, sentence_case, variant_phrase


def comparisons(study: Study) -> dict[str, Saving]:
    """By label, the solved pairs of `study`: each feature's main one, and each variant against `full`."""
    features = {sentence_case(wording.FEATURE_NAMES[n]): main_saving(study, (n,)) for n in study.features}
    variants = [pair for pair in against_full(study) if pair.solve.settings.wind == "forecast"]
    found = features | {wording.variant_label(pair.solve.variant): pair for pair in variants}
    return {label: pair for label, pair in found.items() if pair and pair.solved}


def largest_saving(study: Study) -> str:
    """A sentence on it, or nothing unless `study` has several to rank and one of them is a saving."""
    pairs = comparisons(study)
    label = max(pairs, key=lambda label: pairs[label].value, default="")
    if len(pairs) < 2 or pairs[label].value <= pairs[label].rounding:
        return ""
    return (
        f"{label} {_effect(study, pairs[label])}, the most of the {len(pairs)} that are compared."
        + _shedding(pairs[label])
    )


def describe_savings(study: Study) -> Iterator[str]:
    """Sentences on what each feature of `study` saves, and what they save together."""
    quoted = []
    for features in feature_sets(study):
        pair = main_saving(study, features)
        if not pair or (len(features) > 1 and features not in (("hes", "chp"), study.features)):
            continue
        names = wording.features_name(features)
        if len(features) == 1:
            text = f"{sentence_case(names)} {_effect(study, pair)}"
        elif pair.solve.solved and pair.baseline.status == "infeasible":
            text = f"At least one of {names} {_effect(study, pair)}"
        else:
            text = f"{sentence_case(names)} together {_effect(study, pair, plural=True)}"
        text += f"{_setting(study, pair)}.{_shedding(pair)}"
        alone = _alone(study, features, pair.solve.settings.wind)
        quoted.append(pair)
        if len(features) == 1 and alone and alone.solved and alone.solve is not pair.solve:
            others = wording.listing(
                (wording.FEATURE_NAMES[n] for n in study.features if n not in features), "or"
            )
            text += f" Alone, with no {others}, it {_effect(study, alone)}.{_shedding(alone)}"
            quoted.append(alone)
        elif len(features) > 1 and alone and alone.solve is pair.solve:
            text += _synergy(study, features, pair)
        yield text
    if any(pair.within_gaps for pair in quoted):
        yield (
            "“Within the proven gaps” means that better schedules could erase the saving. The solver setting "
            "“prove” narrows the gaps."
        )


def describe_variants(study: Study) -> Iterator[str]:
    """Sentences on each further variant of `study`, against the full system at the forecast."""
    for pair in against_full(study):
        solve = pair.solve
        if solve.settings.wind != "forecast":
            continue
        subject = sentence_case(variant_phrase(solve.variant))
        if edits := solve.origin.get("description", solve.origin.get("edits")):
            subject += f" ({edits})"
        level = wording.at_wind(study.case, "forecast")
        if pair.solved:
            text = f"{subject} {_effect(study, pair)} against the full system{level}."
        elif solve.solved:
            cost = amount(solve.cost(), study.case.currency)
            text = f"{subject} costs {cost}{level}, where the full system has no schedule."
        else:
            text = (
                f"{subject} {'is infeasible' if solve.status == 'infeasible' else 'has no schedule'}{level}."
            )
        text += _shedding(pair)
        own, base = (len(c.periods) * c.step_hours for c in (study.case_of(solve.variant), study.case))
        if not math.isclose(own, base):
            text += f" It covers {own:g} h, and the full system {base:g} h."
        yield text


def describe_sweeps(study: Study) -> Iterator[str]:
    """Sentences on the costs along each sweep of `study`, at the forecast."""
    table = sweep_table(study)
    for name, rows in table[table["wind"] == "forecast"].groupby("sweep", sort=False):
        solved = rows.dropna(subset="cost").sort_values("cost", kind="stable")
        text = f"The sweep {name} has a schedule at {len(solved)} of {count(len(rows), 'value')}."
        if len(solved):
            least, most = solved.iloc[0], solved.iloc[-1]
            span = f"runs from {wording.number(least.cost)} ({least.variant}) to" if len(solved) > 1 else "is"
            text += (
                f" {'At forecast wind the' if len(study.case.wind_farms) else 'The'} cost {span} "
                f"{amount(most.cost, study.case.currency)} ({most.variant})."
            )
            points = [study.levels[name, study.gas, "forecast"] for name in solved["variant"]]
            if edits := points[0].origin.get("description"):
                text += f" The edits at {least.variant} are: {edits}."
            text += _sweep_shedding(points)
        yield text


def _sweep_shedding(points: list[Solve]) -> str:
    """`points` go from the cheapest to the dearest, and only those two have their costs quoted."""
    ends = dict.fromkeys([points[0], points[-1]])
    text = "".join(wording.shedding(f"at {point.variant} it", point) for point in ends)
    if between := sum(point.sheds for point in points[1:-1]):
        text += f" Demand is shed at {count(between, 'value')} between them."
    return text


def _shedding(pair: Saving) -> str:
    return "".join(wording.shedding(variant_phrase(s.variant), s) for s in (pair.solve, pair.baseline))


def _caveats(pair: Saving) -> list[str]:
    applies = {"within the proven gaps": pair.within_gaps, "time limit": pair.time_limited}
    return [caveat for caveat in applies if applies[caveat]]


def _alone(study: Study, features: tuple[str, ...], wind: str) -> Saving | None:
    """The saving of some features in a system that has none of the others."""
    pairs = savings_of(study, features, wind)
    return next((p for p in pairs if set(study.features) <= set(p.baseline.settings.without)), None)


def _effect(study: Study, pair: Saving, plural: bool = False) -> str:
    """The predicate of a sentence about the features that tell a pair apart."""
    s = "" if plural else "s"
    statuses = (pair.baseline.status, pair.solve.status)
    if not pair.solved:
        if pair.solve.solved and "infeasible" in statuses:
            return "is needed for feasibility"
        if pair.baseline.solved and "infeasible" in statuses:
            return f"rule{s} out every schedule"
        return "cannot be valued, since there are no two schedules to compare,"
    size, remarks = amount(abs(pair.value), study.case.currency), _caveats(pair)
    effect = f"save{s} {size}" if pair.value > 0 else f"raise{s} the cost by {size}"
    if abs(pair.value) <= pair.rounding:
        effect = f"save{s} nothing"
    elif not math.isnan(pair.share):
        remarks.insert(0, percent(abs(pair.share)))
    return f"{effect} ({'; '.join(remarks)})" if remarks else effect


def _setting(study: Study, pair: Saving) -> str:
    return f" in {variant_phrase(pair.solve.variant)}{wording.at_wind(study.case, pair.solve.settings.wind)}"


def _synergy(study: Study, features: tuple[str, ...], together: Saving) -> str:
    parts = [_alone(study, (name,), together.solve.settings.wind) for name in features]
    values = [part.value for part in parts if part and part.solved]
    if len(values) < len(features) or not together.solved:
        return ""
    return f" Their savings alone add up to {amount(sum(values), study.case.currency)}."


def describe_gas_models(study: Study) -> Iterator[str]:
    """Sentences on whether the flows of `study` obey the Weymouth equation, under each gas model."""
    own = [solve for solve in study.solves if solve.solved and solve.settings.gas == study.gas]
    if own and len(study.case.pipes):
        verdict, model = ("They need not", "paper's") if study.gas == "paper" else ("Yes", study.gas)
        residual = wording.residual(max(solve.number("weymouth_residual") for solve in own))
        yield f"{verdict}. Under the {model} gas model, the largest residual in any pipe is {residual}."
    yield from _underpricing(study)


def _underpricing(study: Study) -> Iterator[str]:
    pairs = underpricing(study) if len(study.case.pipes) else []
    for pair in [p for p in pairs if p.solve.settings.wind == "forecast"][:2] or pairs[:2]:
        where = sentence_case(_setting(study, pair).strip())
        if not pair.solved:
            paper, exact = (wording.STATUS_NAMES[solve.status] for solve in (pair.solve, pair.baseline))
            yield f"{where}, there is no comparison. The paper's model: {paper}. The exact model: {exact}."
            continue
        remarks = "; ".join([percent(abs(pair.share)), *_caveats(pair)])
        size = f"{amount(abs(pair.value), study.case.currency)} ({remarks})"
        effect = f"{'under' if pair.value > 0 else 'over'}prices the schedule by {size}"
        if abs(pair.value) <= pair.rounding:
            effect = "gives the same cost as the exact model"
        paper, exact = (wording.residual(s.number("weymouth_residual")) for s in (pair.solve, pair.baseline))
        yield (
            f"{where}, the paper's gas model {effect}. Its residual reaches {paper}, against {exact}."
            + wording.shedding("its schedule", pair.solve)
            + wording.shedding("the exact one", pair.baseline)
        )
