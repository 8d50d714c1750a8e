"""Read the records that the audit jobs leave: the only way by which a solve reaches a table."""

import json
from collections.abc import Iterable
from pathlib import Path


def audited_solves(records: Iterable[Path]) -> dict[Path, str]:
    """The status of each solve that the audits' `records` list, by folder."""
    return {
        Path(folder): entry["status"]
        for record in records
        for folder, entry in json.loads(record.read_text(encoding="utf-8")).items()
    }
