"""A user of release 0.2.0. Its argument is a state file."""

import sys

import rohf

strand = rohf.Strand.load("lhc-mb-outer")
engine = rohf.Engine(strand, 2, backend="cpu", losses="all")
engine.load(sys.argv[1])
inputs = {"current": 200, "bx": [0.4, -1], "by": [1.5, 0.2], "temperature": 2.5}
out = engine.trial(0.01, **inputs, outputs=["p_filament", "my", "dmx_dby", "magnetization_energy"])
engine.commit()
totals = engine.advance([0.01, 0.1, 1], **inputs)
print(*out.p_filament, *out.my, *out.dmx_dby, *out.magnetization_energy, sep="\n")
print(*totals["p_coupling"], *engine.ledger()["matrix"], *strand.magnetization_cells[2], sep="\n")
