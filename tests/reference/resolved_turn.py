"""Solves one turn under heater stations on a mesh that resolves its fronts.

It shares no code with rohf. The turn is the LHC dipole's outer cable, at a steady current in an
even field, with one temperature across it. By symmetry it is enough to solve from the middle of a
station to the middle of the next gap. Running this file, which needs Numba, rewrites stations.csv.
"""

import itertools
from pathlib import Path

import numba
import numpy as np
from scipy.integrate import cumulative_trapezoid
from scipy.optimize import brentq

# Every law is tabulated on this grid, which is even in the logarithm.
COLDEST, WARMEST, NODES = 1.5, 700.0, 8192
GRID = np.geomspace(COLDEST, WARMEST, NODES)
BATH = 1.9

STRANDS, STRAND_AREA, COPPER_SHARE, RRR = 36, np.pi / 4 * 0.825e-3**2, 1.9 / 2.9, 200
FACE = 1.74e-3  # m: the insulated cable's edge
INSULATION = 15.4e-3 * FACE - 15.1e-3 * 1.48e-3  # m2 of Kapton
FOIL, BACKING, STRIP_WIDTH, STRIP_THICKNESS = 225e-6, 150e-6, 15e-3, 25e-6
# For each metre of bare steel: V, Ohm in series, and 1/F.
VOLTAGE, LEADS, ELASTANCE = 450 / 3.36, 0.5 / 3.36, 1 / (14.1e-3 * 3.36)


def piecewise(*pieces):
    """Polynomials with the lowest power first, each after the temperature at which it ends."""
    values = np.zeros(NODES)
    for end, *coefficients in reversed(pieces):
        values = np.where(end > GRID, np.polynomial.Polynomial(coefficients)(GRID), values)
    return values


def nist_fit(*coefficients):
    return 10 ** np.polynomial.Polynomial(coefficients)(np.log10(np.clip(GRID, 1.9, 300)))


def integrated(values):
    return cumulative_trapezoid(values, GRID, initial=0)


def copper_resistivity(field):
    residual = 1.553e-8 / RRR
    phonon = 1.171e-17 * GRID**4.49
    phonon /= 1 + 1.171e-17 * 3.841e10 * GRID**3.35 * np.exp(-((50 / GRID) ** 6.428))
    bare = residual + phonon + 0.4531 * residual * phonon / (residual + phonon)
    kohler = np.polynomial.Polynomial([-2.662, 0.3168, 0.6229, -0.1839, 0.01827])
    return bare * (1 + 10 ** kohler(np.log10(1.553e-8 * field / bare).clip(-0.23)))


def critical_current(field):
    """A, of one strand, by Bottura's fit for the LHC."""
    room = (1 - (GRID / 9.2) ** 1.7).clip(1e-12)
    reduced = (field / (14.5 * room)).clip(max=1)
    density = 8.112e10 / field * reduced**0.57 * (1 - reduced) ** 0.9 * room**2.32
    return density * STRAND_AREA * (1 - COPPER_SHARE)


def electric_field(current, field):
    """V/m, where the filaments' power law and the copper share a strand's current."""
    matrix = copper_resistivity(field) / (STRAND_AREA * COPPER_SHARE)

    def root(resistance, critical):
        def excess(log):
            return critical * (np.exp(log) / 1e-4) ** (1 / 30) + np.exp(log) / resistance - current

        return np.exp(brentq(excess, -400, 10))

    return np.array([root(*own) for own in zip(matrix, critical_current(field), strict=True)])


KAPTON_CAPACITY = 1420 * nist_fit(
    -1.3684, 0.65892, 2.8719, 0.42651, -3.0088, 1.9558, -0.51998, 0.051574
)
KAPTON_CONDUCTIVITY = np.where(
    GRID < 4.3,
    0.010703 + 0.00161 * (GRID - 4.3),
    nist_fit(5.73101, -39.5199, 79.9313, -83.8572, 50.9157, -17.9835, 3.42413, -0.27133),
)
STEEL_CAPACITY = 1e6 * np.exp(
    np.interp(
        np.log(GRID),
        np.log([1.5, 4, 10, 20, 30, 50, 70, 100, 150, 200, 300, 700]),
        np.log([0.0059, 0.0158, 0.0416, 0.109, 0.234, 0.802, 1.44, 2.18, 2.93, 3.39, 3.92, 4.5]),
    )
)
STEEL_RESISTIVITY = 1e-7 * np.interp(
    GRID, [1.5, 20, 50, 100, 300, 700], [5.00, 5.04, 5.15, 5.42, 6.86, 9.53]
)


def cable_capacity(field):
    """J/(m K)."""
    copper = piecewise(
        (9.441, 2.5631, 101.89, -2.1286, 7.229, -0.0308),
        (31.134, -8250.3, 3469.5, -455.61, 29.871, -0.3045),
        (123.34, 178432, -31595, 1508.9, -14.024, 0.0419),
        (np.inf, -1.2851e6, 60590, -325.52, 0.8419, -8.48e-4),
    ).clip(1)
    filaments = piecewise(
        (9.2 * (1 - field / 14.5) ** 0.59, 0, 64 * field, 0, 49.1),
        (28.358, 0, 928, 0, 16.24),
        (50.99, 41383, -7846.1, 553.71, 11.9838, -0.2177),
        (np.inf, -1.53e6, 83022, -716.3, 2.976, -0.00482),
    ).clip(1)
    metal = COPPER_SHARE * copper + (1 - COPPER_SHARE) * filaments
    return STRANDS * STRAND_AREA * metal + INSULATION * KAPTON_CAPACITY


