"""The Python package."""

import ast
import gc
import pickle
import subprocess
import sys
import threading

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_equal

import rohf
from magnets import ROOT, run, table, write_case

STRAND = rohf.Strand.load("nbti-54")


def test_the_core_loop_matches_a_reference_case():
    folder = ROOT / "tests/reference/heated-at-steady-current"
    drive, expected = table(folder / "drive.csv"), table(folder / "expected.csv")
    engine = rohf.Engine(rohf.Strand.load(folder / "strand.yaml"), points=3)
    names = ("current", "field", "temperature")
    outs = [engine.initialize(**{name: drive[name][0] for name in names})]
    for row, dt in zip(drive[1:], np.diff(drive["time"]), strict=True):
        outs.append(engine.trial(dt, **{name: np.full(3, row[name]) for name in names}))
        engine.commit()
    for name in ("voltage", "p_total", "flux"):
        assert_allclose(
            [getattr(out, name)[2] for out in outs],
            expected[name],
            atol=1e-9 * abs(expected[name]).max(),
        )


def test_numbers_lists_and_any_array_are_inputs():
    engine = rohf.Engine(STRAND, points=2)
    expected = engine.trial(1e-3, np.array([500.0, 500.0]), 1.0, 2.0).voltage
    frozen = np.full(2, 500.0)
    frozen.flags.writeable = False
    for current in (
        500,
        [500, 500],
        np.float32(500),
        np.full(4, 500.0)[::2],
        np.array([500]),
        frozen,
    ):
        assert_equal(engine.trial(1e-3, current, 1, 2).voltage, expected)


def test_arrays_are_used_in_place_and_through_dlpack():
    class Foreign:
        def __init__(self, array):
            self.array = array

        def __dlpack__(self, **options):
            return self.array.__dlpack__(**options)

    engine = rohf.Engine(STRAND, points=2)
    current, voltage = np.zeros(2), np.zeros(2)
    view = rohf.Input.uniform(current[:1])
    current[:] = 700
    assert engine.trial(1e-3, view, 1, 2, out={"voltage": voltage}).voltage is voltage
    assert_equal(voltage, engine.trial(1e-3, Foreign(current), 1, 2).voltage)
    assert voltage[0] > 0
    with pytest.raises(rohf.InputError, match="writable, contiguous"):
        engine.trial(1e-3, 1, 1, 2, out={"voltage": np.zeros(2, "f4")})


def test_results_outlive_later_steps_and_the_engine():
    engine = rohf.Engine(STRAND, points=1000)
    view = engine.step(1e-3, 900, 1, 2).flux[10:]
    kept = view.copy()
    for current in range(50):
        engine.step(1e-3, current, 1, 2)
    del engine
    gc.collect()
    assert_equal(view, kept)


def test_outputs_are_chosen_and_summed():
    engine = rohf.Engine([(STRAND, 2), (rohf.Strand.load("mqxf"), 2)])
    engine.set_lengths([1, 2, 3, 4])
    halves = engine.make_grouping([0, 1, 0, 1])
    each = engine.trial(1e-3, [100, 900, 100, 900], 1, 2, outputs=["dv_di"])
    sums = engine.trial(
        1e-3, rohf.Input.per_group(halves, [100, 900]), 1, 2, outputs=["dv_di"], sum_by=halves
    )
    assert_allclose(sums.dv_di, each.dv_di @ [[1, 0], [0, 2], [3, 0], [0, 4]])
    with pytest.raises(AttributeError, match="name it in outputs"):
        _ = each.voltage


def test_many_steps_equal_single_ones():
    currents = np.array([[100.0, 200], [900, -400], [0, 50]])
    singly, at_once = rohf.Engine(STRAND, 2), rohf.Engine(STRAND, 2)
    powers = [
        singly.step(1e-3, row, 1, t).p_total.sum()
        for row, t in zip(currents, (2, 3, 4), strict=True)
    ]
    assert_allclose(at_once.advance([1e-3] * 3, currents, 1, [[2], [3], [4]])["p_total"], powers)
    assert_equal(at_once.state(), singly.state())


