"""Many variations of a case."""

import csv
import json
import signal
import subprocess
import time

import numpy as np
import pytest

import rohf
from magnets import saved, small_dipole, solved

pytestmark = pytest.mark.filterwarnings("ignore::rohf.InputWarning")

CURRENT = "drive.discharge.current"
DUMP = small_dipole(quench=None, detection=None, heaters=None, dump={"resistance": 0.2})
DUMP["drive"]["discharge"] |= {"duration": 0.02, "current": 1000}


def study_file(command, case=DUMP, **keys):
    return saved(command.folder, {"case": saved(command.folder, case).name} | keys, "study")


def members_of(folder):
    with (folder / "members.csv").open() as file:
        return list(csv.DictReader(file))


def test_members_are_their_lone_runs_on_any_threads_and_ranks(release, mpirun):
    keys = {"vary": {CURRENT: [5000, 6000], "adjust.rrr": [100, 200]}}
    file = study_file(release, small_dipole(), **keys)
    release("study", file, "--out", "two", "--threads", 2)
    release("study", file, "--out", "one", "--threads", 1)
    release("study", file, "--out", "ranks", prefix=mpirun(3))
    rows = members_of(release.folder / "two")
    assert rows == members_of(release.folder / "one") == members_of(release.folder / "ranks")
    assert [(row[CURRENT], row["adjust.rrr"]) for row in rows[:2]] == [
        ("5000", "100"),
        ("5000", "200"),
    ]
    lone = solved(release, small_dipole(), "--set", "adjust.rrr=100").summary
    assert float(rows[2]["total"]) == lone["energy"]["total"]
    assert float(rows[2]["hottest"]) == lone["discharge"]["hottest"]
    release("study", file, "--member", 3, "--out", "two")
    assert (
        json.loads((release.folder / "two/member-3/summary.json").read_text())["energy"]
        == (lone["energy"])
    )


def test_each_heater_fails_in_turn_and_a_broken_limit_sets_the_status(release):
    file = study_file(release, small_dipole(), failures=1, limits={"hottest": 20})
    release("study", file, "--out", "out", status=1)
    rows = members_of(release.folder / "out")
    assert len({row["failed"] for row in rows}) == len(rows) == 5
    assert all(float(row["hottest"]) > float(rows[0]["hottest"]) for row in rows[1:])
    summary = json.loads((release.folder / "out/summary.json").read_text())
    assert summary["limits"]["hottest"]["broken_by"] == [1, 2, 3, 4, 5]


def test_the_worst_spots_are_as_bad_as_the_worst_of_every_turn_of_a_graded_coil():
    case = small_dipole(heaters=None, dump={"resistance": 0.02}, duration=0.1)
    case["drive"]["discharge"]["detection"] = {"voltage": 0.1, "validation": 0.01}
    case["drive"]["discharge"]["quench"]["conductors"] = 1
    cables = case["coil"]["cables"]
    cables["thin"] = cables["main"] | {"strands": 10, "width": 4.2e-3}
    case["coil"]["blocks"] = [
        {"cable": "main", "turns": 8, "radius": 0.02, "phi": 0.3, "alpha": 0},
        {"cable": "thin", "turns": 8, "radius": 0.0255, "phi": 0.3, "alpha": 0},
    ]
    chosen = rohf.study({"case": rohf.Case(case), "spots": "worst"}).members
    quadrant = rohf.study({"case": rohf.Case(case), "spots": list(range(1, 17))}).members
    assert len(chosen["spot"]) <= 24
    assert chosen["hottest"].max() >= 0.99 * quadrant["hottest"].max()


def test_a_sample_is_a_latin_hypercube_that_follows_its_seed():
    def sample(seed):
        keys = {"count": 8, "seed": seed, "keys": {CURRENT: {"uniform": [500, 1300]}}}
        return rohf.study({"case": rohf.Case(DUMP), "sample": keys})

    first = sample(1)
    assert sorted((first.members[CURRENT] - 500) // 100) == list(range(8))
    np.testing.assert_equal(first.members["total"], sample(1).members["total"])
    assert (first.members[CURRENT] != sample(2).members[CURRENT]).any()
    total = first.summary["results"]["total"]
    assert total["median"] == pytest.approx(np.median(first.members["total"]))
    assert total["worst_member"] == 1 + np.argmax(first.members[CURRENT])


def test_a_coil_that_burns_is_the_worst_member(release):
    late = {"late": {"drive.discharge.detection.at": 3, "drive.discharge.duration": 4}}
    file = study_file(release, small_dipole(), variants={"<b>early": {}} | late)
    release("study", file, "--out", "out")
    summary = json.loads((release.folder / "out/summary.json").read_text())
    assert (summary["burnt"], summary["results"]["hottest"]["worst_member"]) == (1, 2)
    assert float(members_of(release.folder / "out")[1]["hottest"]) > 400
    assert "<b>early" not in (release.folder / "out/report.html").read_text()


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGKILL])
def test_a_resumed_study_keeps_what_had_finished(release, stop):
    file = study_file(release, vary={CURRENT: list(range(500, 1500, 25))})
    journal = release.folder / "out/members.partial"
    with subprocess.Popen([release.program, "study", file, "--out", journal.parent]) as study:
        while study.poll() is None and (not journal.exists() or journal.stat().st_size < 8000):
            time.sleep(0.005)
        study.send_signal(stop)
    assert "--resume" in release.refuses("study", file, "--out", "out")
    release("study", file, "--out", "out", "--resume")
    release("study", file, "--out", "whole")
    assert members_of(release.folder / "out") == members_of(release.folder / "whole")
    summary = json.loads((release.folder / "out/summary.json").read_text())
    assert summary["members_per_second"] * summary["seconds"] < 39.5
    assert not journal.exists()


def test_members_share_a_gpu_on_streams_of_their_own(on_stand_in):
    case = DUMP | {"losses": ["transport"]}
    case["drive"] = {"temperature": 1.9, "current": [[0, 0], [0.1, 100]]}
    file = study_file(on_stand_in, case, vary={"coil.length": [1, 2, 3]})
    for backend in ("cpu", "cuda"):
        on_stand_in("study", file, "--out", backend, "--backend", backend)
    cpu, cuda = (
        [float(row["total"]) for row in members_of(on_stand_in.folder / backend)]
        for backend in ("cpu", "cuda")
    )
    assert cuda == pytest.approx(cpu, rel=1e-9)
    assert len(set(cuda)) == 3


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"vary": {CURRENT: [1000, 1e9]}}, "member 2"),
        ({"vary": {"drive.discharge.curent": [1]}}, "current"),
        ({"limits": {"hotest": 300}}, "hottest"),
        ({"vary": {CURRENT: list(range(1, 400)), "adjust.rrr": list(range(50, 400))}}, "100000"),
    ],
)
def test_a_bad_study_is_refused_before_any_member_runs(command, keys, cause):
    assert cause in command.refuses("study", study_file(command, **keys), "--out", "out")
    assert not (command.folder / "out/members.csv").exists()
