# Paths, inputs and resources that the rules share.

import json
import math
import re
import shlex
import sys
import textwrap

from interlink.report import catalog
from interlink.report.headline import shedding_lines
from interlink.results import load_summary
from interlink.study.digests import case_digest, code_digest, solve_digest
from interlink.study.figures import promised_figures
from interlink.study.records import audited_solves
from interlink.study.variants import other_cases

# `job NAME` runs scripts/NAME.py with this Python. Keeping both paths out of the rules
# lets a study or its environment move without a rerun. Only the solver may use threads.
# Snakemake formats the prefix, so the paths go in as its fields, and may hold braces themselves.
PYTHON = shlex.quote(sys.executable)
SCRIPTS = shlex.quote(str(Path(workflow.basedir, "scripts")))
# Imports leave no garbage, so the collector rests until `run_script` wakes it.
START = shlex.quote("import gc, runpy, sys; gc.disable(); runpy.run_path(sys.argv.pop(1))")
shell.prefix(
    "set -euo pipefail; "
    "export OPENBLAS_NUM_THREADS=1 MKL_NUM_THREADS=1 OMP_NUM_THREADS=1 PYTHONUTF8=1; "
    'job() {{ exec {PYTHON} -P -u -c {START} {SCRIPTS}/$1.py "${{@:2}}"; }}; '
)

CASE = f"{OUT}/case"
SOLVE = f"{OUT}/solves/{{variant}}-{{job}}"
AUDITS = [f"{OUT}/audits/{variant}.json" for variant in PLAN.defined]
TRIAL = [f"{OUT}/trial.json"] if PLAN.has_trial else []
STRESS = [f"{OUT}/stress/{variant}.csv" for variant in PLAN.stressed]
NUMBER = "[0-9.e+-]+"
PATHS = STUDY.wind_paths if PLAN.path_variant else None
BATCHES = [
    f"{OUT}/wind_paths/batch_{batch}.csv"
    for batch in range(min(PATHS.batches, PATHS.inside + PATHS.outside) if PATHS else 0)
]
PROMISED = promised_figures(STUDY, PLAN)
FIGURE_FILES = expand(f"{OUT}/figures/{{name}}.{{suffix}}", name=PROMISED, suffix=catalog.FIGURE_FORMATS)
GUROBI_TOKENS = int(STUDY.solver.name != "highs")

# Slurm's executor runs a group's jobs one after another. With one slot per group, Snakemake asks for
# the CPUs, memory and licence token of one solve and for the time of all, not the other way round.
workflow.register_resource("group_slots", 1)


resource_scopes:
    group_slots="local",


wildcard_constraints:
    variant="|".join(map(re.escape, PLAN.defined)),
    batch=r"\d+",


def as_json(value):
    """A parameter for a script. It is a function, or Snakemake would take its braces for wildcards."""
    return lambda wildcards: json.dumps(value)


def defined(wildcards):
    return PLAN.defined[wildcards.variant]


def case_of(wildcards):
    return f"{OUT}/cases/{wildcards.variant}" if defined(wildcards).edits else CASE


def planned(wildcards):
    name = f"{wildcards.variant}-{wildcards.job}"
    if name not in PLAN.solves:
        raise WorkflowError(f"The config asks for no solve named {name}.")
    return PLAN.solves[name]


def summaries(names):
    return [f"{OUT}/solves/{name}/summary.json" for name in names]


def schedules(names):
    files = [f"{OUT}/solves/{name}/schedule.parquet" for name in names]
    intervals = [name for name in names if PLAN.solves[name].settings.wind == "interval"]
    return files + [f"{OUT}/solves/{name}/redispatch.parquet" for name in intervals]


def memory(wildcards, attempt):
    return STUDY.resources.mem_mb * attempt


def minutes(solves=1):
    """The time for some solves' worth of work. It outlasts the solver's own limit, and grows on retry."""
    limit = (STUDY.solver.time_limit or 0) / 60
    each = max(STUDY.resources.runtime_minutes, 1.25 * limit + 2 if limit else 0)
    return lambda wildcards, attempt: math.ceil(each * solves) * attempt


def reported(path, kind, name, title):
    """An output that `snakemake --report` shows."""
    caption = str(catalog.caption_file(kind, name))
    return report(path, caption=caption, category=f"{kind.title()}s", labels={kind: title})


def output_folder(wildcards, output):
    return str(Path(output[0]).parent)


def table_outputs():
    return [reported(f"{OUT}/tables/{file}", "table", Path(file).stem, file) for file in catalog.TABLE_FILES]


def figure_outputs(group):
    return [
        reported(path, "figure", name, title) if suffix == "png" else path
        for name, title in catalog.FIGURE_GROUPS[group].items()
        if name in PROMISED
        for suffix in catalog.FIGURE_FORMATS
        for path in [f"{OUT}/figures/{name}.{suffix}"]
    ]


def announce_results():
    """Name the solves that fell short or shed demand, since they do not fail the run."""
    if not all(Path(path).exists() for path in [*AUDITS, *rules.tables.output, *rules.page.output]):
        return
    short = [item for item in audited_solves(map(Path, AUDITS)).items() if item[1] != "optimal"]
    for folder, status in short[:20]:
        summary = load_summary(folder)
        reason = summary.get("message", "The time limit cut the search short.")
        if summary.get("ended_by") == "windows":
            reason = "It is stitched from windows, and not proven within the gap."
        logger.warning(f"{status}: {folder}\n{textwrap.indent(reason, '    ')}")
    if len(short) > 20:
        logger.warning(f"{len(short) - 20} more such solves are in tables/audit.csv.")
    for line in shedding_lines(Path(OUT)):
        logger.info(line)
    logger.info(f"The report is {rules.page.output[0]}")
