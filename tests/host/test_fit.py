"""`rohf reference` and `rohf fit`."""

import json
import subprocess

import numpy as np
import pytest

import rohf
from magnets import BUILD, ROOT, run, table


@pytest.fixture(scope="module")
def grid(tmp_path_factory):
    folder = tmp_path_factory.mktemp("grid")
    subprocess.run(
        [BUILD / "rohf", "reference", ROOT / "examples/strands/lhc-mb-outer.yaml", "--out", folder],
        check=True,
    )
    return folder


def fit(command, *arguments):
    return json.loads(command("fit", *arguments, "--json").stdout)


def response(strand, time, current):
    engine = rohf.Engine(strand, points=1)
    outs = [engine.initialize(current[0], 0, 1.9)]
    outs += [engine.step(dt, i, 0, 1.9) for dt, i in zip(np.diff(time), current[1:], strict=True)]
    return np.ravel([out.flux for out in outs]), np.ravel([out.p_total for out in outs])


def known_runs(frequencies=(0.1, 100, 1000), loads=(0.3, 0.6, 0.85, 1), samples=200):
    """Of the paper's strand, with uneven steps."""
    for frequency in frequencies:
        for load in loads:
            even = np.linspace(0, 1.25, samples + 1)
            time = (even + 0.02 * np.sin(8 * np.pi * even)) / frequency
            current = 2960 * load * np.sin(2 * np.pi * frequency * time)
            yield time, current, *response(rohf.Strand.load("nbti-54"), time, current)


def write_runs(folder, runs, columns=4):
    folder.mkdir()
    for number, own in enumerate(runs):
        np.savetxt(
            folder / f"{number}.csv",
            np.transpose(own[:columns]),
            delimiter=",",
            comments="",
            header=",".join(["time", "current", "flux", "p_total"][:columns]),
        )
    return folder


def test_the_fit_meets_its_targets_and_reports_true_errors(release, grid):
    errors = fit(release, grid, "--out", "strand.yaml")
    assert errors["mean_flux_error"] < 0.05
    assert errors["mean_loss_error"] < 0.06
    strand = rohf.Strand.load(release.folder / "strand.yaml")
    assert strand.critical_current == 2456
    assert strand.cells == sorted(strand.cells)
    assert np.min(strand.cells) >= 0

    flux_errors, loss_errors = [], []
    for path in grid.glob("*.csv"):
        run = table(path)
        flux, power = response(strand, run["time"], run["current"])
        flux_errors.append(
            np.trapezoid(abs(flux - run["flux"])[:201]) / np.trapezoid(abs(run["flux"][:201]))
        )
        loss_errors.append(abs(power[201:].sum() / run["p_total"][201:].sum() - 1))
    assert len(flux_errors) == 50
    found = [np.mean(flux_errors), max(flux_errors), np.mean(loss_errors), max(loss_errors)]
    assert found == pytest.approx(
        [errors[f"{kind}_{of}_error"] for of in ("flux", "loss") for kind in ("mean", "worst")]
    )

    flux_only = fit(release, grid, "--objective", "flux")
    assert flux_only["mean_flux_error"] < errors["mean_flux_error"]
    assert flux_only["mean_loss_error"] > errors["mean_loss_error"]


def test_the_fit_reports_its_error_on_runs_that_it_has_not_seen(release, grid):
    errors = fit(release, grid, "--out", "strand.yaml")
    strand = rohf.Strand.load(release.folder / "strand.yaml")
    runs = [table(path) for path in grid.glob("unseen/*.csv")]
    losses = [
        response(strand, run["time"], run["current"])[1][201:].sum() / run["p_total"][201:].sum()
        for run in runs
    ]
    assert len(runs) == 20
    assert errors["unseen_loss_error"] == pytest.approx(np.mean(abs(np.array(losses) - 1)))
    assert errors["unseen_loss_error"] < 0.08
    assert rohf.Strand.load(ROOT / "examples/strands/lhc-mb-outer.yaml") == strand


def test_the_fit_does_not_depend_on_the_threads(release, grid):
    assert (
        len({release("fit", grid, "--cells", 3, "--threads", threads).stdout for threads in (1, 2)})
        == 1
    )


def test_a_known_chain_is_recovered(release):
    errors = fit(release, write_runs(release.folder / "runs", known_runs(), columns=3))
    assert errors["mean_flux_error"] < 0.005
    assert "mean_loss_error" not in errors


def test_fiqus_folders_with_the_other_sign_give_the_same_fit(command):
    runs = list(known_runs((1, 500), (0.9,), 40))
    for number, (time, current, flux, power) in enumerate(runs):
        folder = command.folder / f"fiqus/{number}/text_output"
        folder.mkdir(parents=True)
        np.savetxt(folder / "I_transport.txt", np.transpose([time, current]), header="Global Value")
        np.savetxt(
            folder / "flux_internal.txt",
            np.transpose([time, -flux, 0 * flux]),
            header="Global Value",
        )
        np.savetxt(
            folder / "power_f1.txt", np.transpose([time, *[0 * time] * 3, power, time, time])[1:]
        )
    write_runs(command.folder / "runs", runs)
    first, second = (
        command("fit", name, "--cells", 2, "--like", "mqxf").stdout for name in ("fiqus", "runs")
    )
    assert first == second
    assert "bordini" in first
    assert "of the loss" in first


