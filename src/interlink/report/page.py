"""The report: one HTML page that needs no other file and no network."""

import base64
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import pandas as pd
from jinja2 import Environment, PackageLoader, StrictUndefined
from PIL import Image

from interlink.analysis import wording
from interlink.analysis.study import Study
from interlink.case import Case
from interlink.errors import InputError
from interlink.files import write_text
from interlink.report import provenance
from interlink.report.catalog import FIGURES, caption
from interlink.report.findings import findings
from interlink.report.page_tables import audit_rows, page_tables
from interlink.report.tables import build_tables


def write_page(
    study: Study,
    out: str | Path,
    *,
    figures: str | Path,
    config: Mapping[str, Any] | None = None,
    source: str | Path | None = None,
) -> None:
    """`figures` is the folder that `write_figures` filled, and `source` the raw case, which is hashed.

    The paper's claims are shown only if `config` has a true `claims`.
    """
    tables = build_tables(study)
    shown = page_tables(study, tables)
    claims = tables["claims"] if config and config.get("claims") else None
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
        contents=list(_contents(study.case)),
        findings=findings(study, claims),
        claims=[]
        if claims is None
        else sorted(claims.itertuples(), key=lambda row: row.verdict == "not tested"),
        claims_caption=caption("table", "claims"),
        tables=shown,
        anchors={"audit", "claims", *(f"table-{table.name}" for table in shown)},
        figures=[_figure(Path(figures), name) for name in FIGURES],
        audit_summary=_audit_summary(study, tables["audit"]),
        checks=list(dict.fromkeys(name for solve in study.solves for name in solve.audit.get("checks", ()))),
        audit=audit_rows(tables["audit"]),
        fingerprint=study.case.fingerprint(),
        hashes=provenance.input_hashes(Path(source)) if source else {},
        edited={
            solve.variant: solve.summary["case_fingerprint"]
            for solve in study.solves
            if solve.edited and solve.solved
        },
        config=provenance.config_text(config) if config else "",
        versions=provenance.versions(study),
    )
    write_text(Path(out), page)


def _contents(case: Case) -> Iterator[str]:
    yield f"{wording.count(len(case.periods), 'period')} of {wording.number(case.step_hours)} h"
    if len(case.buses):
        yield f"{len(case.buses):,} {'bus' if len(case.buses) == 1 else 'buses'}"
    sizes = {
        "unit": len(case.units),
        "wind farm": len(case.wind_farms),
        "hydrogen store": len(case.hydrogen_stores),
        "heat area": len(case.heat_demand.columns),
        "gas node": len(case.gas_nodes),
        "pipe": len(case.pipes),
    }
    yield from (wording.count(size, noun) for noun, size in sizes.items() if size)


def _figure(folder: Path, name: str) -> dict[str, Any]:
    path = folder / f"{name}.png"
    try:
        with Image.open(path) as image:
            about, (width, height) = image.info, image.size
    except OSError as error:
        raise InputError(
            f"{path} cannot be read ({error.strerror or error}). Draw the figures first."
        ) from None
    return {
        "name": name,
        "title": FIGURES[name],
        "absent": about.get("Warning"),
        "caption": about.get("Description", ""),
        "width": width,
        "height": height,
        "data": base64.b64encode(path.read_bytes()).decode(),
    }


def _audit_summary(study: Study, audit: pd.DataFrame) -> str:
    passed = audit[audit["passed"].eq(True)]
    if passed.empty:
        return "No solve found a schedule, so there was nothing to audit."
    text = f"Every schedule passed its audit: {wording.count(len(passed), 'solve')}"
    if served := study.paths.dropna(subset="cost")["path"].nunique():
        text += f" and the re-dispatches of {wording.count(served, 'wind path')}"
    text += "."
    exact = passed.loc[passed["gas"] == "exact", "weymouth_residual"]
    if len(study.case.pipes) and len(exact):
        text += f" The largest Weymouth residual of an exact solve is {wording.residual(exact.max())}."
    if len(study.case.pipes) and (passed["gas"] == "paper").any():
        text += " The residual of a schedule from the paper's gas model is reported, and does not fail it."
    if len(passed) < len(audit):
        text += f" {wording.count(len(audit) - len(passed), 'further solve')} found no schedule."
    return text
