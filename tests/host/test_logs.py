"""Currents as loggers and archivers store them."""

import numpy as np
import pytest

from magnets import run

KEYS = {"time_step": None, "losses": ["transport", "magnetization"], "strand": "lhc-mb-outer"}


def logged(command, times, currents, digits="%.12g", **keys):
    """The loss, and what is told of the current."""
    np.savetxt(command.folder / "log.csv", np.c_[times, currents], ["%.12g", digits], ",")
    summary = run(command, drive={"current": {"file": "log.csv"} | keys}, **KEYS).summary
    told = [w for w in summary["warnings"] if "of circuit" in w or "smooth" in w]
    return summary["energy"]["total"], " ".join(told)


COUNT = np.arange(101)
CLEAN = {
    "triangles": 550 * (COUNT % 2),
    "trapezoids": 550 * (COUNT % 4 > 1),
    "ripple": 500 + 20 * (COUNT % 2),
    "growing": 5.5 * COUNT * (COUNT % 2),
    "coarse sine": 500 * np.sin(2 * np.pi * COUNT / 15.3),
}


@pytest.mark.parametrize("name", CLEAN)
def test_a_curve_of_few_points_is_no_noise(release, name):
    assert logged(release, COUNT, CLEAN[name])[1] == ""
    assert "takes away signal" in logged(release, COUNT, CLEAN[name], smooth=8)[1]


def test_noise_is_told_and_its_smoothing_is_not(release):
    time = np.linspace(0, 100, 2001)
    noisy = 5 * time + np.random.default_rng(1).normal(0, 3, time.size)
    assert "smooth" in logged(release, time, noisy)[1]
    loss, told = logged(release, time, noisy, smooth=5)
    assert (loss, told) == (pytest.approx(logged(release, [0, 100], [0, 500])[0], rel=0.05), "")


@pytest.mark.parametrize(("digits", "is_told"), [("%.1E", True), ("%.2g", True), ("%.6E", False)])
def test_few_significant_digits_are_told(release, digits, is_told):
    time = np.linspace(0, 10, 1001)
    assert ("jitters" in logged(release, time, 55.3 * time, digits)[1]) == is_told


def test_a_plateau_that_was_logged_on_change_is_told_and_can_be_held(release):
    time = np.arange(700) / 10
    current = np.minimum(70 * time, 700) * np.exp(-np.maximum(time - 66, 0) / 0.2)
    expected, told = logged(release, time, current)
    assert told == ""
    changes = np.r_[True, np.diff(current) != 0]
    assert "gaps: hold" in logged(release, time[changes], current[changes])[1]
    assert logged(release, time[changes], current[changes], gaps="hold") == (
        pytest.approx(expected, rel=0.005),
        "",
    )
    # A slow ramp that is given by its ends alone is no such gap.
    assert logged(release, np.r_[0, time[660:]], np.r_[0, current[660:]])[1] == ""
