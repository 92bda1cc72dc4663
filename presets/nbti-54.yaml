# The paper's strand: 54 Nb-Ti filaments (Glock, Dular, Verweij and Wozniak, 2025)
# Not in the paper, and assumed here: n_value and the matrix (a 1 mm strand, 90 um filaments).
memory: reversible
cells:
  - {coercivity: 6.244, weight: 0.36, time_constant: 0}
  - {coercivity: 376.8, weight: 0.08, time_constant: 0.47e-3}
  - {coercivity: 802.0, weight: 0.16, time_constant: 0.31e-3}
  - {coercivity: 1292, weight: 0.20, time_constant: 0.31e-3}
  - {coercivity: 1673, weight: 0.55, time_constant: 0.26e-3}
  - {coercivity: 2280, weight: 1.06, time_constant: 0.21e-3}
  - {coercivity: 2794, weight: 3.55, time_constant: 9.15e-3}
critical_current: 2960
base_temperature: 1.9
self_field: 1.01
self_field_model: constant
n_value: 30
critical_surface: {law: bottura}
matrix: {area: 4.4186e-7, rrr: 100}
