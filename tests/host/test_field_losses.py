"""The losses due to the changing field, through the commands and Python."""

import h5py
import numpy as np
import pytest
import yaml

import rohf
from magnets import BX, BY, CURRENT, HEADER, ROOT, run, table, write_case

KINDS = ("filament", "coupling", "matrix")
CABLE = {"width": 15.1e-3, "thin_edge": 1.736e-3, "thick_edge": 2.064e-3}
COUPLED = CABLE | {"transposition_pitch": 0.115, "crossing_resistance": 20e-6}


def one_turn(folder, tilt, cable=COUPLED):
    """28 strands whose wide face is tilted from x, in 1 T along y at 1000 A."""
    places = 30 + np.exp(1j * tilt) * (np.arange(28) // 2 * 15.1 / 14 + 0.95j * (np.arange(28) % 2))
    rows = [[1, 1, 1 + n, z.real, z.imag, 0, 1, 1, 1000 / 28, 0.4] for n, z in enumerate(places)]
    np.savetxt(folder / "turn.map2d", rows, "%.12g", header=HEADER, comments="")
    return {"map": "turn.map2d", "length": 1, "slices": 3, "cables": {"main": cable}}


def test_a_run_magnetizes_each_strand_as_the_engine_does(command):
    results = run(command, strand="mqxf", losses=["transport", "magnetization"], time_step=1e-3)
    engine = rohf.Engine(rohf.Strand.load("mqxf"), 12, losses="all")
    for dt, scale in zip(
        np.diff(results.series["time"]), results.series["current"][1:] / 1000, strict=True
    ):
        out = engine.step(dt, scale * CURRENT, bx=scale * BX, by=scale * BY, temperature=1.9)
    for kind in (*KINDS, "total"):
        np.testing.assert_allclose(results.map[kind], engine.ledger()[kind], rtol=1e-9)
        assert results.summary["energy"][kind] == pytest.approx(
            1e-3 * results.series["p_" + kind].sum()
        )
    np.testing.assert_allclose(results.arrays["moment/my"], out.my, rtol=1e-9)


@pytest.mark.parametrize("tilt", [0, 0.6])
def test_the_lhc_cable_loses_its_known_power_at_a_tesla_a_second(command, tilt):
    drive = {"current": [[0, 0], [5, 5000]]}
    results = run(
        command, coil=one_turn(command.folder, tilt), drive=drive, losses="all", time_step=0.01
    )
    assert results.series["p_interstrand"][-1] == pytest.approx(8.260 * np.cos(tilt) ** 2, rel=1e-4)
    assert results.map["interstrand"].sum() == pytest.approx(
        results.summary["energy"]["interstrand"]
    )


def test_a_history_of_the_field_gives_what_the_map_gives(command):
    case = {"strand": "lhc-mb-inner", "losses": ["transport", "magnetization"]}
    expected = run(command, out="mapped", time_step=1e-3, **case)
    scale = expected.series["current"][:, None] / 1000
    with h5py.File(command.folder / "history.h5", "w") as file:
        file.update(
            time=expected.series["time"], current=scale * CURRENT, bx=scale * BX, by=scale * BY
        )
    results = run(command, drive={"current": None, "history": "history.h5"}, **case)
    np.testing.assert_allclose(results.energy, expected.energy, rtol=1e-9)


def test_the_example_has_the_losses_of_an_independent_calculation(release):
    case = yaml.safe_load((ROOT / "examples/dipole.yaml").read_text())
    case["coil"]["slices"], case["drive"]["temperature"] = 1, 1.9
    (release.folder / "case.yaml").write_text(yaml.safe_dump(case))
    summary = rohf.run(release.folder / "case.yaml", release.folder)
    energy = summary["energy"]
    assert [energy["filament"], energy["coupling"]] == pytest.approx([2594, 207], rel=0.02)
    assert [energy["matrix"], energy["interstrand"]] == pytest.approx([1.5, 945], rel=0.05)
    assert summary["warnings"] == []

    case["drive"]["temperature"] = 2.15  # that of the example's warm end
    (release.folder / "case.yaml").write_text(yaml.safe_dump(case))
    load = rohf.run(release.folder / "case.yaml", release.folder)["peak_load"]
    assert 1 - load["current_over_critical"] == pytest.approx(0.36, abs=0.01)


def test_ranks_and_a_gpu_give_the_same_whole_loss(release, on_stand_in, mpirun):
    case = {
        "coil": one_turn(release.folder, 0.3) | {"slices": 300},
        "losses": "all",
        "strand": "mqxf",
    }
    alone = run(release, **case)
    alone.assert_identical(run(release, out="shared", prefix=mpirun(2), **case))
    np.testing.assert_allclose(run(on_stand_in, out="gpu", **case).energy, alone.energy, rtol=1e-9)


def test_a_saved_engine_goes_on_with_its_moments_and_lengths(tmp_path):
    engines = [rohf.Engine(rohf.Strand.load("mqxf"), 3, losses="all") for _ in range(2)]
    engines[0].set_lengths([0.1, 0.2, 0.3])
    engines[0].step(0.1, 100, bx=[1, 2, 3], by=-1, temperature=2)
    engines[0].save(tmp_path / "state.h5")
    engines[1].load(tmp_path / "state.h5")
    first, second = (engine.advance([0.1], 0, bx=0.5, by=0, temperature=2) for engine in engines)
    np.testing.assert_equal(first, second)
    np.testing.assert_equal(engines[0].ledger(), engines[1].ledger())


def test_the_strand_command_prints_and_draws_the_magnetization(command):
    folder = ROOT / "tests/reference/field-five-cells"
    printed = command(
        "strand",
        folder / "strand.yaml",
        folder / "drive.csv",
        "--losses",
        "all",
        "--plot",
        "loops.svg",
    )
    np.testing.assert_allclose(
        table(printed.stdout)["my"], table(folder / "expected.csv")["my"], atol=1e-9
    )
    assert "agneti" in (command.folder / "loops.svg").read_text()


@pytest.mark.parametrize(
    ("key", "value"),
    [
        ("filament_diameter", 7),
        ("twist_pitch", 18),
        ("twist_pitch", None),
        ("filament_zone_diameter", 2e-3),
    ],
)
def test_a_wrong_datasheet_value_is_refused_by_key_and_line(command, key, value):
    strand = yaml.safe_load((ROOT / "presets/mqxf.yaml").read_text())
    strand["magnetization"][key] = value
    message = command.refuses("run", write_case(command.folder, strand=strand, losses="all"))
    assert key in message
    assert "case.yaml, line " in message


@pytest.mark.parametrize(
    ("cable", "key"),
    [
        (COUPLED | {"crossing_resistance": 20}, "crossing_resistance"),
        (COUPLED | {"width": 15.1}, "width"),
        (CABLE, "crossing_resistance"),
    ],
)
def test_a_wrong_cable_is_refused_by_key_and_line(command, cable, key):
    case = write_case(command.folder, one_turn(command.folder, 0, cable), losses=["interstrand"])
    message = command.refuses("run", case)
    assert key in message
    assert "case.yaml, line " in message
