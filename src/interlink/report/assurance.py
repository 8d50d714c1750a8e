"""How far a study's numbers can be trusted: its warnings, and what its audits found."""

import math
from collections.abc import Iterator

from interlink.analysis.study import Solve, Study
from interlink.report.wording import count, percent, sentence_case, variant_phrase

_MOST_WARNINGS = 8


def troubles(study: Study) -> str:
    """The warnings in one line."""
    statuses = [solve.status for solve in study.solves]
    failed, limited = sum(not solve.solved for solve in study.solves), statuses.count("feasible")
    parts = [
        (
            "all costs come from the paper's inexact gas model"
            if study.gas == "paper" and len(study.case.pipes)
            else ""
        ),
        f"{count(failed, 'solve')} found no schedule" if failed else "",
        f"a time limit cut {count(limited, 'solve')} short" if limited else "",
    ]
    return "; ".join(filter(None, parts))


def warnings(study: Study) -> Iterator[str]:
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
            f"passed the audit, but cheaper ones may exist: {gaps(limited)}. The tables flag them."
        )


def gaps(solves: list[Solve]) -> str:
    found = [solve.number("gap") for solve in solves]
    if any(map(math.isnan, found)):
        return "no lower bound was proven" + (" for some" if not all(map(math.isnan, found)) else "")
    return f"the {'largest ' if len(found) > 1 else ''}proven gap is {percent(max(found))}"


def audit(study: Study) -> str:
    passed = sum(solve.solved for solve in study.solves)  # `load_study` admits no other schedule
    if not passed:
        return "No solve found a schedule, so there was nothing to audit."
    text = f"Every schedule passed an audit that uses none of the model's code: {count(passed, 'solve')}"
    if served := study.paths.dropna(subset="cost")["path"].nunique():
        text += f" and the re-dispatches of {count(served, 'wind path')}"
    text += "."
    if len(study.case.pipes) and any(
        solve.solved and solve.settings.gas == "paper" for solve in study.solves
    ):
        text += " The paper's gas model is not held to the Weymouth equation; its residual is only reported."
    if failed := len(study.solves) - passed:
        text += f" {count(failed, 'further solve')} found no schedule."
    return text
