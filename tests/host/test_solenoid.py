"""Coaxial coils that rohf winds from their dimensions."""

import numpy as np
import pytest
from scipy.constants import mu_0
from scipy.linalg import expm
from scipy.special import ellipe, ellipk

import rohf
from magnets import saved

pytestmark = pytest.mark.filterwarnings("ignore::rohf.InputWarning")

WIRE = {"strands": 1, "width": 0.825e-3, "thin_edge": 0.825e-3, "thick_edge": 0.825e-3}
WIRE |= {"radial_insulation": 25e-6, "azimuthal_insulation": 25e-6, "insulation": "kapton"}
INNER = {"cable": "w", "inner_radius": 0.04, "outer_radius": 0.0436, "z": [0, 0.027]}
INNER |= {"layers": 4, "turns": 30}
OUTER = INNER | {"inner_radius": 0.05, "outer_radius": 0.0536}
SPOT = {"conductors": 15, "position": 0.1, "length": 0.01}


def solenoid(coils=(INNER,), coil=None, **discharge):
    return {
        "strand": "lhc-mb-outer",
        "self_field_model": "local",
        "losses": ["transport"],
        "coil": {"cables": {"w": WIRE}, "solenoids": list(coils)} | (coil or {}),
        "drive": {"temperature": 4.2, "discharge": {"current": 500, "duration": 0.1} | discharge},
    }


def ramped(case, current):
    return case | {"drive": {"temperature": 4.2, "current": current}}


def mutual(a, b, apart):
    m = 4 * a * b / (apart**2 + 4 * a * b)
    return mu_0 * np.sqrt(a * b / m) * ((2 - m) * ellipk(m) - 2 * ellipe(m))


def rings_of(result):
    return result.loss_map["x"], result.loss_map["y"]


def inductance_of(r, z, signs=1):
    apart = np.maximum(np.hypot(r - r[:, None], z - z[:, None]), 0.825e-3 / 2)
    return np.sum(signs * np.transpose(signs * mutual(r, r[:, None], apart)))


def test_turns_are_numbered_as_they_are_wound_and_a_reversed_coil_shields():
    case = ramped(solenoid([INNER, OUTER | {"sign": -1}]), [[0, 0], [1, 100]])
    result = rohf.Case(case).run()
    r, z = rings_of(result)
    assert r[[0, 29, 30, 120]] == pytest.approx([0.04045, 0.04045, 0.04135, 0.05045])
    assert z[[0, 29, 30, 59, 60]] == pytest.approx([0.00045, 0.02655, 0.02655, 0.00045, 0.00045])
    figures = result.summary["solenoid"]
    expected = inductance_of(r, z, np.repeat([1, -1], 120))
    assert figures["inductance"] == pytest.approx(expected, rel=5e-3)
    assert figures["stored_energy"] == pytest.approx(expected * 100**2 / 2, rel=5e-3)


def test_the_central_field_of_a_thick_coil_is_the_closed_form():
    a, b, half = 0.02, 0.06, 0.025
    thick = INNER | {"inner_radius": a, "outer_radius": b, "z": [0.1, 0.1 + 2 * half]}
    case = ramped(solenoid([thick | {"layers": 40, "turns": 50}]), [[0, 0], [1, 100]])
    figures = rohf.Case(case).run().summary["solenoid"]
    density = 100 * 2000 / ((b - a) * 2 * half)
    expected = mu_0 * density * half * np.log((b + np.hypot(b, half)) / (a + np.hypot(a, half)))
    assert figures["central_field"] == pytest.approx(expected, rel=1e-3)
    assert expected < figures["peak_field"] < 1.3 * expected


