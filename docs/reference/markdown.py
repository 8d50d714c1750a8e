"""Tables and names in Markdown."""

from collections.abc import Iterable, Sequence


def table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    """A table of `rows` under `header`."""
    lines = (header, ["---"] * len(header), *rows)
    return "\n".join(f"| {' | '.join(cells)} |" for cells in lines)


def code(*names: str) -> str:
    """The `names` as code, with commas between them."""
    return ", ".join(f"`{name}`" for name in names)
