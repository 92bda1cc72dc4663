"""Discharges: cases with exact answers, the benchmark's key figures, and refusals."""

import numpy as np
import pytest
import yaml
from scipy import integrate

import rohf
from lbnl_dipole import write_test
from loops_of_wire import IDEAL, LENGTH, RADIUS, STRAND, TWO_LOOPS, case_of, inductances, wires
from magnets import ROOT, Results, example, run, solved, table, write_case
from steam_model import write_cross_section


def test_a_dump_gives_an_exponential_decay_from_its_time(command):
    constant = float(inductances().sum()) / 0.05
    dump = {"resistance": 0.05, "at": constant}
    results = run(command, **case_of(wires(command.folder), duration=5 * constant, dump=dump))
    time = results.series["time"]
    assert constant in time
    np.testing.assert_allclose(
        results.series["current"], 1000 * np.exp(-np.maximum(time / constant - 1, 0)), atol=0.1
    )
    assert results.summary["discharge"]["quench_integral"] == pytest.approx(
        1.5e6 * constant, rel=1e-3
    )


def test_a_cliq_unit_rings_as_an_rlc_circuit(command):
    (own, mutual), _ = inductances()
    inductance, capacitance, resistance = (own - mutual) / 2, 0.01, 0.02
    damping = resistance / (2 * inductance)
    omega = np.sqrt(1 / (inductance * capacitance) - damping**2)
    cliq = {"capacitance": capacitance, "voltage": 50, "resistance": resistance, "blocks": 1}
    series = run(
        command, **case_of(wires(command.folder), duration=float(20 / omega), cliq=cliq)
    ).series
    peak = 50 / (omega * inductance)
    ring = peak * np.exp(-damping * series["time"]) * np.sin(omega * series["time"])
    np.testing.assert_allclose(series["current_cliq"], ring, atol=3e-3 * peak)
    np.testing.assert_allclose(series["current"], 1000 - ring / 2, atol=3e-3 * peak)


def capacity(t):
    """Of a metre of the strand, from 32 to 50 K."""
    copper = np.polyval([0.0419, -14.024, 1508.9, -31595, 178432], t)
    nbti = np.polyval([-0.2177, 11.9838, 553.71, -7846.1, 41383], t)
    return 4.4186e-7 * copper + (np.pi * RADIUS**2 - 4.4186e-7) * nbti


def test_a_hot_spot_follows_the_adiabatic_integral(command):
    strand = IDEAL | {
        "joule_loss": True,
        "matrix": {"area": 4.4186e-7, "rrr": 100},
        "self_field_model": "in_field",
    }
    far_apart = np.array([1e5, -1e5])  # so that the field does not change the copper
    coil = wires(command.folder, far_apart)
    case = case_of(coil, strand, 32, current=2000, duration=0.01, resistance=1e-9)
    summary = run(command, **case).summary["discharge"]
    resistance = rohf.Strand.from_yaml(yaml.safe_dump(strand)).matrix_resistance
    needed, _ = integrate.quad(lambda t: capacity(t) / resistance(0, t), 32, summary["hottest"])
    assert 40 < summary["hottest"] < 50
    assert summary["quench_integral"] == pytest.approx(needed, rel=2e-3)


def test_two_turns_that_touch_come_to_one_temperature(command):
    cable = {"width": 1e-3, "thin_edge": 1e-3, "thick_edge": 1e-3, "insulation": "kapton"}
    cable |= {"radial_insulation": 1e-6, "azimuthal_insulation": 1e-6}
    coil = wires(
        command.folder, np.array([10, -10, 10 + 1.002j, -10 + 1.002j]), cables={"wire": cable}
    )
    case = case_of(
        coil, temperature={"blocks": {1: 33, 2: 49}}, current=1e-3, duration=2, resistance=1
    )
    ends = run(command, **case).arrays["temperature"]
    assert np.ptp(ends) < 1e-3
    gained, lost = (integrate.quad(capacity, *span)[0] for span in ((33, ends[0]), (ends[0], 49)))
    assert gained == pytest.approx(lost, rel=5e-3)  # the insulation holds a little


