"""The three kinds of coil, and several circuits."""

import numpy as np
import pytest
import yaml
from numpy.testing import assert_allclose

from magnets import (
    BX,
    BY,
    CURRENT,
    HEADER,
    RAMP,
    ROOT,
    X,
    Y,
    energies_by_engine,
    expected_on_map,
    run,
    write_case,
    write_map,
)

DIPOLE = {**yaml.safe_load((ROOT / "examples/dipole.yaml").read_text())["coil"], "slices": 1}
TIME, SIGNAL = np.transpose(RAMP)
OTHER = [[t, 900 - 0.5 * i] for t, i in RAMP]
TWO_CURRENTS = np.transpose([SIGNAL, np.transpose(OTHER)[1]])


def two_circuits(first, second, second_current=OTHER):
    return {
        "current": None,
        "circuits": {
            "a": {"blocks": first, "current": RAMP},
            "b": {"blocks": second, "current": second_current},
        },
    }


def line_fields(places, sources, currents):
    """By + i Bx of line currents."""
    offsets = places[:, None] - sources
    return 2e-7 * np.divide(currents, offsets, where=offsets != 0, out=0 * offsets).sum(axis=1)


@pytest.mark.parametrize(("yoke", "field"), [(None, 7.07), (0.098, 8.57)])
def test_the_dipole_gives_its_bore_field(release, yoke, field):
    summary = run(release, coil={**DIPOLE, "yoke_radius": yoke}, strand=None).summary
    assert summary["points"] == 5280
    assert 11850 * summary["inputs"]["bore_field_per_ampere"] == pytest.approx(field, abs=0.005)
    assert [block["strand"] for block in summary["blocks"][1:3]] == ["lhc-mb-outer", "lhc-mb-inner"]


def test_a_quadrupole_in_two_circuits_has_the_field_of_its_strands_and_their_images(command):
    cable = {"strands": 3, "width": 3e-3, "thin_edge": 1e-3, "thick_edge": 1.1e-3}
    block = {"cable": "c", "turns": 2, "radius": 0.01, "phi": 1, "alpha": 0}
    coil = {
        "multipole": "quadrupole",
        "length": 1,
        "yoke_radius": 0.02,
        "cables": {"c": cable},
        "blocks": [block],
    }
    results = run(command, coil=coil, drive=two_circuits("1-4", [5, "6-8"]))
    places = results.map["x"] + 1j * results.map["y"]
    assert_allclose(
        np.sort(np.angle(1j * places) % (2 * np.pi)), np.sort(np.angle(places) % (2 * np.pi))
    )
    signs = -np.sign((places**2).real)
    currents = TWO_CURRENTS[:, (results.map["block"] > 4).astype(int)] * signs / 3
    fields = [
        abs(line_fields(places, places, i) + line_fields(places, 0.02**2 / places.conj(), i))
        for i in currents
    ]
    assert_allclose(results.energy, energies_by_engine(TIME, currents, fields, 1.9), rtol=1e-10)


def test_a_maps_field_is_shared_among_circuits_by_the_stated_rule(command):
    results = run(command, drive=two_circuits([1, 2], 3))
    places, in_b = 1e-3 * (X + 1j * Y), np.arange(12) >= 8
    in_air = [line_fields(places, places, CURRENT * own) for own in (~in_b, in_b)]
    total = BY + 1j * BX
    total *= np.sign((total * sum(in_air).conj()).real.sum())
    shares = [
        air + (total - sum(in_air)) * turns / 5600
        for air, turns in zip(in_air, (4000, 1600), strict=True)
    ]
    expected = energies_by_engine(
        TIME,
        TWO_CURRENTS[:, in_b.astype(int)] * CURRENT / 1000,
        abs(TWO_CURRENTS @ shares) / 1000,
        1.9,
    )
    assert_allclose(results.energy, expected, rtol=1e-10)
    assert_allclose(
        results.series["voltage_a"] + results.series["voltage_b"], results.series["voltage"]
    )
    assert_allclose(results.series["current_b"], TWO_CURRENTS[:, 1])


def test_a_solenoids_turns_are_as_long_as_their_circles(command):
    header = HEADER.replace("X-POS/MM Y-POS/MM BX/T BY/T", "R-POS/MM Z-POS/MM BR/T BZ/T")
    coil = {"map": write_map(command.folder / "solenoid.map2d", header=header), "length": None}
    results = run(command, coil=coil)
    assert results.summary["energy"]["total"] == pytest.approx(
        2e-3 * np.pi * X @ expected_on_map(results)
    )
    assert_allclose(
        run(command, coil=coil, drive=two_circuits(1, "2-3", RAMP)).energy,
        results.energy,
        rtol=1e-10,
    )


