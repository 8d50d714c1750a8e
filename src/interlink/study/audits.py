"""Audit a variant's solves in one job, and list those that later rules may read."""

import json
from collections.abc import Collection, Iterable
from pathlib import Path
from typing import Any

from interlink.audit import audit_folder
from interlink.case import Case
from interlink.errors import AuditError
from interlink.files import write_text
from interlink.results import load_summary
from interlink.results.storage import SOLVED
from interlink.study.digests import digest
from interlink.study.replays import replay_solve


def audit_solves(case: Case, folders: Iterable[Path], record: Path, replayed: Collection[str] = ()) -> None:
    """Write `audit.json` beside each solve. Replay those named. Write `record` only if none fails."""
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
