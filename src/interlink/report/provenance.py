"""Where a study's numbers come from: input files, config and software."""

import hashlib
import json
import platform
from collections.abc import Mapping
from importlib import metadata
from pathlib import Path
from typing import Any

import yaml

from interlink.analysis.study import Study
from interlink.errors import InputError
from interlink.version import __version__

_REPORTING_PACKAGES = ("snakemake", "pandas", "matplotlib", "seaborn")


def input_hashes(source: Path) -> dict[str, str]:
    """The SHA-256 of a `source` that is a workbook, or of each file in one that is a case folder."""
    if not source.exists():
        raise InputError(f"{source} does not exist. Name the case that the study was run on.")
    hashes = {}
    for path in sorted(source.iterdir()) if source.is_dir() else [source]:
        if path.is_file() and not path.name.startswith("."):
            with path.open("rb") as file:
                hashes[path.name] = hashlib.file_digest(file, "sha256").hexdigest()
    return hashes


def config_text(config: Mapping[str, Any]) -> str:
    """A `config` as YAML, in its own order."""
    plain = json.loads(json.dumps(dict(config), default=str))
    return yaml.safe_dump(plain, sort_keys=False, allow_unicode=True, default_flow_style=None)


def versions(study: Study) -> dict[str, str]:
    """Every version that a solve of `study` recorded, and those that wrote the report."""
    found = {"interlink": {__version__}, "python": {platform.python_version()}}
    for solve in study.every_solve:
        for name, version in solve.summary.get("versions", {}).items():
            found.setdefault(name, set()).add(str(version))
    for name in _REPORTING_PACKAGES:
        found.setdefault(name, set()).add(metadata.version(name))
    return {name: ", ".join(sorted(numbers)) for name, numbers in found.items()}
