"""A rohf magnet in ngspice."""

import numpy as np
import pytest

import rohf
from magnets import ROOT, example, saved, table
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
