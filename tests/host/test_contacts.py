"""Which turns touch follows from the geometry alone."""

import numpy as np
import pytest

import rohf
from magnets import HEADER, ROOT, saved, solved

pytestmark = pytest.mark.filterwarnings("ignore::rohf.InputWarning")

INSULATION = {"radial_insulation": 5e-5, "azimuthal_insulation": 5e-5, "insulation": "kapton"}
ROUND = dict.fromkeys(["width", "thin_edge", "thick_edge"], 0.825e-3) | INSULATION
PITCH = 0.925  # mm


def with_return(places):
    """Rows of a map for turns, given as [turn, strand] in mm, and for their image across x = 0."""
    places = np.asarray(places).reshape(len(places), -1)
    turns, strands = places.shape
    rows = [
        [
            1 + side,
            1 + side * turns + turn,
            0,
            sign * z.real,
            z.imag,
            0,
            0.1,
            0.5,
            sign / strands,
            1,
        ]
        for side, sign in enumerate((1, -1))
        for turn in range(turns)
        for z in places[turn]
    ]
    return np.array(rows)


def lattice(across, up, layers=3, turns=4):
    return with_return([20 + i * across + j * up for i in range(layers) for j in range(turns)])


def stack(keystone):
    """Two layers of twelve-strand cables, 0.4 mm apart, which fan out with a keystone."""
    angle = keystone / 5.0
    along = (np.arange(12) // 2 - 2.5) * 5 / 6
    strands = along + 1j * (np.arange(12) % 2 - 0.5) * (1.5 + angle * along) / 2
    places = []
    for radius in (30, 35.5):
        middle = radius + 1j
        for turn in range(4):
            places.append(middle + strands * np.exp(1j * angle * turn))
            middle += 1.6j * np.exp(1j * angle * (turn + 0.5))
    edges = {"thin_edge": (1.5 - keystone / 2) * 1e-3, "thick_edge": (1.5 + keystone / 2) * 1e-3}
    return with_return(places), {"width": 5e-3} | edges | INSULATION


def arcs():
    rows = np.loadtxt(ROOT / "examples/magnet.map2d", skiprows=1)
    return rows * [1, 1, 1, 1, 1, 1e-3, 1e-3, 1, 1 / 550, 1]


COILS = {
    "wires on arcs": (arcs(), ROUND),
    "square wires": (lattice(PITCH + 0.2, PITCH * 1j), ROUND),
    "nested wires": (lattice(PITCH * np.exp(1j * np.pi / 6), PITCH * 1j), ROUND),
    "flat wires": (lattice(1.7, PITCH * 1j), ROUND | {"width": 1.6e-3}),
    "flat cables": stack(0),
    "keystoned cables": stack(0.2),
}


def case_of(folder, rows, cable, warm=1):
    rows = rows.copy()
    rows[:, 2] = 1 + np.arange(len(rows))
    rows[:, 0] = np.where(rows[:, 1] == warm, 99, rows[:, 0])
    np.savetxt(folder / "coil.map2d", rows, "%.9g", header=HEADER + "\n", comments="")
    coil = {"map": "coil.map2d", "reference_current": 1, "length": 1, "inductance_factor": 1}
    return {
        "strand": "lhc-mb-outer",
        "losses": ["transport"],
        "coil": coil | {"cables": {"main": cable}},
        "drive": {"temperature": {"blocks": {99: 300, "default": 280}}},
    }


def warming(folder, rows, cable, warm=1, time=0.5):
    """By how much each conductor has warmed, after one has started 20 K above the others."""
    magnet = rohf.Magnet(saved(folder, case_of(folder, rows, cable, warm)), threads=1)
    for _ in range(20):
        magnet.trial(time / 20, 0)
        magnet.commit()
    temperatures = magnet.temperatures()
    return np.array([temperatures[rows[:, 1] == n].mean() - 280 for n in np.unique(rows[:, 1])])


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("name", COILS)
def test_no_order_numbering_mirror_or_rotation_changes_the_flow_of_heat(tmp_path, name, seed):
    rows, cable = COILS[name]
    random = np.random.default_rng(seed)
    count = int(rows[:, 1].max())
    warm = random.integers(count)
    expected = warming(tmp_path, rows, cable, 1 + warm)
    assert np.count_nonzero(expected > 0.1) > 2

    moved, numbers = random.permutation(rows), random.permutation(count)
    moved[:, 1] = 1 + numbers[moved[:, 1].astype(int) - 1]
    places = moved[:, 3] + 1j * moved[:, 4] * (-1) ** seed
    places *= np.exp(2j * np.pi * random.random())
    moved[:, 3], moved[:, 4] = places.real, places.imag
    found = warming(tmp_path, moved, cable, 1 + numbers[warm])
    assert found[numbers] == pytest.approx(expected, abs=1e-3)


@pytest.mark.parametrize("gap", [0.15, 0.5, 1])
def test_a_gap_conducts_as_if_the_insulation_filled_it(tmp_path, gap):
    def passed(gap):
        return warming(tmp_path, lattice(PITCH + gap, 0, 2, 1), ROUND, time=1e-3)[1]

    assert passed(gap) / passed(0) == pytest.approx(0.1 / (0.1 + gap), rel=0.005)


def test_a_keystone_opens_no_gap(tmp_path):
    flat, keystoned = (warming(tmp_path, *stack(k), time=1e-3)[1] for k in (0, 0.2))
    assert keystoned == pytest.approx(flat, rel=0.005)


def test_a_wire_between_two_others_hides_them_from_one_another(tmp_path):
    _, next_one, hidden = warming(tmp_path, lattice(PITCH, 0, 3, 1), ROUND, time=1e-3)[:3]
    assert hidden < 1e-3 * next_one


def test_turns_and_layers_with_no_neighbour_are_named(command):
    def told(rows):
        case = case_of(command.folder, rows, ROUND, warm=0)
        case["drive"] = {"discharge": {"current": 400, "duration": 1e-5, "resistance": 1}}
        return [w for w in solved(command, case).summary["warnings"] if "touch" in w]

    assert told(lattice(PITCH + 0.9, PITCH * 1j)) == []
    assert "layers of conductors 1-24" in told(lattice(PITCH + 1.5, PITCH * 1j))[0]
    astray = lattice(PITCH, PITCH * 1j)
    astray[11, 4] += 20
    assert "No other turn touches conductor 12 (block 1)" in told(astray)[0]
