# The LHC dipole's outer Nb-Ti strand: 0.825 mm, Cu/SC 1.9 (derived, not measured)
# scripts/make-presets.sh made this from examples/strands/lhc-mb-outer.yaml.
# Fitted by rohf to 25 runs. Mean error of the flux: 2.08 %; of the loss: 1.62 %.
memory: reversible
cells:
  - {coercivity: 0, weight: 0.35962087745846194, time_constant: 2.4656808911598016e-05}
  - {coercivity: 257.117190047833, weight: 0.11338439912756178, time_constant: 0.00015295225686383512}
  - {coercivity: 308.5079032606597, weight: 0.039128836172604625, time_constant: 0.016186762060180184}
  - {coercivity: 687.7428022214672, weight: 0.18150288835315886, time_constant: 0.0001052360608569004}
  - {coercivity: 820.4912353955854, weight: 0.13985172776669966, time_constant: 0.2174015101960708}
  - {coercivity: 1228.735470768684, weight: 0.27257787907223907, time_constant: 0.00019021835260599266}
  - {coercivity: 1806.8551454796896, weight: 0.5128839135904782, time_constant: 0.0007543809016760049}
critical_current: 2456
base_temperature: 1.9
self_field: 1.1907878787878787
self_field_model: constant
n_value: 30
critical_surface: {law: bottura, critical_temperature: 9.2, upper_critical_field: 14.5, alpha: 0.57, beta: 0.9, gamma: 2.32}
matrix: {area: 3.5023003014777155e-07, rrr: 200}
diameter: 0.825e-3
magnetization:
  filament_diameter: 6.0e-6
  twist_pitch: 15.0e-3
  filament_zone_diameter: 0.70e-3
  resistivity_factor: 1
  hysteresis_cells: 4
