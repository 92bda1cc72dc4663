"""Field errors in the bore."""

import numpy as np
import pytest

import rohf
from magnets import ROOT, example, saved, solved, table


def test_the_dipole_has_the_known_errors_through_its_cycle(release):
    """The known figures are of a calculation that takes the moments' images off, not on."""
    case = example("injection")
    case["drive"]["current"] = [{"shape": "ramp", "to": to, "rate": 1} for to in (11850, 350, 3000)]

    case["output"]["times"] = [23350, 23760, 26000]
    results = solved(release, case)
    assert results.summary["warnings"] == []
    found = table(results.folder / "harmonics.csv")
    whole = found[found["time"] >= 23350 - 1e-6]
    places, yoke = results.map["x"] + 1j * results.map["y"], case["coil"]["yoke_radius"]
    first = min(int(name.split("/")[1]) for name in results.arrays if name.endswith("/p_total"))
    moments = np.array(
        [
            sum(
                unit * results.arrays[f"snapshots/{first + n}/{part}"]
                for unit, part in ((1, "mx"), (1j, "my"))
            )
            for n in range(3)
        ]
    )
    main = np.interp([350, 760, 3000], whole["current"], whole["main_field"])
    expected = {
        3: (4.01, 24.5, -7.33, -1.09),
        5: (-0.9, -2.88, 1.12, 0.11),
        7: (0.55, 1.26, -0.4, -0.05),
    }
    for order, (geometric, *magnetic) in expected.items():
        own = whole[f"b{order}_magnetization"]
        scale = 2e-3j * order * case["output"]["harmonics"]["radius"] ** (order - 1) / main
        direct = (scale * (moments @ places ** -(order + 1))).real
        images = (scale * (moments @ places ** (order - 1)).conj() / yoke ** (2 * order)).real
        assert direct - images == pytest.approx(magnetic, rel=0.02, abs=0.005)
        assert np.interp([350, 760, 3000], whole["current"], own) == pytest.approx(
            direct + images, rel=0.002, abs=0.001
        )
        assert (whole[f"b{order}"] - own - whole[f"b{order}_interstrand"])[-1] == pytest.approx(
            geometric, rel=0.02
        )


def test_the_harmonics_are_those_of_the_field_on_the_circle(release):
    """Four strands with no symmetry in a yoke, around a centre that is not the origin."""
    centre, yoke = 0.004 + 0.002j, 0.07
    places = np.array([0.03 + 0.01j, -0.025 + 0.02j, -0.02 - 0.02j, 0.035 - 0.005j])
    currents, fields = np.array([1, -1, -1, 1]), np.array([0.3j, 0.2 + 0.1j, -0.4, 0.1 - 0.5j])
    rows = [
        [n, n, n, 1e3 * z.real, 1e3 * z.imag, b.real, b.imag, 1, i, 1]
        for n, z, b, i in zip(range(1, 5), places, fields, currents, strict=True)
    ]
    np.savetxt(release.folder / "four.map2d", rows)
    case = {
        "strand": "lhc-mb-outer",
        "losses": ["magnetization"],
        "time_step": "samples",
        "coil": {"map": "four.map2d", "reference_current": 1, "length": 1},
        "drive": {"current": [[0, 0], [1, 1]], "temperature": 1.9},
        "output": {"harmonics": {"radius": 0.012, "centre": [0.004, 0.002], "yoke_radius": yoke}},
    }
    found = table(solved(release, case).folder / "harmonics.csv")[-1]
    engine = rohf.Engine(rohf.Strand.load("lhc-mb-outer"), 4, losses="magnetization")
    engine.initialize(0, 0, 1.9)
    step = engine.step(1, currents, temperature=1.9, bx=fields.real, by=fields.imag)
    moments, own = step.mx + 1j * step.my, places - centre
    circle = 0.012 * np.exp(2j * np.pi * np.arange(256) / 256)[:, None]
    # A moment is two opposite currents, and its image is made of theirs.
    gap = 0.5e-6j * moments / abs(moments)
    lines = np.r_[own, own + gap, own - gap]
    currents = np.r_[currents, 1e6 * abs(moments), -1e6 * abs(moments)]
    images = yoke**2 / lines.conj()
    field = 2e-7 * (currents / (circle - lines) + currents / (circle - images)).sum(axis=1)
    expected = np.fft.fft(field)[:8] / 256
    computed = [found[f"b{n}_tesla"] + 1j * found[f"a{n}_tesla"] for n in range(1, 9)]
    np.testing.assert_allclose(computed, expected, rtol=1e-6)


def test_a_radius_that_reaches_the_strands_is_refused(command):
    case = example("injection", output={"harmonics": {"radius": 0.03}})
    assert "radius" in command.refuses("run", saved(command.folder, case), "--out", "out")


@pytest.mark.parametrize(("name", "slices"), [("injection", 5), ("cliq", 4)])
def test_ranks_give_the_same_harmonics_to_the_bit(release, mpirun, name, slices):
    discharge = {"duration": 2e-3} if name == "cliq" else None
    case = example(name, {"slices": slices}, discharge, output={"harmonics": {"radius": 0.017}})
    alone, shared = solved(release, case), solved(release, case, out="three", prefix=mpirun(3))
    assert (alone.folder / "harmonics.csv").read_text() == (
        shared.folder / "harmonics.csv"
    ).read_text()


def test_a_yoke_that_does_not_fit_the_map_is_told_with_the_one_that_does(release):
    rows = np.loadtxt(ROOT / "examples/magnet.map2d", skiprows=1)
    places = 1e-3 * (rows[:, 3] + 1j * rows[:, 4])
    gaps = places[:, None] - np.r_[places, 0.04**2 / places.conj()]
    gaps[gaps == 0] = 1e30
    field = (2e-7j * np.tile(rows[:, 8], 2) / gaps.conj()).sum(axis=1)
    rows[:, 5], rows[:, 6] = field.real, field.imag
    np.savetxt(release.folder / "iron.map2d", rows, "%.9g")

    def told(**yoke):
        case = {
            "strand": "lhc-mb-outer",
            "coil": {"map": "iron.map2d", "reference_current": 550, "length": 1},
            "drive": {"current": [[0, 0], [10, 100]]},
            "output": {"harmonics": {"radius": 0.017} | yoke},
        }
        return " ".join(w for w in solved(release, case).summary["warnings"] if "yoke" in w)

    assert told(yoke_radius=0.04) == ""
    for yoke in ({}, {"yoke_radius": 0.08}, {"yoke_radius": 0.034}):
        assert "A yoke_radius of 0.04 m fits" in told(**yoke)
