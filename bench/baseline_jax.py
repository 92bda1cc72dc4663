"""The paper's strand in JAX: jit, scan, and a fixed number of Newton steps."""

from functools import partial
from typing import Any

import jax
import jax.numpy as jnp

import rohf

jax.config.update("jax_enable_x64", True)
CELLS = rohf.Strand.load("nbti-54").cells
NEWTON_STEPS = 2  # all that `operating` needs; `quench` would need more


def bottura(b: Any, t: Any) -> Any:
    u = jnp.maximum(1 - (t / 9.2) ** 1.7, 1e-30)
    x = jnp.minimum(b / (14.5 * u), 1)
    return jnp.exp(0.57 * jnp.log(x) + 0.9 * jnp.log(1 - x) + 2.32 * jnp.log(u)) / b


def copper(t: Any, b: Any) -> Any:
    r0, log_t = 1.553e-10, jnp.log(t)
    damping = 3.35 * log_t - jnp.exp(6.428 * (jnp.log(50.0) - log_t))
    ri = 1.171e-17 * jnp.exp(4.49 * log_t) / (1 + 1.171e-17 * 3.841e10 * jnp.exp(damping))
    rn = r0 + ri + 0.4531 * ri * r0 / (ri + r0)
    x = jnp.clip(jnp.log10(1.553e-8 * b / rn), -0.23, 4.0)
    rise = 10 ** (-2.662 + x * (0.3168 + x * (0.6229 + x * (-0.1839 + x * 0.01827))))
    return rn * (1 + rise) / 4.4186e-7


def advance(state: list[Any], dt: float, inputs: Any) -> tuple[list[Any], Any, Any]:
    i, b, t = inputs
    f = bottura(b + 1.01, t) / bottura(1.01, 1.9)
    resistance = copper(t, b + 1.01)
    filaments = abs(i)
    for _ in range(NEWTON_STEPS):
        e = 1e-4 * (filaments / (2960 * f)) ** 30
        filaments -= (e - resistance * (abs(i) - filaments)) / (30 * e / filaments + resistance)
    e = 1e-4 * (filaments / (2960 * f)) ** 30
    voltage, power, end = jnp.sign(i) * e, e * abs(i), []
    for reversible, (coercivity, weight, time_constant) in zip(state, CELLS, strict=True):
        g = jnp.clip(reversible, i - f * coercivity, i + f * coercivity)
        rate = (g - reversible) / (dt + time_constant)
        end.append(reversible + rate * dt)
        voltage += 1e-7 * weight * rate
        power += 1e-7 * weight * rate * (i - g + time_constant * rate)
    return end, voltage, power


step = jax.jit(advance, static_argnums=1, donate_argnums=0)


@partial(jax.jit, static_argnums=1, donate_argnums=0)
def batch(state: list[Any], dt: float, peaks: Any, factors: Any) -> Any:
    def body(carry: Any, factor: Any) -> tuple[Any, None]:
        end, _, power = advance(carry[0], dt, [peaks[q] * factor[q] for q in range(3)])
        return (end, carry[1] + dt * power), None

    return jax.lax.scan(body, (state, jnp.zeros_like(state[0])), factors.T)[0]
