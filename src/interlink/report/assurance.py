"""How far a study's numbers can be trusted: its warnings, and what its audits found."""

import math
from collections.abc import Iterator

from interlink.analysis.study import Solve, Study
from interlink.report.edits import edit_warnings
from interlink.report.wording import count, listing, percent, sentence_case, variant_phrase

_MOST_WARNINGS = 8


def troubles(study: Study) -> str:
    """The warnings on `study` in one line."""
    statuses = [solve.status for solve in study.every_solve]
    failed, limited = len(_failed(study)), statuses.count("feasible")
    shedding = sum(solve.sheds for solve in study.every_solve)
    doubts = len(_doubts(study))
    applies = {
        "all costs come from the paper's inexact gas model": study.gas == "paper" and len(study.case.pipes),
        f"{count(failed, 'solve')} found no schedule": failed,
        f"{_unmet(study)} is shed in {count(shedding, 'solve')}": shedding,
        f"a time limit cut {count(limited, 'solve')} short": limited,
        f"windows left a gap in {count(statuses.count('windowed'), 'solve')}": "windowed" in statuses,
        f"{count(doubts, 'warning')} on the input": doubts,
    }
    return "; ".join(trouble for trouble in applies if applies[trouble])


def _unmet(study: Study) -> str:
    short = (
        solve.shed(level) for solve in study.every_solve if solve.sheds for level in solve.summary["cost"]
    )
    return "demand or reserve" if any(amounts["shed_reserve_mwh"] for amounts in short) else "demand"


def warnings(study: Study) -> Iterator[str]:
    """Sentences on what in `study` a reader should not take on trust."""
    if study.gas == "paper" and len(study.case.pipes):
        yield (
            "Every cost here comes from the paper's gas model, whose flows need not obey the Weymouth "
            "equation. The schedules may be too cheap, and impossible to run."
        )
    failed: dict[tuple[str, str], list[Solve]] = {}
    for solve in _failed(study):
        failed.setdefault((solve.variant, solve.status), []).append(solve)
    for (variant, status), solves in list(failed.items())[:_MOST_WARNINGS]:
        total = sum(solve.variant == variant for solve in study.every_solve)
        what = "is infeasible" if status == "infeasible" else "has no schedule, though one may exist,"
        where = solves[0].location
        if total > 1:
            where = f"{len(solves)} of {total} solves, {'such as' if len(solves) > 1 else 'namely'} {where}"
        message = solves[0].summary.get("message", "")
        yield f"{sentence_case(variant_phrase(variant))} {what} in {where}. {message}"
    if len(failed) > _MOST_WARNINGS:
        yield "The audit table lists further solves without a schedule."
    if shedding := [solve for solve in study.every_solve if solve.sheds]:
        names = list(dict.fromkeys(variant_phrase(solve.variant) for solve in shedding))
        if len(names) > _MOST_WARNINGS:
            names[_MOST_WARNINGS:] = ["others"]
        share = f"{len(shedding)} of {count(len(study.every_solve), 'solve')}"
        yield (
            f"{sentence_case(_unmet(study))} is shed in {share}, for {listing(names)}. "
            "Their costs and savings include the price of what is shed, and the amounts stand beside them."
        )
    if limited := [solve for solve in study.every_solve if solve.status == "feasible"]:
        yield (
            f"A time limit cut {len(limited)} of {count(len(study.every_solve), 'solve')} short. Their "
            f"schedules passed the audit, but cheaper ones may exist: {gaps(limited)}. "
            "The tables flag them."
        )
    if windowed := [solve for solve in study.every_solve if solve.status == "windowed"]:
        yield (
            f"In {count(len(windowed), 'solve')} the schedule is stitched from windows. It passed the "
            f"audit as a whole, but a cheaper one may exist: {gaps(windowed)}."
        )
    doubts = _doubts(study)
    yield from doubts[:_MOST_WARNINGS]
    if len(doubts) > _MOST_WARNINGS:
        yield f"A run of the study prints {count(len(doubts) - _MOST_WARNINGS, 'more warning')} on the input."


def _failed(study: Study) -> list[Solve]:
    """A plan that cannot serve some outcome is a finding on that plan, and no trouble with the study."""
    failed = (solve for solve in study.every_solve if not solve.solved)
    return [solve for solve in failed if not (solve.judges and solve.status == "infeasible")]


def _doubts(study: Study) -> list[str]:
    """The warnings on the variants' edits, and then those on the case."""
    edited = {solve.variant: solve.edited for solve in study.every_solve if solve.edited}
    return [
        *(f"The variant {text}" for text in edit_warnings(study.case, edited)),
        *(f"The case: {text}" for text in study.case.origin.warnings),
    ]


def gaps(solves: list[Solve]) -> str:
    """A phrase on the largest gap of some `solves`."""
    found = [solve.number("gap") for solve in solves]
    if any(map(math.isnan, found)):
        return "no lower bound was proven" + (" for some" if not all(map(math.isnan, found)) else "")
    return f"the {'largest ' if len(found) > 1 else ''}proven gap is {percent(max(found))}"


def audit(study: Study) -> str:
    """Sentences on how many schedules of `study` passed the audit."""
    passed = sum(solve.solved for solve in study.every_solve)  # `load_study` admits no other schedule
    if not passed:
        return "No solve found a schedule, so there was nothing to audit."
    text = f"Every schedule passed an audit that uses none of the model's code: {count(passed, 'solve')}"
    if served := study.paths.dropna(subset="cost")["path"].nunique():
        text += f" and the re-dispatches of {count(served, 'wind path')}"
    text += "."
    if len(study.case.pipes) and any(
        solve.solved and solve.settings.gas == "paper" for solve in study.every_solve
    ):
        text += " The paper's gas model is not held to the Weymouth equation; its residual is only reported."
    if failed := len(study.every_solve) - passed:
        text += f" {count(failed, 'further solve')} found no schedule."
    return text