def test_a_dump_beside_a_thin_ring_follows_two_circuits():
    radius, middle, side, resistivity, dump = 0.036, 0.0135, 1e-3, 2e-10, 0.3
    corners = [radius, middle] + side / 2 * np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]])
    ring = {"metal": {"polygon": corners, "resistivity": resistivity}}
    case = solenoid(coil=ring, current=50, duration=0.02, dump={"resistance": dump}, heat=False)
    result = rohf.Case(case).run()
    r, z = rings_of(result)
    linked = mutual(r, radius, np.hypot(r - radius, z - middle)).sum()
    own = mutual(radius, radius, 0.44705 * side)
    inductances = [[inductance_of(r, z), linked], [linked, own]]
    resistances = np.diag([dump, resistivity * 2 * np.pi * radius / side**2])
    rates = -np.linalg.solve(inductances, resistances)
    series = result.timeseries
    currents = np.array([expm(rates * time) @ [50, 0] for time in series["time"]])
    assert series["current"] == pytest.approx(currents[:, 0], abs=0.01 * 50)
    in_ring = np.trapezoid(resistances[1, 1] * currents[:, 1] ** 2, series["time"])
    assert result.summary["energy"]["metal"] == pytest.approx(in_ring, rel=0.01)
    assert abs(result.summary["discharge"]["energy_error"]) < 5e-3


def test_a_spot_spreads_along_the_wire_and_to_every_layer_and_has_converged():
    def quench(**keys):
        return rohf.Case(solenoid([INNER, OUTER], quench=SPOT, **keys)).run()

    usual, fine = quench(), quench(accuracy=4, coil={"cell_length": 0.003})
    discharge = usual.summary["discharge"]
    assert discharge["hottest"] == pytest.approx(fine.summary["discharge"]["hottest"], rel=0.02)
    assert discharge["hottest_at"]["conductor"] == 15
    assert discharge["hottest_at"]["z"] == pytest.approx(0.1, abs=0.02)
    assert abs(discharge["energy_error"]) < 5e-3
    assert discharge["voltage_layer_to_layer"]["peak"] > 0
    times = usual.turns["quench_time"]
    above_the_spot = times[[14, 45, 74, 105]]
    assert (np.diff(above_the_spot) > 0).all()
    assert np.isnan(times[120:]).all()  # across a gap of 6 mm, and a lead


def test_a_heater_on_a_block_lies_on_its_surface():
    strip = {"blocks": 1, "side": "outer", "voltage": 30, "capacitance": 0.02, "width": 0.027}
    strip |= {"thickness": 25e-6, "foil": {"kapton": 25e-6}, "resistance": 0.1}
    result = rohf.Case(solenoid(heaters=strip)).run()
    by_layer = np.nanmin(result.turns["quench_time"].reshape(4, 30), axis=1)
    assert (np.diff(by_layer) < 0).all()
    assert abs(result.summary["discharge"]["energy_error"]) < 5e-3


def test_with_shunts_one_coils_quench_raises_the_others_current():
    shunts = [{"blocks": block, "resistance": 0.01} for block in (1, 2)]
    case = solenoid([INNER, OUTER], quench=SPOT, shunts=shunts, resistance=1)
    result = rohf.Case(case).run()
    series = result.timeseries
    assert max(series["current"] - series["current_shunt_2"]) > 1.05 * 500
    assert abs(result.summary["discharge"]["energy_error"]) < 5e-3


def test_a_formers_heat_quenches_the_layer_that_lies_on_it():
    corners = [[0.039, 0], [0.04, 0], [0.04, 0.027], [0.039, 0.027]]
    former = {"metal": {"polygon": corners, "material": "copper", "rrr": 100}}
    assert np.isnan(rohf.Case(solenoid(dump={"resistance": 0.05})).run().turns["quench_time"]).all()
    result = rohf.Case(solenoid(coil=former, dump={"resistance": 0.05})).run()
    assert np.nanargmin(result.turns["quench_time"]) < 30
    assert abs(result.summary["discharge"]["energy_error"]) < 5e-3


@pytest.mark.parametrize(
    ("coils", "cause"),
    [
        ([INNER | {"layers": 5}], "does not fit: 5 layers"),
        ([INNER | {"turns": 32}], "does not fit: 32 turns"),
        ([INNER, OUTER | {"inner_radius": 0.043}], "overlaps solenoid 1"),
        ([INNER | {"inner_radius": 40, "outer_radius": 43.6}], "mm"),
        ([INNER | {"z": [0, 18]}], "not in mm"),
        ([INNER | {"sign": 0}], "must be 1, or -1"),
    ],
)
def test_a_bad_coil_is_refused_with_its_cause(command, coils, cause):
    case = saved(command.folder, solenoid(coils, resistance=1))
    assert cause in command.refuses("run", case, "--dry-run")
