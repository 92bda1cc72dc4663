strand: nbti-54
block_strands: {2: strand.yaml}
coil: {map: magnet.map2d, reference_current: 1000, length: 2, slices: 3}
drive:
  circuits:
    a: {blocks: 1, current: {shape: sine, amplitude: 1000, frequency: 20}}
    b: {blocks: 2, current: [[0, 0], [0.02, 900], [0.05, 100]]}
  temperature: {profile: [[0, 1.9], [2, 3]]}
time_step: 2.5e-4
output: {snapshots: [0.001, 0.04], vtu: false}
