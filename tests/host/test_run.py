"""`rohf run`: its numbers, its files, and what it leaves when it fails."""

import csv
import os
import pty
import re
import resource
import subprocess

import h5py
import meshio
import numpy as np
import pytest
from numpy.testing import assert_allclose

from magnets import CURRENT, RAMP, Results, X, expected_on_map, run, table, write_case, write_map


def test_every_file_tells_the_same_loss(command):
    results = run(command, coil={"slices": 5}, time_step=1e-3)
    summary = results.summary
    assert (summary["points"], summary["steps"], summary["precision"]) == (60, 50, "double")
    assert_allclose(results.energy, expected_on_map(results, slices=5), rtol=1e-11)
    assert_allclose(results.map["total"], results.energy[::5], rtol=1e-14)
    assert_allclose(results.map["x"], X / 1e3)
    for kind in ("hysteresis", "eddy", "joule", "total"):
        assert_allclose(2 * results.map[kind].sum(), summary["energy"][kind], rtol=1e-13)
        assert_allclose(
            1e-3 * results.series["p_" + kind][1:].sum(), summary["energy"][kind], rtol=1e-11
        )
    mesh = meshio.read(results.folder / "loss_map.vtu")
    assert (mesh.point_data["total"] == results.energy).all()
    assert_allclose(mesh.points[:5, 2], [0.2, 0.6, 1.0, 1.4, 1.8], rtol=1e-6)
    with h5py.File(results.folder / "results.h5") as file:
        assert (file.attrs["format_version"], file["energy/eddy"].attrs["units"]) == (1, "J/m")
    page = (results.folder / "report.html").read_text()
    assert "are not included" in page
    assert set(re.findall(r"https?://[^\"]*", page)) == {"http://www.w3.org/2000/svg"}


def test_the_voltage_is_that_of_the_strands_in_series(command):
    strand = {
        "cells": [{"coercivity": 0, "weight": 1}],
        "critical_current": 3000,
        "self_field": 1,
        "matrix": {"resistance": 1},
        "joule_loss": False,
    }
    results = run(command, strand=strand)
    inductance = 2 * 1e-7 * ((CURRENT / 1000) ** 2).sum()
    time, current = np.transpose(RAMP)
    assert_allclose(results.series["voltage"][1:], inductance * np.diff(current) / np.diff(time))


