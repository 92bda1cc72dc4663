"""Discharges and logs that would give a wrong number in silence."""

import numpy as np
import pytest

from magnets import Results, example, run, saved, solved

SLOW = {"dump": {"resistance": 2e-3}, "duration": 3}


def test_a_magnet_at_rest_stays_at_rest(release):
    case = example("dump", discharge={"dump": {"resistance": 0.075, "at": 20}, "duration": 20})
    assert solved(release, case).summary["discharge"]["hottest"] < 1.95


@pytest.mark.parametrize(
    "discharge",
    [
        SLOW,
        {
            "dump": None,
            "cliq": {"capacitance": 0.04, "voltage": 5, "resistance": 0.025, "blocks": "1-12"},
        },
    ],
    ids=["dump", "cliq"],
)
def test_a_gentle_discharge_does_not_hang_on_the_steps(release, discharge):
    usual, fine = (
        solved(release, example("dump", discharge=discharge | {"accuracy": a})).summary
        for a in (1, 10)
    )
    assert usual["discharge"]["quench_integral"] == pytest.approx(
        fine["discharge"]["quench_integral"], rel=0.03
    )
    assert usual["energy"]["total"] == pytest.approx(fine["energy"]["total"], rel=0.01)


@pytest.mark.parametrize(
    ("coil", "discharge", "word"),
    [
        ({}, {"duration": 0.02}, "has not decayed"),
        ({"length": 14300}, {"duration": 1e-3}, "mm"),
        ({}, {"duration": 1e-4, "dump": {"resistance": 75}}, "kV"),
    ],
)
def test_what_no_magnet_does_is_called_out(release, coil, discharge, word):
    assert word in " ".join(solved(release, example("dump", coil, discharge)).summary["warnings"])


@pytest.mark.parametrize("name", ["cliq", "dump"])
def test_the_examples_have_no_warnings(release, name):
    assert solved(release, example(name)).summary["warnings"] == []


def test_a_factor_takes_the_place_of_the_yoke(release):
    found = [
        solved(release, example("dump", coil, {"duration": 1e-4})).summary["discharge"]
        for coil in ({}, {"inductance_factor": 1.1})
    ]
    assert found[0]["inductance_in_air"] == found[1]["inductance_in_air"]
    assert found[1]["inductance"] == pytest.approx(1.1 * found[1]["inductance_in_air"])


def test_a_background_field_adds_to_the_coils_own(release):
    case = example("dump", {"background_field": [0, -1]}, {"current": 5000})
    plain = solved(release, example("dump", discharge={"current": 5000})).summary
    found = solved(release, case).summary
    assert found["peak_load"]["current_over_critical"] != pytest.approx(
        plain["peak_load"]["current_over_critical"], rel=0.02
    )
    assert abs(found["discharge"]["energy_error"]) < 0.005


def test_noise_that_makes_the_loss_is_told_and_can_be_smoothed(release):
    time = np.linspace(0, 100, 2001)
    clean = 5 * time
    noisy = clean + np.random.default_rng(1).normal(0, 3, time.size)
    np.savetxt(
        release.folder / "log.csv",
        np.c_[time, noisy],
        delimiter=",",
        header="time,current",
        comments="",
    )
    keys = {"time_step": None, "losses": ["transport", "magnetization"], "strand": "lhc-mb-outer"}
    rough = run(release, drive={"current": "log.csv"}, **keys).summary
    assert "smooth" in " ".join(rough["warnings"])
    smooth = run(release, drive={"current": {"file": "log.csv", "smooth": 5}}, **keys).summary
    expected = run(release, drive={"current": [[0, 0], [100, 500]]}, **keys).summary
    assert smooth["energy"]["total"] == pytest.approx(expected["energy"]["total"], rel=0.05)


def test_tables_run_one_after_another_with_their_own_units(command):
    (command.folder / "up.csv").write_text("time,current\n00:00,0\n01:30,500\n")
    (command.folder / "down.csv").write_text("time,current\nms,kA\n0,0.5\n10000,0\n")
    series = run(command, drive={"current": ["up.csv", "down.csv"]}).series
    assert series[["time", "current"]].tolist() == [(0, 0), (90, 500), (100, 0)]


def test_snapshots_come_at_the_times_asked_for(command):
    drive = {"current": [[0, 0], [10, 500], [20, 0]]}
    results = run(command, drive=drive, time_step=None, output={"snapshots": [4, 5, 16]})
    assert results.arrays["snapshots/time"].tolist() == [4, 5, 16]


def test_each_kind_and_site_is_right_with_the_chosen_steps(release):
    case = example("dipole", {"slices": 1})
    case["drive"]["temperature"] = 4.2
    case["drive"]["current"] = [
        [0, 0],
        [300, 3000],
        [300.5, 3060],
        [301, 3010],
        [600, 6000],
        [900, 0],
    ]
    chosen = solved(release, case)
    release("run", saved(release.folder, case | {"time_step": 0.05}), "--out", "fine")
    fine = Results(release.folder / "fine")
    for kind, energy in fine.summary["energy"].items():
        if energy > 0.01 * fine.summary["energy"]["total"]:
            assert chosen.summary["energy"][kind] == pytest.approx(
                energy, rel=0.005 if kind == "total" else 0.01
            )
    large = fine.energy > 0.1 * fine.energy.max()
    np.testing.assert_allclose(chosen.energy[large], fine.energy[large], rtol=0.02)
