strand: lhc-mb-outer
losses: all
self_field_model: in_field
coil:
  map: magnet.map2d
  reference_current: 1000
  length: 2
  slices: 2
  cell_length: 0.1
  cables:
    flat: {width: 2.0e-3, thin_edge: 1.0e-3, thick_edge: 1.0e-3, transposition_pitch: 0.05, crossing_resistance: 1.0e-5}
  inductance_factor: 100
drive:
  temperature: 4.5
