"""The flux loops of the paper's strand at 0.1 Hz, 10 Hz and 1 kHz, at several amplitudes.

Usage: python loops.py PICTURE.png
"""

import sys

import matplotlib.pyplot as plt
import numpy as np

import rohf

SAMPLES = 2000  # a cycle


def main(picture: str) -> None:
    strand = rohf.Strand.load("nbti-54")
    loads = np.array([0.4, 0.7, 1.0])
    phase = 2 * np.pi * np.arange(1, 3 * SAMPLES // 2 + 1) / SAMPLES
    currents = strand.critical_current * np.outer(np.sin(phase), loads)
    _, panels = plt.subplots(1, 3, figsize=(11, 3.6), sharey=True, layout="constrained")
    for frequency, axes in zip((0.1, 10, 1000), panels, strict=True):
        engine = rohf.Engine(strand, points=loads.size)
        dt = 1 / (frequency * SAMPLES)
        steps = [engine.step(dt, current, 0, strand.base_temperature) for current in currents]
        loss = dt * sum(out.p_total[-1] for out in steps[-SAMPLES:])
        print(f"loss of the last cycle at {frequency} Hz and Ic (J/m): {loss}")
        flux = 1e3 * np.array([out.flux for out in steps])
        axes.plot(1e-3 * currents, flux, label=[f"{load} Ic" for load in loads])
        axes.set(title=f"{frequency} Hz", xlabel="current (kA)")
    panels[0].set_ylabel("flux (mWb/m)")
    panels[0].legend()
    plt.savefig(picture)


if __name__ == "__main__":
    main(sys.argv[1])
