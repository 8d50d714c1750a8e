# A whole study, from raw tables to the report. See docs/workflow.md.

from pathlib import Path

from interlink.study.inputs import or_exit, read_inputs
from interlink.study.locks import clear_stale_locks, lock_study
from interlink.study.receipts import follow_receipts

# There is no `configfile:` directive: Snakemake would merge a user's config into the default one.
STUDY, PLAN = or_exit(read_inputs, workflow.config_settings.configfiles, workflow.config_settings.config)
SOURCE = Path(STUDY.case).expanduser()
SOURCE_FLAG = f"--source={SOURCE}"  # no parameter, so that a case may move without a rerun

config.update(STUDY.model_dump())
OUT = f"results/{STUDY.study}"

if workflow.is_main_process:
    clear_stale_locks(Path(OUT))
    follow_receipts(workflow, Path(OUT))
    logger.info(f"The study's folder is {OUT}", extra={"study_folder": Path(OUT).absolute()})
    for note in PLAN.notes:
        logger.warning(note)


report: "workflow/report/study.rst"


include: "workflow/rules/common.smk"
include: "workflow/rules/case.smk"
include: "workflow/rules/solve.smk"
include: "workflow/rules/verify.smk"
include: "workflow/rules/backtest.smk"
include: "workflow/rules/report.smk"


rule all:
    default_target: True
    input:
        rules.tables.output,
        FIGURE_FILES,
        rules.page.output,
        AUDITS,
    message:
        f"The study {STUDY.study} is complete."


onstart:
    or_exit(lock_study, Path(OUT))


onsuccess:
    announce_results()
