"""Replay a study's audited schedules. Only one that promised to pass can fail the study."""

from pathlib import Path

from interlink.audit.replay import can_replay, replay_result
from interlink.audit.replay.report import PRESSURES, VERDICT
from interlink.case import Case, apply_variant
from interlink.errors import InterlinkError
from interlink.results import load_result


def replay_solve(case: Case, folder: Path, wanted: bool) -> str | None:
    """Save the replay beside a solve, in place of an earlier one. Returns any reason to fail the study."""
    for name in (VERDICT, PRESSURES):
        (folder / name).unlink(missing_ok=True)
    result = load_result(folder) if wanted else None
    if result is None or not can_replay(apply_variant(case, result.settings.without)):
        return None
    try:
        report = replay_result(case, result)
        report.save(folder)
        passed, news = report.passed, f"{folder}\n{report.describe()}"
    except InterlinkError as error:
        passed, news = False, f"{folder}\n{error}"
    print(news)
    return news if result.settings.gas == "transient" and not passed else None
