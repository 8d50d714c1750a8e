"""Decide what runs again from a study's own folder, and by content alone.

Snakemake keeps what a file was made from in `.snakemake/`, and otherwise goes by dates. A copy of a study
may lose both. So each job leaves a receipt in `made_from/`, and Snakemake is asked to go by those.
"""

import json
from collections.abc import Iterable
from pathlib import Path
from typing import Any
from unittest import mock

from snakemake.io import _IOFile
from snakemake.persistence import ParamsChange
from snakemake.settings.enums import RerunTrigger

from interlink.audit.replay.report import PRESSURES, VERDICT
from interlink.files import write_text
from interlink.results.storage import OUTCOMES
from interlink.study.digests import digest

# An audit must leave its files beside a solve even if it fails, so its rule cannot list them as outputs.
# Nor does any rule list a worst outcome, which only some solves have.
_BESIDE_SOLVES = ("audit.json", VERDICT, PRESSURES, OUTCOMES)


def follow_receipts(workflow: Any, folder: Path) -> None:
    """Make Snakemake's `workflow` judge its jobs by the receipts of the study in `folder`.

    Snakemake has no setting for this, so two of its methods are wrapped once it has made them.
    """
    prepare = workflow._prepare_dag

    def prepare_dag(*arguments: Any, **options: Any) -> None:
        prepare(*arguments, **options)
        workflow._persistence = _Receipts(workflow.persistence, folder)
        if RerunTrigger.INPUT in workflow.rerun_triggers:
            _ignore_dates(workflow.dag)

    workflow._prepare_dag = prepare_dag


def _ignore_dates(dag: Any) -> None:
    """Marking inputs as `ancient` would also keep a job from following one that runs before it."""
    update = dag.update_needrun

    async def never(file: _IOFile, time: float) -> bool:
        return False

    async def update_needrun(*arguments: Any, **options: Any) -> None:
        with mock.patch.object(_IOFile, "is_newer", never):
            await update(*arguments, **options)

    dag.update_needrun = update_needrun


class _Receipts:
    """Snakemake's store of metadata, but with the answers on what has changed taken from receipts."""

    def __init__(self, store: Any, folder: Path) -> None:
        self._store, self._folder = store, folder
        self._hashes: dict[Path, str] = {}

    def __getattr__(self, name: str) -> Any:
        return getattr(self._store, name)

    def started(self, job: Any, external_jobid: str | None = None) -> None:
        """What a killed job leaves half written must have no receipt."""
        if job.output:
            self._path(job).unlink(missing_ok=True)
        self._store.started(job, external_jobid)

    async def finished(self, job: Any) -> None:
        await self._store.finished(job)
        if job.output:
            self._hashes.clear()
            receipt = {"command": job.rule.shellcmd, "params": _params(job), "files": self._files(job)}
            write_text(self._path(job), json.dumps(receipt, indent=2) + "\n")

    def has_metadata(self, job: Any) -> bool:
        return True

    def has_outdated_metadata(self, job: Any) -> bool:
        return False

    def params_changed(self, job: Any, file: str | None = None) -> ParamsChange:
        now = set(_params(job))
        before = set(self._read(job).get("params", ())) if _has_run(job) else now
        return ParamsChange(before - now, now - before, set(job.output) if before != now else set())

    def input_changed(self, job: Any, file: str | None = None) -> list[str]:
        return list(job.output) if _has_run(job) and self._read(job).get("files") != self._files(job) else []

    def code_changed(self, job: Any, file: str | None = None) -> list[str]:
        return (
            list(job.output) if _has_run(job) and self._read(job).get("command") != job.rule.shellcmd else []
        )

    def _path(self, job: Any) -> Path:
        first = Path(job.output[0]).relative_to(self._folder)
        return self._folder / "made_from" / f"{first}.receipt"

    def _read(self, job: Any) -> dict[str, Any]:
        """A receipt that is missing or damaged matches no job."""
        try:
            receipt = json.loads(self._path(job).read_bytes())
        except (OSError, ValueError):
            return {}
        return receipt if isinstance(receipt, dict) else {}

    def _files(self, job: Any) -> dict[str, str]:
        return {str(path): self._hash(path) for path in _watched(job) if path.exists()}

    def _hash(self, path: Path) -> str:
        if path not in self._hashes:
            files = path.glob("[!.]*") if path.is_dir() else [path]
            self._hashes[path] = digest(filter(Path.is_file, files), path.parent)
        return self._hashes[path]


def _has_run(job: Any) -> bool:
    """Snakemake itself sees to a job that has no output yet."""
    return any(Path(file).exists() for file in job.output)


def _params(job: Any) -> list[str]:
    return sorted(map(repr, job.non_derived_params))


def _watched(job: Any) -> Iterable[Path]:
    """A job's inputs and outputs. Whether an edited schedule still holds is left to its audit."""
    files = job.input if job.rule.name.startswith("solve_") else [*job.input, *job.output]
    yield from map(Path, files)
    if job.rule.name == "audit":
        yield from (Path(file).with_name(name) for file in job.input.summaries for name in _BESIDE_SOLVES)
