"""A whole study: its config, its jobs, and the Snakemake workflow that runs them."""

from interlink.study.launch import run_workflow
from interlink.study.template import init_study

__all__ = ["init_study", "run_workflow"]
