"""Checkpoints, and runs that several ranks share."""

import signal
import subprocess
import time

import h5py
import numpy as np
import pytest
import yaml

from magnets import RAMP, ROOT, Results, run, write_case

CASE = {
    "coil": {"slices": 1500},
    "block_strands": {2: "mqxf"},
    "drive": {
        "current": None,
        "temperature": {"profile": [[0, 1.9], [2, 3]]},
        "circuits": {"a": {"blocks": "1-2", "current": RAMP}, "b": {"blocks": 3, "current": 500}},
    },
    "output": {"snapshots": [1e-4, 0.04]},
    "time_step": 2e-5,
}


def break_off(command, how, case=CASE):
    """Starts a run, and stops it once it has a checkpoint. Returns its exit status."""
    arguments = [
        "run",
        write_case(command.folder, **case),
        "--out",
        "out",
        "--checkpoint-every",
        "10",
    ]
    process = subprocess.Popen([command.program, *arguments], cwd=command.folder)
    while process.poll() is None and not (command.folder / "out/checkpoint.h5").exists():
        time.sleep(0.002)
    process.send_signal(how)
    status = process.wait(60)
    assert not (command.folder / "out/summary.json").exists()
    return status


@pytest.mark.parametrize(
    ("how", "status"), [(signal.SIGINT, 1), (signal.SIGTERM, 1), (signal.SIGKILL, -9)]
)
def test_a_resumed_run_equals_an_unbroken_one(release, how, status):
    assert break_off(release, how) == status
    (release.folder / "out/.checkpoint.h5.partial").write_text(
        "as a kill in a checkpoint leaves it"
    )
    assert (
        "Resuming after step"
        in release("run", "case.yaml", "--out", "out", "--resume", "--threads", 1).stderr
    )
    Results(release.folder / "out").assert_identical(run(release, out="whole", **CASE))
    assert sorted(p.name for p in (release.folder / "out").iterdir()) == sorted(
        p.name for p in (release.folder / "whole").iterdir()
    )


@pytest.mark.parametrize("name", ["dipole", "dump", "quench"])
def test_the_whole_loss_and_a_discharge_resume_to_the_same_result(release, name):
    case = yaml.safe_load((ROOT / f"examples/{name}.yaml").read_text())
    case["coil"]["slices"] = 1
    snapshot = 0.5
    if name == "quench":  # until its heaters have worked
        case["coil"]["cell_length"] = 0.2
        case["drive"]["discharge"]["duration"] = 0.06
        snapshot = 0.05
    case["drive"] = {"current": None} | case["drive"]
    case |= {
        "strand": None,
        "time_step": case.get("time_step"),
        "output": {"snapshots": [snapshot]},
    }
    assert break_off(release, signal.SIGTERM, case) == 1
    assert "holds an unfinished run" in release.refuses(
        "run", "case.yaml", "--out", "out", "--checkpoint-every", 9
    )
    release("run", "case.yaml", "--out", "out", "--resume")
    Results(release.folder / "out").assert_identical(run(release, out="whole", **case))


def test_a_checkpoint_that_does_not_fit_is_refused_and_kept(command):
    case = {"time_step": 1e-6}
    break_off(command, signal.SIGTERM, case)
    path = command.folder / "out/checkpoint.h5"
    good = path.read_bytes()

    def refusal(**changes):
        message = command.refuses(
            "run", write_case(command.folder, **case | changes), "--out", "out", "--resume"
        )
        assert "checkpoint.h5" in message
        return message

    assert "another strand" in refusal(strand="mqxf")
    assert "another coil, drive or precision" in refusal(drive={"temperature": 2})
    assert "12 points, not 24" in refusal(coil={"slices": 2})
    assert path.read_bytes() == good
    with h5py.File(path, "a") as file:
        file.attrs["format_version"] = 4
    assert "newer rohf" in refusal()
    path.write_bytes(good[: len(good) // 2])
    assert "truncated" in refusal()


def test_any_number_of_ranks_gives_one_process_s_results(release, mpirun):
    case = CASE | {"time_step": 5e-4}
    alone = run(release, **case)
    for ranks in (1, 2, 3):
        shared = run(
            release, "--checkpoint-every", 60, out=f"out{ranks}", prefix=mpirun(ranks), **case
        )
        assert shared.summary["ranks"] == ranks
        shared.assert_identical(alone)


def test_ranks_may_outnumber_the_sections(release, mpirun):
    run(release, "--checkpoint-every", 2, out="shared", prefix=mpirun(3)).assert_identical(
        run(release)
    )


def test_a_checkpoint_resumes_on_another_number_of_ranks(release, mpirun):
    break_off(release, signal.SIGKILL)
    assert (
        "Resuming"
        in release("run", "case.yaml", "--out", "out", "--resume", prefix=mpirun(3)).stderr
    )
    Results(release.folder / "out").assert_identical(run(release, out="whole", **CASE))


def test_an_error_on_one_rank_stops_all_with_one_message(release, mpirun):
    temperature = np.full((5, 12_000), 2.0)
    temperature[2, 11_999] = -1
    with h5py.File(release.folder / "history.h5", "w") as file:
        file["time"], file["temperature"] = np.arange(5.0) / 100, temperature
    case = write_case(
        release.folder, coil={"slices": 1000}, drive={"history": "history.h5", "temperature": None}
    )
    message = release("run", case, "--out", "out", prefix=mpirun(3), status=2).stderr
    assert message.count("rohf: ") == message.count("step 2, point 11999 is -1 K") == 1
