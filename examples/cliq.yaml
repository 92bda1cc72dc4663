# The dipole of dipole.yaml, with no dump resistor. A CLIQ unit across the upper pole makes the two
# poles' currents swing against each other, and the losses quench the coil within milliseconds.
losses: all
screening: false  # for speed; true is more exact, and takes some loss from the first turns to quench
self_field_model: local
coil:
  multipole: dipole
  length: 14.3
  yoke_radius: 0.098
  cables:
    inner:
      strand: lhc-mb-inner
      strands: 28
      width: 15.1e-3
      thin_edge: 1.736e-3
      thick_edge: 2.064e-3
      radial_insulation: 0.15e-3
      azimuthal_insulation: 0.12e-3
      insulation: kapton
      transposition_pitch: 0.115
      crossing_resistance: 20e-6
    outer:
      strand: lhc-mb-outer
      strands: 36
      width: 15.1e-3
      thin_edge: 1.362e-3
      thick_edge: 1.598e-3
      radial_insulation: 0.15e-3
      azimuthal_insulation: 0.13e-3
      insulation: kapton
      transposition_pitch: 0.100
      crossing_resistance: 40e-6
  blocks:
    - {cable: outer, turns: 9, radius: 43.9e-3, phi: 0.157, alpha: 0}
    - {cable: outer, turns: 16, radius: 43.9e-3, phi: 21.90, alpha: 27.00}
    - {cable: inner, turns: 5, radius: 28e-3, phi: 0.246, alpha: 0}
    - {cable: inner, turns: 5, radius: 28e-3, phi: 22.02, alpha: 24.08}
    - {cable: inner, turns: 3, radius: 28e-3, phi: 47.71, alpha: 48.00}
    - {cable: inner, turns: 2, radius: 28e-3, phi: 66.71, alpha: 68.50}
drive:
  temperature: 1.9
  discharge:
    current: 11850
    duration: 0.6
    cliq: {capacitance: 40e-3, voltage: 600, resistance: 25e-3, blocks: 1-12, at: 0}
