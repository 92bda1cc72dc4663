"""A rohf magnet in ngspice."""

import locale
import subprocess
import warnings
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import rohf
from magnets import ROOT, example, saved, small_dipole, table
from rohf import spice

POLES = {"sections": {"upper": {"blocks": "1-12"}, "lower": {"blocks": "13-24"}}}
CLIQ = """A CLIQ unit across the upper pole
Xmagnet top middle 0 rohf current=11850
Vcrowbar top 0 0
Cunit plate middle 40m ic=600
Runit plate top 25m
.tran 1m 0.3 uic
.end
"""


def run(folder, netlist):
    (folder / "circuit.cir").write_text(netlist)
    return spice.run(folder / "circuit.cir", saved(folder, example("cliq", POLES)), folder / "out")


def test_a_cliq_unit_gives_the_built_in_discharge(tmp_path):
    run(tmp_path, CLIQ)
    rohf.run(ROOT / "examples/cliq.yaml", tmp_path)
    found, expected = table(tmp_path / "out/timeseries.csv"), table(tmp_path / "timeseries.csv")
    expected = {
        "time": expected["time"],
        "hottest": expected["hottest"],
        "current_lower": expected["current"],
        "current_upper": expected["current"] + expected["current_cliq"],
    }
    for name in ("current_upper", "current_lower", "hottest"):
        assert found[name] == pytest.approx(
            np.interp(found["time"], expected["time"], expected[name]),
            abs=0.01 * expected[name].max(),
        )


def test_the_energies_of_the_chain_add_up(tmp_path):
    summary = spice.run(ROOT / "examples/chain.cir", ROOT / "examples/quench.yaml", tmp_path)
    account, circuit = summary["discharge"]["account"], table(tmp_path / "spice.csv")
    chain, diode, time = circuit["ilchain"], circuit["ivknee"], circuit["time"]
    assert diode[-1] > 0.99 * chain[-1]
    drop = circuit["top"] - circuit["bottom"]
    # The chain's own gigajoule would hide an error of the magnet's, so each has its own account.
    given = np.trapezoid(drop * (chain - diode), time)
    assert account["magnet_at_start"] + given == pytest.approx(
        account["magnet_left"] + account["coil"], rel=0.005
    )
    spent = np.trapezoid((drop - circuit["top"]) * chain, time)
    assert 15 / 2 * (11850**2 - chain[-1] ** 2) == pytest.approx(spent, rel=0.005)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("top middle 0 rohf", "top 0 rohf", "line 2: the magnet has 2 nodes"),
        ("Xmagnet", "*", "has no magnet"),
        ("current=", "curent=", "not 'curent'"),
        (".tran", ".tran 1m 0.1 uic\n.tran", "line 7: there is a .tran already"),
        (
            "Xmagnet top middle 0 rohf current=11850",
            ".if (0)\nX1 top middle 0 rohf\n.endif",
            "is off",
        ),
        ("Runit plate top 25m", "Dunit plate top absent", "absent"),
    ],
)
def test_a_netlist_that_cannot_run_is_refused_with_its_cause(tmp_path, old, new, cause):
    with pytest.raises(rohf.InputError, match=cause):
        run(tmp_path, CLIQ.replace(old, new))


def test_a_run_that_stops_keeps_its_results(tmp_path):
    with pytest.raises(rohf.Error, match="Timestep too small"):
        run(
            tmp_path,
            CLIQ.replace(".tran", "Bbad bad 0 v=time<1m ? 0 : (v(bad)>0.5 ? 0 : 1)\n.tran"),
        )
    assert table(tmp_path / "out/timeseries.csv")["time"][-1] == pytest.approx(1e-3, rel=0.01)


DUMP = """A dump
Xmagnet top 0 rohf current=6000 fire=10m
Rdump top 0 50000u
.tran 1m 0.1 uic
.end
"""


def dump(folder, netlist=DUMP, encoding="utf-8", **discharge):
    """The summary, whose warnings must be those that were issued."""
    (folder / "dump.cir").write_text(netlist, encoding)
    case = saved(folder, small_dipole(**discharge))
    with warnings.catch_warnings(record=True) as issued:
        warnings.simplefilter("always")
        summary = spice.run(folder / "dump.cir", case, folder / "out", threads=1)
    assert sorted(str(warning.message) for warning in issued) == sorted(summary["warnings"])
    return summary


