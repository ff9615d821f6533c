"""Print the table of docs/performance.md, and missed targets on standard error: python -m tests.bench [PART...]"""

import sys

from tests.bench import cim, real_grids, scale, studies, suggestions, workbench
from tests.bench.measuring import MISSES

# Those that measure a child's memory come first, as a child starts out with that of this process.
PARTS = (scale.country, scale.whole_job, cim.cim, scale.start, scale.analysis, scale.shapes)
PARTS += (
    real_grids.capacity_and_maintenance,
    real_grids.load_levels,
    real_grids.shortcuts,
    suggestions.suggest_speed,
    suggestions.suggest_optima,
    suggestions.suggest_quality,
    studies.simulation,
    studies.pictures,
    studies.fault_trees,
    workbench.workbench,
)

named = {part.__name__: part for part in PARTS}
if set(sys.argv[1:]) - set(named):
    sys.exit(f"{__doc__}\nThe parts are {', '.join(named)}.")
print("| What | Measured |\n|---|---|")
for name in sys.argv[1:] or named:
    named[name]()
print("\nMissed:" if MISSES else "\nNo target was missed.", *MISSES, sep="\n", file=sys.stderr)
