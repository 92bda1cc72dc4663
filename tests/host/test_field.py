"""Strands that screen one another, and the metal around them."""

import json

import meshio
import numpy as np
import pytest
from scipy.constants import mu_0

import rohf
from magnets import example, saved, small_dipole, solved, table

pytestmark = pytest.mark.filterwarnings("ignore::rohf.InputWarning")

SCREEN = {"name": "screen", "tube": {"radius": 23.2e-3, "thickness": 75e-6}, "resistivity": 1.9e-10}
BAR = [[0.012, 0.004], [0.02, 0.004], [0.02, 0.01], [0.012, 0.01]]
WEDGES = {"name": "wedges", "wedges": True, "material": "copper", "rrr": 100}
CYCLE = {"shape": "sine", "amplitude": 100, "frequency": 10, "cycles": 1}


def dipole(current=CYCLE, metal=None, **keys):
    case = example("dipole", {"slices": 1}, losses=["magnetization"]) | keys
    case["coil"] |= {"metal": metal} if metal else {}
    case.pop("output", None)
    return case | {"drive": {"current": current, "temperature": 1.9}}


def small(current, metal=None, **keys):
    case = small_dipole() | keys
    case["coil"] |= {"metal": metal} if metal else {}
    return case | {"drive": {"current": current, "temperature": 1.9}}


def dumped(metal=None, **keys):
    case = small_dipole(quench=None, detection=None, heaters=None, dump={"resistance": 0.05})
    case["drive"]["discharge"]["duration"] = 0.1
    case["coil"] |= {"metal": metal} if metal else {}
    return case | keys


def lines_of(result, strands):
    """Of a dipole's strands: their places, and their currents for each ampere."""
    places = result.loss_map["x"] + 1j * result.loss_map["y"]
    return places, -np.sign(places.real) / strands


@pytest.mark.parametrize(
    ("metal", "blocks", "strands", "in_metal"),
    [
        (None, [0.452, 3.568, 1.623, 2.500, 2.554, 1.358], 48.22, 0),
        (SCREEN, [0.507, 3.438, 1.881, 2.634, 2.517, 1.253], 48.92, 168.0),
    ],
)
def test_a_cycle_meets_a_dense_solution_with_a_piece_for_each_strand(
    metal, blocks, strands, in_metal
):
    result = rohf.Case(dipole(metal=metal, screening=True)).run()
    energy = result.summary["energy"]
    own = np.array([block["energy"]["total"] for block in result.summary["blocks"]])
    assert own.sum() == pytest.approx(strands, rel=0.03)
    assert own[:6] == pytest.approx(blocks, rel=0.06)
    assert own.reshape(4, 6) == pytest.approx(np.tile(own[:6], (4, 1)), rel=1e-3)
    assert energy.get("metal", 0) == pytest.approx(in_metal, rel=0.03)
    assert energy["total"] == pytest.approx(own.sum() + energy.get("metal", 0))
    series = result.timeseries
    assert np.diff(series["time"]) @ series["p_total"][1:] == pytest.approx(energy["total"])
    assert result.summary["warnings"] == []


def test_a_case_that_needs_screening_is_told_so_unless_it_declines():
    (warning,) = rohf.Case(dipole()).run().summary["warnings"]
    assert "screening: true" in warning
    declined = rohf.Case(dipole(screening=False)).run().summary
    assert declined["warnings"] == []
    assert declined["energy"]["total"] == pytest.approx(53.53, rel=0.01)
    slow = {"shape": "ramp", "to": 11850, "rate": 10}
    assert rohf.Case(dipole(slow)).run().summary["warnings"] == []


def test_a_thin_tube_in_a_yoke_has_its_time_constant():
    radius, thickness, resistivity, yoke = 0.02, 1e-4, 2e-10, 0.06
    tube = {"tube": {"radius": radius, "thickness": thickness}, "resistivity": resistivity}
    tau = mu_0 * radius * thickness * (1 + (radius / yoke) ** 2) / (2 * resistivity)
    times = np.linspace(0, 4 * tau, 201)
    case = small(np.transpose([times, 1e3 * times]), tube, losses=["transport"])
    case["coil"]["yoke_radius"] = yoke
    case["output"] = {"harmonics": {"radius": 0.01}}
    errors = rohf.Case(case).run().harmonics
    lag = -1e-4 * errors["b1_metal"][1:] * times[1:]
    assert lag == pytest.approx(tau * -np.expm1(-times[1:] / tau), rel=0.01)


