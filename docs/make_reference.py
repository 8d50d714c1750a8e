"""Rewrite the generated part of each reference page. Run it after a change: python docs/make_reference.py"""

from pathlib import Path

from reference import api, case, cli, config, tables

DOCS = Path(__file__).parent
MARK = "<!-- make_reference.py writes the rest of this page from the source. -->"
PARTS = {
    "case-reference.md": case.blocks,
    "cli.md": cli.blocks,
    "python.md": api.blocks,
    "tables.md": tables.blocks,
    "workflow.md": config.blocks,
}


def page(name: str) -> str:
    """The page `name` as it should be: its own text down to the mark, and then what the source says."""
    opening, _ = (DOCS / name).read_text("utf-8").split(MARK)
    return "\n\n".join([opening + MARK, *PARTS[name]()]) + "\n"


if __name__ == "__main__":
    for name in PARTS:
        (DOCS / name).write_text(page(name), encoding="utf-8", newline="\n")
