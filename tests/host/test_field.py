"""Strands that screen one another, and the metal around them."""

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


def on_screening(summary):
    return [warning for warning in summary["warnings"] if "screening" in warning]


def field_of_lines(at, lines, yoke):
    """Bx + i By for an ampere in each line, with its image."""
    return sum(
        2e-7j * np.nan_to_num(1 / (at[:, None] - own).conj(), posinf=0, neginf=0)
        for own in (lines, yoke**2 / lines.conj())
    )


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
@pytest.mark.parametrize("yoke", [0.04, 1])
def test_screening_is_that_of_a_pair_of_currents_in_each_strand(yoke):
    """At a faint field the strands are linear, and a moment's image is that of its currents."""

    def inductance(**keys):
        case = dumped(**keys)
        case["coil"]["yoke_radius"] = yoke
        magnet = rohf.Magnet(rohf.Case(case), heat=False)
        return magnet.trial(100, [0.1]).voltage[0] * 100 / 0.1

    alone = inductance(losses=["transport"])
    unscreened, screened = (inductance(screening=own) - alone for own in (False, True))
    places, currents = lines_of(rohf.Case(small([[0, 0], [1, 1]])).run(), 12)
    applied = field_of_lines(places, places, yoke) @ currents
    susceptibility = unscreened / np.sum(abs(applied) ** 2)

    def of_moment(direction, gap=1e-7):
        ends = (
            field_of_lines(places, places + side * gap * direction, yoke) for side in (0.5j, -0.5j)
        )
        field = np.subtract(*ends) / gap
        np.fill_diagonal(field, 0)
        return np.vstack([field.real, field.imag])

    felt = np.hstack([of_moment(1), of_moment(1j)])
    flat = np.r_[applied.real, applied.imag]
    moments = np.linalg.solve(np.eye(len(flat)) / susceptibility - felt, flat)
    assert screened == pytest.approx(moments @ flat, rel=0.02)


def test_a_cycle_keeps_its_symmetry_and_its_totals_hold_the_metal():
    result = rohf.Case(dipole(metal=SCREEN, screening=True)).run()
    energy = result.summary["energy"]
    own = np.array([block["energy"]["total"] for block in result.summary["blocks"]])
    assert own.reshape(4, 6) == pytest.approx(np.tile(own[:6], (4, 1)), rel=1e-3)
    assert energy["metal"] == pytest.approx(168.0, rel=0.03)
    assert energy["total"] == pytest.approx(own.sum() + energy["metal"])
    series = result.timeseries
    assert np.diff(series["time"]) @ series["p_total"][1:] == pytest.approx(energy["total"])
    assert on_screening(result.summary) == []


def test_a_case_that_needs_screening_is_told_so_unless_it_declines():
    assert len(on_screening(rohf.Case(dipole()).run().summary)) == 1
    declined = rohf.Case(dipole(screening=False)).run().summary
    assert on_screening(declined) == []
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


def test_cuda_finds_the_same_field(on_stand_in):
    case = small([[0, 0], [0.01, 100]], SCREEN, screening=True, time_step=0.005)
    case["coil"]["blocks"][0]["turns"] = 1
    case["coil"]["metal"] = SCREEN | {"resistivity": 1e-8}  # which needs no shorter steps
    on_cpu = solved(on_stand_in, case, "--backend", "cpu").summary["energy"]
    on_gpu = solved(on_stand_in, case, "--backend", "cuda", out="cuda").summary["energy"]
    assert on_gpu == pytest.approx(on_cpu, rel=1e-4)


def test_a_tubes_impedance_is_that_of_a_shorted_secondary(release):
    case = dumped(SCREEN, losses=["transport"])
    release("impedance", saved(release.folder, case), "--frequencies", "300,1,30", "--out", "z")
    found = table(release.folder / "z/impedance.csv")
    assert found["frequency"].tolist() == [300, 1, 30]
    places, currents = lines_of(rohf.Case(small([[0, 0], [1, 1]])).run(), 12)
    radius, thickness = SCREEN["tube"].values()
    orders = np.arange(1, 20)
    potentials = 2e-7 / orders * abs(currents @ (radius / places[:, None]) ** orders)
    conductance = np.pi * radius * thickness / SCREEN["resistivity"]
    s = 2j * np.pi * found["frequency"][:, None]
    lag = 1 + s * mu_0 * conductance / (2 * np.pi * orders)
    expected = -(s**2 * conductance * potentials**2 / lag).sum(axis=1)
    assert found["resistance_metal"] == pytest.approx(expected.real, rel=0.01)
    fall = expected.imag / s.imag.ravel()
    assert found["inductance"] - found["inductance"][1] == pytest.approx(fall - fall[1], rel=0.01)
    causes = sum(found[name] for name in found.dtype.names if name.startswith("resistance_"))
    assert causes == pytest.approx(found["resistance"])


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