@pytest.mark.parametrize(
    "corners",
    [
        BAR,
        [[-0.01, 0.0], [0.015, 0.002], [0.0, 0.02]],
        [[0.04, -0.02], [0.0405, -0.02], [0.0405, 0.02], [0.04, 0.02]],
        [[0.0, 0.0], [0.02, 0.0], [0.02, 0.002], [0.002, 0.002], [0.002, 0.02], [0.0, 0.02]],
    ],
    ids=["bar", "triangle", "sheet", "angle"],
)
def test_a_part_in_a_slow_ramp_loses_the_variance_of_the_potential(corners):
    from matplotlib.path import Path

    resistivity, rate = 1e-8, 100
    part = {"polygon": corners, "resistivity": resistivity}
    result = rohf.Case(small([[0, 0], [10, 10 * rate]], part, losses=["transport"])).run()
    low, high = np.min(corners, axis=0), np.max(corners, axis=0)
    shares = (np.arange(200) + 0.5) / 200
    grid = low + (high - low) * np.reshape(np.meshgrid(shares, shares), (2, -1)).T
    inside = grid[Path(corners).contains_points(grid)] @ [1, 1j]
    potential = sum(
        2e-7 * current * np.log(abs(inside - place))
        for place, current in zip(*lines_of(result, 12), strict=True)
    )
    area = np.prod(high - low) * len(inside) / len(grid)
    expected = 10 * area * np.var(rate * potential) / resistivity
    assert result.summary["energy"]["metal"] == pytest.approx(expected, rel=0.01)


def test_a_steady_current_loses_nothing():
    case = small([[0, 3000], [1, 3000]], SCREEN, screening=True)
    assert rohf.Case(case).run().summary["energy"]["total"] < 1e-6


def test_a_discharge_accounts_for_its_metal_which_warms_and_is_shown(release):
    case = example("dump", {"slices": 1, "metal": [SCREEN, WEDGES]}, screening=True)
    results = solved(release, case)
    discharge, (screen, wedges) = results.summary["discharge"], results.summary["metal"]
    assert abs(discharge["energy_error"]) < 5e-3
    assert discharge["account"]["metal"] == pytest.approx(screen["energy"] + wedges["energy"])
    assert wedges["bodies"] == 16
    assert screen["hottest"] < wedges["hottest"]
    assert 'id="strands"' in (results.folder / "report.html").read_text()

    mesh = meshio.read(results.folder / "metal.vtu")
    loss = 0
    for cells, densities in zip(mesh.cells, mesh.cell_data["loss"], strict=True):
        corners = mesh.points[cells.data].astype(float) @ [1, 1j, 0]
        areas = (corners.conj() * np.roll(corners, -1, axis=1)).imag.sum(axis=1) / 2
        loss += case["coil"]["length"] * areas @ densities.ravel()
    assert loss == pytest.approx(discharge["account"]["metal"], rel=0.01)


def test_a_cooled_ramp_passes_the_heat_of_its_wedges_to_the_bath():
    cycles = {"shape": "trapezoid", "from": 0, "to": 2000, "rate": 500, "cycles": 4}
    case = dipole(cycles, WEDGES)
    case["coil"]["cooling"] = {"conductance": 2}
    for cable in case["coil"]["cables"].values():
        cable["insulation"] = "kapton"
    result = rohf.Case(case).run()
    assert result.cycles["metal"][-1] > 0.1 * result.cycles["total"][-1]
    assert abs(result.summary["heat"]["energy_error"]) < 5e-3
    series = result.timeseries
    last = series["time"][1:] > 0.75 * series["time"][-1]
    to_bath = np.diff(series["time"])[last] @ series["p_bath"][1:][last]
    assert to_bath == pytest.approx(result.cycles["total"][-1], rel=0.01)