# COMSOL's current at 0.1 s, within a share of the first; coupling energy; resistance at the end.
@pytest.mark.parametrize(
    ("test", "current", "share", "coupling", "resistance"),
    [
        ("4A", 11672, 0.003, 0, 0),
        ("4B", 11584, 0.003, 10305, 0),
        ("4C", 9307, 0.003, 0, 0.00595),
        ("4D", 11586, 0.003, 9907, 0),
        ("5B", 11250, 0.003, 0, 0),
        ("5C", 11180, 0.003, 8121, 0),
        ("5D", 8222, 0.02, 14240, 0.1954),
        ("6A", None, None, 0, 0),
        ("6B", 7009, 0.03, None, 0.2987),
    ],
)
def test_the_benchmark(release, test, current, share, coupling, resistance):
    release("run", write_test(release.folder, test), "--out", "out")
    results = Results(release.folder / "out")
    series, found = results.series, results.summary["discharge"]
    assert abs(found["energy_error"]) < 0.005
    assert found["resistance"] == pytest.approx(resistance, rel=0.04)
    assert results.summary["steps"] <= 1500
    if current:
        assert np.interp(0.1, series["time"], series["current"]) == pytest.approx(
            current, abs=share * series["current"][0]
        )
    if coupling is not None:
        assert results.summary["energy"]["coupling"] == pytest.approx(coupling, rel=0.08)
    if test == "5D":
        assert found["hottest"] == pytest.approx(133.6, rel=0.04)
    if test[0] == "6":
        assert series["current_cliq"].max() == pytest.approx(
            {"6A": 2450, "6B": 3006}[test], rel=0.04
        )


def test_screening_takes_the_benchmarks_coupling_loss_towards_that_of_a_field_solver(release):
    def summary(screening):
        case = write_test(release.folder, "4B")
        release("run", case, "--set", f"screening={screening}", "--out", "out")
        return Results(release.folder / "out").summary

    screened, unscreened = summary("true"), summary("false")
    assert 10252 < screened["energy"]["coupling"] < 0.99 * unscreened["energy"]["coupling"]
    assert abs(screened["discharge"]["energy_error"]) < 0.005


def quenching(folder, **coil):
    temperature = {"profile": [[0, 1.9], [LENGTH, 6]]}
    return case_of(
        wires(folder, **{"slices": 7, "winding_order": "1-4"} | coil),
        "nbti-54",
        temperature,
        ("transport", "magnetization"),
        duration=0.004,
        dump={"resistance": 0.2},
        quench=[{"conductors": 1, "at": 5e-4}],
    )


def test_ranks_and_threads_give_the_same_discharge(release, mpirun):
    case = quenching(release.folder)
    alone = run(release, "--threads", 1, **case)
    alone.assert_identical(run(release, "--threads", 2, out="threads", **case))
    alone.assert_identical(run(release, out="ranks", prefix=mpirun(2), **case))

    one = quenching(release.folder, slices=1)
    run(release, **one).assert_identical(run(release, out="ranks", prefix=mpirun(2), **one))


def test_a_gpu_gives_the_same_discharge(release, on_stand_in):
    case = quenching(release.folder)
    np.testing.assert_allclose(
        run(on_stand_in, out="gpu", **case).energy, run(release, **case).energy, rtol=1e-6
    )


def test_the_cpus_closed_form_for_normal_strands_gives_a_gpus_matrix_loss(release, on_stand_in):
    case = quenching(release.folder) | {"strand": "lhc-mb-outer"}
    cpu, gpu = run(release, **case), run(on_stand_in, out="gpu", **case)
    assert cpu.series["p_matrix"][-1] > 0
    np.testing.assert_allclose(gpu.arrays["energy/matrix"], cpu.arrays["energy/matrix"], rtol=1e-6)


def test_nvccs_own_code_gives_the_same_discharge(release, on_ptx):
    case = quenching(release.folder, slices=2)
    case["drive"]["discharge"] |= {"duration": 6e-4, "accuracy": 0.1}
    np.testing.assert_allclose(
        run(on_ptx, out="ptx", **case).energy, run(release, **case).energy, rtol=1e-6
    )


