"""The largest dump resistor that keeps the leads of the example dipole within 600 V."""

from pathlib import Path

from scipy import optimize

import rohf

case = rohf.Case.load(Path(__file__).with_name("dump.yaml"))


def discharge(resistance: float) -> rohf.Result:
    return case.changed({"drive.discharge.dump.resistance": resistance}).run()


def excess(resistance: float) -> float:
    return float(discharge(resistance).summary["discharge"]["peak_voltage"]) - 600


best = optimize.brentq(excess, 0.03, 0.1, rtol=1e-3)
print("resistance (Ohm):", best)
print("quench integral (A2 s):", discharge(best).summary["discharge"]["quench_integral"])
