"""The examples, built against an installed rohf as a user would build them."""

import subprocess
import sys

import pytest

from magnets import BUILD, ROOT


def figures(*command):
    lines = subprocess.check_output(command, text=True).splitlines()
    return [float(line.rsplit(":", 1)[1]) for line in lines]


@pytest.fixture(scope="module")
def built(installed, tmp_path_factory):
    folder = tmp_path_factory.mktemp("examples")
    subprocess.run(
        ["cmake", "-S", ROOT / "examples", "-B", folder, f"-DCMAKE_PREFIX_PATH={installed}"],
        check=True,
    )
    subprocess.run(["cmake", "--build", folder], check=True)
    return folder


def test_the_circuit_loses_what_the_strands_take(built):
    rejected, lost, dumped, heat, stored, damping = figures(built / "circuit")
    assert rejected > 0
    assert heat > 0.01
    assert lost - dumped - damping == pytest.approx(heat + stored, abs=1e-5 * heat)


@pytest.mark.parametrize("language", ["c", "fortran"])
def test_the_hot_spot_follows_the_miits_integral(built, language):
    temperature, of_current, of_heat = figures(built / f"hot_spot_{language}")
    assert 40 < temperature < 123
    assert of_heat == pytest.approx(of_current, rel=2e-3)


def test_the_quench_balances_and_spreads_at_the_adiabatic_speed(tmp_path):
    heat, enthalpy, speed, estimate = figures(
        sys.executable, ROOT / "examples/quench.py", tmp_path / "quench.png"
    )
    assert heat == pytest.approx(enthalpy, rel=1e-6)
    assert speed == pytest.approx(estimate, rel=0.05)
    assert (tmp_path / "quench.png").stat().st_size > 10_000


def test_the_papers_strand_loses_its_known_energy_at_1_khz(tmp_path):
    losses = figures(sys.executable, ROOT / "examples/loops.py", tmp_path / "loops.png")
    assert losses[2] == pytest.approx(0.89, abs=0.01)


def test_the_c_interface_turns_every_failure_into_a_status(installed, tmp_path):
    subprocess.run(
        [
            "gcc",
            "-std=c99",
            "-Wall",
            "-Werror",
            ROOT / "tests/host/c_interface_test.c",
            f"-I{installed}/include",
            f"-L{installed}/lib",
            f"-Wl,-rpath,{installed}/lib",
            "-lrohf",
            "-o",
            tmp_path / "test",
        ],
        check=True,
    )
    assert subprocess.run([tmp_path / "test", tmp_path / "state.h5"]).returncode == 0


def test_the_engine_alone_needs_no_file_library():
    needed = subprocess.check_output(
        ["readelf", "-d", BUILD / "host/engine/librohf_engine.so"], text=True
    )
    assert "libgomp" in needed or "libomp" in needed
    assert not any(name in needed for name in ("hdf5", "yaml", "nlopt"))


def test_the_dump_resistor_meets_its_voltage_limit():
    resistance, integral = figures(sys.executable, ROOT / "examples/size_dump.py")
    assert resistance == pytest.approx(600 / 11850, rel=0.01)
    assert 1e7 < integral < 1e8
