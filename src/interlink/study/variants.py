"""A variant as a named override: what it leaves out of a case."""

import json
from pathlib import Path

from interlink.case import Case
from interlink.case.variants import components_by_feature
from interlink.files import write_text
from interlink.settings import variant_name


def save_variant(case: Case, without: list[str], path: Path) -> None:
    """Record the features that a variant leaves out, and the components that lose them."""
    components = components_by_feature(case)
    record = {"variant": variant_name(without), "without": {name: components[name] for name in without}}
    write_text(path, json.dumps(record, indent=2, ensure_ascii=False) + "\n")


def load_variant(path: Path) -> tuple[str, ...]:
    """The features that a saved variant leaves out."""
    return tuple(json.loads(path.read_text(encoding="utf-8"))["without"])
