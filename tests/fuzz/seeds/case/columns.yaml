strand: {cells: cells.txt, critical_current: 900, self_field: 1, matrix: {area: 4e-7, rrr: 100}, diameter: 1e-3,
  magnetization: {cells: [{weight: 1, coercivity: 0.01, saturation: 1, coupling_time: 0.01}], coercivity_scale: {fields: [0, 9], values: [1, 0]}}}
losses: [transport, magnetization]
coil: {map: magnet.map2d, reference_current: 500, length: 1}
drive: {current: {file: drive.csv, columns: {1: time in ms, 2: current in kA}, repeated_times: spread}}
