"""What the tests of the paper's claims share."""

import math
from dataclasses import dataclass

from interlink.analysis.savings import Saving, main_saving
from interlink.analysis.study import Study
from interlink.report import wording


@dataclass(frozen=True)
class Verdict:
    """`holds` is None if the study cannot test the claim, and `note` then says why."""

    value: float = math.nan
    holds: bool | None = None
    unit: str = ""
    within_gaps: bool | None = None
    note: str = ""


class Untestable(Exception):
    """Carries the reason why a study cannot test a claim."""


def require(condition: object, reason: str) -> None:
    """Raise `Untestable` with a `reason`, unless the `condition` holds."""
    if not condition:
        raise Untestable(reason)


def feature_pair(study: Study, features: tuple[str, ...]) -> Saving:
    """The `main_saving` of some `features` in `study`. Raises `Untestable` if there is none."""
    absent = [wording.FEATURE_NAMES[name] for name in features if name not in study.features]
    if absent:
        raise Untestable(f"The case has no {wording.listing(absent, 'or')}.")
    pair = main_saving(study, features)
    if pair is None:
        raise Untestable(f"The study has no solves with and without {wording.features_name(features)}.")
    return pair


def solved_pair(study: Study, features: tuple[str, ...]) -> Saving:
    """`feature_pair(study, features)`, of which both solves must have a schedule."""
    pair = feature_pair(study, features)
    require(pair.solved, failures(pair))
    return pair


def failures(pair: Saving) -> str:
    """A sentence for each solve of a `pair` that has no schedule."""
    failed = [solve for solve in (pair.solve, pair.baseline) if not solve.solved]
    return " ".join(
        f"{wording.variant_label(s.variant)}, {s.settings.gas} gas: {wording.STATUS_NAMES[s.status]}."
        for s in failed
    )


def compared(*pairs: Saving) -> str:
    """A sentence on which solves the `pairs` compare, and at which level."""
    names = (wording.variant_phrase(solve.variant) for solve in (pairs[0].solve, pairs[0].baseline))
    level = wording.LEVEL_NAMES[pairs[0].solve.settings.wind] if len(pairs) == 1 else "both wind bounds"
    limit = " A time limit cut a search short." if any(pair.time_limited for pair in pairs) else ""
    shedding = "".join(
        wording.shedding(f"at {wording.LEVEL_NAMES[s.settings.wind]}, {wording.variant_phrase(s.variant)}", s)
        for pair in pairs
        for s in (pair.solve, pair.baseline)
    )
    return wording.sentence_case(f"{' against '.join(names)}, at {level}.{limit}{shedding}")
