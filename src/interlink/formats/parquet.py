"""A checked case as a folder of Parquet files, which a study's jobs open without checking it again.

`case.json` holds the settings and a hash of each file. It is written last, so a folder that was edited or
only half written is noticed. An empty table has no file. Time series are in long form.
"""

import hashlib
import json
from dataclasses import asdict, fields
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from interlink.case.clock import clock_hours
from interlink.case.frames import component_frame, series_frame
from interlink.case.hashes import sealed
from interlink.case.schema import ALL_SERIES, SERIES, TABLES, VARYING
from interlink.case.system import Case, Origin
from interlink.errors import InputError
from interlink.files import atomic_path, write_text
from interlink.formats.folder_kind import MANIFEST, settings_files

FORMAT_VERSION = 1
_FORMAT = "interlink-case"
_MEND = "Write the folder again from the raw case."


def save_parquet(case: Case, folder: str | Path) -> None:
    """Write a case, replacing an earlier Parquet case in `folder`. Other files there stay as they are."""
    case, folder = case.checked(), Path(folder)
    _check_target(folder)
    frames = {name: getattr(case, name) for name in (*TABLES, *SERIES)} | case.varying
    settings = {f.name: getattr(case, f.name) for f in fields(case) if f.name not in (*frames, "varying")}
    settings["origin"] = asdict(case.origin) | {"seal": ""}
    manifest = {"format": _FORMAT, "format_version": FORMAT_VERSION, "settings": settings}
    hashes = {}
    for name in (*TABLES, *ALL_SERIES):
        path, frame = folder / f"{name}.parquet", frames.get(name)
        if frame is None or not (table := _to_arrow(name, frame)).num_rows:
            path.unlink(missing_ok=True)
            continue
        buffer = pa.BufferOutputStream()
        pq.write_table(table.replace_schema_metadata({"format": _FORMAT}), buffer)
        data = buffer.getvalue().to_pybytes()
        hashes[name] = hashlib.sha256(data).hexdigest()
        with atomic_path(path) as temporary:
            temporary.write_bytes(data)
    manifest |= {"periods": len(case.periods), "sha256": hashes}
    write_text(folder / MANIFEST, json.dumps(manifest | {"checksum": _checksum(manifest)}, indent=2) + "\n")


def load_parquet(folder: Path) -> Case:
    """Read what `save_parquet` wrote in `folder`."""
    manifest = _read_manifest(folder / MANIFEST)
    if (version := manifest.get("format_version")) != FORMAT_VERSION:
        raise InputError(f"{folder / MANIFEST}: format_version is {version!r}, not {FORMAT_VERSION}. {_MEND}")
    if manifest.pop("checksum", None) != _checksum(manifest):
        raise InputError(f"{folder / MANIFEST}: has changed since it was checked. {_MEND}")
    stored = {name: _read_table(folder / f"{name}.parquet", sha) for name, sha in manifest["sha256"].items()}
    tables = {name: _component_frame(name, stored.get(name)) for name in TABLES}
    tables |= {name: _series_frame(manifest["periods"], stored.get(name)) for name in SERIES}
    varying = {name: _series_frame(manifest["periods"], stored[name]) for name in VARYING if name in stored}
    settings = _with_tuples(manifest["settings"])
    # A case without an origin has its step as it was written.
    origin = settings.get("origin", {"written_step_hours": settings["step_hours"]})
    settings |= {"origin": Origin(**_with_tuples(origin)), "step_hours": clock_hours(settings["step_hours"])}
    return sealed(Case(**settings, **tables, varying=varying))


def _with_tuples(values: dict[str, Any]) -> dict[str, Any]:
    return {name: tuple(value) if isinstance(value, list) else value for name, value in values.items()}


def _checksum(manifest: dict[str, Any]) -> str:
    return hashlib.sha256(json.dumps(manifest, sort_keys=True).encode()).hexdigest()


def _check_target(folder: Path) -> None:
    if not folder.exists():
        return
    if not folder.is_dir() or settings_files(folder):
        raise InputError(f"{folder} is a file or a raw case. Name another folder for the Parquet case.")
    if (folder / MANIFEST).exists():
        _read_manifest(folder / MANIFEST)
    for path in (folder / f"{name}.parquet" for name in (*TABLES, *ALL_SERIES)):
        if path.exists() and not _is_ours(path):
            raise InputError(f"{path} is not part of a Parquet case and would be overwritten. Move it.")


def _is_ours(path: Path) -> bool:
    try:
        with path.open("rb") as file:
            return (pq.read_schema(file).metadata or {}).get(b"format") == _FORMAT.encode()
    except (OSError, pa.ArrowException):
        return False


def _read_manifest(path: Path) -> dict[str, Any]:
    try:
        manifest = json.loads(path.read_bytes())
    except (OSError, ValueError, RecursionError):
        manifest = None
    if not isinstance(manifest, dict) or manifest.get("format") != _FORMAT:
        raise InputError(
            f"{path}: not the record of a Parquet case. A raw case has its settings in case.yaml."
        )
    return manifest


def _to_arrow(name: str, frame: pd.DataFrame) -> pa.Table:
    if name in ALL_SERIES:
        periods, width = frame.shape
        return pa.table(
            {
                "id": pa.array(list(frame.columns), pa.string()).take(np.repeat(np.arange(width), periods)),
                "period": np.tile(np.arange(1, periods + 1), width),
                "value": frame.to_numpy(float).T.ravel(),
            }
        )
    frame = frame if TABLES[name].points else frame.reset_index(names=TABLES[name].key)
    return pa.table({column.name: frame[column.name].tolist() for column in TABLES[name].columns})


def _read_table(path: Path, sha256: str) -> pa.Table:
    try:
        data = path.read_bytes()
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror}). {_MEND}") from None
    if hashlib.sha256(data).hexdigest() != sha256:
        raise InputError(f"{path}: has changed since it was checked. {_MEND}")
    return pq.ParquetFile(pa.BufferReader(data)).read(use_threads=False)


def _component_frame(name: str, stored: pa.Table | None) -> pd.DataFrame:
    return component_frame(TABLES[name], {} if stored is None else stored.to_pydict())


def _series_frame(periods: int, stored: pa.Table | None) -> pd.DataFrame:
    if stored is None:
        return series_frame(periods, [], np.zeros((periods, 0)))
    identifiers = stored["id"].take(np.arange(0, stored.num_rows, periods)).to_pylist()
    return series_frame(periods, identifiers, stored["value"].to_numpy().reshape(-1, periods).T)
