"""Ramps that heat their coil, and the bath that cools it."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import integrate

import rohf
from magnets import Results, small_dipole, solved, table

pytestmark = pytest.mark.filterwarnings("ignore::rohf.InputWarning")
TURNS, BATH = 72, 4.2


def cycled(cooling=None, cycles=6, heat=None, **current):
    case = small_dipole()
    shape = {"shape": "trapezoid", "from": 100, "to": 1500, "rate": 2000, "top": 0.2, "bottom": 0.4}
    case["drive"] = {"temperature": BATH, "current": shape | {"cycles": cycles} | current}
    if cooling:
        case["coil"]["cooling"] = cooling
    if heat is not None:
        case["drive"]["heat"] = heat
    return case


def run(case):
    return rohf.Case(case).run(threads=1)


def test_a_trapezoid_goes_up_stays_goes_down_and_stays():
    series = run(cycled(cycles=2)).timeseries
    corners = np.interp([0, 0.35, 0.7, 0.9, 1.6, 2, 2.7, 4], series["time"], series["current"])
    assert_allclose(corners, [100, 800, 1500, 1500, 100, 100, 1500, 100])


def test_a_triangle_is_not_taken_for_a_rounded_log():
    warnings = run(cycled(cycles=6, to=8000, rate=8e4, top=0, bottom=0)).summary["warnings"]
    assert not any("jitters" in warning for warning in warnings)


def test_a_repeated_table_is_the_same_as_the_trapezoid(release):
    (release.folder / "cycle.csv").write_text(
        "time,current\n0,100\n0.7,1500\n0.9,1500\n1.6,100\n2,100\n"
    )
    case = cycled(cycles=3)
    expected = run(case).cycles
    case["drive"]["current"] = {"file": "cycle.csv", "repeat": 3}
    found = solved(release, case)
    cycles = table(found.folder / "cycles.csv")
    assert list(cycles["cycle"]) == [1, 2, 3]
    assert_allclose(cycles["total"], expected["total"], rtol=0.01)
    assert cycles["total"].sum() == pytest.approx(found.summary["energy"]["total"], rel=1e-9)
    assert_allclose([cycles["mean_temperature"], cycles["hottest"]], BATH)
    (release.folder / "cycle.csv").write_text("time,current\n0,100\n0.7,1500\n")
    assert "repeat" in release.refuses("run", "case.yaml")


@pytest.mark.parametrize("conductance", [0.03, 0.2, 50])
def test_the_settled_rise_is_the_mean_power_over_the_conductance(conductance):
    result = run(cycled({"conductance": conductance}, 12))
    summary = result.summary
    assert summary["cycles"]["settled"]
    rise = summary["cycles"]["mean_power_per_metre"] / (TURNS * conductance)
    assert result.cycles["mean_temperature"][-1] - BATH == pytest.approx(rise, rel=0.01)
    account = summary["heat"]["account"]
    assert account["loss"] == pytest.approx(summary["energy"]["total"], rel=1e-3)
    assert account["bath"] + account["coil"] == pytest.approx(account["loss"], rel=0.005)


def test_the_approach_has_the_time_constant_of_capacity_and_conductance():
    """After a pulse too small to change the capacity, and in steps of a time constant."""
    case = cycled(heat=True)
    case["drive"]["current"] = [[0, 0], [0.05, 3], [0.1, 0], *([10 * n, 0] for n in range(1, 5))]
    alone = run(case)
    capacity = alone.summary["heat"]["account"]["coil"] / (
        alone.timeseries["mean_temperature"][-1] - BATH
    )
    case["coil"]["cooling"] = {"conductance": capacity / TURNS / 10}
    rises = run(case).timeseries["mean_temperature"][-3:] - BATH
    assert_allclose(rises[1:] / rises[:-1], np.exp(-1), rtol=0.01)


def test_a_heated_ramp_with_a_perfect_bath_loses_what_an_unheated_one_does():
    cooled, plain = run(cycled({"conductance": 1e4}, 3)), run(cycled(cycles=3))
    assert cooled.summary["energy"] == pytest.approx(plain.summary["energy"], rel=0.005, abs=1e-9)
    assert_allclose(cooled.timeseries["time"], plain.timeseries["time"])


def test_short_steps_give_the_same_temperatures():
    case = cycled([{"conductance": 0}, {"conductors": "1-6", "conductance": 0.5}], 4)
    found, fine = run(case).cycles, run(case | {"time_step": 2e-3}).cycles
    for name in ("mean_temperature", "hottest"):
        assert_allclose(found[name] - BATH, fine[name] - BATH, rtol=0.03, err_msg=name)


def test_a_wetted_edge_is_its_width_times_the_coefficient():
    case = cycled({"coefficient": 100, "wetted": ["inner", "outer"]})
    cable = case["coil"]["cables"]["main"]
    cable["insulation"] = "none"
    result = run(case)
    edges = 2 * (1.48e-3 + 2e-4)
    rise = result.summary["cycles"]["mean_power_per_metre"] / (TURNS * 100 * edges)
    assert result.cycles["mean_temperature"][-1] - BATH == pytest.approx(rise, rel=0.02)
    cable["insulation"] = "kapton"
    assert run(case).cycles["mean_temperature"][-1] - BATH > 1.5 * rise


@pytest.mark.parametrize(
    ("case", "told"),
    [
        (cycled({"conductance": 1e-3}, 3, to=200), "has not settled: the bath takes"),
        (cycled(cycles=3, heat=True, to=200), "nothing cools it"),
        (cycled({"conductance": 1e-3}, 2, rate=2e4, top=0, bottom=0), "The coil quenches"),
    ],
)
def test_a_coil_that_does_not_settle_is_named(release, case, told):
    assert told in (solved(release, case).folder / "report.html").read_text()


def test_a_steady_current_heats_nothing():
    case = cycled({"conductance": 0.2})
    case["drive"]["current"] = [[0, 1000], [5, 1000]]
    summary = run(case).summary
    assert summary["heat"]["hottest"] == pytest.approx(BATH, abs=1e-6)
    case["drive"]["temperature"] += summary["margin"]["temperature"]
    del case["coil"]["cooling"]
    assert run(case).summary["peak_load"]["current_over_critical"] == pytest.approx(1, abs=0.01)


def test_threads_ranks_and_a_resumed_run_give_the_same(release, mpirun):
    case = cycled({"conductance": 0.1}, 1)
    case["coil"]["slices"] = 2
    expected = solved(release, case, "--threads", "1")
    solved(release, case, out="ranks", prefix=mpirun(2)).assert_identical(expected)
    (release.folder / "resumed/summary.json").mkdir(parents=True)
    flags = ["run", "case.yaml", "--out", "resumed", "--checkpoint-every", "40", "--resume"]
    release(*flags, status=2)
    (release.folder / "resumed/summary.json").rmdir()
    assert "another coil" in release.refuses(*flags, "--set", "coil.cooling.conductance=0.2")
    assert "Resuming after step" in release(*flags).stderr
    Results(release.folder / "resumed").assert_identical(expected)


@pytest.mark.parametrize("spot", [{}, {"position": 0.5, "length": 0.01}])
def test_the_bath_cools_a_quench_and_is_in_its_account(spot):
    case = small_dipole(quench={"conductors": 18} | spot, duration=0.3)
    case["coil"]["cooling"] = {"conductance": 2}
    result = run(case)
    wet, series = result.summary["discharge"], result.timeseries
    assert abs(wet["energy_error"]) < 0.005
    rise = integrate.trapezoid(series["mean_temperature"] - 1.9, series["time"])
    assert wet["account"]["bath"] == pytest.approx(2 * TURNS * rise, rel=0.02)


def test_a_magnet_at_rest_cools_down_to_its_bath():
    case = cycled({"conductance": 0.2})
    del case["drive"]["current"]
    magnet = rohf.Magnet(rohf.Case(case))
    for dt, current in [(0.01, 10 * n) for n in range(1, 11)]:
        magnet.trial(dt, current)
        magnet.commit()
    assert magnet.hottest > BATH + 0.01
    for _ in range(20):
        magnet.trial(1, 100)
        magnet.commit()
    assert magnet.hottest == pytest.approx(BATH, abs=1e-4)
