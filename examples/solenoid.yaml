# A laboratory magnet of two nested Nb-Ti coils on a copper former. It quenches in 10 mm of its
# innermost layer, where the field is highest. A resistor across each coil protects it: the current
# of the coil that quenched falls, and that of the other rises until it quenches too.
name: A laboratory solenoid, a quench at its nominal current
strand: lhc-mb-outer
self_field_model: local
losses: [transport, magnetization]
screening: true
coil:
  cables:
    wire:
      strands: 1
      width: 0.825e-3
      thin_edge: 0.825e-3
      thick_edge: 0.825e-3
      radial_insulation: 25e-6
      azimuthal_insulation: 25e-6
      insulation: kapton
      filler: g10
  solenoids:
    - {cable: wire, inner_radius: 0.030, outer_radius: 0.039, z: [-0.045, 0.045], layers: 10, turns: 100}
    - {cable: wire, inner_radius: 0.045, outer_radius: 0.054, z: [-0.054, 0.054], layers: 10, turns: 120}
  metal:
    - name: former
      polygon: [[0.028, -0.047], [0.030, -0.047], [0.030, 0.047], [0.028, 0.047]]  # r and z
      material: copper
      rrr: 10
drive:
  temperature: 4.2
  discharge:
    current: 250
    duration: 1
    quench: {conductors: 50, position: 0.1, length: 0.01, at: 0}
    detection: {voltage: 1, validation: 0.01}
    shunts:
      - {blocks: 1, resistance: 0.5, diode_voltage: 1}
      - {blocks: 2, resistance: 0.5, diode_voltage: 1}
