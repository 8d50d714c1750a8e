"""A study's tables, from `report/columns.py`."""

from collections.abc import Iterator

from interlink.report.catalog import TABLES
from interlink.report.columns import COMMON, OWN
from reference.markdown import code


def blocks() -> Iterator[str]:
    yield "## Common columns"
    yield _listed(COMMON)
    yield "## Tables"
    for name in TABLES:
        rows, columns = OWN[name]
        yield f"### {name}.csv"
        yield rows
        if columns:
            yield _listed(columns)


def _listed(columns: dict[str, str]) -> str:
    return "\n".join(f"- {code(*names.split())}: {meaning}." for names, meaning in columns.items())
