"""Ramps the magnet of a case file down."""

import sys

import rohf

magnet = rohf.Magnet(sys.argv[1], heat=False)
magnet.initialize(500)
start = magnet.snapshot()
for n in range(1, 11):
    step = magnet.trial(1e-3, [500 - 5 * n])
    magnet.commit()
    print(step.voltage[0], step.dv_di[0, 0], step.p_total, sep="\n")
print(magnet.energy().lost, magnet.ledger()["total"].sum(), sep="\n")
print(magnet.write("results")["energy"]["total"])
magnet.restore(start)
print(magnet.time)
