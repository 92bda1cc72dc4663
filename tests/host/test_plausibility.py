"""Discharges and logs that would give a wrong number in silence."""

import numpy as np
import pytest

from magnets import HEADER, Results, example, run, saved, solved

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


def test_each_site_of_a_cliq_discharge_is_right_with_the_default_steps(release):
    usual, fine = (
        solved(release, example("cliq", discharge={"accuracy": a}), out=f"out{a}") for a in (1, 25)
    )
    large = fine.energy > 0.1 * fine.energy.max()
    np.testing.assert_allclose(usual.energy[large], fine.energy[large], rtol=0.02)
    for key in ("hottest", "quench_integral"):
        assert usual.summary["discharge"][key] == pytest.approx(
            fine.summary["discharge"][key], rel=0.005
        )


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
    loads = [
        solved(release, example("dump", {"background_field": [0, by]}, {"duration": 1e-6})).summary[
            "peak_load"
        ]["current_over_critical"]
        for by in (-0.3, 0, 0.3)
    ]
    assert 1.04 * loads[0] < loads[1] < loads[2] / 1.04  # the dipole's own field is along y
    whole = solved(release, example("dump", {"background_field": [0, -1]}, {"current": 5000}))
    assert abs(whole.summary["discharge"]["energy_error"]) < 0.005


def test_turns_that_cannot_resist_are_told(release):
    case = example("dump", discharge={"duration": 0.1}, losses=["magnetization", "interstrand"])
    assert "cannot resist" in " ".join(solved(release, case).summary["warnings"])


def test_a_hot_spot_that_would_destroy_the_coil_is_told_on_the_terminal(release):
    late = {
        "quench": [{"conductors": 1}],
        "inductance": 15,
        "duration": 0.36,
    }
    told = release("run", saved(release.folder, example("dump", discharge=late)), "--out", "out")
    assert "damage or destroy" in told.stderr
    assert "Hottest: " in told.stdout + told.stderr


def test_half_a_cross_section_is_named_as_one(command):
    places = np.array([0.03 + 0.004j, 0.028 + 0.012j, -0.03 + 0.004j, -0.028 + 0.012j])
    currents = 500 * np.sign(places.real)
    apart = places[:, None] - np.r_[places, places.conj()]
    field = 2e-7j * (apart / (abs(apart) ** 2 + 1e-30)) @ np.tile(currents, 2)
    index = np.arange(1, 5)
    columns = [index, index, index, 1e3 * places.real, 1e3 * places.imag, field.real, field.imag]
    columns += [np.full(4, 0.5), currents, np.full(4, 0.785)]
    np.savetxt(
        command.folder / "half.map2d", np.transpose(columns), "%.9g", header=HEADER, comments=""
    )
    case = {
        "strand": "nbti-54",
        "coil": {"map": "half.map2d", "reference_current": 500, "length": 1},
        "drive": {
            "temperature": 1.9,
            "discharge": {"current": 500, "duration": 1e-5, "dump": {"resistance": 0.1}},
        },
    }
    assert "half model" in " ".join(solved(command, case).summary["warnings"])


def test_a_spreadsheets_days_are_told_and_can_be_read(command):
    rows = "".join(f"{45300.5 + t / 86400:.10f},{25 * t}\n" for t in range(21))
    (command.folder / "log.csv").write_text("time,current\n" + rows)
    keys = {"drive": {"current": "log.csv"}, "time_step": None}
    assert "count of days" in " ".join(run(command, **keys).summary["warnings"])
    (command.folder / "log.csv").write_text("time [d],current\n" + rows)
    assert np.ptp(run(command, **keys).series["time"]) == pytest.approx(20, rel=1e-5)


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
