"""A user of release 0.1.0. Its argument is a state file."""

import sys
from pathlib import Path

import numpy as np

import rohf

strand = rohf.Strand.load("nbti-54")
engine = rohf.Engine(strand, 3, backend="cpu", precision="double", threads=1)
engine.load(sys.argv[1])
engine.set_lengths([1, 2, 3])
halves = engine.make_grouping([0, 1, 1])
currents = rohf.Input.per_group(halves, [900, -400])
out = engine.trial(1e-3, currents, 2, 2.5, outputs=["voltage", "dp_dt"], sum_by=halves)
engine.commit()
step = engine.step(dt=1e-3, current=np.array([5.0, 600, 700]), field=1, temperature=2)
field = rohf.Input.uniform([1, 2]).times(engine.make_pattern([1, 1.5, 2]))
totals = engine.advance([1e-3, 1e-3], [[100], [900]], field, 1.9)
summary = rohf.run(Path(__file__).parent / "case.yaml", "out", backend="cpu", check_step=False)
values = [
    *out.voltage,
    *out.dp_dt,
    *step.p_total,
    *step.stored_energy,
    *np.concatenate([totals[name] for name in ("voltage", "p_eddy", "p_total", "peak_load")]),
    *engine.energies().ravel(),
    *engine.state().ravel(),
    strand.critical_current_at(3, 4.2),
    summary["energy"]["total"],
]
print(*values, sep="\n")
