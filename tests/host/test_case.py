"""A case and its results as values."""

import multiprocessing
import pickle
import shutil
import signal
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import numpy as np
import pandas as pd
import pint
import pytest
import yaml
from numpy.testing import assert_allclose, assert_array_equal

import rohf
from magnets import ROOT, Results, example, saved, small_dipole, solved, write_case

pytestmark = pytest.mark.filterwarnings("ignore::rohf.InputWarning")
SHORT = {"duration": 0.03}
DATASHEET = {"diameter": 0.825e-3, "filament_zone_diameter": 0.7e-3, "copper_ratio": 1.95}
DATASHEET |= {"rrr": 150, "critical_current": 2000, "amplitudes": [0.3, 0.6, 1], "rings": 20}
DATASHEET |= {"frequencies": [1, 100], "samples_per_cycle": 40}


def ramp(**keys):
    case = small_dipole() | {"losses": "all"} | keys
    case["coil"]["cables"]["main"] |= {"transposition_pitch": 0.05, "crossing_resistance": 2e-5}
    case["drive"] = {"current": [[0, 0], [2, 4000], [4, 0]], "temperature": 1.9}
    return case


def energy(keys):
    return rohf.Case(keys).run().summary["energy"]


def test_a_result_has_and_writes_what_the_command_writes(release, monkeypatch):
    keys = small_dipole(**SHORT) | {"output": {"times": [0.02], "harmonics": {"radius": 0.017}}}
    expected = solved(release, keys)
    monkeypatch.chdir(release.folder)
    before = set(release.folder.rglob("*"))
    result = rohf.Case.load("case.yaml").run()
    assert set(release.folder.rglob("*")) == before
    assert list(result.tables) == ["loss_map", "timeseries", "turns", "harmonics"]
    for name, table in result.tables.items():
        file = pd.read_csv(f"out/{name}.csv", dtype={"block": str}, float_precision="round_trip")
        pd.testing.assert_frame_equal(pd.DataFrame(table), file, check_dtype=False, rtol=0, atol=0)
    assert result.turns["conductor"].dtype == np.int64
    assert result.summary["discharge"] == expected.summary["discharge"]
    for own in (result, pickle.loads(pickle.dumps(result))):
        (release.folder / "kept").mkdir(exist_ok=True)
        (release.folder / "kept/cycles.csv").write_text("of another run")
        own.write("kept")
        Results(release.folder / "kept").assert_identical(expected)
        assert {f.name for f in (release.folder / "kept").iterdir()} == {
            f.name for f in expected.folder.iterdir()
        }
        assert_array_equal(own.timeseries["current"], expected.series["current"])
        assert own._repr_html_().count("<svg") >= 4
    with pytest.raises(AttributeError, match="its tables are loss_map, timeseries"):
        _ = result.cycles


@pytest.mark.parametrize(
    ("path", "value", "found"),
    [
        ("drive.discharge.heaters[2].voltage", 70, [60, 70, 60, 60]),
        ("drive.discharge.heaters[*].voltage", np.float32(50), [50] * 4),
        ("drive.discharge.heaters[1].voltage", pint.Quantity(0.08, "kV"), [80, 60, 60, 60]),
        ("drive.discharge.heaters[4]", None, [60] * 3),
        (
            "drive.discharge.heaters[5]",
            small_dipole()["drive"]["discharge"]["heaters"][0] | {"side": "inner"},
            [60] * 5,
        ),
        ("drive.discharge.heaters[*]", None, []),
    ],
)
def test_a_change_makes_another_case(path, value, found):
    case = rohf.Case(small_dipole())
    heaters = case.changed({path: value}).to_dict()["drive"]["discharge"].get("heaters", [])
    assert [heater["voltage"] for heater in heaters] == found
    assert case.to_dict() == small_dipole()


def test_a_change_leaves_the_other_uses_of_an_alias_alone():
    case = rohf.Case.load(ROOT / "examples/quench.yaml")
    changes = {"drive.discharge.heaters[2].foil.kapton": 1e-4, "drive.discharge.quench[1].at": 0.1}
    discharge = case.changed(changes).to_dict()["drive"]["discharge"]
    assert [h["foil"]["kapton"] for h in discharge["heaters"][:3]] == [75e-6, 1e-4, 75e-6]
    assert discharge["quench"]["at"] == 0.1


