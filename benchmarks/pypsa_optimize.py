"""The CPU seconds of PyPSA's `optimize()` on a network file, on one thread of HiGHS."""

import json
import sys
import time

import pypsa

network = pypsa.Network(sys.argv[1])
started = time.process_time()
network.optimize(solver_name="highs", solver_options={"threads": 1, "output_flag": False})
print(json.dumps({"seconds": time.process_time() - started, "objective": network.objective}))
