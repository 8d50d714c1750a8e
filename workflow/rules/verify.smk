# Audits, and the tests of commitments: on the gas network, against failures, and on random wind paths.


rule audit:
    """Recompute each of a variant's solves from the case and the saved schedule, and replay them."""
    input:
        case=case_of,
        summaries=lambda wildcards: summaries(PLAN.names(wildcards.variant)),
        schedules=lambda wildcards: schedules(PLAN.names(wildcards.variant)),
    output:
        record=f"{OUT}/audits/{{variant}}.json",
    log:
        f"{OUT}/logs/audit-{{variant}}.log",
    priority: 1
    resources:
        mem_mb=memory,
        runtime=minutes(1 + len(PLAN.solves) / len(PLAN.defined) / 200),
    params:
        replayed=lambda wildcards: json.dumps(sorted(PLAN.replayed & set(PLAN.names(wildcards.variant)))),
        code=code_digest("audit"),
    message:
        "Auditing the solves of {wildcards.variant}."
    shell:
        "job audit --log {log:q} --case {input.case:q} --summaries {input.summaries:q}"
        " --replayed {params.replayed:q} --out {output.record:q}"


rule trial:
    """Run the commitment that was made without the gas network on that network."""
    input:
        case=CASE,
        audits=[f"{OUT}/audits/{variant}.json" for variant in ("full", "no_gas_network")],
    output:
        f"{OUT}/trial.json",
    log:
        f"{OUT}/logs/trial.log",
    threads: STUDY.solver.threads
    resources:
        mem_mb=memory,
        runtime=minutes(2),
        gurobi_tokens=GUROBI_TOKENS,
    params:
        code=code_digest("trial"),
    shell:
        "job trial --log {log:q} --case {input.case:q} --audits {input.audits:q} --out {output:q}"


if STRESS:

    rule stress:
        """Let each component fail in turn under one variant's schedule at the forecast."""
        input:
            case=case_of,
            summary=f"{OUT}/solves/{{variant}}-forecast/summary.json",
            schedule=f"{OUT}/solves/{{variant}}-forecast/schedule.parquet",
        output:
            f"{OUT}/stress/{{variant}}.csv",
        log:
            f"{OUT}/logs/stress-{{variant}}.log",
        benchmark:
            f"{OUT}/benchmarks/stress-{{variant}}.tsv"
        priority: 1
        threads: STUDY.solver.threads
        resources:
            mem_mb=memory,
            runtime=minutes(20),
            gurobi_tokens=GUROBI_TOKENS,
        params:
            failures=as_json(PLAN.failures),
            code=code_digest("stress"),
        shell:
            "job stress --log {log:q} --case {input.case:q} --summary {input.summary:q}"
            " --failures {params.failures:q} --threads {threads} --out {output:q}"


if PATHS:

    rule wind_paths:
        """Re-dispatch one batch of wind paths under the chosen and the forecast-only commitment."""
        input:
            case=CASE,
            audit=f"{OUT}/audits/{PLAN.path_variant}.json",
        output:
            f"{OUT}/wind_paths/batch_{{batch}}.csv",
        log:
            f"{OUT}/logs/wind_paths-{{batch}}.log",
        benchmark:
            f"{OUT}/benchmarks/wind_paths-{{batch}}.tsv"
        priority: 1
        threads: STUDY.solver.threads
        resources:
            mem_mb=memory,
            runtime=minutes(1 + (PATHS.inside + PATHS.outside) / len(BATCHES) / 10),
            gurobi_tokens=GUROBI_TOKENS,
        params:
            width=STUDY.width,
            paths=as_json(PATHS.model_dump(exclude={"variant", "batches"})),
            batches=len(BATCHES),
            code=code_digest("wind_paths"),
        shell:
            "job wind_paths --log {log:q} --case {input.case:q} --audit {input.audit:q}"
            " --width {params.width} --paths {params.paths:q} --batch {wildcards.batch}"
            " --batches {params.batches} --out {output:q}"
