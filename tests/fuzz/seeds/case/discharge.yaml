strand: lhc-mb-outer
losses: all
self_field_model: local
coil:
  multipole: dipole
  length: 1
  inductance_factor: [[0, 1.2], [900, 1]]
  winding_order: 1-8
  cables:
    c: {strands: 3, width: 3e-3, thin_edge: 1e-3, thick_edge: 1.1e-3, radial_insulation: 1e-4, azimuthal_insulation: 1e-4,
        transposition_pitch: 0.1, crossing_resistance: 1e-5, filler: g10, insulation: kapton}
  blocks: [{cable: c, turns: 2, radius: 0.02, phi: 1, alpha: 0}]
drive:
  discharge:
    current: 900
    duration: 0.1
    dump: {resistance: 0.1, at: 0}
    cliq: {capacitance: 0.01, voltage: 50, blocks: 1-2}
    quench: [{conductors: 1, at: 0.01}]
