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
  discharge:
    current: 1000
    duration: 0.02
    dump: {resistance: 0.05}
    quench: {conductors: 1, position: 1, length: 0.05}
    detection: {voltage: 0.05, validation: 0.001}
    heaters:
      - {conductors: 2, voltage: 200, capacitance: 0.01, resistance: 0.1, width: 2.0e-3, thickness: 25.0e-6, foil: {kapton: 25.0e-6}}
output: {vtu: false}
