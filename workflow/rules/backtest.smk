# The back-test: plans made a day ahead, and dispatched on the day that came. See docs/backtest.md.

from interlink.study.backtest import history_digest

BACKTEST = []

if PLAN.backtest:
    TEST = STUDY.backtest
    EDITED = TEST.variant in PLAN.defined and PLAN.defined[TEST.variant].edits
    TEST_CASE = f"{OUT}/cases/{TEST.variant}" if EDITED else CASE
    SYSTEMS = 1 + len(TEST.worth.of if TEST.worth else ())
    BACKTEST = [f"{OUT}/backtest/setup.json"]
    BACKTEST += [f"{OUT}/backtest/days_{batch}.csv" for batch in range(len(TEST.batches()))]

    rule backtest_winds:
        """Learn from the training days, and list the series that each day's plans rest on."""
        input:
            case=TEST_CASE,
        output:
            winds=f"{OUT}/backtest/winds.parquet",
            setup=BACKTEST[0],
        log:
            f"{OUT}/logs/backtest_winds.log",
        priority: 2
        localrule: True
        params:
            backtest=as_json(TEST.model_dump()),
            without=as_json(PLAN.backtest.settings.without),
            history=history_digest(TEST),
            code=code_digest("backtest_winds"),
        shell:
            "job backtest_winds --log {log:q} --case {input.case:q} {SOURCE_FLAG:q} --without {params.without:q}"
            " --backtest {params.backtest:q} --winds {output.winds:q} --setup {output.setup:q}"

    rule backtest:
        """Plan, dispatch and audit one batch of days under every policy."""
        input:
            case=TEST_CASE,
            winds=rules.backtest_winds.output.winds,
        output:
            f"{OUT}/backtest/days_{{batch}}.csv",
        log:
            f"{OUT}/logs/backtest-{{batch}}.log",
        benchmark:
            f"{OUT}/benchmarks/backtest-{{batch}}.tsv"
        priority: 1
        threads: STUDY.solver.threads
        resources:
            mem_mb=memory,
            runtime=minutes(TEST.batch_days * len(TEST.all_policies()) * SYSTEMS / 2),
            gurobi_tokens=GUROBI_TOKENS,
            group_slots=lambda wildcards: int(workflow.non_local_exec),
        params:
            backtest=as_json(TEST.model_dump()),
            settings=as_json(PLAN.backtest.settings.as_dict()),
            code=code_digest("backtest"),
        shell:
            "job backtest --log {log:q} --case {input.case:q} --winds {input.winds:q}"
            " --backtest {params.backtest:q} --settings {params.settings:q} --batch {wildcards.batch}"
            " --threads {threads} --out {output:q}"
