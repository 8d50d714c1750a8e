# A whole study, from raw tables to the report. See docs/workflow.md.

import sys
from pathlib import Path

from interlink.formats import load_case
from interlink.errors import InputError
from interlink.study.config_files import load_config
from interlink.study.locks import clear_stale_locks
from interlink.study.plan import plan_study

# There is no `configfile:` directive: Snakemake would merge a user's config into the default one.
try:
    STUDY = load_config(workflow.config_settings.configfiles, workflow.config_settings.config)
    SOURCE = Path(STUDY.case).expanduser()
    PLAN = plan_study(STUDY, load_case(SOURCE))
except InputError as error:
    print(error, file=sys.stderr)
    sys.exit(error.exit_status)

config.update(STUDY.model_dump())
OUT = f"results/{STUDY.study}"

if workflow.is_main_process:
    clear_stale_locks(Path(OUT))
    for note in PLAN.notes:
        logger.warning(note)


report: "workflow/report/study.rst"


include: "workflow/rules/common.smk"
include: "workflow/rules/case.smk"
include: "workflow/rules/solve.smk"
include: "workflow/rules/verify.smk"
include: "workflow/rules/report.smk"


rule all:
    default_target: True
    input:
        rules.tables.output,
        FIGURE_FILES,
        rules.page.output,
        AUDITS,
        lost_solves,
    message:
        f"The study {STUDY.study} is complete."


onsuccess:
    announce_results()
