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
# The 15 cells of Dular, Verweij and Wozniak (2025), with the saturation of cell 11 as corrected by
# its first author.
diameter: 1.0e-3
magnetization:
  cells:
    - {weight: 0.1638, coercivity: 0.0, saturation: 0.0, coupling_time: 0.0, eddy_time: 2.0e-5}
    - {weight: 0.2262, coercivity: 0.0, saturation: 1.13, coupling_time: 0.08, eddy_time: 2.0e-5}
    - {weight: 0.0005, coercivity: 0.001, saturation: 0.01, coupling_time: 0.08, eddy_time: 2.0e-5}
    - {weight: 0.001, coercivity: 0.0019, saturation: 0.02, coupling_time: 0.08, eddy_time: 2.0e-5}
    - {weight: 0.0019, coercivity: 0.0035, saturation: 0.03, coupling_time: 0.08, eddy_time: 2.0e-5}
    - {weight: 0.0035, coercivity: 0.0065, saturation: 0.07, coupling_time: 0.08, eddy_time: 2.0e-5}
    - {weight: 0.0066, coercivity: 0.0122, saturation: 0.09, coupling_time: 0.08, eddy_time: 2.0e-5}
    - {weight: 0.0124, coercivity: 0.0229, saturation: 0.14, coupling_time: 0.08, eddy_time: 2.0e-5}
    - {weight: 0.0232, coercivity: 0.0429, saturation: 0.21, coupling_time: 0.08, eddy_time: 2.0e-5}
    - {weight: 0.0433, coercivity: 0.0802, saturation: 0.4, coupling_time: 0.08, eddy_time: 2.0e-5}
    - {weight: 0.1807, coercivity: 0.15, saturation: 0.75, coupling_time: 0.28, eddy_time: 0.0003}
    - {weight: 0.1699, coercivity: 0.3, saturation: 2.1, coupling_time: 0.28, eddy_time: 0.0003}
    - {weight: 0.0931, coercivity: 0.45, saturation: 3.15, coupling_time: 0.28, eddy_time: 0.0003}
    - {weight: 0.0516, coercivity: 0.6, saturation: 4.2, coupling_time: 0.28, eddy_time: 0.0003}
    - {weight: 0.0222, coercivity: 0.75, saturation: 5.25, coupling_time: 0.28, eddy_time: 0.0003}
  coercivity_scale:
    fields: [0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.8, 1, 1.25, 1.5, 2, 2.5, 3, 3.5, 4, 5, 6, 8, 10, 12, 13.5]
    values: [1, 0.967, 0.8981, 0.809, 0.7184, 0.6443, 0.589, 0.5107, 0.4558, 0.4048, 0.3666, 0.3111, 0.2713, 0.2405, 0.2153, 0.1941, 0.1595, 0.1318, 0.0881, 0.0533, 0.0231, 0]
  saturation_scale:
    fields: [0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.8, 1, 1.25, 1.5, 2, 2.5, 3, 3.5, 4, 5, 6, 8, 10, 12, 13.5]
    values: [1, 0.9979, 0.9916, 0.9813, 0.9673, 0.9498, 0.9293, 0.8807, 0.8251, 0.752, 0.6808, 0.561, 0.4786, 0.4237, 0.3812, 0.3437, 0.2824, 0.2334, 0.156, 0.0944, 0.0409, 0.0]
