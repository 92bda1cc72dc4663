"""Currents, temperatures and histories."""

import h5py
import numpy as np
import pytest
from numpy.testing import assert_allclose

from magnets import BX, BY, HEADER, RAMP, X, Y, energies_by_engine, expected_on_map, run, write_case

TIME = np.transpose(RAMP)[0]


@pytest.mark.parametrize(
    ("shape", "end", "formula"),
    [
        ({"shape": "ramp", "from": 100, "to": 900, "rate": 400}, 2, lambda t: 100 + 400 * t),
        (
            {"shape": "sine", "amplitude": 500, "frequency": 2, "cycles": 1.5},
            0.75,
            lambda t: 500 * np.sin(4 * np.pi * t),
        ),
        (
            {"shape": "exponential", "from": 800, "time_constant": 0.2},
            1,
            lambda t: 800 * np.exp(-5 * t),
        ),
        (
            [
                {"shape": "ramp", "to": 500, "duration": 0.5},
                {"shape": "exponential", "time_constant": 1, "duration": 1},
            ],
            1.5,
            lambda t: np.minimum(1000 * t, 500 * np.exp(0.5 - t)),
        ),
    ],
)
@pytest.mark.parametrize("step", [None, 0.03])
def test_shapes_follow_their_formulas(command, shape, end, formula, step):
    series = run(command, drive={"current": shape}, time_step=step).series
    assert series["time"][-1] == pytest.approx(end)
    assert_allclose(series["current"], formula(series["time"]), atol=1e-9)
    assert series["current"].max() == pytest.approx(formula(np.linspace(0, end, 601)).max())
    if step:
        assert end / step <= len(series) - 1 <= end / step + 4


def test_resampling_keeps_the_corners_of_a_finely_sampled_table(command):
    time = np.linspace(0, 1, 1001)
    current = (
        np.interp(time, [0, 0.237, 0.512, 0.513, 0.514, 1], [0, 500, 600, 950, 600, 0])
        + 5 * time**2
    )
    np.savetxt(command.folder / "drive.txt", np.transpose([time, current]))
    series = run(command, drive={"current": "drive.txt"}, time_step=0.1).series
    assert len(series) < 20
    assert_allclose(np.interp(time, series["time"], series["current"]), current, atol=0.02)


def test_columns_are_chosen_by_name_or_number(command):
    (command.folder / "log.csv").write_text("U [V],clock [ms],Coil 1 [kA]\n5,0,0\n6,10,0.4\n")
    for column in ("Coil 1", 3):
        current = {"file": "log.csv", "time_column": "clock", "column": column, "scale": -2}
        series = run(command, drive={"current": current}).series
        assert (series["time"][1], series["current"][1]) == (0.01, -800)


def test_the_temperature_may_come_with_the_current(command):
    (command.folder / "drive.csv").write_text("t,I,T\n0,0,2\n1,900,4\n")
    results = run(command, drive={"current": "drive.csv", "temperature": None})
    assert_allclose(results.energy, expected_on_map(results, [[2], [4]]), rtol=1e-11)


def write_temperature_map(path, temperatures):
    rows = [f"1 1 {i + 1} {X[i]} {Y[i]} {temperatures[i]} - 1 0 0" for i in range(12)]
    path.write_text("\n".join([HEADER.replace("BX/T BY/T", "T/K -"), "", *rows]))


BY_STRAND = 2 + np.arange(12) / 4
RISE = TIME[:, None] / 0.05


@pytest.mark.parametrize(
    ("temperature", "expected"),
    [
        (None, 1.9),
        ([[0, 2], [0.05, 4]], 2 + 2 * RISE),
        (
            {"blocks": {1: 3, "2-3": [[0, 2], [0.05, 4]]}},
            np.where(np.arange(24) < 8, 3, 2 + 2 * RISE),
        ),
        ({"profile": [[0, 2], [2, 4]]}, np.tile([2.5, 3.5], 12)),
        ({"profile": "profile.csv"}, np.tile([2.5, 3.5], 12)),
        ({"map": "warm.map2d"}, np.repeat(BY_STRAND, 2)),
        (
            {"frames": [{"time": 0, "map": "cold.map2d"}, {"time": 0.05, "map": "warm.map2d"}]},
            2 + RISE * np.repeat(BY_STRAND - 2, 2),
        ),
        (
            {
                "frames": [
                    {"time": 0, "profile": [[0, 2]]},
                    {"time": 0.05, "profile": "profile.csv"},
                ]
            },
            2 + RISE * np.tile([0.5, 1.5], 12),
        ),
    ],
)
def test_each_kind_of_temperature_reaches_its_points(command, temperature, expected):
    (command.folder / "profile.csv").write_text("z [mm],T\n0,2\n2000,4\n")
    write_temperature_map(command.folder / "warm.map2d", BY_STRAND)
    write_temperature_map(command.folder / "cold.map2d", [2] * 12)
    results = run(command, coil={"slices": 2}, drive={"temperature": temperature})
    assert_allclose(results.energy, expected_on_map(results, expected, slices=2), rtol=1e-11)


def write_history(folder, **datasets):
    with h5py.File(folder / "history.h5", "w") as file:
        for name, values in datasets.items():
            file[name] = values
    return {"history": "history.h5", "current": None, "temperature": None}


def test_a_history_longer_than_a_window_drives_every_point(release):
    random = np.random.default_rng(1)
    shape = (70, 12 * 8000)
    time = np.cumsum(random.uniform(1e-4, 1e-3, shape[0]))
    values = {
        name: random.uniform(*span, shape).astype("f4")
        for name, span in (("current", (-900, 900)), ("field", (0, 4)), ("temperature", (2, 5)))
    }
    results = run(
        release,
        "--check-step",
        coil={"slices": 8000},
        drive=write_history(release.folder, time=time, **values),
    )
    assert (results.energy == energies_by_engine(time, **values)).all()
    halves = np.interp(np.arange(0, 69.1, 0.5), np.arange(70), time)
    finer = {name: np.repeat(rows.astype("f8"), 2, axis=0) for name, rows in values.items()}
    finer = {name: (rows[:-1] + rows[1:]) / 2 for name, rows in finer.items()}
    change = energies_by_engine(halves, **finer).sum() / results.energy.sum() - 1
    assert results.summary["step_check"]["change"] == pytest.approx(change, rel=0.05)


def test_a_history_may_give_just_one_quantity_in_its_own_unit(command):
    current = np.outer(np.sin(100 * TIME), np.arange(12) / 20)
    drive = write_history(command.folder, time=TIME, current=current) | {"current": RAMP}
    with h5py.File(command.folder / "history.h5", "a") as file:
        file["current"].attrs["units"] = "kA"
    results = run(command, drive=drive)
    field = np.outer(results.series["current"] / 1000, np.hypot(BX, BY))
    assert_allclose(results.energy, energies_by_engine(TIME, 1e3 * current, field, 1.9), rtol=1e-11)


def test_a_bad_history_is_refused_by_step_and_point(command):
    temperature = np.full((5, 12), 2.0)
    temperature[3, 7] = np.nan
    for datasets, words in (
        ({"temperature": temperature}, "temperature of step 3, point 7 is nan"),
        ({"temperature": temperature.T}, "has the shape [12, 5]"),
    ):
        drive = write_history(command.folder, time=TIME, **datasets) | {"current": RAMP}
        assert words in command.refuses(
            "run", write_case(command.folder, drive=drive), "--out", "out"
        )
        assert not list(command.folder.glob("out/*"))
