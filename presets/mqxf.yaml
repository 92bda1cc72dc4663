# The MQXF quadrupole's Nb3Sn strand: 0.85 mm, Cu/non-Cu 1.2, RRR 150 (derived, not measured)
# scripts/make-presets.sh made this from examples/strands/mqxf.yaml.
# Fitted by rohf to 25 runs. Mean error of the flux: 1.93 %; of the loss: 1.61 %.
memory: reversible
cells:
  - {coercivity: 0, weight: 0.3621701182671633, time_constant: 1.5581018478233014e-05}
  - {coercivity: 461.20507605007174, weight: 0.12274411124953372, time_constant: 0.00010573524169591643}
  - {coercivity: 560.3767842957038, weight: 0.03993733094049069, time_constant: 0.02044101676814461}
  - {coercivity: 1253.9759050608757, weight: 0.1968064047597229, time_constant: 9.763569141422197e-05}
  - {coercivity: 1490.9851330905963, weight: 0.14358520813688427, time_constant: 0.22531814230599223}
  - {coercivity: 2220.215585378499, weight: 0.28332604346559004, time_constant: 0.00013780227585654618}
  - {coercivity: 3257.943854862761, weight: 0.5926346373376383, time_constant: 0.0008243021609447243}
critical_current: 4389
base_temperature: 1.9
self_field: 2.0654117647058823
self_field_model: constant
n_value: 30
critical_surface: {law: bordini, critical_temperature: 16, upper_critical_field: 30, alpha: 0.96}
matrix: {area: 3.095182762116307e-07, rrr: 150}
diameter: 0.85e-3
magnetization:
  filament_diameter: 55.0e-6
  twist_pitch: 19.0e-3
  filament_zone_diameter: 0.72e-3
  resistivity_factor: 1
  hysteresis_cells: 4