@pytest.mark.parametrize(
    ("current", "words"),
    [
        ([1, np.nan], "current at point 1"),
        ([1, 2, 3], "3 values"),
        ("high", "real numbers"),
        (1j, "real numbers"),
    ],
)
def test_bad_input_raises_and_leaves_nothing_to_commit(current, words):
    engine = rohf.Engine(STRAND, points=2)
    engine.trial(1e-3, 900, 1, 2)
    with pytest.raises(ValueError, match=words):
        engine.trial(1e-3, current, 1, 2)
    with pytest.raises(rohf.InputError, match="no trial"):
        engine.commit()


def test_a_saved_state_loads_in_another_process(tmp_path):
    engine = rohf.Engine(STRAND, points=5)
    engine.step(1e-3, np.arange(5) * 300, 1, 2)
    engine.save(tmp_path / "state.h5")
    script = "import rohf; e = rohf.Engine(rohf.Strand.load('nbti-54'), 5, threads=1)"
    script += "; e.load('state.h5'); print(e.energies().tolist())"
    assert subprocess.check_output(
        [sys.executable, "-c", script], cwd=tmp_path, text=True
    ).strip() == str(engine.energies().tolist())
    with pytest.raises(rohf.InputError, match=r"state\.h5: it holds the state of another strand"):
        rohf.Engine(rohf.Strand.load("mqxf"), 5).load(tmp_path / "state.h5")


def test_a_state_file_of_version_1_still_loads():
    engine, fresh = rohf.Engine(STRAND, points=3), rohf.Engine(STRAND, points=3)
    engine.load(ROOT / "tests/host/state-version-1.h5")
    fresh.step(1e-3, [100, -900, 2000], 1, 2)
    assert_allclose(engine.state(), fresh.state(), rtol=1e-12)
    assert_allclose(engine.energies(), fresh.energies(), rtol=1e-10)


def test_other_threads_run_during_a_call():
    engine = rohf.Engine(STRAND, points=100_000, threads=1)
    dts = np.full(300, 1e-3)
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1000)  # a thread now runs only when another lets go of the GIL
    try:
        worker = threading.Thread(target=engine.advance, args=(dts, 500.0, 1.0, 2.0))
        worker.start()
        assert worker.is_alive()
        worker.join()
    finally:
        sys.setswitchinterval(interval)


def test_a_strand_survives_its_text_and_pickling():
    for name in rohf.presets():
        strand = rohf.Strand.load(name)
        assert (
            rohf.Strand.from_yaml(strand.to_yaml()) == pickle.loads(pickle.dumps(strand)) == strand
        )


def test_a_case_runs_from_python_and_from_the_module(release):
    expected = run(release).summary["energy"]
    assert (
        rohf.run(release.folder / write_case(release.folder), release.folder / "python")["energy"]
        == expected
    )
    assert (
        subprocess.run(
            [sys.executable, "-m", "rohf", "run", "absent.yaml"], capture_output=True
        ).returncode
        == 2
    )


def test_the_stubs_match_the_module():
    stubs = ast.parse((ROOT / "host/bindings/python/rohf/_core.pyi").read_text())
    for node in stubs.body:
        if isinstance(node, ast.ClassDef) and node.name[0] != "_" and not node.bases:
            described = {item.name for item in node.body if isinstance(item, ast.FunctionDef)} - {
                "__init__"
            }
            assert described == {name for name in dir(getattr(rohf, node.name)) if name[0] != "_"}
            for item in node.body:
                if isinstance(item, ast.FunctionDef) and item.name != "__init__":
                    found = getattr(getattr(rohf, node.name), item.name).__doc__
                    assert ast.get_docstring(item) in found


def test_an_array_with_the_cuda_interface_is_waited_for_and_not_written_if_read_only(monkeypatch):
    def on_gpu(read_only=False, stream=None):
        interface = {"shape": (2,), "typestr": "<f8", "data": (4096, read_only), "stream": stream}
        return type("Array", (), {"__cuda_array_interface__": interface})()

    waited = []
    monkeypatch.setattr(rohf._arrays, "_wait_for", waited.append)
    engine = rohf.Engine(rohf.Strand.load("nbti-54"), 2, backend="cpu")
    for stream in (None, 1, 77):
        with pytest.raises(rohf.InputError, match="cannot reach it there"):
            engine.step(1, on_gpu(stream=stream), 1, 1.9)
    assert waited == [77]
    with pytest.raises(rohf.InputError, match="writable"):
        engine.step(1, 1, 1, 1.9, out={"voltage": on_gpu(read_only=True)})
