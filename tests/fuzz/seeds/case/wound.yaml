coil:
  multipole: quadrupole
  length: 1
  yoke_radius: 0.1
  cables: {c: {strand: mqxf, strands: 3, width: 3e-3, thin_edge: 1e-3, thick_edge: 1.1e-3}}
  blocks: [{cable: c, turns: 2, radius: 0.02, phi: 1, alpha: 0}]
drive:
  current: [{shape: ramp, to: 9, rate: 3}, {shape: sine, amplitude: 2, frequency: 1}, {shape: exponential, time_constant: 1}]
  temperature: {blocks: {1-3: 4, default: 2}}
