# One job per solve. The rules differ in what they wait for, and in how a cluster groups them.


rule solve_level:
    """Solve one variant at one wind level."""
    input:
        case=case_of,
        variant=rules.variant.output[0],
        known=lambda wildcards: summaries(planned(wildcards).known),
    output:
        summary=f"{SOLVE}/summary.json",
        schedule=f"{SOLVE}/schedule.parquet",
    log:
        job=f"{OUT}/logs/{{variant}}-{{job}}.log",
        solver=f"{OUT}/logs/{{variant}}-{{job}}.solver.log",
    benchmark:
        f"{OUT}/benchmarks/{{variant}}-{{job}}.tsv"
    wildcard_constraints:
        job=f"forecast|transient|(lower|upper)-width_{NUMBER}",
    threads: STUDY.solver.threads
    resources:
        mem_mb=memory,
        runtime=minutes(),
        gurobi_tokens=GUROBI_TOKENS,
        group_slots=lambda wildcards: int(workflow.non_local_exec),
    params:
        settings=lambda wildcards: json.dumps(planned(wildcards).settings.as_dict()),
        share=lambda wildcards: json.dumps(planned(wildcards).share),
        judges=lambda wildcards: json.dumps(planned(wildcards).judges),
        code=lambda wildcards: solve_digest(planned(wildcards).settings.gas),
    shell:
        "job solve --log {log.job:q} --solver-log {log.solver:q} --case {input.case:q}"
        " --variant {input.variant:q} --known {input.known:q} --settings {params.settings:q}"
        " --share {params.share:q} --judges {params.judges} --threads {threads}"
        " --summary {output.summary:q}"


# The paper's gas model. These are the longest solves, so they start first.
use rule solve_level as solve_paper with:
    wildcard_constraints:
        job="paper",
    priority: 1


# The interval problem at weight 1: from the solves of its two bounds, or afresh with transient gas.
use rule solve_level as solve_interval with:
    output:
        summary=f"{SOLVE}/summary.json",
        schedule=f"{SOLVE}/schedule.parquet",
        redispatch=f"{SOLVE}/redispatch.parquet",
    wildcard_constraints:
        job=f"(transient_)?weight_1-width_{NUMBER}",


# Another weight, or a limit on the deviation, from the bounds and weight 1.
use rule solve_interval as solve_front with:
    wildcard_constraints:
        job=f"(?!weight_1-)(weight|share|limit)_{NUMBER}-width_{NUMBER}",


# A robust plan for one budget, or a stochastic plan for one weight on the tail.
use rule solve_level as solve_plan with:
    wildcard_constraints:
        job=f"robust_(all|\\d+)|stochastic_{NUMBER}",
    priority: 1


# The worst outcome for the plan of another solve.
use rule solve_level as solve_worst with:
    wildcard_constraints:
        job="judged_[^/]+",


# N-1 at the forecast.
use rule solve_level as solve_secure with:
    wildcard_constraints:
        job="secure",
