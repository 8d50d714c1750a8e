"""A case at a glance, as text and for notebooks."""

from html import escape

import pandas as pd

from interlink.case.schema import SERIES, TABLES
from interlink.case.system import Case


def counts(case: Case) -> dict[str, int]:
    """The number of rows of each kind of component that the case has."""
    sizes = {name: _size(getattr(case, name)) for name, table in TABLES.items() if not table.points}
    return {name.replace("_", " "): size for name, size in sizes.items() if size}


def describe(case: Case) -> str:
    """The name, horizon and size of `case` in one line."""
    listed = ", ".join(f"{name} {size}" for name, size in counts(case).items())
    return f"<Case {case.name!r}: {_horizon(case)}; {listed or 'no components'}>"


def describe_html(case: Case) -> str:
    """A heading for `case`, and each table and series folded beneath it."""
    frames = {name: getattr(case, name) for name in (*TABLES, *SERIES)} | case.varying
    parts = [f"<p><b>{escape(str(case.name))}</b>: {escape(_horizon(case))}</p>"]
    if case.description:
        parts.append(f"<p>{escape(case.description)}</p>")
    for name, frame in frames.items():
        if _size(frame) and (name in TABLES or frame.to_numpy().any()):
            table = frame.to_html(max_rows=24, max_cols=30, na_rep="")
            parts.append(f"<details><summary>{escape(name)} ({len(frame)} rows)</summary>{table}</details>")
    return "\n".join(parts)


def _horizon(case: Case) -> str:
    periods = max(_size(getattr(case, name)) for name in SERIES)
    start = f" from {case.timestamps[0]}" if case.timestamps else ""
    without = f", without {', '.join(case.without)}" if case.without else ""
    noun = "period" if periods == 1 else "periods"
    return f"{periods} {noun} of {case.step_hours:g} h{start}{without}"


def _size(frame: object) -> int:
    return len(frame) if isinstance(frame, pd.DataFrame) else 0