@numba.njit
def law(table, temperature):
    place = np.log(temperature / COLDEST) * ((NODES - 1) / np.log(WARMEST / COLDEST))
    below = min(int(place), NODES - 2)
    return table[below] + (place - below) * (table[below + 1] - table[below])


@numba.njit
def diffuse(temperatures, laws, sources, size, dt, ends):
    """Backward Euler for equal cells, linearised about the step's start.

    `laws` are the enthalpy, the capacity and the conductivity. An end is held at its temperature,
    or insulated if that is 0. Returns the flows into the row at its two ends.
    """
    enthalpy, capacity, conductivity = laws
    count = len(temperatures)
    sides = np.concatenate((ends[:1], temperatures, ends[1:]))
    links = np.zeros(count + 1)
    for face in range(count + 1):
        if min(sides[face], sides[face + 1]) > 0:
            gap = size if 0 < face < count else size / 2
            links[face] = law(conductivity, (sides[face] + sides[face + 1]) / 2) / gap
    # Each cell's new temperature is its offset plus its ratio times that of the next.
    offsets, ratios, holding = np.empty(count), np.empty(count), np.empty(count)
    offset, ratio = ends[0], 0.0
    for i in range(count):
        holding[i] = law(capacity, temperatures[i]) * size / dt
        pivot = holding[i] + links[i] * (1 - ratio) + links[i + 1]
        offset = (holding[i] * temperatures[i] + sources[i] * size + links[i] * offset) / pivot
        ratio = links[i + 1] / pivot
        offsets[i], ratios[i] = offset, ratio
    new = ends[1]
    for i in range(count - 1, -1, -1):
        new = sides[i + 1] = offsets[i] + ratios[i] * new
        # The heat is what counts, and the temperature is made to fit it.
        heat = law(enthalpy, temperatures[i]) + holding[i] * (new - temperatures[i]) * dt / size
        temperatures[i] = new + (heat - law(enthalpy, new)) / law(capacity, new)
    return links[0] * (ends[0] - sides[1]), links[count] * (ends[1] - sides[count])


@numba.njit
def march(cable, kapton, steel, field, current, under, cells, dz, dt, until):
    """Rows of the time, the mean V/m and the hottest temperature. `under` cells are heated."""
    depth = 48
    turn, foil, backing = np.full(cells, BATH), np.full(depth, BATH), np.full(depth, BATH)
    strip, heat, voltage = BATH, law(steel, BATH), VOLTAGE
    rows, none = np.empty((round(until / dt), 3)), np.zeros(depth)
    for step in range(len(rows)):
        resistance = law(STEEL_RESISTIVITY, strip) / (STRIP_WIDTH * STRIP_THICKNESS)
        pulse = voltage / (LEADS + resistance)
        voltage -= pulse * dt * ELASTANCE
        far = turn[:under].mean()
        given, back = diffuse(foil, kapton, none, FOIL / depth, dt, np.array([strip, far]))
        lost, _ = diffuse(backing, kapton, none, BACKING / depth, dt, np.array([strip, BATH]))
        heat += dt * (pulse**2 * resistance / STRIP_WIDTH - given - lost)
        strip = np.interp(heat, steel, GRID)
        drops = np.array([law(field, own) for own in turn])
        sources = drops * current
        sources[:under] -= back * FACE
        rows[step] = step * dt, drops.mean(), turn.max()
        diffuse(turn, cable, sources, dz, dt, np.zeros(2))
    return rows


def solve(bare, plated, current, field, until, dz=5e-4, dt=2e-6):
    """The times, the resistance (Ohm/m) and the hottest temperature, and when Ic is passed."""
    capacity = cable_capacity(field)
    conductance = STRANDS * STRAND_AREA * COPPER_SHARE * 2.44e-8 * GRID / copper_resistivity(field)
    time, drop, hottest = march(
        (integrated(capacity), capacity, conductance),
        (integrated(KAPTON_CAPACITY), KAPTON_CAPACITY, KAPTON_CONDUCTIVITY),
        integrated(STEEL_CAPACITY) * STRIP_THICKNESS,
        electric_field(current / STRANDS, field),
        float(current),
        round(bare / 2 / dz),
        round((bare + plated) / 2 / dz),
        dz,
        dt,
        until,
    ).T
    sharing = GRID[np.argmax(critical_current(field) < current / STRANDS)]
    return time, drop / current, hottest, time[np.argmax(hottest > sharing)]


def figures(bare, plated, current):
    """A row of stations.csv. In the middle the fronts have covered half of each gap."""
    field = round(4 * current / 11850, 3)
    time, resistance, hottest, first = solve(bare, plated, current, field, 0.25)
    normal = copper_resistivity(field)[0] / (STRANDS * STRAND_AREA * COPPER_SHARE)
    middle = np.argmax(resistance > normal * (bare + plated / 2) / (bare + plated))
    end = min(np.argmax(resistance > normal) + len(time) // 12, len(time) - 1)
    if resistance[-1] <= normal:  # the heat of a short station may not be enough
        return None
    ends = time[middle], resistance[middle], time[end], resistance[end], hottest[end]
    return bare, plated, current, field, first, *ends


if __name__ == "__main__":
    cases = itertools.product((0.02, 0.05, 0.12, 0.2), (0.05, 0.2, 0.5), (3950, 7900, 11850))
    np.savetxt(
        Path(__file__).with_name("stations.csv"),
        [row for case in cases if (row := figures(*case))],
        "%.5g",
        ",",
        header="bare,plated,current,field,first_quench,middle,middle_resistance,end,resistance,hottest",
        comments="",
    )
