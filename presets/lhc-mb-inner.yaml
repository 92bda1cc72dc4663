# The LHC dipole's inner Nb-Ti strand: 1.065 mm, Cu/SC 1.6 (derived, not measured)
# scripts/make-presets.sh made this from examples/strands/lhc-mb-inner.yaml.
# Fitted by rohf to 25 runs. Mean error of the flux: 2.26 %; of the loss: 2.28 %.
memory: reversible
cells:
  - {coercivity: 7.614195653806599, weight: 0.32950480238631574, time_constant: 3.236887392112196e-05}
  - {coercivity: 420.3101291922104, weight: 0.10129737876201267, time_constant: 0.00017289541810697981}
  - {coercivity: 581.6811374236245, weight: 0.061425083114651, time_constant: 0.03097195550889272}
  - {coercivity: 1129.1622963989148, weight: 0.18789830335449878, time_constant: 0.0001259693949278204}
  - {coercivity: 1820.3190997885529, weight: 0.1618881852686795, time_constant: 0.2351291323214673}
  - {coercivity: 2019.8501073524155, weight: 0.28354947158691834, time_constant: 0.0003090591311539576}
  - {coercivity: 2996.8669059536383, weight: 0.5015849602047798, time_constant: 0.0008525673484531003}
critical_current: 4023
base_temperature: 1.9
self_field: 1.5109859154929577
self_field_model: constant
n_value: 30
critical_surface: {law: bottura, critical_temperature: 9.2, upper_critical_field: 14.5, alpha: 0.57, beta: 0.9, gamma: 2.32}
matrix: {area: 5.481958350027512e-07, rrr: 200}
diameter: 1.065e-3
magnetization:
  filament_diameter: 7.0e-6
  twist_pitch: 18.0e-3
  filament_zone_diameter: 0.92e-3
  resistivity_factor: 1
  hysteresis_cells: 4
