"""Audit and replay a variant's solves in one job, and list those that later rules may read."""

import json
from collections.abc import Collection, Iterable
from pathlib import Path
from typing import Any

from interlink.audit import audit_folder
from interlink.audit.replay import can_replay, replay_result
from interlink.audit.replay.report import PRESSURES, VERDICT
from interlink.case import Case, apply_variant
from interlink.errors import AuditError, InterlinkError
from interlink.files import write_text
from interlink.results import load_result, load_summary
from interlink.results.storage import SCHEDULE, SOLVED, SUMMARY
from interlink.study.digests import code_digest, digest

_STAMP = ".replayed"  # a hash of the solve and of the code that replayed it


def audit_solves(case: Case, folders: Iterable[Path], record: Path, replayed: Collection[str] = ()) -> None:
    """Write `audit.json` in the `folders`, solves of `case`, and replay those named in `replayed`.

    `record` is written only if none fails.
    """
    entries, failures = {}, []
    for folder in folders:
        status = load_summary(folder)["status"]
        outcome: dict[str, Any] = {"passed": None, "status": status}
        if status in SOLVED:
            report = audit_folder(case, folder)
            outcome = report.as_dict()
            if not report.passed:
                failures.append(f"{folder}\n{report.describe()}")
        _write_if_changed(folder / "audit.json", outcome)
        if failure := replay_solve(case, folder, bool(outcome["passed"]) and folder.name in replayed):
            failures.append(failure)
        # The hash makes the record change whenever a solve does, which is what later rules watch.
        files = [*folder.glob("[!.]*.json"), *folder.glob("[!.]*.parquet")]
        entries[str(folder)] = {
            "status": status,
            "passed": outcome["passed"],
            "sha256": digest(files, folder),
        }
    if failures:
        raise AuditError("\n".join(failures))
    _write_if_changed(record, entries)


def _write_if_changed(path: Path, content: dict[str, Any]) -> None:
    text = json.dumps(content, indent=2, ensure_ascii=False) + "\n"
    if not path.exists() or path.read_bytes() != text.encode():
        write_text(path, text)


def replay_solve(case: Case, folder: Path, wanted: bool) -> str | None:
    """Save the replay beside a solve, in place of an outdated one. Returns any reason to fail the study.

    `folder` holds a solve of `case`. If no replay is `wanted`, one that is there is removed. Only a schedule
    that promised to pass can fail the study.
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