def test_threads_ranks_and_a_magnets_snapshot_change_nothing(release, mpirun):
    case = dumped(SCREEN, screening=True)
    case["coil"]["slices"] = 3
    alone = solved(release, case, "--threads", "1")
    alone.assert_identical(solved(release, case, "--threads", "2", out="threads"))
    alone.assert_identical(solved(release, case, out="ranks", prefix=mpirun(2)))

    magnet = rohf.Magnet(rohf.Case(case))
    magnet.initialize([1000])
    magnet.trial(1e-3, [990])
    magnet.commit()
    magnet.save(release.folder / "state.h5")
    first = magnet.trial(1e-3, [970])
    other = rohf.Magnet(rohf.Case(case))
    other.load(release.folder / "state.h5")
    again = other.trial(1e-3, [970])
    assert first.metal_power == again.metal_power > 0
    assert first.voltage == again.voltage


def test_the_slope_of_a_magnets_voltage_has_the_screening_and_the_metal_in_it():
    magnet = rohf.Magnet(rohf.Case(dumped(SCREEN, screening=True)), heat=False)
    magnet.initialize([0])
    low, high = magnet.trial(1e-3, [1.0]), magnet.trial(1e-3, [2.0])
    assert np.ravel(low.dv_di)[0] == pytest.approx(high.voltage[0] - low.voltage[0], rel=0.02)


@pytest.mark.parametrize("precision", ["double", "single"])
def test_cuda_finds_the_same_field(on_stand_in, precision):
    case = small([[0, 0], [0.01, 100]], SCREEN, screening=True, time_step=0.002)
    flags = "--precision", precision, "--backend"
    on_cpu = solved(on_stand_in, case, *flags, "cpu").summary["energy"]
    on_gpu = solved(on_stand_in, case, *flags, "cuda", out="cuda").summary["energy"]
    assert on_gpu == pytest.approx(on_cpu, rel=1e-4)


def test_the_impedance_meets_the_dense_solution(release):
    case = saved(release.folder, dipole(metal=SCREEN, screening=True))
    release("impedance", case, "--frequencies", "30,1,10", "--amplitude", 1, "--out", "z")
    found = table(release.folder / "z/impedance.csv")
    assert found["frequency"].tolist() == [30, 1, 10]
    assert found["inductance"] == pytest.approx([30.1e-3, 44.6e-3, 38.6e-3], rel=0.02)
    assert found["resistance"] == pytest.approx([2.13, 0.0180, 0.466], rel=0.03)
    causes = sum(found[name] for name in found.dtype.names if name.startswith("resistance_"))
    assert causes == pytest.approx(found["resistance"])
    assert json.loads((release.folder / "z/summary.json").read_text())["warnings"] == []


def test_a_frequency_beyond_the_mesh_is_warned_of(release):
    case = saved(release.folder, dumped({"polygon": BAR, "resistivity": 2e-10}, screening=False))
    told = release("impedance", case, "--frequencies", "10,20000").stderr
    assert "At 20000 Hz: The field changes faster than the mesh" in told
    assert "At 10 Hz" not in told


@pytest.mark.parametrize(
    ("metal", "cause"),
    [
        (SCREEN | {"tube": {"radius": 0.032, "thickness": 1e-4}}, "overlaps the coil"),
        (SCREEN | {"tube": {"radius": 23.2, "thickness": 0.075}}, "mm"),
        ([SCREEN, SCREEN | {"name": "twin"}], "overlaps the part 'screen'"),
        ([{"polygon": BAR, "resistivity": 1e-9}] * 2, "overlaps the part"),
        ({"polygon": [BAR[i] for i in (0, 2, 1, 3)], "resistivity": 1e-9}, "crosses itself"),
        ({"polygon": (1e3 * np.array(BAR)).tolist(), "resistivity": 1e-9}, "not in mm"),
        (SCREEN | {"resistivity": 0.019}, "µΩ cm, write 1.9e-10"),
        ({"polygon": BAR}, "needs a 'material' or a 'resistivity'"),
        ({"polygon": BAR, "material": "copper"}, "rrr"),
    ],
)
def test_a_bad_part_is_refused_with_its_cause(command, metal, cause):
    assert cause in command.refuses("run", saved(command.folder, dumped(metal)), "--dry-run")
