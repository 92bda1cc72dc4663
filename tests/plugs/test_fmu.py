"""rohf fmu, with FMPy as the master."""

import re
import shutil
import subprocess
import zipfile

import fmpy
import numpy as np
import pytest
from fmpy.fmi1 import FMICallException
from fmpy.validation import validate_fmu

from lbnl_dipole import write_test
from magnets import BUILD, Results, example, saved, small_dipole


class Unit:
    def __init__(self, path, stop=None, starts=True):
        description = fmpy.read_model_description(path)
        self.at = {v.name: [v.valueReference] for v in description.modelVariables}
        self.log, self.time = [], 0
        folder = fmpy.extract(path, path.with_suffix(""))
        self.fmu = fmpy.instantiate_fmu(folder, description, logger=self.hear)
        self.fmu.setupExperiment(startTime=0, stopTime=stop)
        if starts:
            self.fmu.enterInitializationMode()
            self.fmu.exitInitializationMode()

    def hear(self, *words):
        self.log.append(words[-1].decode())

    def __getitem__(self, name):
        return self.fmu.getReal(self.at[name])[0]

    def through(self, resistor, step=5e-4):
        self.fmu.setReal(self.at["voltage"], [-resistor * self["current"]])
        self.fmu.doStep(self.time, step)
        self.time += step
        return self["current"]


def test_a_unit_stands_alone_and_follows_the_built_in_discharge(release):
    folder = release.folder / "case folder"
    folder.mkdir()
    case = write_test(folder, "4E")
    case.write_text(case.read_text().replace("map: 1800.map2d", f"map: {folder}/1800.map2d"))
    release("run", case, "--out", "built-in")
    release("fmu", case, "--out", "a magnet.fmu")
    shutil.rmtree(folder)
    path = release.folder / "a magnet.fmu"
    assert validate_fmu(str(path)) == []

    shutil.copy(path, path.with_name("other.fmu"))
    unit, other = Unit(path), Unit(path.with_name("other.fmu"))
    currents = []
    for step in range(400):
        currents.append(unit.through(0.025))
        if step < 20:
            other.through(0.1)
    expected = Results(release.folder / "built-in").series
    times = 5e-4 * np.arange(1, 401)
    np.testing.assert_allclose(
        currents, np.interp(times, expected["time"], expected["current"]), atol=180
    )
    assert unit["resistance"] > 0

    state = other.fmu.getFMUstate()
    first = [other.through(0.1) for _ in range(5)], other["hottest"], other["p_total"]
    other.fmu.setFMUstate(state)
    assert ([other.through(0.1) for _ in range(5)], other["hottest"], other["p_total"]) == first
    with pytest.raises(FMICallException):
        other.fmu.setReal(other.at["voltage"], [np.nan])


def test_sections_have_their_own_variables_and_fire_starts_the_heaters(release):
    sections = {"sections": {"upper": {"blocks": "1-12"}, "lower": {"blocks": "13-24"}}}
    case = example("quench", sections | {"length": 3}, {"quench": None, "detection": None})
    release("fmu", saved(release.folder, case), "--out", "magnet.fmu")
    unit = Unit(release.folder / "magnet.fmu")
    unit.fmu.doStep(0, 0.03)
    assert unit["current_lower"] == pytest.approx(11850)
    assert unit["hottest"] < 2
    unit.fmu.setBoolean(unit.at["fire"], [True])
    unit.fmu.doStep(0.03, 0.015)
    assert unit["resistance_upper"] > 1e-4


@pytest.fixture
def small(release):
    release("fmu", saved(release.folder, small_dipole()), "--out", "magnet.fmu")
    return release.folder / "magnet.fmu"


def test_a_unit_carries_few_libraries_with_their_licences(small):
    names = zipfile.ZipFile(small).namelist()
    libraries = {
        re.match(r"lib([a-z-]+)", n.split("/")[-1])[1] for n in names if "linux64/lib" in n
    }
    assert libraries <= {"fmt", "gomp", "omp", "nlopt", "yaml-cpp"}
    assert {f"documentation/licenses/{name}.txt" for name in libraries | {"rohf"}} <= set(names)
    header = subprocess.check_output(["readelf", "-d", BUILD / "rohf_unit.so"], text=True)
    assert "" not in re.search(r"rpath: \[(.*)\]", header)[1].split(":")


def test_the_order_of_calls_and_the_stop_time_are_kept(small):
    unit = Unit(small, stop=1e-3, starts=False)

    def refuses(cause, call, *arguments):
        with pytest.raises(FMICallException):
            call(*arguments)
        assert cause in unit.log[-1]

    fmu = unit.fmu
    refuses("before fmi2ExitInitializationMode", fmu.doStep, 0, 5e-4)
    refuses("before fmi2EnterInitializationMode", fmu.exitInitializationMode)
    fmu.enterInitializationMode()
    fmu.exitInitializationMode()
    refuses("initial_current cannot come after", fmu.setReal, unit.at["initial_current"], [1])
    refuses("no log category", fmu.setDebugLogging, True, ["logNothing"])
    fmu.doStep(0, 5e-4)
    fmu.doStep(0, 5e-4)
    assert "the unit is at 0.0005 s" in unit.log[-1]
    refuses("passes the stop time", fmu.doStep, 1e-3, 5e-4)
    fmu.setDebugLogging(False, [])
    heard = len(unit.log)
    fmu.terminate()
    assert len(unit.log) == heard
    refuses("after fmi2Terminate", fmu.doStep, 1e-3, 0)


@pytest.mark.parametrize(
    ("step", "steps", "fires", "told"),
    [
        (5e-4, 300, True, None),
        (5e-3, 30, True, "too long"),
        (5e-4, 300, False, "never fire"),
        (5e-4, 20, True, "has not decayed"),
    ],
)
def test_what_is_wrong_with_a_run_is_logged(small, step, steps, fires, told):
    unit = Unit(small)
    unit.fmu.setBoolean(unit.at["fire"], [fires])
    for _ in range(steps):
        unit.through(0.05, step)
    unit.fmu.terminate()
    assert [told in message for message in unit.log] == ([True] if told else [])
