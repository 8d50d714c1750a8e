# snakemake --profile profiles/slurm, or interlink run --profile profiles/slurm. See docs/cluster.md.
executor: slurm
jobs: 50          # Slurm jobs queued or running at once
local-cores: 2    # for the few trivial rules that stay on this machine
retries: 2        # the second attempt has twice the memory and time, the third three times
keep-going: true
show-failed-logs: true
latency-wait: 60

# Short solves share a Slurm job, and run one after another in it.
groups:
  solve_level: levels
  solve_interval: intervals
  solve_front: fronts
  backtest: days
group-components:
  levels: 8
  intervals: 8
  fronts: 40
  days: 4

# Your site's details, if it needs any:
# default-resources:
#   slurm_account: ...
#   slurm_partition: ...

# The most Gurobi licence tokens to use at once:
# resources:
#   gurobi_tokens: 4
