"""Both chains in Numba. Newton's method closes the field's loop, from the last step's root."""

import math

import numpy as np
import yaml
from baseline_numba import BASE_JC, Array, bottura, copper, njit, point
from numba import prange

import rohf

SHEET = {"filament_diameter": 7e-6, "twist_pitch": 0.018, "filament_zone_diameter": 0.86e-3}
STRAND = rohf.Strand.from_yaml(
    yaml.safe_dump(yaml.safe_load(rohf.Strand.load("nbti-54").to_yaml()) | {"magnetization": SHEET})
)
WEIGHT, KAPPA, CHI, COUPLING_TIME, EDDY_TIME = np.transpose(STRAND.magnetization_cells).copy()
MU0, AREA = 4e-7 * math.pi, math.pi / 4 * 1e-6
SHARE = 1 - 4.4186e-7 / AREA


def own_field(width: float) -> float:
    field = 0.1
    for _ in range(100):
        field = 0.3 * MU0 * 2960 / (SHARE * AREA) * bottura(field, 1.9) / BASE_JC * width / math.pi
    return field


B_KAPPA, B_CHI = own_field(7e-6), own_field(SHARE * 1e-6 / 0.86e-3)
JC_KAPPA, JC_CHI = bottura(B_KAPPA, 1.9), bottura(B_CHI, 1.9)
BASE_RESISTANCE = copper(1.9, 1e-9) / (
    1 + 10 ** np.polyval([0.01827, -0.1839, 0.6229, 0.3168, -2.662], -0.23)
)


@njit(inline="always")
def magnetize(state: Array, p: int, dt: float, bx: float, by: float, t: float) -> float:
    """The state is rohf's: the last field, then each cell's flux density less that."""
    ox = oy = 0.0
    for k in range(WEIGHT.size):
        ox += WEIGHT[k] * state[p, 2 * k + 2]
        oy += WEIGHT[k] * state[p, 2 * k + 3]
    square = (bx + ox) ** 2 + (by + oy) ** 2
    friction = bottura(math.sqrt(square + B_KAPPA**2), t) / JC_KAPPA
    saturation = bottura(math.sqrt(square + B_CHI**2), t) / JC_CHI
    slow = BASE_RESISTANCE / (copper(t, math.sqrt(bx * bx + by * by)) * dt)
    cx, cy = bx - state[p, 0], by - state[p, 1]
    hx, hy = cx - ox, cy - oy
    energy, done = 0.0, False
    while True:
        rx, ry, xx, xy, yy = hx - 2 * cx + ox, hy - 2 * cy + oy, 1.0, 0.0, 1.0
        for k in range(WEIGHT.size):
            dx, dy = hx - state[p, 2 * k + 2], hy - state[p, 2 * k + 3]
            length = math.sqrt(dx * dx + dy * dy + 1e-36)
            excess = max(length - KAPPA[k] * friction, 0.0)
            slope = 1 / (1 + slow * (COUPLING_TIME[k] + EDDY_TIME[k])) if excess > 0 else 0.0
            move, beyond = excess * slope, 1 / (1 + slow * EDDY_TIME[k])
            if (excess - CHI[k] * saturation) * beyond > move:
                move, slope = (excess - CHI[k] * saturation) * beyond, beyond
            share = move / length
            if done:
                energy += WEIGHT[k] * move * (length - move)
                state[p, 2 * k + 2] += share * dx - cx
                state[p, 2 * k + 3] += share * dy - cy
                continue
            along = WEIGHT[k] * (slope - share) / (length * length)
            rx += WEIGHT[k] * share * dx
            ry += WEIGHT[k] * share * dy
            xx += WEIGHT[k] * share + along * dx * dx
            xy += along * dx * dy
            yy += WEIGHT[k] * share + along * dy * dy
        if done:
            state[p, 0], state[p, 1] = bx, by
            return energy * AREA / MU0
        inverse = 1 / (xx * yy - xy * xy)
        hx -= (yy * rx - xy * ry) * inverse
        hy -= (xx * ry - xy * rx) * inverse
        done = rx * rx + ry * ry < 1e-20 * (hx * hx + hy * hy + 1e-8)


@njit(parallel=True)
def batch(
    state: Array, field_state: Array, dt: float, peaks: Array, factors: Array, energy: Array
) -> None:
    for p in prange(state.shape[0]):
        total = 0.0
        for s in range(factors.shape[1]):
            i, b = peaks[0, p] * factors[0, s], peaks[1, p] * factors[1, s]
            t = peaks[2, p] * factors[2, s]
            total += dt * point(state, p, dt, i, b, t)[1] + magnetize(field_state, p, dt, b, 0.0, t)
        energy[p] = total