def test_a_sweep_writes_a_strand_a_page_and_fiqus_parameters(command):
    (command.folder / "wire.yaml").write_text(
        "{diameter: 1e-3, filament_zone_diameter: 8e-4, copper_ratio: 1.5,"
        " rrr: 100, critical_current: 2000,"
        " amplitudes: [0.9], frequencies: [1, 300], samples_per_cycle: 40, rings: 16}"
    )
    command("reference", "wire.yaml", "--out", "runs")
    result = command(
        "fit", "runs", "--cells", "1:3", "--out", "s.yaml", "--fiqus", "cells.txt", "--json"
    )
    assert "lumped" in result.stderr
    errors = [entry["mean_flux_error"] for entry in json.loads(result.stdout)["sweep"]]
    assert errors[0] > errors[2]
    cells = np.transpose(rohf.Strand.load(command.folder / "s.yaml").cells)
    parameters = table(command.folder / "cells.txt")
    np.testing.assert_equal([parameters[name] for name in ("kappa", "alpha", "tau_e")], cells)
    assert "Error against cells" in (command.folder / "s.html").read_text()


def test_a_rate_independent_fit_needs_one_frequency(release):
    folder = write_runs(release.folder / "runs", known_runs((0.1,)))
    assert "add a run at another frequency" in release.refuses("fit", folder)
    result = rohf.fit(folder, rate_independent=True, critical_current=3000, memory="lumped")
    assert result.errors["mean_flux_error"] < 0.01
    assert {cell[2] for cell in result.strand.cells} == {0}
    assert result.strand.critical_current == 3000


def test_references_that_cannot_determine_a_fit_say_what_to_add(command):
    late = [[column[30:] for column in run] for run in known_runs((1, 100), (1,))]
    assert "add a slow run" in command.refuses("fit", write_runs(command.folder / "late", late))
    coarse = known_runs((1, 100), (1,), samples=8)
    assert "add samples" in command.refuses("fit", write_runs(command.folder / "coarse", coarse))


def test_the_presets_are_what_their_script_makes(tmp_path):
    subprocess.run(
        [ROOT / "scripts/make-presets.sh", BUILD / "rohf", tmp_path],
        check=True,
        capture_output=True,
    )
    time = np.linspace(0, 0.2, 401)
    made = list(tmp_path.iterdir())
    assert len(made) == 3
    for path in made:
        # The last bits of libm steer the search, so the cells may differ where the curves do not.
        strands = rohf.Strand.load(path), rohf.Strand.load(path.stem)
        current = 0.8 * strands[0].critical_current * np.sin(20 * np.pi * time)
        new, old = (response(strand, time, current)[0] for strand in strands)
        assert abs(new - old).mean() < 0.03 * abs(old).mean()
        assert "derived, not measured" in (ROOT / "presets" / path.name).read_text()


def test_runs_that_lie_far_apart_are_told_of(release):
    sheet = (ROOT / "examples/strands/lhc-mb-outer.yaml").read_text()
    grid = (
        "amplitudes: [0.01, 0.03, 0.1, 0.3, 1]\nfrequencies: [0.1, 1, 10, 100, 1000]\nrings: 60\n"
    )
    (release.folder / "sheet.yaml").write_text(sheet + grid)
    release("reference", "sheet.yaml", "--out", "runs")
    told = release("fit", *sorted((release.folder / "runs").glob("*.csv")), "--out", "own.yaml")
    assert "between them" in told.stderr


DATASHEET = """
diameter: 0.825e-3
filament_zone_diameter: 0.7e-3
copper_ratio: 1.95
rrr: 150
self_field_model: in_field
amplitudes: [0.3, 0.6, 0.9]
frequencies: [1, 100]
"""


@pytest.mark.parametrize(("field", "temperature"), [(9, 1.9), (6, 4.2)])
def test_a_datasheets_ic_holds_in_its_field_and_at_its_temperature(field, temperature):
    given = f"critical_current: {{value: 380, field: {field}, temperature: {temperature}}}"
    strand = rohf.Strand.from_yaml(DATASHEET + given)
    assert strand.critical_current_at(field, temperature) == pytest.approx(380)
    assert strand.self_field == pytest.approx(4e-7 * strand.critical_current / 0.825e-3)
    assert strand.base_temperature == 1.9


def test_a_self_field_that_no_strand_has_is_told(release):
    (release.folder / "mine.yaml").write_text(DATASHEET + "critical_current: 380\nself_field: 9")
    assert "field: 9, temperature: 1.9" in " ".join(
        run(release, strand="mine.yaml").summary["warnings"]
    )
