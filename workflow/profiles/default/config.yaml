# Applies to every run. An argument on the command line overrides it.
rerun-incomplete: true  # redo the jobs that a killed run left half done
scheduler: greedy       # the default one solves an integer program each time a job ends