@pytest.mark.parametrize(
    ("path", "value", "told"),
    [
        ("drive.discharge.curent", 1, "'curent' in drive.discharge.*'current'"),
        ("drive.dischrge.current", 1, "'dischrge' in drive.*'discharge'"),
        ("drive.discharge.heater", None, "nothing to remove.*'heaters'"),
        ("drive.discharge.heater[2].voltage", 1, "no key 'heater'.*'heaters'"),
        ("drive.discharge.heaters[0].voltage", 1, "count from 1 to 4"),
        ("drive.discharge.heaters[5].voltage", 1, "count from 1 to 4"),
        ("drive.discharge.heaters.voltage", 1, r"heaters\[\*\] for all"),
        ("drive.discharge.heaters[1.voltage", 1, "bracket"),
        ("drive..current", 1, "a key is missing"),
        ("strand.rrr", 1, "strand is 'lhc-mb-outer', which has no keys"),
        ("adjust.rrr", -5, r"\(case\): adjust.rrr is -5"),
        ("adjust.rrr", float("nan"), "adjust.rrr is"),
        ("adjust.rrr", {1, 2}, "adjust.rrr is a set"),
        ("adjust.crossing_resistance", 1e-5, "needs a cable with a transposition_pitch"),
        ("adjust", {"blocks": 9, "rrr": 50}, "adjust.blocks"),
    ],
)
def test_a_wrong_change_is_named(path, value, told):
    with pytest.raises(rohf.InputError, match=told):
        rohf.Case(small_dipole()).changed({path: value})


def test_the_command_takes_the_same_changes(release):
    flags = ["--set", "drive.current=[[0, 0], [1, 3000]]", "--set", "adjust.rrr=80"]
    found = solved(release, ramp(), *flags).summary
    changes = {"drive.current": np.array([[0, 0], [1, 3000]]), "adjust.rrr": 80}
    assert found["energy"] == rohf.Case(ramp()).changed(changes).run().summary["energy"]
    assert found["inputs"]["case"]["adjust"] == {"rrr": 80}
    assert "PATH=VALUE" in release.refuses("run", "case.yaml", "--set", "adjust.rrr")
    assert "has no value" in release.refuses("run", "case.yaml", "--set", "adjust.rrr=")


def test_a_case_carries_its_files_to_other_processes(tmp_path):
    (tmp_path / "own").mkdir()
    rohf.Strand.load("nbti-54").save(tmp_path / "own/strand.yaml")
    case = rohf.Case.load(tmp_path / "own" / write_case(tmp_path / "own", strand="strand.yaml"))
    expected = case.run().summary["energy"]["total"]
    shutil.rmtree(tmp_path / "own")
    cases = [case.changed({"coil.length": length}) for length in (2, 4)]
    pools = [ProcessPoolExecutor(2, multiprocessing.get_context(how)) for how in ("spawn", "fork")]
    for pool in (*pools, ThreadPoolExecutor(2)):
        with pool:
            totals = [r.summary["energy"]["total"] for r in pool.map(rohf.Case.run, cases)]
        assert totals == pytest.approx([expected, 2 * expected], rel=1e-12)


def test_a_datasheet_is_fitted_again_only_when_it_changes():
    def cells(case):
        strands = case.run().summary["inputs"]["strands"]
        return next(iter(strands.values()))["cells"]

    # A held fit is marked, so that one which was made anew would show.
    case = rohf.Case(ramp(strand=DATASHEET, losses="transport"))
    text, source, held = case._case.__getstate__()
    (key,) = held
    held[key] = b'{"warnings": [], "cells": [[123.0, 1.0, 0.0]]}'
    case._case = type(case._case).__new__(type(case._case))
    case._case.__setstate__((text, source, held))
    assert cells(case.changed({"coil.length": 2, "adjust.rrr": 70}))[0]["coercivity"] == 123
    assert len(cells(case.changed({"strand.rrr": 70}))) > 1


def test_a_changed_winding_gets_its_own_fields_and_inductance():
    keys = small_dipole(duration=1e-3, resistance=0.01, heaters=None, detection=None, quench=None)
    case = rohf.Case(keys)
    case.run()
    for changes in (
        {"coil.blocks[1].radius": 0.04},
        {"coil.yoke_radius": 0.08},
        {"coil.length": 2},
    ):
        changed = case.changed(changes)
        found, fresh = (own.run().summary for own in (changed, rohf.Case(changed.to_dict())))
        assert (found["discharge"], found["energy"]) == (fresh["discharge"], fresh["energy"])