def test_a_real_map_gives_what_single_points_give(release, data):
    path = data / "maps/MQSX_E1.map2d"
    results = run(
        release,
        coil={"map": str(path), "reference_current": 550, "slices": 20},
        drive={
            "current": {"shape": "sine", "amplitude": 550, "frequency": 20},
            "temperature": {"profile": [[0, 1.9], [2, 3.9]]},
        },
    )
    rows = np.loadtxt(path, skiprows=2)
    time, scale = results.series["time"], results.series["current"] / 550
    for point in (0, 777, 9000, 15359):
        row, temperature = rows[point // 20], 1.9 + (point % 20 + 0.5) / 10
        drive = [
            time,
            scale * row[8],
            abs(scale) * np.hypot(row[5], row[6]),
            0 * time + temperature,
        ]
        np.savetxt(
            release.folder / "point.csv",
            np.transpose(drive),
            header="time current field temperature",
        )
        alone = table(release("strand", "nbti-54", "point.csv").stdout)
        assert_allclose(results.energy[point], np.diff(time) @ alone["p_total"][1:], rtol=1e-11)


def test_results_do_not_depend_on_the_threads(release):
    one, two = (run(release, "--threads", n, out=f"out{n}", coil={"slices": 3000}) for n in (1, 2))
    one.assert_identical(two)


def test_single_precision_is_close(command):
    single = run(command, "--precision", "single")
    assert single.summary["precision"] == "single"
    assert_allclose(single.energy, expected_on_map(single), rtol=1e-4)


def test_cuda_gives_the_same_run(release, on_stand_in):
    case = {
        "coil": {"slices": 30},
        "block_strands": {2: "mqxf"},
        "output": {"snapshots": [0.02]},
        "drive": {"temperature": {"profile": [[0, 2], [2, 4]]}},
    }
    on_cpu = run(release, "--backend", "cpu", out="cpu", **case)
    on_gpu = run(on_stand_in, "--checkpoint-every", 2, **case)
    assert on_gpu.summary["backend"] == "cuda"
    assert_allclose(on_gpu.energy, on_cpu.energy, rtol=1e-11)
    assert_allclose(on_gpu.series["voltage"], on_cpu.series["voltage"], rtol=1e-11)


def test_cuda_without_a_gpu_is_an_error(command):
    hidden = {**os.environ, "CUDA_VISIBLE_DEVICES": ""}
    result = command("run", write_case(command.folder), "--backend", "cuda", status=1, env=hidden)
    assert "cuda" in result.stderr.lower()


@pytest.mark.parametrize("key", ["times", "snapshots"])
def test_output_times_hold_the_power_and_the_energy_so_far(command, key):
    results = run(command, output={key: [0.0101, 0.05]})
    assert list(results.arrays["snapshots/time"]) == [0.01, 0.05]
    assert (results.arrays["snapshots/1/total"] == results.energy).all()
    assert_allclose(2 * results.arrays["snapshots/0/p_total"].sum(), results.series["p_total"][1])


def test_check_step_reports_what_half_the_step_gives(command):
    whole = run(command, "--check-step", time_step=2e-3)
    half = run(command, time_step=1e-3).summary["energy"]["total"]
    change = half / whole.summary["energy"]["total"] - 1
    assert abs(change) > 1e-3
    assert whole.summary["step_check"]["change"] == pytest.approx(change)


def test_passing_ic_is_warned_of_with_its_time_and_place(command):
    results = run(command, drive={"temperature": {"blocks": {3: 8.5, "default": 1.9}}})
    assert "passes Ic, first at 0.01 s in block '3'" in str(results.summary["warnings"])


@pytest.mark.parametrize(("scale", "warned"), [(0.05, True), (1, False), (5, True)])
def test_a_preset_that_does_not_suit_is_warned_of(command, scale, warned):
    name = write_map(command.folder / "other.map2d", current=scale)
    warnings = run(command, coil={"map": name}).summary["warnings"]
    assert any("may not suit" in warning for warning in warnings) == warned


def test_names_stay_text(command):
    names = ["<script>alert(1)</script>", "=SUM(A1,1)"]
    rows = "".join(f'0,{i},0,1,1,0.001,"{name}"\n' for i, name in enumerate(names))
    (command.folder / "points.csv").write_text("x,y,z,length,current,field,group\n" + rows)
    command("run", write_case(command.folder, coil={"points": "points.csv"}), "--out", "out")
    assert "<script>alert" not in (command.folder / "out/report.html").read_text()
    with open(command.folder / "out/loss_map.csv") as file:
        assert [row["block"] for row in csv.DictReader(file)] == [names[0], "'" + names[1]]


@pytest.mark.parametrize("limit", [1_000, 60_000, 200_000])
def test_a_full_disk_leaves_earlier_results(command, limit):
    run(command)
    before = {path.name: path.read_bytes() for path in (command.folder / "out").iterdir()}
    case = write_case(command.folder, coil={"slices": 400})
    result = command(
        "run",
        case,
        "--out",
        "out",
        status=1,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (limit, limit)),
    )
    assert "File too large" in result.stderr
    assert {path.name: path.read_bytes() for path in (command.folder / "out").iterdir()} == before


def test_a_dry_run_writes_nothing(command):
    plan = command(
        "run", write_case(command.folder, coil={"slices": 10**7}), "--out", "out", "--dry-run"
    ).stdout
    assert re.search(
        r"points: 120000000 .*steps: 4 .*memory: \d{11} bytes.*out/report.html", plan, re.DOTALL
    )
    assert not (command.folder / "out").exists()


def test_a_terminal_shows_the_time_left(release):
    screen, terminal = pty.openpty()
    case = write_case(release.folder, time_step=1e-5)
    subprocess.run(
        [release.program, "run", case, "--out", "out"],
        cwd=release.folder,
        stderr=terminal,
        check=True,
    )
    assert re.search(rb"\] step \d+ of 5000, \d:\d\d:\d\d left", os.read(screen, 1 << 16))
    assert Results(release.folder / "out").summary["steps"] == 5000
