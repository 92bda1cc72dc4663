"""`rohf bench` reports what it should. No test here asserts a speed."""

import itertools
import json


def test_json_has_a_checked_result_for_each_workload_and_mode(release):
    report = json.loads(
        release(
            "bench", "--points", 3000, "--cells", 7, "--steps", 4, "--backend", "cpu", "--json"
        ).stdout
    )
    assert report["triad_gb_per_second"] > 0
    results = {(r["workload"], r["mode"]): r for r in report["results"]}
    assert set(results) == set(
        itertools.product(["operating", "quench", "chain"], ["step", "batch"])
    )
    assert results["operating", "step"]["bytes_per_point_step"] == 152
    for result in results.values():
        assert (result["points"], result["cells"], result["backend"]) == (3000, 7, "cpu")
        assert result["point_steps_per_second"] > 0
        assert 0 < result["error_against_plain"] < 1e-11


def test_a_gpu_is_timed_with_resident_and_host_fed_inputs(on_stand_in):
    rows = on_stand_in(
        "bench", "--points", 31, "--steps", 2, "--backend", "cuda", "--triad-elements", 1000
    ).stdout.splitlines()
    assert [row.split()[6] for row in rows[1:4]] == ["resident", "host-fed", "resident"]
