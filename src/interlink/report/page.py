"""The report: one HTML page that needs no other file and no network."""

import base64
import hashlib
from collections.abc import Iterator, Mapping
from importlib.resources import files
from io import BytesIO
from itertools import groupby
from pathlib import Path
from typing import Any, NamedTuple

from jinja2 import Environment, PackageLoader, StrictUndefined
from PIL import Image

from interlink.analysis.study import Study
from interlink.analysis.variants import has_other_bands
from interlink.errors import InputError
from interlink.files import write_text
from interlink.report import provenance, wording
from interlink.report.catalog import FIGURES, caption
from interlink.report.explorer import explorer_data, plotting_library
from interlink.report.findings import Finding, findings
from interlink.report.key_figures import key_figures
from interlink.report.page_cells import PageTable
from interlink.report.page_tables import audit_rows, page_tables
from interlink.report.tables import build_tables

_SCREEN_WIDTH = 1440  # pixels; the files for print keep their 2,160
_Figure = dict[str, Any]


class _Section(NamedTuple):
    finding: Finding
    main: list[_Figure]
    others: list[_Figure]
    tables: list[PageTable]


def write_page(
    study: Study,
    out: str | Path,
    *,
    figures: str | Path,
    config: Mapping[str, Any] | None = None,
    source: str | Path | None = None,
) -> None:
    """Write the report on `study` to `out`, with what `write_figures` left in the folder `figures`.

    `source` is the raw case, which is hashed. The paper's claims are shown only if `config` asks.
    """
    tables = build_tables(study)
    claims = tables["claims"] if config and config.get("claims") else None
    found = findings(study, claims)
    pictures = [_figure(Path(figures), name) for name in FIGURES if Path(figures, f"{name}.png").exists()]
    if not pictures:
        raise InputError(f"{figures} holds no figures. Draw the figures first.")
    drawn = {picture["name"]: picture for picture in pictures if not picture["absent"]}
    leads = [*(["plans"] if has_other_bands(study.case) else []), "cost_intervals", "networks"]
    lead = next((drawn.pop(name) for name in leads if name in drawn), None)
    sections = list(_sections(found, drawn, [*page_tables(study, tables), audit_rows(tables["audit"])]))
    anchors = {section.finding.evidence for section in sections}
    explorer, explorer_cut = explorer_data(study)
    own_script = (files("interlink.report") / "templates" / "explorer.js").read_text(encoding="utf-8")
    scripts = [plotting_library(), own_script] if explorer else []
    verdicts = () if claims is None else claims.itertuples()
    checks = (name for solve in study.every_solve for name in solve.audit.get("checks", ()))
    environment = Environment(
        loader=PackageLoader("interlink.report"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["amount"] = wording.amount
    page = environment.get_template("report.html").render(
        case=study.case,
        warnings=[finding for finding in found if finding.warning],
        key_figures=key_figures(study),
        lead=lead,
        parts={part: list(own) for part, own in groupby(sections, lambda section: section.finding.part)},
        anchors=anchors,
        absent=[picture for picture in pictures if picture["absent"]],
        explorer=explorer,
        explorer_cut=explorer_cut,
        explorer_after=next(name for name in ("prices", "supply", "case") if name in anchors),
        scripts=scripts,
        script_hashes=" ".join(map(_script_hash, scripts)) or "'none'",
        claims=sorted(verdicts, key=lambda row: row.verdict == "not tested"),
        claims_caption=caption("table", "claims"),
        checks=list(dict.fromkeys(checks)),
        fingerprint=study.case.fingerprint(),
        hashes=provenance.input_hashes(Path(source)) if source else {},
        edited={
            solve.variant: solve.summary["case_fingerprint"]
            for solve in study.every_solve
            if solve.edited and solve.solved
        },
        config=provenance.config_text(config) if config else "",
        versions=provenance.versions(study),
    )
    write_text(Path(out), page)


def _sections(found: list[Finding], drawn: dict[str, _Figure], tables: list[PageTable]) -> Iterator[_Section]:
    """Each finding with its figures and tables. Any that no finding claims are folded beneath the last."""
    found = [finding for finding in found if not finding.warning]
    figure_homes = {name: finding for finding in found for name in finding.figures}
    table_homes = {name: finding for finding in found for name in finding.tables}
    for finding in found:
        own = [drawn[name] for name in finding.figures if name in drawn]
        stray = [drawn[name] for name in drawn if name not in figure_homes] if finding is found[-1] else []
        folded = [table for table in tables if table_homes.get(table.name, found[-1]) is finding]
        yield _Section(finding, own[: finding.opened], own[finding.opened :] + stray, folded)


def _figure(folder: Path, name: str) -> _Figure:
    path = folder / f"{name}.png"
    try:
        with Image.open(path) as image:
            about = image.info
            shown = {} if "Warning" in about else _for_screen(image)
    except OSError as error:
        raise InputError(
            f"{path} cannot be read ({error.strerror or error}). Draw the figures first."
        ) from None
    texts = {"absent": about.get("Warning"), "caption": about.get("Description", "")}
    return {"name": name, "title": FIGURES[name], **texts, **shown}


def _for_screen(image: Image.Image) -> dict[str, Any]:
    """A smaller copy in 256 colours."""
    size = _SCREEN_WIDTH, round(image.height * _SCREEN_WIDTH / image.width)
    small = (
        image.convert("RGB").resize(size, Image.Resampling.BOX).quantize(method=Image.Quantize.MAXCOVERAGE)
    )
    small.save(file := BytesIO(), "png")
    return {"width": size[0], "height": size[1], "data": base64.b64encode(file.getvalue()).decode()}


def _script_hash(script: str) -> str:
    """The page's security policy lets only scripts with these hashes run."""
    return f"'sha256-{base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()}'"
