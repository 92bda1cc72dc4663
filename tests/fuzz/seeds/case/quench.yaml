strand: {cells: [{coercivity: 0, weight: 0.5}], critical_current: 2000, self_field: 1, diameter: 1.0e-3,
  critical_surface: cudi, matrix: {area: 5.0e-7, rrr: 100},
  magnetization: {filament_diameter: 6.0e-6, twist_pitch: 0.015, low_field_law: bottura}}
losses: all
coil:
  multipole: dipole
  length: 1
  cell_length: 0.1
  background_field: [0, 0.5]
  sections: {upper: {blocks: 1-2}, lower: {blocks: 3-4}}
  cables:
    main: {strands: 4, width: 2.2e-3, thin_edge: 2.0e-3, thick_edge: 2.1e-3, radial_insulation: 1.0e-4,
           insulation: kapton, helium: 0.03}
  blocks: [{cable: main, turns: 2, radius: 0.03, phi: 1, alpha: 0}]
drive:
  discharge:
    current: 1000
    duration: 0.1
    until_current: 5
    inductance: 0.01
    diode_voltage: 0.7
    dump: [{resistance: 12, exponent: -0.7}, {resistance: 0.1, at: 0.01}]
    cliq: [{capacitance: 0.01, voltage: 50, resistance: 0.1, blocks: 1-2}]
    quench: {conductors: 1, position: 0.5, length: 0.01}
    detection: {voltage: 0.1, validation: 0.01}
    heaters: [{conductors: 1-2, side: outer, voltage: 100, capacitance: 0.01, width: 0.005, thickness: 25.0e-6,
               bare: 0.1, plated: 0.2, foil: {kapton: 50.0e-6}, backing: [{g10: 1.0e-4}]}]
output: {harmonics: {radius: 0.017, centre: [0, 0]}}
