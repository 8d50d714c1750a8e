"""Replay a study's audited schedules. Only one that promised to pass can fail the study."""

from pathlib import Path

from interlink.audit.replay import can_replay, replay_result
from interlink.audit.replay.report import PRESSURES, VERDICT
from interlink.case import Case, apply_variant
from interlink.errors import InterlinkError
from interlink.files import write_text
from interlink.results import load_result
from interlink.results.storage import SCHEDULE, SUMMARY
from interlink.study.digests import code_digest, digest

_STAMP = ".replayed"  # a hash of the solve and of the code that replayed it


def replay_solve(case: Case, folder: Path, wanted: bool) -> str | None:
    """Save the replay beside a solve, in place of an outdated one. Returns any reason to fail the study.

    `folder` holds a solve of `case`. If no replay is `wanted`, one that is there is removed.
    """
    files = [folder / name for name in (_STAMP, VERDICT, PRESSURES)]
    stamp = digest([folder / SUMMARY, folder / SCHEDULE], folder) + code_digest("audit") if wanted else ""
    if all(path.exists() for path in files) and files[0].read_text(encoding="utf-8") == stamp:
        return None
    for path in files:
        path.unlink(missing_ok=True)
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
    if result.settings.gas == "transient" and not passed:
        return news
    write_text(folder / _STAMP, stamp)
    return None
