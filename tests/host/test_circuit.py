"""The parts of a discharge's circuit, each against a closed form."""

import numpy as np
from scipy.linalg import expm

from loops_of_wire import case_of, inductances, wires
from magnets import run, write_case

WHOLE = float(inductances().sum())


def discharged(command, **discharge):
    results = run(command, **case_of(wires(command.folder), **discharge))
    assert abs(results.summary["discharge"]["energy_error"]) < 0.005
    return results.series["time"], results.series["current"], results


def test_two_dumps_and_the_rest_of_the_circuit_add_up(command):
    dumps = [{"resistance": 0.05}, {"resistance": 0.1, "at": 0.01}]
    time, current, _ = discharged(command, duration=0.04, dump=dumps, inductance=2e-3)
    decay = (0.05 * time + 0.1 * np.maximum(time - 0.01, 0)) / (WHOLE + 2e-3)
    np.testing.assert_allclose(current, 1000 * np.exp(-decay), atol=0.2)


def test_a_varistor_brings_the_current_to_zero_in_a_finite_time(command):
    dump = {"resistance": 12, "exponent": -0.7}
    time, current, _ = discharged(command, duration=0.03, dump=dump)
    expected = np.maximum(1000**0.7 - 0.7 * 12 * time / WHOLE, 0) ** (1 / 0.7)
    assert expected[-1] == 0
    np.testing.assert_allclose(current, expected, atol=0.5)


def test_a_diode_drops_its_voltage_and_lets_no_current_back(command):
    time, current, _ = discharged(command, duration=0.05, resistance=0.02, diode_voltage=10)
    expected = np.maximum(1500 * np.exp(-0.02 * time / WHOLE) - 500, 0)
    assert expected[-1] == 0
    np.testing.assert_allclose(current, expected, atol=0.5)


def test_two_cliq_units_follow_the_linear_circuit(command):
    units = [
        {"capacitance": 0.01, "voltage": 100, "resistance": 0.02, "blocks": 1},
        {"capacitance": 0.02, "voltage": -60, "resistance": 0.03, "blocks": 2},
    ]
    time, current, results = discharged(command, duration=0.01, cliq=units, inductance=1e-3)
    paths = np.array([[1, 1, 0], [1, 0, 1]])  # of the three loops through the two sections
    inverse = np.linalg.inv(paths.T @ inductances() @ paths + np.diag([1e-3, 0, 0]))
    rates = np.zeros((5, 5))
    rates[:3] = inverse @ np.hstack([-np.diag([0, 0.02, 0.03]), np.eye(3)[:, 1:]])
    rates[3, 1], rates[4, 2] = -1 / 0.01, -1 / 0.02
    expected = np.array([expm(rates * t) @ [1000, 0, 0, 100, -60] for t in time]).T
    found = [current, results.series["current_cliq"], results.series["current_cliq_2"]]
    np.testing.assert_allclose(found, expected[:3], atol=0.01 * abs(expected[1]).max())


def test_units_that_cannot_be_wired_are_refused(command):
    units = [{"capacitance": 0.01, "voltage": 100, "blocks": 1}] * 2
    case = case_of(wires(command.folder), duration=0.01, cliq=units)
    assert "in parallel" in command.refuses("run", write_case(command.folder, **case), "--out", "o")


def test_a_run_goes_on_until_the_current_has_gone(command):
    _, current, _ = discharged(command, duration=1e-3, resistance=0.05, until_current=5)
    assert current[-1] <= 5 < current[-2]
