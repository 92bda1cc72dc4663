# The dipole of dipole.yaml quenches in 10 mm of a pole turn. The supply stays on until the quench
# is detected, and heaters on the outer layer then spread it. Conductors 1 to 25 are the first
# quadrant's outer layer, whose smaller cable gets hottest, and 26 to 40 are its inner layer.
name: The example dipole, a quench at its nominal current
losses: all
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
    duration: 0.8
    quench: {conductors: 25, position: 7.15, length: 0.01, at: 0}
    detection: {voltage: 0.1, validation: 0.01}
    heaters:
      - &strip {conductors: 3-10, side: outer, at: 0.002, voltage: 450, capacitance: 14.1e-3,
                resistance: 0.5, width: 15e-3, thickness: 25e-6, bare: 0.12, plated: 0.4,
                foil: {kapton: 75e-6}, backing: {kapton: 150e-6}}
      - {<<: *strip, conductors: 16-23}
      - {<<: *strip, conductors: 43-50}
      - {<<: *strip, conductors: 56-63}
      - {<<: *strip, conductors: 83-90}
      - {<<: *strip, conductors: 96-103}
      - {<<: *strip, conductors: 123-130}
      - {<<: *strip, conductors: 136-143}
