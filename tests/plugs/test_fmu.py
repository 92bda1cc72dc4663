"""rohf fmu, with FMPy as the master."""

import shutil

import fmpy
import numpy as np
import pytest
from fmpy.fmi1 import FMICallException
from fmpy.validation import validate_fmu

from lbnl_dipole import write_test
from magnets import Results, example, saved


class Unit:
    def __init__(self, path):
        description = fmpy.read_model_description(path)
        self.at = {v.name: [v.valueReference] for v in description.modelVariables}
        self.fmu = fmpy.instantiate_fmu(fmpy.extract(path, path.with_suffix("")), description)
        self.fmu.setupExperiment(startTime=0)
        self.fmu.enterInitializationMode()
        self.fmu.exitInitializationMode()

    def __getitem__(self, name):
        return self.fmu.getReal(self.at[name])[0]

    def through(self, resistor):
        self.fmu.setReal(self.at["voltage"], [-resistor * self["current"]])
        self.fmu.doStep(0, 5e-4)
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
