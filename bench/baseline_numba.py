"""The paper's strand in Numba: parallel, fastmath, and copper and Newton only near Ic."""

import math
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba import prange
from numpy.typing import NDArray

import rohf

Array = NDArray[np.float64]
COERCIVITY, WEIGHT, TIME_CONSTANT = np.transpose(rohf.Strand.load("nbti-54").cells).copy()
Function = TypeVar("Function")


def njit(**options: Any) -> Callable[[Function], Function]:
    return cast(
        Callable[[Function], Function], numba.njit(fastmath=True, error_model="numpy", **options)
    )


@njit(inline="always")
def bottura(b: float, t: float) -> float:
    u = 1 - math.pow(t / 9.2, 1.7)
    if b >= 14.5 * u:
        return 0.0
    x = b / (14.5 * u)
    return math.exp(0.57 * math.log(x) + 0.9 * math.log(1 - x) + 2.32 * math.log(u)) / b


BASE_JC = bottura(1.01, 1.9)


@njit()
def copper(t: float, b: float) -> float:
    r0 = 1.553e-10
    damping = math.exp(-math.pow(50 / t, 6.428))
    ri = 1.171e-17 * math.pow(t, 4.49) / (1 + 1.171e-17 * 3.841e10 * math.pow(t, 3.35) * damping)
    rn = r0 + ri + 0.4531 * ri * r0 / (ri + r0)
    x = min(max(-0.23, math.log10(1.553e-8 * b / rn)), 4.0)
    rise = math.pow(10, -2.662 + x * (0.3168 + x * (0.6229 + x * (-0.1839 + x * 0.01827))))
    return rn * (1 + rise) / 4.4186e-7


@njit(inline="always")
def electric_field(i: float, ic: float, t: float, b: float) -> float:
    if i < 0.5 * ic:
        return 1e-4 * (i / ic) ** 30
    resistance = copper(t, b)
    if ic == 0:
        return resistance * i
    filaments = min(i, ic * math.pow(resistance * i / 1e-4, 1 / 30))
    while True:
        e = 1e-4 * (filaments / ic) ** 30
        change = (e - resistance * (i - filaments)) / (30 * e / filaments + resistance)
        if change <= 1e-14 * filaments:
            return e
        filaments -= change


@njit(inline="always")
def point(state: Array, p: int, dt: float, i: float, b: float, t: float) -> tuple[float, float]:
    f = bottura(b + 1.01, t) / BASE_JC
    e = electric_field(abs(i), 2960 * f, t, b + 1.01)
    voltage, power = math.copysign(e, i), e * abs(i)
    for k in range(COERCIVITY.size):
        g = min(max(state[p, k], i - f * COERCIVITY[k]), i + f * COERCIVITY[k])
        rate = (g - state[p, k]) * (1 / (dt + TIME_CONSTANT[k]))
        state[p, k] += rate * dt
        voltage += 1e-7 * WEIGHT[k] * rate
        power += 1e-7 * WEIGHT[k] * rate * (i - g + TIME_CONSTANT[k] * rate)
    return voltage, power


@njit(parallel=True)
def step(state: Array, dt: float, inputs: Array, outputs: Array) -> None:
    for p in prange(state.shape[0]):
        outputs[0, p], outputs[1, p] = point(state, p, dt, inputs[0, p], inputs[1, p], inputs[2, p])


@njit(parallel=True)
def batch(state: Array, dt: float, peaks: Array, factors: Array, energy: Array) -> None:
    for p in prange(state.shape[0]):
        total = 0.0
        for s in range(factors.shape[1]):
            i, b = peaks[0, p] * factors[0, s], peaks[1, p] * factors[1, s]
            total += dt * point(state, p, dt, i, b, peaks[2, p] * factors[2, s])[1]
        energy[p] = total