def test_a_solenoids_circuits_have_the_fields_of_rings(command):
    r, z, current = np.array([0.01, 0.012]), np.array([0, 0.003]), 1000
    angle = np.linspace(0, 2 * np.pi, 2000, endpoint=False)
    fields = []
    for here, there in ((0, 1), (1, 0)):
        h = z[here] - z[there]
        cube = (r[here] ** 2 + r[there] ** 2 - 2 * r.prod() * np.cos(angle) + h**2) ** 1.5
        parts = np.array([h * np.cos(angle), r[there] - r[here] * np.cos(angle)]) / cube
        fields.append(2e-7 * np.pi * current * r[there] * parts.mean(axis=1))
    rows = [[i + 1, r[i], z[i], *fields[i], current] for i in (0, 1)]
    np.savetxt(command.folder / "rings.txt", rows, header="block r[m] z[m] br bz current")
    results = run(command, coil={"map": "rings.txt", "length": None}, drive=two_circuits(1, 2))
    seen = TWO_CURRENTS[:, ::-1] / current * np.hypot(*np.transpose(fields))
    assert_allclose(results.energy, energies_by_engine(TIME, TWO_CURRENTS, seen, 1.9), rtol=1e-10)


def test_the_field_is_interpolated_between_maps(command):
    maps = [
        {"map": "magnet.map2d", "reference_current": 1000},
        {"map": write_map(command.folder / "low.map2d", 0.8, 0.65), "reference_current": 650},
    ]
    results = run(command, coil={"maps": maps, "length": 2})
    field = np.outer(np.interp(abs(SIGNAL), [0, 650, 1000], [0, 0.8, 1]), np.hypot(BX, BY))
    assert_allclose(
        results.energy,
        energies_by_engine(TIME, np.outer(SIGNAL, CURRENT) / 1000, field, 1.9),
        rtol=1e-10,
    )


def test_a_block_may_have_its_own_strand(command):
    results = run(command, block_strands={"2-3": "mqxf"})
    assert_allclose(results.energy[:4], expected_on_map(results)[:4], rtol=1e-11)
    assert_allclose(results.energy[4:], expected_on_map(results, strand="mqxf")[4:], rtol=1e-11)


@pytest.mark.parametrize("reference", [None, 1000])
def test_a_table_of_points_gives_what_the_map_gives(command, reference):
    lengths, scale = 1 + X / 100, (reference or 1) / 1000
    columns = [
        X,
        Y,
        X * Y,
        lengths,
        scale * CURRENT,
        scale * BX,
        0.6 * scale * BY,
        0.8 * scale * BY,
    ]
    np.savetxt(
        command.folder / "points.txt",
        np.transpose(columns),
        header="x[mm] y[mm] z[mm] length current bx by bz",
    )
    results = run(command, coil={"points": "points.txt", "reference_current": reference})
    assert_allclose(results.energy, expected_on_map(results), rtol=1e-11)
    assert results.summary["energy"]["total"] == pytest.approx(lengths @ results.energy)


def test_a_table_of_points_has_a_field_for_each_circuit(command):
    text = (
        "x,y,z,length,current,group,bx_a,by_b\n0,0,0,1,1,in,0.001,0.002\n0,1,0,1,0.5,out,0.003,0\n"
    )
    (command.folder / "points.csv").write_text(text)
    results = run(command, coil={"points": "points.csv"}, drive=two_circuits("in", "out"))
    field = abs(TWO_CURRENTS @ [[0.001, 0.003], [0.002j, 0]])
    assert_allclose(
        results.energy, energies_by_engine(TIME, TWO_CURRENTS * [1, 0.5], field, 1.9), rtol=1e-11
    )


@pytest.mark.parametrize(
    ("name", "points"), [("MQSX_E1", 768), ("conductor_MBRD", 36), ("busbar_600A", 1)]
)
def test_real_maps_run_as_they_are(command, data, name, points):
    summary = run(command, coil={"map": str(data / f"maps/{name}.map2d")}).summary
    assert summary["points"] == points
    assert summary["energy"]["hysteresis"] > 0


def test_a_real_cliq_discharge_drives_two_circuits(release, data):
    path = data / "waveforms/comsol_res_6B_circu.txt"
    circuits = {
        name: {"blocks": blocks, "current": {"file": str(path), "column": column, "scale": 0.8}}
        for name, blocks, column in (("upper", "1-12", 2), ("lower", "13-24", 3))
    }
    results = run(release, coil=DIPOLE, drive={"current": None, "circuits": circuits})
    assert_allclose(results.series["current_lower"], 0.8 * np.loadtxt(path)[:, 2])
    assert results.summary["energy"]["eddy"] > 0


@pytest.mark.parametrize(
    ("case", "words"),
    [
        ({"drive": two_circuits(1, 2)}, "leaves block '3' in no circuit"),
        ({"drive": two_circuits("1-2", "2-3")}, "in a circuit already"),
        ({"block_strands": {"2-4": "mqxf"}}, "which the coil lacks"),
        ({"coil": {"reference_current": 0}}, "must not be 0"),
        ({"coil": {**DIPOLE, "yoke_radius": 0.05}}, "cuts through block"),
        ({"coil": {**DIPOLE, "multipole": "quadrupole"}}, "does not fit"),
        (
            {
                "coil": {
                    "length": 1,
                    "maps": [{"map": "magnet.map2d", "reference_current": i} for i in (1000, 2000)],
                }
            },
            "is the reference_current right",
        ),
    ],
)
def test_a_coil_that_makes_no_sense_is_refused(command, case, words):
    assert words in command.refuses("run", write_case(command.folder, **case), "--dry-run")
