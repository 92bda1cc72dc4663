"""Prints rohf's error against the authors' own code, and its fit beside SciPy's."""

import subprocess
import sys
import tempfile
import time
from pathlib import Path
from unittest.mock import MagicMock

import numpy as np
import yaml
from scipy import optimize

import rohf

ROOT = Path(__file__).resolve().parents[2]
sys.path.insert(0, str(ROOT / "build/cern"))
PAPER = yaml.safe_load((ROOT / "presets/nbti-54.yaml").read_text())
COERCIVITY, WEIGHT, TIME_CONSTANT = np.transpose(rohf.Strand.load("nbti-54").cells)
failures = []


def strand(**changes):
    return rohf.Strand.from_yaml(yaml.safe_dump(PAPER | changes))


def report(what, ours, theirs, tolerance, note=""):
    error = np.abs(np.subtract(ours, theirs)).max() / np.abs(theirs).max()
    print(f"{what:58} {error:8.1e}  {note}")
    if not error <= tolerance:
        failures.append(what)


def sines():
    for frequency in (0.1, 10, 1000):
        times = np.linspace(0, 2 / frequency, 2001)
        yield frequency, times, 2900 * np.sin(2 * np.pi * frequency * times)


def our_steps(chain, times, current):
    engine = rohf.Engine(chain, points=1)
    outs = [engine.step(dt, i, 0.0, 1.9) for dt, i in zip(np.diff(times), current[1:], strict=True)]
    return [
        np.ravel([getattr(out, name) for out in outs])
        for name in ("flux", "p_hysteresis", "p_eddy")
    ]


def against_fiqus():
    # Its module also imports FiQuS's meshing and plotting, which ROHFmodel does not use.
    for unused in (
        "pandas",
        "ruamel",
        "ruamel.yaml",
        "fiqus.utils.Utils",
        "fiqus.data.DataFiQuSConductorAC_Strand",
        "fiqus.plotters.PlotPythonConductorAC",
    ):
        sys.modules[unused] = MagicMock()
    from fiqus.post_processors.PostProcessConductorAC import ROHFmodel

    model = ROHFmodel(N=7, taus=TIME_CONSTANT, kappas_bar=COERCIVITY, alphas=WEIGHT)
    chain = strand()
    for frequency, times, current in sines():
        start = time.perf_counter()
        theirs = model.compute(times, current)
        middle = time.perf_counter()
        rohf.Engine(chain, 1).advance(np.diff(times), current[1:, None], 0, 1.9)
        end = time.perf_counter()
        ours = our_steps(chain, times, current)
        note = f"its time {middle - start:.3f} s, ours in one call {end - middle:.4f} s"
        for name, found, expected in zip(
            ("flux", "p_hysteresis", "p_eddy"), ours, theirs, strict=False
        ):
            report(
                f"FiQuS ROHFmodel.compute, {frequency} Hz, {name}",
                found,
                expected[1:],
                1e-9,
                note if name == "flux" else "",
            )


def steam(name, *arguments):
    from steammaterials import SteamMaterials

    return SteamMaterials("CFUN_" + name).evaluate(np.array(np.broadcast_arrays(*arguments), float))


def against_steam_chain():
    for frequency, times, current in sines():
        reversible, memory, flux = np.zeros(7), np.zeros(7), []
        for dt, now in zip(np.diff(times), current[1:], strict=True):
            reversible = steam(
                "ROHF_jrev_v1", now, reversible, memory, COERCIVITY, TIME_CONSTANT, dt
            )
            memory = steam("ROHF_jreveddy_v1", now, memory, COERCIVITY)
            flux.append(1e-7 * WEIGHT @ reversible)
        report(
            f"steam-materials ROHF_jrev and _jreveddy, {frequency} Hz, flux",
            our_steps(strand(memory="lumped"), times, current)[0],
            flux,
            1e-12,
        )


