"""Input as users have it gives the right loss, or a warning, or a refusal."""

import csv
import datetime
import json
import multiprocessing
import subprocess

import numpy as np
import pint
import pytest
from astropy import units

import rohf
from magnets import BUILD, RAMP, ROOT, run, write_case

CASES = ROOT / "tests/cases"
EXPECTED = list(csv.DictReader((CASES / "expected.csv").read_text().splitlines()))
CLEAN = {"losses": ["transport"], "self_field_model": "local", "time_step": None}


def outcome(command, case):
    """The loss, and the warnings about the input; or None if it is refused."""
    result = subprocess.run(
        [command.program, "run", case, "--out", command.folder], capture_output=True
    )
    if result.returncode == 2:
        return None, []
    assert result.returncode == 0, result.stderr
    summary = json.loads((command.folder / "summary.json").read_text())
    general = ("preset", "losses: all", "self_field_model")
    return summary["energy"]["total"], [
        w for w in summary["warnings"] if not any(g in w for g in general)
    ]


@pytest.mark.parametrize("row", EXPECTED, ids=lambda row: row["case"])
def test_an_export_is_read_rightly_or_told_of(release, row):
    case = CASES / row["case"]
    loss, warnings = outcome(release, case)
    clean, usual = outcome(release, case.parent / row["clean"]) if row["clean"] else (-1, [])
    met = {"same": loss == pytest.approx(clean, rel=0.01), "refused": loss is None}
    met["told"] = loss is None or len(warnings) > len(usual)
    assert any(met[rule] for rule in row["rule"].split("-or-"))


@pytest.mark.parametrize("losses", [["transport"], ["transport", "magnetization"]])
def test_chosen_steps_give_the_converged_loss_and_a_row_a_sample(release, losses):
    chosen = run(release, **CLEAN | {"losses": losses})
    fine = run(release, out="fine", **CLEAN | {"losses": losses, "time_step": 5e-7})
    assert chosen.summary["energy"]["total"] == pytest.approx(
        fine.summary["energy"]["total"], rel=0.005
    )
    assert list(chosen.series["time"]) == [time for time, _ in RAMP]
    assert chosen.summary["warnings"] == []


def test_a_given_step_that_is_too_long_is_warned_of(command):
    coarse = run(command, **CLEAN | {"time_step": 5e-3}).summary
    fine = run(command, **CLEAN).summary
    (warning,) = coarse["warnings"]
    assert "too low. Shorten time_step" in warning
    error = coarse["energy"]["total"] / fine["energy"]["total"] - 1
    assert coarse["time_step_error"] == pytest.approx(error, rel=0.2)


def test_a_constant_self_field_that_misstates_the_load_is_warned_of(command):
    (warning,) = run(command, **CLEAN | {"self_field_model": None}).summary["warnings"]
    local = run(command, **CLEAN).summary["peak_load"]["current_over_critical"]
    assert f"would make it {local:.3g}. Set `self_field_model" in warning


def test_a_temperature_that_outlasts_the_run_is_warned_of(command):
    drive = {"temperature": [[0, 1.9], [0.05, 1.9], [0.06, 4]]}
    (warning,) = run(command, drive=drive, **CLEAN).summary["warnings"]
    assert "misses a part of its change" in warning


def test_the_line_that_a_refusal_shows_reads_the_file(command):
    (command.folder / "log.csv").write_text(
        "time,a,b\n" + "".join(f"{t},0,{i / 1000}\n" for t, i in RAMP)
    )
    assert "columns: {" in command.refuses(
        "run", write_case(command.folder, drive={"current": "log.csv"})
    )
    drive = {"current": {"file": "log.csv", "columns": {"b": "current in kA"}}}
    np.testing.assert_allclose(run(command, drive=drive).energy, run(command, out="plain").energy)
    plan = command("run", write_case(command.folder, drive=drive), "--dry-run").stdout
    assert "current in kA" in plan
    assert "column 2 'a': not used" in plan


def test_an_output_never_replaces_an_input(command):
    text = "time,current\n0,0\n1,100\n"
    (command.folder / "timeseries.csv").write_text(text)
    case = write_case(command.folder, drive={"current": "timeseries.csv"})
    assert "is an input" in command.refuses("run", case, "--out", ".")
    assert (command.folder / "timeseries.csv").read_text() == text


def test_two_ranks_share_one_point(release, mpirun):
    (release.folder / "point.csv").write_text("x,y,z,length,current,field\n0,0,0,1,1,0.002\n")
    case = {"coil": {"points": "point.csv"}, "output": {"snapshots": [0.02]}}
    run(release, **case).assert_identical(run(release, out="two", prefix=mpirun(2), **case))


def power_of_many_points():
    return rohf.Engine(rohf.Strand.load("nbti-54"), 50_000).step(1e-3, 900, 1, 1.9).p_total.sum()


def test_a_forked_process_can_use_threads_again():
    expected = power_of_many_points()
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(power_of_many_points).get(60) == expected


def test_python_refuses_values_that_it_could_misread():
    strand = rohf.Strand.load("nbti-54")
    engine = rohf.Engine(strand, 4)
    by_group = rohf.Input.per_group(engine.make_grouping([0, 0, 1, 1]), np.ones((2, 3)))
    for misuse in (
        lambda: engine.advance(np.ones(3), by_group, 2, 1.9),
        lambda: engine.step(1, np.ma.array(np.ones(4), mask=[0, 1, 0, 0]), 2, 1.9),
        lambda: strand.critical_current_at(np.nan, 1.9),
    ):
        with pytest.raises(rohf.InputError):
            misuse()


def test_fortran_keeps_its_state_and_refuses_a_transposed_array(installed, tmp_path):
    module = next(installed.rglob("rohf.f90"))
    sources = [module, ROOT / "tests/host/fortran_test.f90"]
    library = [f"-L{BUILD}/host", f"-Wl,-rpath,{BUILD}/host", "-lrohf"]
    subprocess.run(["gfortran", *sources, *library], cwd=tmp_path, check=True)
    assert subprocess.run([tmp_path / "a.out"], cwd=tmp_path).returncode == 0


def test_python_takes_values_that_carry_a_unit_in_si():
    def loss(dt=0.1, current=(300, 400), field=(0.1, 0.2), **keys):
        engine = rohf.Engine(rohf.Strand.load("lhc-mb-outer"), 2, losses="all")
        engine.initialize(0, 0, 1.9)
        return engine.step(dt, current, field, 1.9, **keys).p_total

    quantity = pint.UnitRegistry().Quantity
    for given in (
        {"dt": np.timedelta64(10**8, "ns")},
        {"dt": datetime.timedelta(milliseconds=100)},
        {"dt": 100 * units.ms, "current": [0.3, 0.4] * units.kA, "field": [1, 2] * units.kG},
        {"dt": quantity(100, "ms"), "field": quantity(np.array([100.0, 200]), "mT")},
    ):
        assert loss(**given) == pytest.approx(loss(), rel=1e-12)
    with pytest.raises(rohf.InputError, match="carries a unit"):
        loss(out={"p_total": np.zeros(2) * units.mW})
    with pytest.raises(TypeError):
        loss(dt=np.datetime64(10**8, "ns"))
