"""Quenches that start at a spot or under a heater.

The stored figures are of fine one-dimensional solutions of the same equations.
"""

import numpy as np
import pytest

import rohf
from magnets import HEADER, ROOT, example, saved, small_dipole, solved, table

STRAND = {
    "cells": [{"coercivity": 0, "weight": 0.5}],
    "critical_current": 2684.02,
    "self_field": 1,
    "self_field_model": "in_field",
    "critical_surface": "bottura",
    "matrix": {"area": 3.5023e-7, "rrr": 200},
    "diameter": 0.825e-3,
}
CABLE = {
    "width": 0.0151,
    "thin_edge": 0.00148,
    "thick_edge": 0.00148,
    "radial_insulation": 0.15e-3,
    "azimuthal_insulation": 0.13e-3,
    "insulation": "kapton",
}
STRIP = {
    "conductors": 1,
    "voltage": 450,
    "capacitance": 14.1e-3,
    "resistance": 0.5,
    "width": 15e-3,
    "thickness": 25e-6,
    "foil": {"kapton": 75e-6},
    "backing": {"kapton": 150e-6},
}


def pair(folder, strands, field, length, cable, discharge):
    """A conductor and its return, far apart in an even field."""
    current = discharge["current"]
    rows = [
        [
            n,
            n,
            1 + k + (n - 1) * strands,
            sign * (50 + 0.839 * (k // 2)),
            0.74 * (k % 2),
            0,
            field,
            0.5346,
            sign * current / strands,
            1,
        ]
        for n, sign in ((1, 1), (2, -1))
        for k in range(strands)
    ]
    np.savetxt(folder / "pair.map2d", rows, "%.9g", header=HEADER + "\n", comments="")
    coil = {
        "map": "pair.map2d",
        "reference_current": current,
        "length": length,
        "inductance_factor": 1,
    }
    coil |= {"cables": {"main": cable}} if cable else {}
    return {
        "strand": STRAND,
        "losses": ["transport"],
        "coil": coil,
        "drive": {"temperature": 1.9, "discharge": discharge},
    }


def wire(folder, helium=0, **changes):
    outline = dict.fromkeys(["width", "thin_edge", "thick_edge"], 0.825e-3) | {"helium": helium}
    discharge = {
        "current": 400,
        "duration": 0.3,
        "inductance": 0.03,
        "dump": {"resistance": 0.5},
        "quench": {"conductors": 1, "position": 2, "length": 0.02},
        "detection": {"voltage": 0.1, "validation": 0.01},
    }
    return pair(folder, 1, 3, 4, helium and outline, discharge | changes)


def heated(folder, current=11850, field=4, length=3.3, duration=0.04, **strip):
    discharge = {
        "current": current,
        "duration": duration,
        "inductance": 1000,
        "heaters": [STRIP | strip],
    }
    return pair(folder, 36, field, length, CABLE, discharge)


@pytest.mark.parametrize(
    ("helium", "threshold", "hottest", "resistance"),
    [(0, 7.88e-3, 47.2, 1.74e-3), (0.04, 19.1e-3, 53.1, 1.06e-3)],
)
def test_a_spot_in_a_wire_spreads_and_is_detected(release, helium, threshold, hottest, resistance):
    found = solved(release, wire(release.folder, helium)).summary["discharge"]
    assert found["threshold_time"] == pytest.approx(threshold, rel=0.03)
    assert found["trigger_time"] == pytest.approx(found["threshold_time"] + 0.01, abs=2e-6)
    assert found["hottest"] == pytest.approx(hottest, rel=0.02)
    assert found["resistance"] == pytest.approx(resistance, rel=0.03)
    assert found["hottest_at"]["z"] == pytest.approx(2, abs=0.03)
    assert abs(found["energy_error"]) < 0.005


@pytest.mark.parametrize(
    ("keys", "delay", "hottest", "resistance"),
    [
        ({}, 16.5e-3, 31.8, 0.0801e-3),
        (
            {
                "current": 6000,
                "field": 2,
                "length": 14.56,
                "duration": 0.07,
                "bare": 0.12,
                "plated": 0.4,
            },
            25.5e-3,
            23.8,
            0.190e-3,
        ),
    ],
    ids=["strip", "stations"],
)
def test_a_heater_quenches_its_cable_after_a_delay(release, keys, delay, hottest, resistance):
    results = solved(release, heated(release.folder, **keys))
    found, series = results.summary["discharge"], results.series
    if keys:  # the fronts are then between the stations
        assert np.interp(0.045, series["time"], series["resistance"]) == pytest.approx(
            1.147e-4, rel=0.12
        )
    assert found["heater_quench_time"] == pytest.approx(delay, rel=0.08)
    assert found["hottest"] == pytest.approx(hottest, rel=0.04)
    assert found["resistance"] == pytest.approx(resistance, rel=0.04)


def against_fine_solution(folder, row):
    """Our figures over those of a row of stations.csv, less 1."""
    length = 2 * (row["bare"] + row["plated"])
    steel = 2 * row["bare"] / 3.36
    strip = {"voltage": 450 * steel, "resistance": 0.5 * steel, "capacitance": 14.1e-3 / steel}
    strip |= {"bare": row["bare"], "plated": row["plated"]}
    case = heated(folder, row["current"], row["field"], length, row["end"], **strip)
    result = rohf.Case(case, folder=folder).run()
    found, series = result.summary["discharge"], result.timeseries
    ours = {
        "first_quench": found["heater_quench_time"],
        "middle_resistance": np.interp(row["middle"], series["time"], series["resistance"])
        / length,
        "resistance": found["resistance"] / length,
        "hottest": found["hottest"],
    }
    reached = np.argmax(series["resistance"] / length >= row["middle_resistance"])
    around = slice(reached - 1, reached + 1)
    ours["middle"] = np.interp(
        row["middle_resistance"], series["resistance"][around] / length, series["time"][around]
    )
    return {name: value / row[name] - 1 for name, value in ours.items()}


# Where rohf is known to miss a bound, by the station, the gap and the current. docs/validation.md
# says by how much.
MISSED = {
    "middle_resistance": {
        *((0.02, 0.05, current) for current in (3950, 7900, 11850)),
        *((0.02, 0.2, current) for current in (7900, 11850)),
        *((0.02, 0.5, current) for current in (3950, 11850)),
        *((0.05, 0.05, current) for current in (7900, 11850)),
        (0.05, 0.2, 3950),
    },
    "hottest": {(0.02, 0.2, 3950)},
}


@pytest.mark.parametrize(
    "row",
    table(ROOT / "tests/reference/stations.csv"),
    ids=lambda row: f"{row['bare']}-{row['plated']}-{row['current']:.0f}",
)
def test_stations_of_any_pattern_follow_the_fine_solution(tmp_path, row):
    errors = against_fine_solution(tmp_path, row)
    bounds = {"first_quench": 0.08, "middle": 0.08, "middle_resistance": 0.12}
    bounds |= {"resistance": 0.04, "hottest": 0.04}
    missed = {name: error for name, error in errors.items() if abs(error) > bounds[name]}
    pattern = row["bare"], row["plated"], row["current"]
    assert {name for name in missed if pattern not in MISSED.get(name, ())} == set(), missed
    if missed:
        pytest.xfail(f"a known miss: {missed}")


def test_the_dipole_is_protected_whatever_the_resolution(release):
    coarse = solved(release, example("quench"))
    fine = solved(release, example("quench", {"cell_length": 0.0125}), out="fine")
    assert coarse.summary["warnings"] == []
    assert 150 < coarse.summary["discharge"]["hottest"] < 350
    assert abs(coarse.summary["discharge"]["energy_error"]) < 0.005
    for key in ("hottest", "quench_integral"):
        assert coarse.summary["discharge"][key] == pytest.approx(
            fine.summary["discharge"][key], rel=0.02
        )
    assert "3.61 MJ" in (coarse.folder / "report.html").read_text()
    assert "temperature.h5" in (coarse.folder / "temperature.xdmf").read_text()


def test_a_quench_needs_no_slices():
    def found(slices):
        case = small_dipole(detection={"voltage": 0.1, "validation": 0.01})
        case["coil"]["slices"] = slices
        return rohf.Case(case).run().summary["discharge"]

    one, many = found(1), found(20)
    assert one["hottest"] == pytest.approx(many["hottest"], rel=0.015)
    assert one["threshold_time"] == pytest.approx(many["threshold_time"], rel=0.08)


def short(folder):
    """With all that a quench has, and cells that are few."""
    case = heated(folder, length=0.4, duration=3e-4, voltage=50)
    case["drive"]["discharge"] |= {
        "quench": {"conductors": 2, "position": 0.1, "length": 0.02},
        "accuracy": 0.1,
    }
    case["coil"] |= {"slices": 2, "cell_length": 0.02}
    return case


def test_threads_and_ranks_give_the_same_quench(release, mpirun):
    case = wire(release.folder)
    case["coil"]["slices"] = 4
    alone = solved(release, case, "--threads", 1)
    alone.assert_identical(solved(release, case, "--threads", 2, out="threads"))
    alone.assert_identical(solved(release, case, out="ranks", prefix=mpirun(2)))


def test_a_gpu_gives_the_same_quench(release, on_stand_in, on_ptx):
    expected = solved(release, short(release.folder)).series
    for gpu in (on_stand_in, on_ptx):
        found = solved(gpu, short(release.folder), "--backend", "cuda", out="gpu").series
        for name in ("hottest", "resistance"):
            assert found[name][-1] == pytest.approx(expected[name][-1], rel=1e-5)


def test_what_cannot_be_is_refused_or_told(command):
    def refusal(case):
        return command.refuses("run", saved(command.folder, case), "--out", "out")

    folder = command.folder
    assert "off the coil" in refusal(
        wire(folder, quench={"conductors": 1, "position": 5, "length": 0.02})
    )
    assert "does not fit" in refusal(wire(folder, helium=0.4))
    assert "lies on no turn" in refusal(heated(folder, conductors=[]))
    deaf = wire(folder, duration=1e-3, detection={"voltage": 50})
    assert "threshold" in " ".join(solved(command, deaf).summary["warnings"])


def test_a_strip_that_would_melt_is_told(release):
    told = solved(release, heated(release.folder, duration=0.01, voltage=3000)).summary["warnings"]
    assert "melt" in " ".join(told)


def test_a_front_goes_round_the_end_if_the_winding_order_is_known(release):
    case = wire(release.folder, duration=0.02, detection={"voltage": 10})
    case["drive"]["discharge"]["quench"]["position"] = 3.74
    assert np.isnan(table(solved(release, case).folder / "turns.csv")["quench_time"][1])
    case["coil"]["winding_order"] = [1, 2]
    times = table(solved(release, case).folder / "turns.csv")["quench_time"]
    assert times[1] == pytest.approx(0.25 / 25.8, rel=0.08)  # at the speed of the fine solution


def test_a_short_strip_heats_where_it_starts(release):
    def run(**keys):
        case = heated(release.folder, duration=0.025, voltage=450 / 3.3, resistance=0.5 / 3.3)
        case["drive"]["discharge"]["heaters"][0] |= {"length": 1, "capacitance": 0.0465} | keys
        return solved(release, case).summary

    placed = run(start=2)
    assert 2 < placed["discharge"]["hottest_at"]["z"] < 3
    assert placed["discharge"]["heater_quench_time"] == pytest.approx(16.5e-3, rel=0.08)
    assert "heaters" not in " ".join(placed["warnings"])
    assert "has no 'start'" in " ".join(run()["warnings"])
    assert "runs off" in " ".join(run(start=3)["warnings"])


@pytest.mark.parametrize(
    ("strip", "is_dead"),
    [({"voltage": 0.45}, True), ({"capacitance": 14e-6, "resistance": 500}, True), ({}, False)],
)
def test_a_heater_gets_no_credit_for_another_quench(release, strip, is_dead):
    case = heated(release.folder, duration=0.11, length=0.5, **{"voltage": 100} | strip)
    case["coil"]["winding_order"] = [1, 2]
    case["drive"]["discharge"]["quench"] = {"conductors": 2, "position": 0.5, "length": 0.02}
    summary = solved(release, case).summary
    assert np.isfinite(table(release.folder / "out/turns.csv")["quench_time"]).all()
    assert summary["discharge"]["heater_quench_time"] is None
    assert ("quenches none of its turns" in " ".join(summary["warnings"])) == is_dead


def test_until_current_carries_a_run_through_its_detection(release):
    long = solved(release, wire(release.folder, duration=0.5)).summary["discharge"]
    carried = solved(release, wire(release.folder, duration=1e-3, until_current=1)).summary
    assert carried["discharge"]["hottest"] == pytest.approx(long["hottest"], rel=0.005)
    assert "run ends" not in " ".join(carried["warnings"])

    faint = wire(release.folder, current=2, duration=1e-3, until_current=1)
    never = solved(release, faint)
    assert never.series["time"][-1] < 102
    assert "never reached" in " ".join(never.summary["warnings"])


def test_a_trigger_may_come_at_a_set_time(release):
    found = solved(release, wire(release.folder, detection={"at": 0.03})).summary["discharge"]
    assert (found["threshold_time"], found["trigger_time"]) == (None, 0.03)


def test_the_quench_integral_leaves_out_the_plateau_before_the_quench(release):
    prompt = solved(release, wire(release.folder)).summary["discharge"]
    case = wire(release.folder, duration=0.4)
    case["drive"]["discharge"]["quench"]["at"] = 0.1
    late = solved(release, case).summary["discharge"]
    assert late["quench_integral"] == pytest.approx(prompt["quench_integral"], rel=0.005)
    assert late["quench_integral_from"] == 0.1


@pytest.mark.parametrize(("position", "length"), [(2.01, 1e-4), (2.01, 5e-3), (1.234, 0.045)])
def test_a_spot_keeps_its_length(tmp_path, position, length):
    def resistance(spot=None, *place):
        case = wire(tmp_path, quench=spot)
        case["coil"]["cell_length"] = 0.025
        if spot is None:
            del case["drive"]["discharge"]["quench"]
        magnet = rohf.Magnet(saved(tmp_path, case))
        magnet.initialize(400)
        if spot is None:
            magnet.make_normal(1, *place)
        return magnet.trial(1e-9, 400).resistance[0]

    expected = pytest.approx(resistance() * length / 4, rel=0.005)
    assert resistance(None, position, length) == expected
    assert resistance({"conductors": 1, "position": position, "length": length}) == expected


def test_steps_against_the_magnets_advice_are_told(tmp_path):
    def told(steps):
        magnet = rohf.Magnet(saved(tmp_path, wire(tmp_path)))
        magnet.initialize(400)
        for _ in range(steps):
            magnet.trial(0.05 / steps, 400)
            magnet.commit()
        with pytest.warns(rohf.InputWarning, match="has not decayed"):
            return "advised length" in " ".join(magnet.write(tmp_path / "out")["warnings"])

    assert [told(steps) for steps in (1, 5, 500)] == [True, True, False]


def test_a_quench_in_the_mild_cable_names_the_one_that_gets_hotter(release):
    def run(conductor):
        spot = {"conductors": conductor, "position": 0.5, "length": 0.01}
        protection = {"quench": spot, "heaters": None, "dump": {"resistance": 0.01}}
        protection |= {"detection": {"at": 0.02}, "duration": 0.5}
        return solved(release, example("quench", {"length": 1}, protection)).summary

    mild, harmful = run(40), run(25)
    assert harmful["warnings"] == []
    assert harmful["discharge"]["hottest"] > 1.2 * mild["discharge"]["hottest"]
    (warning,) = mild["warnings"]
    assert "of the cable 'outer'" in warning
    estimate = float(warning.partition("reach about ")[2].split()[0])
    assert estimate == pytest.approx(harmful["discharge"]["hottest"], rel=0.15)


def test_the_limits_name_what_to_change(command):
    def refusal(case):
        return command.refuses("run", saved(command.folder, case), "--out", "out")

    unit = {"capacitance": 1e-3, "voltage": 10, "resistance": 1, "conductors": 1}
    assert "limit of 48 units" in refusal(wire(command.folder, cliq=[unit] * 49))
    assert "longer cell_length" in refusal(example("quench", {"length": 60, "cell_length": 1e-5}))


def test_steps_grow_once_the_current_has_gone(release):
    case = small_dipole(heaters=None, detection=None, dump={"resistance": 0.02}, duration=1e4)
    times = solved(release, case).series["time"]
    assert np.count_nonzero(times > 10) < 300


@pytest.mark.parametrize("current", [2500, 6000])
def test_the_default_steps_and_cells_have_converged(release, current):
    case = small_dipole(current=current, duration=1)
    found = solved(release, case).summary
    case["coil"]["cell_length"] = found["inputs"]["cell_length"] / 2
    case["drive"]["discharge"]["accuracy"] = 4
    fine = solved(release, case).summary
    for figure in ("hottest", "quench_integral"):
        assert found["discharge"][figure] == pytest.approx(fine["discharge"][figure], rel=0.015)