def against_steam_materials():
    field, temperature = (
        grid.ravel() for grid in np.meshgrid(np.linspace(0, 12, 25), np.linspace(1.9, 9, 25))
    )
    laws = {
        "bottura": ("Jc_NbTi_Bottura_v1", 9.2, 14.5, 3e9, 27.04, 0.57, 0.9, 2.32, 1e-3, 1.6),
        "cudi": ("Jc_NbTi_Cudi_fit1_v1", 9.2, 14.5, 3448.573, -257.289, 1e-3, 1.6),
        "summers": ("Jc_Nb3Sn_Summers_v1", 3.85e10, 18, 28),
        "bordini": ("Jc_Nb3Sn_Bordini_v1", 2.14462e11, 16, 29.38, 0.96),
    }
    for law, (name, *constants) in laws.items():
        ours = np.vectorize(strand(critical_surface=law).critical_current_at)(field, temperature)
        # Outside the critical surface their Bottura law gives NaN, where ours gives 0.
        theirs = np.nan_to_num(steam(name, temperature, field + 1.01, *constants))
        report(f"steam-materials {name}", ours / 2960, theirs / theirs[0], 1e-9)
    temperature = np.geomspace(1.9, 300, field.size)
    ours = np.vectorize(strand().matrix_resistance)(field, temperature) * PAPER["matrix"]["area"]
    theirs = steam("rhoCu_NIST_v2", temperature, field + 1.01, 100)
    # The fit's constants are published to four digits.
    report("steam-materials rhoCu_NIST_v2, each over itself", ours / theirs, 1, 1e-4)


def scipy_fit(runs, lumped):
    """The paper's four steps, on the first cycles. Returns the mean flux error."""
    times, current, flux = (
        np.array([run[name][:201] for run in runs]).T for name in ("time", "current", "flux")
    )
    dt = times[1][:, None]
    slowest = np.lexsort((current.max(axis=0), times[-1]))[-1]
    knots = np.linspace(0, current.max(), 8)
    slopes = (
        np.diff(np.interp(knots, current[:51, slowest], flux[:51, slowest])) / np.diff(knots) / 1e-7
    )
    scale = np.repeat([current.max(), 1, 1e-3], 7)

    def error(x):
        coercivity, weight, time_constant = (x * scale).reshape(3, 7)
        reversible = memory = np.zeros((len(runs), 7))
        model = []
        for now in current[:, :, None]:
            memory = np.clip(memory if lumped else reversible, now - coercivity, now + coercivity)
            reversible = reversible + (memory - reversible) * dt / (dt + time_constant)
            model.append(1e-7 * reversible @ weight)
        return np.mean(np.trapezoid(abs(model - flux), axis=0) / np.trapezoid(abs(flux), axis=0))

    start = np.concatenate([knots[:-1], np.diff(slopes, prepend=0), np.full(7, 1e-7)]) / scale
    return optimize.minimize(error, start, method="L-BFGS-B", bounds=[(0, None)] * 21).fun


def against_scipy():
    geometry = ROOT / "examples/strands/lhc-mb-outer.yaml"
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run(
            [ROOT / "build/rohf", "reference", geometry, "--out", folder],
            check=True,
            capture_output=True,
        )
        runs = [
            np.genfromtxt(path, delimiter=",", names=True) for path in Path(folder).glob("*.csv")
        ]
        for memory in ("reversible", "lumped"):
            start = time.perf_counter()
            theirs = scipy_fit(runs, memory == "lumped")
            middle = time.perf_counter()
            ours = rohf.fit(folder, memory=memory, objective="flux").errors["mean_flux_error"]
            print(
                f"flux fit, {geometry.stem}, {memory}: "
                f"SciPy {theirs:.2%} in {middle - start:.0f} s, "
                f"ours {ours:.2%} in {time.perf_counter() - middle:.1f} s"
            )
            if ours > theirs:
                failures.append(f"the fit of {geometry.stem}")


if __name__ == "__main__":
    print("The largest difference, over the largest value:")
    against_fiqus()
    against_steam_chain()
    against_steam_materials()
    against_scipy()
    sys.exit(f"Past their bounds: {failures}" if failures else 0)
