memory: lumped
cells:
  - {coercivity: 10, weight: 0.4}
  - {coercivity: 300, weight: 0.2, time_constant: 5.0e-4}
critical_current: 2000
self_field: 0.8
self_field_model: proportional
critical_surface: {law: cudi}
matrix: {area: 4.0e-7, rrr: 120}
