strand: nbti-54
block_strands: {2: {cells: cells.txt, critical_current: 900, self_field: 1, matrix: {resistance: 1e-3},
  critical_surface: {law: table, fields: [0, 9], temperatures: [1, 9], values: [[9, 2], [1, 0]]}}}
coil: {map: magnet.map2d, reference_current: 500, length: 1, slices: 3}
drive:
  circuits:
    a: {blocks: [1], current: {file: drive.csv, column: 2, scale: 0.5}}
    b: {blocks: 2-2, current: &ramp [[0, 0], [1, 500]]}
  temperature: {frames: [{time: 0, profile: [[0, 2]]}, {time: 1, profile: [[0, 2], [1, 4]]}]}
time_step: 0.25
output: {snapshots: [0.5], vtu: false}