def test_turns_have_their_quench_times_and_voltages(command):
    case = quenching(command.folder)
    case["drive"]["discharge"]["dump"]["resistance"] = 0.02
    results = run(command, **case)
    turns = table(results.folder / "turns.csv")
    np.testing.assert_equal(turns["quench_time"], [5e-4, np.nan, np.nan, np.nan])
    # Past the first turn: half of the dump's voltage and its own, less its quarter of the induced.
    current, resistance = results.series["current"], results.series["resistance"]
    expected = (current * (0.02 / 2 + resistance - (0.02 + resistance) / 4)).max()
    assert abs(turns["voltage_to_ground"]).max() == pytest.approx(expected, rel=0.01)
    assert turns["voltage_to_ground"][-1] == pytest.approx(
        0.01 * current[resistance > 0.01][0], rel=0.05
    )
    assert abs(results.summary["discharge"]["energy_error"]) < 0.005


def test_a_coil_that_burns_stops_the_run_and_keeps_its_results(release):
    case = case_of(
        wires(release.folder, inductance_factor=100, slices=50),
        STRAND,
        {"profile": [[0, 30], [2, 1.9], [LENGTH, 1.9]]},
        current=2000,
        duration=5,
        resistance=1e-9,
    )
    message = release("run", write_case(release.folder, **case), "--out", "out", status=1).stderr
    assert "the coil burns" in message
    assert "conductor" in message
    assert Results(release.folder / "out").series["hottest"][-1] > 1300


@pytest.mark.parametrize(
    ("places", "changes", "cause"),
    [
        (TWO_LOOPS, {"resistance": 0}, "no path"),
        (TWO_LOOPS[:3], {}, "net current"),
        (TWO_LOOPS, {"strand": IDEAL | {"critical_surface": "constant"}}, "no heat capacity"),
    ],
)
def test_an_impossible_discharge_is_refused_by_name(command, places, changes, cause):
    case = case_of(wires(command.folder, places), **{"duration": 1, "resistance": 1} | changes)
    assert cause in command.refuses("run", write_case(command.folder, **case))


@pytest.mark.parametrize("name", ["dump", "cliq"])
def test_python_runs_the_examples(tmp_path, name):
    summary = rohf.run(ROOT / f"examples/{name}.yaml", tmp_path)
    assert abs(summary["discharge"]["energy_error"]) < 0.005
    assert summary["discharge"]["first_quench"] < 0.02
    assert summary["warnings"] == []


@pytest.mark.parametrize("quench", [[], [{"blocks": "1-4", "at": 0}]], ids=["cold", "normal"])
def test_a_normal_cable_has_the_eddy_loss_of_a_strip_between_its_strands(release, quench):
    write_cross_section(release.folder / "stacks.map2d")
    cable = {"width": 6e-3, "thin_edge": 1.8e-3, "thick_edge": 1.8e-3, "transposition_pitch": 0.06}
    coil = {"map": "stacks.map2d", "reference_current": 6000, "length": 1}
    coil["cables"] = {"flat": cable | {"crossing_resistance": 1e-5}}
    coil["inductance_factor"] = 100  # so that the field falls slowly
    strand = IDEAL | {"joule_loss": True, "self_field_model": "in_field"}
    keys = {"current": 1, "resistance": 1e-5, "heat": False, "duration": 1}
    keys |= {"quench": quench} if quench else {}
    series = run(release, **case_of(coil, strand, 1.9, ("transport", "interstrand"), **keys)).series

    turns = np.loadtxt(release.folder / "stacks.map2d", skiprows=1)[:, 6].reshape(32, 12)
    rate = (np.diff(series["current"]) / np.diff(series["time"]))[-1] * turns.mean(axis=1) / 6000
    contacts = 0.06 * 12 * 11 * 6e-3**2 / (120 * 1e-5)
    strip = 6e-3**2 / 12 / max(series["resistance"][-1] / 32, 1e-30)
    expected = (rate**2).sum() / (1 / contacts + 1 / strip)
    assert series["p_interstrand"][-1] == pytest.approx(expected, rel=0.01)


def test_the_terminals_show_the_voltage_of_the_dump(release):
    results = solved(release, example("dump", {"winding_order": "1-160"}))
    current, voltage = results.series["current"], results.series["terminal_voltage"][1:]
    assert voltage == pytest.approx(-0.075 * (current[1:] + current[:-1]) / 2, abs=1)
    assert (results.series["voltage_to_ground"][1:] >= abs(voltage) / 2 - 1e-6).all()
    assert abs(voltage).max() == pytest.approx(results.summary["discharge"]["peak_voltage"])
