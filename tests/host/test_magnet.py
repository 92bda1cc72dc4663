"""A magnet with terminals, as another solver sees it."""

import subprocess
import sys

import numpy as np
import pytest

import rohf
from lbnl_dipole import write_test
from magnets import BUILD, ROOT, example, saved, table

POLES = {"sections": {"upper": {"blocks": "1-12"}, "lower": {"blocks": "13-24"}}}


@pytest.fixture
def case(tmp_path):
    return saved(tmp_path, example("cliq", POLES, drive={"temperature": 1.9}))


def test_the_example_follows_the_built_in_discharge(tmp_path):
    case = write_test(tmp_path, "5D")
    rohf.run(case, tmp_path / "built-in")
    command = [sys.executable, ROOT / "examples/own_circuit.py", case, "13800", "0.03", tmp_path]
    assert int(subprocess.check_output(command).split()[-4]) <= 5
    own, expected = table(tmp_path / "timeseries.csv"), table(tmp_path / "built-in/timeseries.csv")
    np.testing.assert_allclose(
        np.interp(expected["time"], own["time"], own["current"]), expected["current"], atol=138
    )


def test_a_trial_leaves_no_trace_and_gives_its_derivative(case):
    magnet = rohf.Magnet(case, heat=False)
    assert magnet.sections == ["upper", "lower"]
    magnet.initialize([5000, 5000])
    step = magnet.trial(1e-3, [5010, 4980])
    moved = magnet.trial(1e-3, [5010.1, 4980])
    assert step.voltage.tolist() == magnet.trial(1e-3, [5010, 4980]).voltage.tolist()
    np.testing.assert_allclose((moved.voltage - step.voltage) / 0.1, step.dv_di[:, 0], rtol=0.02)
    assert step.p_total > step.p_coupling > 0


def test_bad_input_leaves_it_as_it_was(case):
    magnet = rohf.Magnet(case)
    magnet.initialize([5000, 5000])
    expected = magnet.trial(1e-4, [4999, 4999]).voltage
    for misuse in (
        lambda: magnet.trial(1e-4, [1]),
        magnet.commit,
        lambda: magnet.trial(-1, [1, 1]),
        lambda: magnet.trial(1e-4, [1, np.nan]),
        lambda: magnet.make_normal([1, 999]),
        lambda: magnet.make_normal(1, position=1, length=0.1),
        lambda: magnet.load(case),
    ):
        with pytest.raises(rohf.InputError):
            misuse()
    assert magnet.trial(1e-4, [4999, 4999]).voltage.tolist() == expected.tolist()


def test_snapshots_and_state_files_repeat_a_quench_to_the_bit(tmp_path):
    case = saved(
        tmp_path,
        example(
            "quench", {"length": 1}, {"quench": {"conductors": 40, "position": 0.5, "length": 0.01}}
        ),
    )

    def steps(magnet):
        for _ in range(20):
            magnet.trial(1e-4, magnet.currents - 0.1)
            magnet.commit()
        return (
            magnet.time,
            magnet.resistance[0],
            magnet.energy().from_heaters,
            magnet.temperatures().tobytes(),
        )

    magnet, other = rohf.Magnet(case), rohf.Magnet(case)
    magnet.initialize(11850)
    magnet.fire_heaters()
    steps(magnet)
    snapshot = magnet.snapshot()
    magnet.save(tmp_path / "state.h5")
    expected = steps(magnet)
    assert min(expected[:3]) > 0
    magnet.restore(snapshot)
    other.load(tmp_path / "state.h5")
    assert steps(magnet) == expected == steps(other)


def test_heat_flows_between_two_turns_at_the_rate_of_their_insulation(tmp_path):
    """Near room temperature the materials hardly change, and the difference decays evenly."""
    rows = [
        f"{n} {n} {n} {x} {y} 0 0 1 {x // 20} 1"
        for n, (x, y) in enumerate([(20, 0), (20, 1.2), (-20, 0), (-20, 1.2)], 1)
    ]
    (tmp_path / "wires.map2d").write_text("\n".join(rows))
    cable = dict.fromkeys(["width", "thin_edge", "thick_edge"], 1e-3)
    cable |= {"radial_insulation": 1e-4, "azimuthal_insulation": 1e-4, "insulation": "kapton"}
    strand = {
        "cells": [{"coercivity": 0, "weight": 0.5}],
        "critical_current": 1000,
        "self_field": 1,
        "diameter": 1e-3,
        "matrix": {"area": np.pi / 4 * 0.999e-6, "rrr": 100},
    }
    coil = {
        "map": "wires.map2d",
        "reference_current": 1,
        "length": 1,
        "cables": {"wire": cable},
        "inductance_factor": 1,
    }
    drive = {"temperature": {"blocks": {1: 291, "default": 289}}}
    magnet = rohf.Magnet(
        saved(tmp_path, {"strand": strand, "losses": ["transport"], "coil": coil, "drive": drive})
    )
    for _ in range(200):
        magnet.trial(5e-3, 0)
        magnet.commit()
    # At 290 K copper takes 3.44 and Kapton 1.06 J/(cm3 K), and Kapton conducts 0.19 W/(m K).
    capacity = 3.44 * np.pi / 4 + 1.06 * 0.44
    warm, cold, *others = magnet.temperatures()
    assert np.log(2 / (warm - cold)) == pytest.approx(2 * 0.19 * 1e-3 / 2e-4 / capacity, rel=0.03)
    assert others == pytest.approx([289, 289])


@pytest.mark.parametrize("source", ["magnet_test.c", "magnet_test.f90"])
def test_c_and_fortran_step_the_same_magnet(case, source):
    modules = [ROOT / f"host/bindings/{name}.f90" for name in ("rohf", "rohf_magnets")]
    compiler = ["gcc", f"-I{ROOT}/include"] if source.endswith(".c") else ["gfortran", *modules]
    library = [f"-L{BUILD}/host", f"-Wl,-rpath,{BUILD}/host", "-lrohf"]
    subprocess.run([*compiler, ROOT / "tests/host" / source, *library], cwd=case.parent, check=True)
    printed = subprocess.check_output(["./a.out"], cwd=case.parent).split()
    magnet = rohf.Magnet(case)
    magnet.initialize([5000, 5000])
    magnet.make_normal(3)
    step = magnet.trial(1e-4, [5001, 4998])
    expected = [step.voltage[1], step.dv_di[0, 1], step.resistance[0], step.p_total]
    np.testing.assert_allclose(np.array(printed, float), expected, rtol=1e-12)
    assert (case.parent / "results/report.html").exists()
