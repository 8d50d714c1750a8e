"""A tiny study, and ways to run the workflow on it."""

import csv
import os
import re
import subprocess
import sys

import yaml
from support import ROOT, write_case

NAME = "étude 1"
RESULTS = f"results/{NAME}"
CASE = "-données d'été {$1}"
CONFIG = {
    "study": NAME,
    "case": CASE,
    "variants": ["full", "no_linepack"],
    "front_variants": ["full"],
    "weights": [0.1],
    "solver": {"name": "highs"},
}
SUMMARIES = {"tables", "figures_schedules", "figures_intervals", "page", "all"}


def write_tiny_case(folder, **changes):
    """Four hours in which power costs 100 × (50 − wind) an hour, and gas 80 in all.

    The well cannot meet the peak in gas demand, so the case is infeasible without linepack.
    """
    tables = {
        "buses": "bus|A",
        "units": "unit,bus,p_max_mw,initial_status_h,cost_linear|G,A,200,1,100",
        "power_demand": "period,A|1,50|2,50|3,50|4,50",
        "wind_farms": "farm,bus,capacity_mw|W,A,100",
        "wind_forecast": "period,W|1,20|2,20|3,20|4,20",
        "gas_nodes": "node,pressure_min,pressure_max|N1,30,70|N2,30,70",
        "pipes": "pipe,from_node,to_node,weymouth,linepack,initial_linepack|P,N1,N2,2,1,40",
        "wells": "well,node,supply_max,cost|S,N1,10,2",
        "gas_demand": "period,N2|1,5|2,5|3,15|4,15",
    }
    return write_case(folder, **{name: text for name, text in (tables | changes).items() if text})


def write_study(folder, **changes):
    write_tiny_case(folder / CASE)
    write_config(folder, **changes)
    return folder


def write_config(folder, **changes):
    (folder / "config").mkdir(exist_ok=True)
    text = yaml.safe_dump(CONFIG | changes, allow_unicode=True)
    (folder / "config/config.yaml").write_text(text, encoding="utf-8")


def command(*arguments, root=ROOT):
    return [sys.executable, "-m", "snakemake", "--snakefile", str(root / "Snakefile"), *map(str, arguments)]


def snakemake(folder, *arguments, root=ROOT, status=0):
    """Run the workflow of the checkout `root` in `folder`, and return all that it prints."""
    environment = os.environ | {"PYTHONPATH": str(root / "src")}
    return run(command(*arguments, root=root), folder, status, env=environment)


def run(arguments, folder, status=0, **options):
    done = subprocess.run(
        arguments, cwd=folder, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, encoding="utf-8", **options
    )
    assert done.returncode == status, done.stdout[-6000:]
    return done.stdout


def jobs(output):
    """The number of jobs by rule, from Snakemake's first table of them."""
    if "Nothing to be done" in output:
        return {}
    table = output.split("Job stats:")[1].split("total")[0]
    return {rule: int(count) for rule, count in re.findall(r"^(\w+) +(\d+)$", table, re.MULTILINE)}


def pending(folder, *arguments, root=ROOT):
    """The jobs that a run would start."""
    return jobs(snakemake(folder, "--dry-run", *arguments, root=root))


def rows(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def dates(folder, pattern="solves/*/*"):
    return {path: path.stat().st_mtime_ns for path in (folder / RESULTS).glob(pattern)}
