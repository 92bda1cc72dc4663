"""Cases for the Nb3Sn dipole that LBNL solved with ANSYS, and CERN with COMSOL.

L. Brouwer, D. Arbelaez, B. Auchmann, L. Bortot and E. Stubberud, Supercond. Sci. Technol. 32,
095011 (2019). The coil is one or two layers of flat turns in an iron yoke.
"""

from dataclasses import dataclass

import numpy as np
import yaml

from magnets import HEADER

DIAMETER, STRANDS, COPPER_SHARE, TWIST, BATH = 0.75e-3, 40, 0.6, 14e-3, 4.5
RRR = 200 * 273 / 295  # the benchmark's 200 is against 295 K


@dataclass(frozen=True)
class Magnet:
    layers: tuple  # each as turns, and the x and y (m) of its inner lower corner
    iron: tuple  # fitted to COMSOL's flux at steady currents, to 0.012 T
    current: float
    dump: float

    def iron_field(self, current):
        slope, knee, sharpness, later_slope, later_knee = self.iron
        first = slope / (1 + (current / knee) ** sharpness) ** (1 / sharpness)
        return current * (first + later_slope / (1 + current / later_knee))


ONE_LAYER = Magnet(((16, 0.015, 0.001),), (8.093e-5, 6956, 6.51, 3.55e-5, 32490), 18000, 0.025)
TWO_LAYERS = Magnet(
    ((14, 0.015, 0.001), (18, 0.007, 0.017)), (1.6716e-4, 4783, 4.679, 2.809e-5, 19430), 13800, 0.03
)
# What each test lets happen.
PHYSICS = {
    "4A": set(),
    "4B": {"coupling"},
    "4C": {"resistance"},
    "4D": {"coupling", "heat"},
    "4E": {"coupling", "heat", "resistance"},
    "5B": set(),
    "5C": {"coupling", "heat"},
    "5D": {"coupling", "heat", "resistance"},
    "6A": set(),
    "6B": {"coupling", "heat", "resistance"},
}


def winding(magnet):
    """Each strand's block, and its place as x + iy."""
    cable = DIAMETER * ((np.arange(STRANDS) % 2 + 0.5) + 1j * (np.arange(STRANDS) // 2 + 0.5))
    quarters = []
    for turns, x, y in magnet.layers:
        first = (x + 1j * y + 2e-3 * np.arange(turns)[:, None] + cable).ravel()
        quarters += [first, -first.conj(), -first, first.conj()]
    blocks = np.repeat(1 + np.arange(len(quarters)), [quarter.size for quarter in quarters])
    return blocks, np.concatenate(quarters)


def write_coil(folder, magnet):
    blocks, places = winding(magnet)
    shares = np.sign(places.real) / STRANDS
    air, inductance = np.zeros_like(places), 0
    for part in np.array_split(np.arange(places.size), 32):
        apart = places[part, None] - places
        own = apart == 0
        apart[own] = DIAMETER / 2
        air[part] = 2e-7j * np.where(own, 0, 1 / apart.conj()) @ shares
        inductance -= 2e-7 * shares[part] @ np.log(abs(apart)) @ shares

    maps = []
    for current in np.linspace(0.1, 1.15, 12) * magnet.current:
        field = current * air - 1j * magnet.iron_field(current)
        index = np.arange(places.size)
        columns = [blocks, 1 + index // STRANDS, 1 + index, 1e3 * places.real, 1e3 * places.imag]
        columns += [field.real, field.imag, 0 * index + 0.5625, current * shares, 0 * index + 0.785]
        name = f"{current:.0f}.map2d"
        np.savetxt(folder / name, np.transpose(columns), "%.9g", header=HEADER, comments="")
        maps.append({"map": name, "reference_current": float(current)})

    currents = np.linspace(0, 1.15 * magnet.current, 60)
    slopes = magnet.iron_field(currents + 1) - magnet.iron_field(currents)
    factors = 1 + shares @ places.real * slopes / inductance
    return {
        "length": 9.2,
        "conductor_length": 10.11,
        "maps": maps,
        "inductance_factor": np.transpose([currents, factors]).tolist(),
        "cables": {
            "flat": {"width": 0.015, "thin_edge": 1.5e-3, "thick_edge": 1.5e-3, "filler": "g10"}
        },
    }


def strand(physics, n_value):
    area, field, t = np.pi * DIAMETER**2 / 4, 0.01, BATH / 16
    b = field / (28.11 * (1 - t**1.52))
    density = 1.74e11 / field * ((1 - t**1.52) * (1 - t * t)) ** 0.96 * b**0.5 * (1 - b) ** 2
    resistivity = 1.553e-8 / RRR + 1.171e-17 * BATH**4.49
    coupling_time = 4e-7 * np.pi * (TWIST / (2 * np.pi)) ** 2 / resistivity
    return {
        "cells": [{"coercivity": 0, "weight": 0.5}],
        "critical_current": (1 - COPPER_SHARE) * area * density,
        "base_temperature": BATH,
        "self_field": field,
        "n_value": n_value,
        "critical_surface": {"law": "bordini", "upper_critical_field": 28.11},
        "matrix": {"area": COPPER_SHARE * area, "rrr": RRR},
        "joule_loss": "resistance" in physics,
        "diameter": DIAMETER,
        "magnetization": {
            "cells": [{"weight": 1, "coupling_time": coupling_time}],
            "pace": "copper",
        },
    }


def write_test(folder, test, n_value=1000):
    """The benchmark's conductor quenches as soon as it passes Ic, as one with a large n does."""
    magnet, physics = ONE_LAYER if test[0] == "4" else TWO_LAYERS, PHYSICS[test]
    discharge = {"current": magnet.current, "duration": 0.5, "heat": "heat" in physics}
    if test[0] == "6":
        discharge["cliq"] = {
            "capacitance": 0.035,
            "voltage": 350,
            "resistance": 0.015,
            "blocks": "1-4",
        }
    else:
        discharge["dump"] = {"resistance": magnet.dump}
    if test == "4C":
        discharge["quench"] = [{"blocks": "1-4"}]
    case = {
        "strand": strand(physics, n_value),
        "losses": ["transport", *(["magnetization"] if "coupling" in physics else [])],
        "coil": write_coil(folder, magnet),
        "drive": {"temperature": BATH, "discharge": discharge},
    }
    (folder / "case.yaml").write_text(yaml.safe_dump(case, sort_keys=False))
    return folder / "case.yaml"
