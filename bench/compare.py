"""Races rohf against plain C++, Numba and JAX, in turns, and prints the ratios."""

import ctypes
import time
from collections.abc import Callable
from pathlib import Path
from typing import Protocol

import baseline_jax
import baseline_numba
import baseline_numba_field
import jax
import numpy as np
import time_to_answer
from numpy.typing import NDArray

import rohf

Array = NDArray[np.float64]
POINTS, CHECKED, DT, ROUNDS = 1 << 22, 2048, 1e-3, 7
STEPS = {"step": 2, "batch": 16, "trial": 2}

library = ctypes.CDLL(str(Path(__file__).resolve().parents[1] / "build/bench/libcontestants.so"))
library.contestant_make.restype = ctypes.c_void_p
library.contestant_run.restype = ctypes.c_double


class Contestant(Protocol):
    """As in contestant.hpp."""

    def run(self) -> float: ...
    def answer(self) -> Array: ...


class Compiled:
    def __init__(
        self,
        who: str,
        mode: str,
        workload: str = "operating",
        points: int = POINTS,
        precision: str = "double",
        threads: int = 0,
    ) -> None:
        size = ctypes.c_size_t
        self.handle = ctypes.c_void_p(
            library.contestant_make(
                who.encode(),
                workload.encode(),
                list(STEPS).index(mode),
                size(points),
                7,
                size(STEPS[mode]),
                precision.encode(),
                threads,
            )
        )
        if not self.handle:
            raise RuntimeError(f"no contestant {who}")

    def __del__(self) -> None:
        library.contestant_free(self.handle)

    def run(self) -> float:
        return float(library.contestant_run(self.handle))

    def answer(self) -> Array:
        values = np.zeros(2 * CHECKED)
        return values[: library.contestant_answer(self.handle, values.ctypes)]


class Scripted:
    """`start(mode, peaks, factors)` gives a function that runs once and returns the answer."""

    def __init__(
        self, start: Callable[[str, Array, Array], Callable[[], Array]], mode: str
    ) -> None:
        peaks, factors = np.zeros((3, POINTS)), np.zeros((3, STEPS[mode] + 1))
        library.workload_fill(
            b"operating",
            ctypes.c_size_t(POINTS),
            ctypes.c_size_t(STEPS[mode]),
            peaks.ctypes,
            factors.ctypes,
        )
        self.take_steps, self.work = start(mode, peaks, factors), POINTS * STEPS[mode]
        self.first_answer = self.take_steps()

    def run(self) -> float:
        start = time.perf_counter()
        self.take_steps()
        return self.work / (time.perf_counter() - start)

    def answer(self) -> Array:
        return self.first_answer


def started_engine(peaks: Array, factors: Array) -> rohf.Engine:
    engine = rohf.Engine(rohf.Strand.load("nbti-54"), POINTS, backend="cpu", energies=False)
    engine.initialize(*(peaks * factors[:, :1]), outputs=[])
    return engine


def two_steps(peaks: Array, factors: Array) -> list[Array]:
    return [peaks * factors[:, step, None] for step in (1, 0)]


def through_python(_mode: str, peaks: Array, factors: Array) -> Callable[[], Array]:
    engine, both = started_engine(peaks, factors), two_steps(peaks, factors)

    def take_steps() -> Array:
        for inputs in both:
            out = engine.trial(DT, *inputs, outputs=["voltage", "p_total"])
            engine.commit()
        return np.concatenate([out.voltage[:CHECKED], out.p_total[:CHECKED]])

    return take_steps


def with_numba(mode: str, peaks: Array, factors: Array) -> Callable[[], Array]:
    state, both = started_engine(peaks, factors).state(), two_steps(peaks, factors)
    outputs = np.zeros((2, POINTS))

    def take_steps() -> Array:
        if mode == "batch":
            baseline_numba.batch(state, DT, peaks, factors[:, 1:].copy(), outputs[0])
            return outputs[0, :CHECKED].copy()
        for inputs in both:
            baseline_numba.step(state, DT, inputs, outputs)
        return outputs[:, :CHECKED].flatten()

    return take_steps


def with_numba_magnetized(_mode: str, peaks: Array, factors: Array) -> Callable[[], Array]:
    engine = rohf.Engine(baseline_numba_field.STRAND, POINTS, backend="cpu", losses="all")
    engine.initialize(*(peaks * factors[:, :1]), outputs=[])
    states = [part.copy() for part in np.hsplit(engine.state(), [7])]
    energy = np.zeros(POINTS)

    def take_steps() -> Array:
        baseline_numba_field.batch(states[0], states[1], DT, peaks, factors[:, 1:].copy(), energy)
        return energy[:CHECKED].copy()

    return take_steps


