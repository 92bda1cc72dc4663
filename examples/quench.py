"""A quench spreads along a strand: heat conduction by finite elements, with rohf as the source.

Usage: python quench.py PICTURE.png

The conductivity, and below 20 K the heat capacity, are constant at about their values at 6 K, so
that the front's speed can be compared with Wilson's adiabatic estimate. That leaves out the
hysteresis loss of a strand that warms, which at several times this current speeds the front up.
"""

import sys

import matplotlib.pyplot as plt
import numpy as np
import skfem
from numpy.typing import NDArray
from scipy import optimize, sparse
from skfem.models import laplace, unit_load

import rohf

CURRENT, FIELD, BATH = 150.0, 4.0, 1.9  # A, T, K
CAPACITY, CONDUCTANCE = 5e-3, 2e-4  # J/(m K), W m/K
DT, STEPS = 5e-5, 1000


def capacity(temperature: NDArray[np.float64]) -> NDArray[np.float64]:
    return np.where(temperature < 20, CAPACITY, CAPACITY * (temperature / 20) ** 3)


def enthalpy(temperature: NDArray[np.float64]) -> NDArray[np.float64]:
    return np.where(
        temperature < 20,
        CAPACITY * temperature,
        15 * CAPACITY + capacity(temperature) * temperature / 4,
    )


def adiabatic_speed(strand: rohf.Strand) -> float:
    def reaches(current: float) -> float:
        root = optimize.brentq(lambda t: strand.critical_current_at(FIELD, t) - current, BATH, 20)
        return float(root)

    rise = (reaches(CURRENT) + reaches(1e-3)) / 2 - BATH
    power = strand.matrix_resistance(FIELD, BATH + rise) * CURRENT**2
    return float(np.sqrt(power * CONDUCTANCE / rise)) / CAPACITY


def main(picture: str) -> None:
    x = np.linspace(0, 0.4, 801)
    basis = skfem.Basis(skfem.MeshLine(x), skfem.ElementLineP1())
    conduction = CONDUCTANCE * laplace.assemble(basis)
    lengths = unit_load.assemble(basis)  # a point for each node, and a lumped heat capacity

    strand = rohf.Strand.load("lhc-mb-inner")
    engine = rohf.Engine(strand, points=x.size)
    start = BATH + 10 * np.exp(-((x / 0.02) ** 2))
    temperature: NDArray[np.float64] = start
    engine.initialize(CURRENT, FIELD, temperature)

    fronts = []
    _, axes = plt.subplots(figsize=(7, 4), layout="constrained")
    for step in range(1, STEPS + 1):
        before = temperature
        for _iteration in range(30):
            out = engine.trial(DT, CURRENT, FIELD, temperature, outputs=["p_total", "dp_dt"])
            heating = lengths * ((enthalpy(temperature) - enthalpy(before)) / DT - out.p_total)
            residual = heating + conduction @ temperature
            if np.abs(residual).max() < 1e-8:
                break
            jacobian = conduction + sparse.diags(lengths * (capacity(temperature) / DT - out.dp_dt))
            temperature = temperature - skfem.solve(jacobian, residual)
        else:
            raise RuntimeError("Newton's method did not converge: shorten DT")
        engine.commit()
        fronts.append(lengths[temperature > 6].sum())
        if step % (STEPS // 5) == 0:
            axes.plot(1e3 * x, temperature, label=f"{1e3 * step * DT:g} ms")
    if temperature[-1] > BATH + 0.01:
        raise RuntimeError("the front has felt the end of the strand: lengthen it")

    print("heat from the strand (J):", lengths @ engine.energies().sum(axis=1))
    print("rise of enthalpy (J):", lengths @ (enthalpy(temperature) - enthalpy(start)))
    print("front's speed (m/s):", (fronts[-1] - fronts[STEPS // 2 - 1]) / (DT * STEPS / 2))
    print("adiabatic estimate (m/s):", adiabatic_speed(strand))
    axes.set(xlabel="position (mm)", ylabel="temperature (K)", title="A quench spreads")
    axes.legend()
    plt.savefig(picture)


if __name__ == "__main__":
    main(sys.argv[1])
