"""Discharges a magnet through a resistor, in a circuit solver of your own.

Usage: own_circuit.py CASE CURRENT RESISTANCE OUT, such as examples/dump.yaml 11850 0.075 build/own
"""

import sys

import rohf

magnet = rohf.Magnet(sys.argv[1])
current, resistor = float(sys.argv[2]), float(sys.argv[3])
magnet.initialize([current])
dt, rate, most_trials = 1e-6, 0.0, 0
while magnet.time < 0.5:
    end = current + dt * rate
    for trials in range(1, 20):  # Newton's method: the drops around the loop add up to 0
        step = magnet.trial(dt, [end])
        change = -(step.voltage[0] + resistor * (current + end) / 2) / (
            step.dv_di[0, 0] + resistor / 2
        )
        most_trials = max(most_trials, trials)
        if abs(change) < 0.02 * step.current_tolerance:
            break
        end += change
    if step.next_step >= dt:  # else the magnet advises trying this step again
        magnet.commit()
        current, rate = end, (end - current) / dt
    dt = min(step.next_step, 5e-3)
magnet.write(sys.argv[4])
print(f"{current:.0f} A left, hottest {magnet.hottest:.1f} K, at most {most_trials} trials a step")