def with_jax(mode: str, peaks: Array, factors: Array) -> Callable[[], Array]:
    state = jax.device_put(list(started_engine(peaks, factors).state().T))
    both, held = jax.device_put(
        ([list(inputs) for inputs in two_steps(peaks, factors)], list(peaks))
    )

    def take_steps() -> Array:
        nonlocal state
        if mode == "batch":
            state, energy = baseline_jax.batch(state, DT, held, factors[:, 1:])
            return np.asarray(energy)[:CHECKED]
        for inputs in both:
            state, voltage, power = baseline_jax.step(state, DT, inputs)
        return np.concatenate([np.asarray(voltage)[:CHECKED], np.asarray(power)[:CHECKED]])

    return take_steps


def warm_rate(contestant: Contestant) -> float:
    """The first run shares the cores with the last contestant's threads, which spin a while."""
    contestant.run()
    return contestant.run()


def race(title: str, contestants: dict[str, Contestant], agree: bool = False) -> dict[str, Array]:
    """With `agree`, all must give the first one's answer."""
    answers = {name: contestant.answer() for name, contestant in contestants.items()}
    expected = next(iter(answers.values())).reshape(-1, CHECKED)
    rounds = [[warm_rate(contestant) for contestant in contestants.values()] for _ in range(ROUNDS)]
    rates = dict(zip(contestants, np.transpose(rounds), strict=True))
    print(f"\n{title}, in millions a second (median, slowest, fastest)")
    for name, rate in rates.items():
        note = ""
        if agree:
            difference = abs(answers[name].reshape(expected.shape) - expected)
            error = (difference.max(axis=1) / abs(expected).max(axis=1)).max()
            if not error < 1e-9:
                raise RuntimeError(f"{name} is off by {error}")
            note = f"  differs by {error:.0e}"
        print(f"  {name:22}", *(f"{x / 1e6:9.1f}" for x in np.percentile(rate, [50, 0, 100])), note)
    return rates


def ratio(what: str, ratios: Array) -> None:
    print(f"  => {what}: {np.median(ratios):.2f}", flush=True)


def main() -> None:
    print(rohf.Engine(rohf.Strand.load("nbti-54"), 1, backend="cpu"))
    for mode in ("step", "batch"):
        rates = race(
            f"operating, {mode}",
            {
                "C++, Newton": Compiled("newton", mode, points=POINTS // 16),
                "C++, bisection": Compiled("bisection", mode, points=POINTS // 256),
                "Numba": Scripted(with_numba, mode),
                "JAX": Scripted(with_jax, mode),
                "rohf": Compiled("auto", mode),
            },
            agree=True,
        )
        ratio(
            "over the faster of Numba and JAX",
            rates["rohf"] / max(rates["Numba"], rates["JAX"], key=np.median),
        )
        ratio("over C++ with Newton", rates["rohf"] / rates["C++, Newton"])

        workloads: dict[str, Contestant] = {
            name: Compiled("auto", mode, name) for name in ("operating", "quench", "chain")
        }
        rates = race(
            f"workloads, {mode}",
            workloads | {"triad, bytes": Compiled("triad", mode, points=1 << 25)},
        )
        del workloads
        ratio("operating over quench", rates["operating"] / rates["quench"])
        for name in ("operating", "chain") if mode == "step" else ():
            ratio(f"{name}, share of the triad", 152 * rates[name] / rates["triad, bytes"])

    rates = race(
        "magnetized, batch",
        {
            "Numba": Scripted(with_numba_magnetized, "batch"),
            "rohf": Compiled("auto", "batch", "magnetized"),
        },
        agree=True,
    )
    ratio("over Numba", rates["rohf"] / rates["Numba"])

    rates = race(
        "operating, batch",
        {
            "all threads": Compiled("auto", "batch"),
            "one thread": Compiled("auto", "batch", threads=1),
            "single precision": Compiled("auto", "batch", precision="single"),
            "4e7 points": Compiled("auto", "batch", points=40_000_000),
        },
    )
    ratio("all threads over one", rates["all threads"] / rates["one thread"])
    for name in ("single precision", "4e7 points"):
        ratio(f"{name} over the headline", rates[name] / rates["all threads"])

    rates = race(
        "trial and commit",
        {"C++": Compiled("auto", "trial"), "Python": Scripted(through_python, "trial")},
        agree=True,
    )
    ratio("Python over C++", rates["Python"] / rates["C++"])

    numba = Scripted(with_numba, "batch")
    time_to_answer.report(lambda: warm_rate(numba))


if __name__ == "__main__":
    main()
