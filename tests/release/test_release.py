"""What users wrote or stored with a release goes on working."""

import json
import shutil
import subprocess
import sys
from pathlib import Path

import h5py
import numpy as np
import pytest
from numpy.testing import assert_allclose

import rohf
from magnets import Results

FIRST = Path(__file__).parent / "0.1.0"
SECOND = FIRST.with_name("0.2.0")
THIRD = FIRST.with_name("0.3.0")


@pytest.mark.parametrize("release", [FIRST, SECOND, THIRD], ids=lambda folder: folder.name)
def test_released_programs_print_what_they_printed(release, installed, tmp_path):
    configure = ["cmake", "-S", release, "-B", tmp_path, f"-DCMAKE_PREFIX_PATH={installed}"]
    subprocess.run(configure, check=True)
    subprocess.run(["cmake", "--build", tmp_path], check=True)
    for language in ("c", "cpp", "f90", "py"):
        program = [tmp_path / f"user_{language}"]
        if language == "py":
            program = [sys.executable, release / "user.py"]
        given = release / ("ramp.yaml" if release == THIRD else "state.h5")
        printed = subprocess.check_output([*program, given], cwd=tmp_path, text=True)
        expected = np.loadtxt(release / f"user_{language}.txt")
        assert_allclose(np.array(printed.split(), float), expected, rtol=1e-10, err_msg=language)


def test_the_library_keeps_the_name_that_released_c_programs_ask_for(installed):
    header = subprocess.check_output(["readelf", "-d", installed / "lib/librohf.so"], text=True)
    assert "soname: [librohf.so.0.1]" in header


def test_a_released_state_file_loads_whole():
    engine = rohf.Engine(rohf.Strand.load("nbti-54"), 3)
    engine.load(FIRST / "state.h5")
    with h5py.File(FIRST / "state.h5") as file:
        assert file["energy"][:].all()
        assert (engine.state() == file["state"][:]).all()
        assert (engine.energies() == file["energy"][:]).all()


def assert_holds_all_of(found, released, path=""):
    if isinstance(released, dict):
        for key, value in released.items():
            assert_holds_all_of(found[key], value, f"{path}/{key}")
    elif isinstance(released, list):
        for own, value in zip(found, released, strict=True):
            assert_holds_all_of(own, value, path)
    elif isinstance(released, float):
        assert found == pytest.approx(released, rel=1e-10), path
    else:
        assert found == released, path


@pytest.mark.parametrize("resumed", [False, True])
def test_a_released_case_and_its_checkpoint_give_the_released_results(command, resumed):
    if resumed:
        (command.folder / "out").mkdir()
        shutil.copy(FIRST / "checkpoint.h5", command.folder / "out")
    told = command("run", FIRST / "case.yaml", "--out", "out", "--resume").stderr
    assert ("Resuming after step" in told) == resumed
    found, released = Results(command.folder / "out"), Results(FIRST / "results")

    assert list(found.arrays["block_names"]) == list(released.arrays.pop("block_names"))
    for name, values in released.arrays.items():
        assert_allclose(found.arrays[name], values, rtol=1e-10, err_msg=name)
    for own, old in ((found.map, released.map), (found.series, released.series)):
        assert own.dtype.names[: len(old.dtype.names)] == old.dtype.names
        for name in old.dtype.names:
            assert_allclose(own[name], old[name], atol=1e-10 * abs(old[name]).max(), err_msg=name)
    summary = json.loads((FIRST / "results/summary.json").read_text())
    for key in ("version", "backend", "hardware", "seconds", "point_steps_per_second", "warnings"):
        assert type(found.summary[key]) is type(summary.pop(key))
    del summary["inputs"]["case_file"]
    assert_holds_all_of(found.summary, summary)


@pytest.mark.parametrize(
    ("case", "loss", "error"),
    [
        (SECOND / "ramp", 23.798287, 1e-6),
        (SECOND / "discharge", 3.4434286, 1e-5),
        (SECOND / "cliq", 3.716651, 1e-3),
        (THIRD / "ramp", 23.892310, 1e-6),
        (THIRD / "quench", None, 1e-3),
    ],
    ids=lambda value: "-".join(value.parts[-2:]) if isinstance(value, Path) else "",
)
def test_checkpoints_of_versions_2_and_3_resume_to_their_results(command, case, loss, error):
    """A ramp goes on with its stored steps, and a discharge chooses the rest anew.

    Cells along the turns have had a correction since, so they are held to an unbroken run.
    """
    if loss is None:
        command("run", f"{case}.yaml", "--out", "whole")
        loss = Results(command.folder / "whole").summary["energy"]["total"]
    (command.folder / "out").mkdir()
    shutil.copy(f"{case}-checkpoint.h5", command.folder / "out/checkpoint.h5")
    told = command("run", f"{case}.yaml", "--out", "out", "--resume").stderr
    assert "Resuming after step" in told
    assert Results(command.folder / "out").summary["energy"]["total"] == pytest.approx(loss, error)


def test_a_quench_has_every_key_and_column_of_the_third_release(command):
    def keys(value, path=""):
        own = value.items() if isinstance(value, dict) else ()
        return {path}.union(*(keys(inner, f"{path}/{key}") for key, inner in own))

    command("run", THIRD / "quench.yaml", "--out", "out")
    found, released = Results(command.folder / "out"), Results(THIRD / "results")
    assert keys(found.summary) >= keys(released.summary)
    assert found.arrays.keys() >= released.arrays.keys()
    for name in ("loss_map.csv", "timeseries.csv", "turns.csv"):
        own, old = ((r.folder / name).read_text().partition("\n")[0] for r in (found, released))
        assert own.startswith(old), name
    assert_allclose(found.energy, released.energy, rtol=0.02)


@pytest.mark.filterwarnings("ignore:The inductance_factor")
def test_a_magnets_state_file_of_version_3_steps_on():
    magnet = rohf.Magnet(THIRD / "magnet.yaml")
    magnet.load(THIRD / "magnet.h5")
    assert (magnet.time, magnet.hottest) == pytest.approx((0.005, 17.50112979))
    # The release gave -6.5169 V, before the correction to the heat in the cells.
    assert magnet.trial(1e-3, 880).voltage[0] == pytest.approx(-6.5222356, rel=1e-4)


def test_a_state_file_of_version_2_loads_whole():
    engine = rohf.Engine(rohf.Strand.load("lhc-mb-outer"), 2, losses="all")
    engine.load(SECOND / "state.h5")
    with h5py.File(SECOND / "state.h5") as file:
        assert (engine.state() == file["state"][:]).all()
        assert_allclose(engine.ledger()["total"], file["energy"][:].sum(axis=1), rtol=1e-14)