@pytest.fixture(scope="module")
def plain(tmp_path_factory):
    summary = dump(tmp_path_factory.mktemp("plain"))
    assert summary["warnings"] == []
    return summary["discharge"]["quench_integral"]


@pytest.mark.parametrize(
    ("old", "new", "encoding"),
    [
        ("000u", "000\u00b5", "cp1252"),
        ("000u", "000\u03bc", "utf-16"),
        ("\n", "\r\n", "utf-16-le"),
        ("current=6000 fire=10m", "params: current=6kAmp\n+ fire = 10msec $ late", "utf-8-sig"),
        ("fire=10m", "fire=10m // late", "utf-8"),
        ("1m 0.1", "1msec 100msec", "utf-8"),
    ],
)
def test_a_netlist_is_read_as_ngspice_would(tmp_path, plain, old, new, encoding):
    found = dump(tmp_path, DUMP.replace(old, new), encoding)["discharge"]
    assert found["quench_integral"] == pytest.approx(plain, rel=1e-3)


@pytest.mark.parametrize(
    ("old", "new", "told"),
    [
        (" uic", "", "holds only with `uic`"),
        (" current=6000", "", "never carries the case's current"),
        (" fire=10m", "", "never fire"),
        ("fire=10m", "fire=10", "never fire"),
        ("1m 0.1", "1m 0.02", "has not decayed"),
        (".end", ".ac dec 1 1 10\n.end", ".ac is left out"),
    ],
)
def test_a_run_that_cannot_be_what_was_wanted_is_told(tmp_path, old, new, told):
    assert told in " ".join(dump(tmp_path, DUMP.replace(old, new))["warnings"])


def test_a_coil_that_burns_stops_the_run(tmp_path):
    with pytest.raises(rohf.Error, match="the coil burns"):
        dump(
            tmp_path,
            DUMP.replace("Rdump top 0 50000u", "Lchain 0 top 1k ic=6000").replace("0.1", "9"),
        )
    assert table(tmp_path / "out/timeseries.csv")["hottest"][-1] < 1500


def test_the_circuits_own_results_are_written_and_go_with_their_run(tmp_path):
    extra = "Vprobe -1+2 0 1\n.meas tran lowest min v(top)\n.end"
    dump(tmp_path, DUMP.replace(".end", extra))
    out = tmp_path / "out"
    assert "'-1+2" in (out / "spice.csv").read_text().splitlines()[0].split(",")
    assert table(out / "spice_measures.csv")["lowest"] == pytest.approx(-300, rel=1e-3)
    series = table(out / "timeseries.csv")
    means = (series["current"][1:] + series["current"][:-1]) / 2
    assert series["terminal_voltage"][1:] == pytest.approx(-0.05 * means, abs=1.5)
    rohf.run(saved(tmp_path, small_dipole(dump={"resistance": 0.05})), out)
    assert not list(out.glob("spice*"))


def test_two_threads_each_get_their_answer(tmp_path, plain):
    (tmp_path / "dump.cir").write_text(DUMP)
    case = saved(tmp_path, small_dipole())
    with ThreadPoolExecutor(2) as pool:
        runs = pool.map(lambda out: spice.run(tmp_path / "dump.cir", case, tmp_path / out), "ab")
    assert [summary["discharge"]["quench_integral"] for summary in runs] == [plain, plain]


def test_a_locale_with_a_decimal_comma_changes_nothing(tmp_path, plain, monkeypatch):
    source = 'LC_NUMERIC\ndecimal_point ","\nthousands_sep ""\ngrouping -1\nEND LC_NUMERIC\n'
    (tmp_path / "source").write_text(source)
    subprocess.run(
        ["localedef", "-c", "-i", tmp_path / "source", tmp_path / "comma"], capture_output=True
    )
    monkeypatch.setenv("LOCPATH", str(tmp_path))
    try:
        locale.setlocale(locale.LC_NUMERIC, "comma")
    except locale.Error:
        pytest.skip("localedef cannot make a locale here")
    try:
        assert dump(tmp_path)["discharge"]["quench_integral"] == plain
        assert locale.localeconv()["decimal_point"] == ","
    finally:
        locale.setlocale(locale.LC_NUMERIC, "C")
