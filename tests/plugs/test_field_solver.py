"""An engine's fill, and the example that couples it to NGSolve."""

import runpy
import time

import ngsolve as ng
import numpy as np
import pytest
import yaml
from netgen.occ import Glue, OCCGeometry, WorkPlane

import rohf
from lbnl_dipole import BATH, strand, write_test
from magnets import ROOT, table

EXAMPLE = runpy.run_path(str(ROOT / "examples/field_solver.py"))
STRAND = rohf.Strand.load("lhc-mb-outer")


def test_the_tangents_are_to_the_mean_field():
    engine = rohf.Engine(STRAND, 1, losses="all", fill=0.7)
    engine.initialize(0, temperature=1.9, bx=0.3, by=0.1)

    def trial(bx):
        return engine.trial(
            0.01, 0, temperature=1.9, bx=bx, by=0.14, outputs=["mx", "my", "dmx_dbx", "dmy_dbx"]
        )

    low, middle, high = trial(0.28 - 1e-6), trial(0.28), trial(0.28 + 1e-6)
    assert (high.mx - low.mx) / 2e-6 == pytest.approx(middle.dmx_dbx, rel=1e-5)
    assert (high.my - low.my) / 2e-6 == pytest.approx(middle.dmy_dbx, rel=1e-5)
    with pytest.raises(rohf.InputError, match="fill"):
        rohf.Engine(STRAND, 1, losses="all", fill=1)


def test_a_round_bundle_loses_what_a_lone_strand_does():
    bundle, air = (WorkPlane().Circle(0, 0, radius).Face() for radius in (0.01, 0.5))
    bundle.faces.name, air.edges.name, bundle.faces.maxh = "coil", "fixed", 0.005
    mesh = ng.Mesh(
        OCCGeometry(Glue([bundle, air - bundle]), dim=2).GenerateMesh(maxh=0.2, grading=0.2)
    ).Curve(2)
    coil = EXAMPLE["SmearedCoil"](mesh, STRAND, 0.7, 1.9)
    lone = rohf.Engine(STRAND, 1, losses="all")
    lone.initialize(0, 0, 1.9)
    coil.step(None, lambda current, _: (current, 1, 0))
    tesla = ng.GridFunction(coil.space)
    tesla.Set(ng.y)
    found = 0
    for before, field in np.lib.stride_tricks.sliding_window_view(
        0.2 * np.sin(np.linspace(0, 8, 81)), 2
    ):
        coil.potential.vec.data += (field - before) * tesla.vec
        found += 0.02 * np.average(
            coil.step(0.02, lambda current, _: (current, 1, 0)).p_total, weights=coil.strands
        )
        lone.step(0.02, 0, field, 1.9)
    assert lone.ledger()["filament"][0] > 0.25 * lone.ledger()["total"][0]
    assert found == pytest.approx(lone.ledger()["total"][0], rel=0.01)


def test_the_benchmark_with_its_real_iron(data, tmp_path):
    iron = np.loadtxt(data / "lbnl_dipole/iron_bh.csv", delimiter=",", skiprows=1)
    nb3sn = rohf.Strand.from_yaml(yaml.safe_dump(strand({"coupling"}, 30)))
    started = time.perf_counter()
    coil = EXAMPLE["SmearedCoil"](EXAMPLE["quarter_of_a_dipole"](), nb3sn, np.pi / 4, BATH, iron)
    times = 0.5 * np.linspace(0, 1, 151) ** 2
    currents, loss = EXAMPLE["discharge"](coil, 18000, times)
    share = coil.seconds_in_rohf / (time.perf_counter() - started)
    comsol = table(data / "lbnl_dipole/comsol_4B.csv")
    off = abs(np.interp(comsol["t"], times, currents) - comsol["I"]).max() / 18000
    unscreened = rohf.run(write_test(tmp_path, "4B"), tmp_path)["energy"]["coupling"]
    print(
        f"off by {off:.2%}; {loss:.0f} J, and {unscreened:.0f} J unscreened; rohf took {share:.0%}"
    )
    assert off < 0.005
    assert loss == pytest.approx(10305, rel=0.05)
