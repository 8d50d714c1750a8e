"""A MkDocs hook that takes the site's navigation from index.md, so that the pages are listed once."""

import re
from pathlib import Path
from typing import Any


def on_config(config: Any) -> Any:
    _, *parts = Path(config.docs_dir, "index.md").read_text("utf-8").split("\n## ")
    config.nav = [{"Overview": "index.md"}]
    for part in parts:
        pages = [{title: file} for title, file in re.findall(r"^- \[(.*?)\]\((.*?)\)", part, re.MULTILINE)]
        config.nav.append({part.splitlines()[0]: pages})
    return config
