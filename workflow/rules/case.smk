# From raw tables to the variants of a checked case.


rule check_case:
    """Check the raw tables as `interlink validate` does, and save them as Parquet."""
    output:
        directory(CASE),
    log:
        f"{OUT}/logs/check_case.log",
    localrule: True
    params:
        name=lambda wildcards: SOURCE.resolve().name,
        tables=case_digest(SOURCE),
        code=code_digest("check_case"),
    shell:
        "job check_case --log {log:q} {SOURCE_FLAG:q} --out {output:q}"


rule edit_case:
    """Make one variant's edits, and save the result as a case of its own."""
    input:
        case=CASE,
    output:
        directory(f"{OUT}/cases/{{variant}}"),
    log:
        f"{OUT}/logs/edit_case-{{variant}}.log",
    localrule: True
    params:
        edits=lambda wildcards: json.dumps(defined(wildcards).edits, sort_keys=True),
        tables=lambda wildcards: [case_digest(path) for path in other_cases(defined(wildcards).edits)],
        code=code_digest("edit_case"),
    shell:
        "job edit_case --log {log:q} --case {input.case:q} --edits {params.edits:q} --out {output:q}"


rule variant:
    """Record what one variant leaves out, and where it comes from."""
    input:
        case=case_of,
    output:
        f"{OUT}/variants/{{variant}}.json",
    log:
        f"{OUT}/logs/variant-{{variant}}.log",
    localrule: True
    params:
        without=lambda wildcards: json.dumps(defined(wildcards).without),
        origin=lambda wildcards: json.dumps(defined(wildcards).origin),
        code=code_digest("variant"),
    shell:
        "job variant --log {log:q} --case {input.case:q} --without {params.without:q}"
        " --origin {params.origin:q} --out {output:q}"
