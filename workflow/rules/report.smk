# Tables, figures and the report. They read only the solves that the audits list.


rule tables:
    """Write every table."""
    input:
        case=CASE,
        audits=AUDITS,
        batches=BATCHES,
        trial=TRIAL,
        backtest=BACKTEST,
        stress=STRESS,
    output:
        table_outputs(),
    log:
        f"{OUT}/logs/tables.log",
    localrule: True
    params:
        width=STUDY.width,
        folder=output_folder,
        code=code_digest("tables"),
    shell:
        "job tables --log {log:q} --case {input.case:q} --audits {input.audits:q}"
        " --batches {input.batches:q} --trial {input.trial:q} --backtest {input.backtest:q}"
        " --stress {input.stress:q} --width {params.width} --out {params.folder:q}"


for group in catalog.FIGURE_GROUPS:

    rule:
        name:
            f"figures_{group}"
        input:
            case=CASE,
            audits=AUDITS,
            batches=BATCHES if group == "intervals" else [],
            backtest=BACKTEST if group == "intervals" else [],
            stress=STRESS if group == "intervals" else [],
        output:
            figure_outputs(group),
        log:
            f"{OUT}/logs/figures-{group}.log",
        resources:
            mem_mb=memory,
            runtime=minutes(),
        params:
            width=STUDY.width,
            group=group,
            promised=as_json([name for name in catalog.FIGURE_GROUPS[group] if name in PROMISED]),
            folder=output_folder,
            code=code_digest("figures"),
        shell:
            "job figures --log {log:q} --case {input.case:q} --audits {input.audits:q}"
            " --batches {input.batches:q} --width {params.width} --group {params.group}"
            " --backtest {input.backtest:q} --stress {input.stress:q} --promised {params.promised:q}"
            " --out {params.folder:q}"


rule page:
    """Write the report as one page."""
    input:
        case=CASE,
        audits=AUDITS,
        batches=BATCHES,
        trial=TRIAL,
        backtest=BACKTEST,
        stress=STRESS,
        figures=FIGURE_FILES,
    output:
        reported(f"{OUT}/report.html", "page", "report", "The report"),
    log:
        f"{OUT}/logs/page.log",
    localrule: True
    params:
        config=as_json(STUDY.model_dump()),
        figures=lambda wildcards, input: str(Path(input.figures[0]).parent),
        code=code_digest("page"),
    shell:
        "job page --log {log:q} --case {input.case:q} --audits {input.audits:q}"
        " --batches {input.batches:q} --figures {params.figures:q} --config {params.config:q}"
        " --trial {input.trial:q} --backtest {input.backtest:q} --stress {input.stress:q}"
        " --out {output:q}"