def test_an_adjustment_equals_the_same_edit_of_the_strand_and_the_cable():
    strand = yaml.safe_load(rohf.Strand.load("lhc-mb-outer").to_yaml())
    for cell in strand["cells"]:
        cell["time_constant"] = 0
    adjust = {"rrr": 60, "critical_current_factor": 0.8, "resistivity_factor": 3}
    adjusted = energy(ramp(strand=strand, adjust=adjust | {"crossing_resistance": 5e-5}))
    strand["matrix"]["rrr"] = 60
    strand["critical_current"] *= 0.8
    for cell in strand["cells"]:
        cell["coercivity"] *= 0.8
    strand["magnetization"]["resistivity_factor"] = 3
    edited = ramp(strand=strand)
    edited["coil"]["cables"]["main"]["crossing_resistance"] = 5e-5
    assert adjusted == pytest.approx(energy(edited), rel=1e-9)


def test_a_later_adjustment_wins_and_others_blocks_stay():
    def by_block(**keys):
        summary = rohf.Case(ramp(time_step=0.02, **keys)).run().summary
        return np.array([block["energy"]["interstrand"] for block in summary["blocks"]])

    adjust = [
        {"blocks": "1-3", "crossing_resistance": 4e-5},
        {"blocks": 3, "crossing_resistance": 2e-4},
    ]
    assert_allclose(by_block(adjust=adjust) / by_block(), [0.5, 0.5, 0.1, 1], rtol=0.02)


@pytest.mark.parametrize("key", ["rrr", "resistivity_factor"])
def test_a_given_chain_follows_an_adjustment_as_its_datasheet_does(key):
    strand = yaml.safe_load(rohf.Strand.load("lhc-mb-outer").to_yaml())
    strand["magnetization"]["resistivity_factor"] = 1
    names = ("weight", "coercivity", "saturation", "coupling_time", "eddy_time")

    def cells(strand, adjust):
        inputs = rohf.Case(ramp(strand=strand, adjust=adjust)).run().summary["inputs"]
        text = yaml.safe_dump(next(iter(inputs["strands"].values())))
        return np.array(rohf.Strand.from_yaml(text).magnetization_cells)

    given = [dict(zip(names, cell, strict=True)) for cell in cells(strand, {}).tolist()]
    chain = strand | {"magnetization": {"cells": given, "pace": "copper"}}
    adjust = {key: 60 if key == "rrr" else 0.7}
    assert_allclose(cells(chain, adjust), cells(strand, adjust), rtol=0.02)


def test_an_adjustment_that_no_loss_feels_is_named():
    case = rohf.Case(ramp(losses="transport", adjust={"crossing_resistance": 1e-4}))
    with pytest.warns(rohf.InputWarning, match="adjust.crossing_resistance changes nothing"):
        case.run()


def test_a_magnet_takes_a_case_that_has_no_drive(tmp_path):
    keys = {key: value for key, value in small_dipole().items() if key != "drive"}
    case = rohf.Case(keys)
    magnets = [rohf.Magnet(case), rohf.Magnet(saved(tmp_path, keys))]
    assert magnets[0].trial(1e-3, 10).voltage == magnets[1].trial(1e-3, 10).voltage != 0
    with pytest.raises(rohf.InputError, match="lacks the key 'drive'"):
        case.run()


def test_a_coil_that_burns_raises_and_keeps_its_result():
    case = rohf.Case(small_dipole(heaters=None, detection={"at": 5}, duration=5))
    with pytest.raises(rohf.Stopped) as caught:
        case.run()
    stopped = pickle.loads(pickle.dumps(caught.value))
    assert stopped.result.summary["discharge"]["failure"] == str(stopped)
    assert stopped.result.summary["discharge"]["hottest"] > 900


def test_ctrl_c_stops_a_run(tmp_path):
    path = saved(tmp_path, example("quench", discharge={"accuracy": 1000}))
    # A job in the background starts with that signal ignored.
    program = "import rohf, signal; signal.signal(signal.SIGINT, signal.default_int_handler); "
    program += f"case = rohf.Case.load({str(path)!r}); print(flush=True); case.run()"
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", program], text=True, **pipes) as process:
        process.stdout.readline()
        with pytest.raises(subprocess.TimeoutExpired):
            process.wait(1)
        process.send_signal(signal.SIGINT)
        try:
            assert "KeyboardInterrupt" in process.communicate(timeout=60)[1]
        finally:
            process.kill()
