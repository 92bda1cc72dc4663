"""Insulation voltages, margins, and measurements beside a run."""

import numpy as np
import pytest
from test_solenoid import INNER, mutual, solenoid

import rohf
from magnets import small_dipole, solved

pytestmark = pytest.mark.filterwarnings("ignore::rohf.InputWarning")

TWO_LAYERS = INNER | {"outer_radius": 0.0418, "z": [0, 0.009], "layers": 2, "turns": 10}


def test_one_resistive_layer_has_the_voltages_of_a_hand_calculation(release):
    case = solenoid([TWO_LAYERS], current=100, duration=0.01, quench={"conductors": "1-10"})
    case["drive"]["discharge"] |= {"heat": False, "ground": "first_lead"}
    case["output"] = {"taps": {"inner": {"conductors": "1-10"}, "outer": {"conductors": "11-20"}}}
    results = solved(release, case)
    r, z = results.map["x"], results.map["y"]
    apart = np.maximum(np.hypot(r - r[:, None], z - z[:, None]), 0.825e-3 / 2)
    linked = mutual(r, r[:, None], apart).sum(axis=1)
    # The leads are joined, so the inductance takes back what the inner layer drops.
    drops = np.repeat([0.1, 0], 10) - linked / linked.sum()
    resistive = max(results.series["resistance"] * results.series["current"])
    potentials = resistive * np.cumsum([0, *drops])
    discharge = results.summary["discharge"]
    assert discharge["voltage_to_ground"]["peak"] == pytest.approx(potentials[10], rel=0.02)
    assert discharge["voltage_to_ground"]["conductor"] == 10
    assert max(results.series["voltage_inner"]) == pytest.approx(potentials[10], rel=0.02)
    assert results.series["voltage_outer"] == pytest.approx(
        -results.series["voltage_inner"], abs=1e-3
    )
    ends = np.transpose([potentials[:-1], potentials[1:]])
    beside, above = abs(ends[1:] - ends[:-1]).max(), abs(ends[:10] - ends[:9:-1]).max()
    assert discharge["voltage_layer_to_layer"]["peak"] == pytest.approx(above, rel=0.03)
    assert discharge["voltage_turn_to_turn"]["peak"] == pytest.approx(max(beside, above), rel=0.03)
    highest = np.argmax(abs(results.arrays["turns/potential"]).max(axis=1))
    assert abs(results.arrays["turns/potential"][highest]) == pytest.approx(
        abs(potentials[1:]), abs=0.02 * potentials[10]
    )


def test_the_ground_moves_a_dumps_voltage():
    def peak(ground):
        case = solenoid(current=100, dump={"resistance": 0.1}, ground=ground)
        return rohf.Case(case).run().summary["discharge"]["voltage_to_ground"]["peak"]

    assert [*map(peak, ["middle", "first_lead", "last_lead"])] == pytest.approx(
        [5, 10, 10], rel=0.01
    )


@pytest.mark.parametrize(("quenched", "is_seen"), [([18], True), ([18, 36], False)])
def test_a_bridge_misses_an_even_quench(quenched, is_seen):
    detection = {"voltage": 0.1, "bridge": ["upper", "lower"]}
    spots = [{"conductors": n + (n == 36) * 36} for n in quenched]
    case = small_dipole(quench=spots, detection=detection, duration=0.03)
    case["output"] = {"taps": {"upper": {"conductors": "1-36"}, "lower": {"conductors": "37-72"}}}
    trigger = rohf.Case(case).run().summary["discharge"]["trigger_time"]
    assert (trigger is not None) == is_seen


def test_the_margins_are_those_at_which_the_first_strand_reaches_ic():
    def summary(current, temperature=1.9):
        drive = {"current": [[0, 0], [10, current]], "temperature": temperature}
        case = small_dipole() | {"drive": drive, "losses": ["transport"]}
        return rohf.Case(case).run().summary

    margin = summary(6000)["margin"]
    for limit in (
        summary(6000 / (1 - margin["load_line"])),
        summary(6000, 1.9 + margin["temperature"]),
    ):
        assert limit["peak_load"]["current_over_critical"] == pytest.approx(1, abs=0.01)


def test_a_measurement_gives_a_misfit_that_its_shift_removes(tmp_path):
    case = rohf.Case(solenoid(current=100, dump={"resistance": 0.1}), folder=tmp_path)
    result = case.run()
    series = result.timeseries
    rows = np.transpose([series["time"] + 0.002, series["current"]])
    np.savetxt(tmp_path / "event.csv", rows, delimiter=",", header="time,I", comments="")

    def misfit(shift):
        measured = {"current": {"file": "event.csv", "column": "I", "shift": shift}}
        return case.changed({"output.measured": measured}).run().summary["misfit"]

    assert misfit(-0.002) < 1e-3 < 0.01 < misfit(0)
