# From raw tables to the variants of a checked case.


rule check_case:
    """Check the raw tables as `interlink validate` does, and save them as Parquet."""
    output:
        directory(CASE),
    log:
        f"{OUT}/logs/check_case.log",
    localrule: True
    params:
        source=lambda wildcards: str(SOURCE),
        tables=case_digest(SOURCE),
        code=code_digest("check_case"),
    shell:
        "job check_case --log {log:q} --source={params.source:q} --out {output:q}"


rule variant:
    """Record what one variant leaves out."""
    input:
        case=CASE,
    output:
        f"{OUT}/variants/{{variant}}.json",
    log:
        f"{OUT}/logs/variant-{{variant}}.log",
    localrule: True
    params:
        without=lambda wildcards: json.dumps(VARIANTS[wildcards.variant]),
        code=code_digest("variant"),
    shell:
        "job variant --log {log:q} --case {input.case:q} --without {params.without:q} --out {output:q}"
