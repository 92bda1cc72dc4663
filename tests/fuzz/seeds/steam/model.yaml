Sources: {magnetic_field_fromROXIE: magnet.map2d}
GeneralParameters: {magnet_name: M, T_initial: 1.9, magnetic_length: 2}
CoilWindings: {conductor_to_group: [1, 2], group_to_coil_section: [1, 2], half_turn_length: [2, 3],
  electrical_pairs: {group_together: [[1, 2]], reversed: [1]}}
Conductors:
- name: a
  cable: {type: Rutherford, n_strands: 2, bare_cable_width: 2e-3, bare_cable_height_mean: 1e-3, strand_twist_pitch: 0.1, Rc: 1e-05}
  strand: {type: Round, diameter: 1e-3, Cu_noCu_in_strand: 1.5, RRR: 150, filament_diameter: 1e-05, fil_twist_pitch: 0.015}
  Jc_fit: {type: CUDI1, Tc0_CUDI1: 9.2, Bc20_CUDI1: 14.5, C1_CUDI1: 5600, C2_CUDI1: -420}
- cable: {type: Ribbon, n_strands: 1, bare_cable_width: 1e-3, bare_cable_height_mean: 6e-4, material_inner_voids: helium}
  strand: {type: Rectangular, bare_width: 1e-3, bare_height: 6e-4, Cu_noCu_in_strand: 1, RRR: 90, filament_diameter: 5e-05, fil_twist_pitch: 0.02}
  Jc_fit: {type: Summers, Tc0_Summers: 18, Bc20_Summers: 28, Jc0_Summers: 4e10}
Power_Supply: {I_initial: 500, t_off: 0.01}
Quench_Protection:
  Energy_Extraction: {t_trigger: 0.015, R_EE: 0.05, power_R_EE: -0.5, R_EE_n: [1, 2], t_trigger_n: 0.1}
  Quench_Heaters: {t_trigger: [0.012, 99999], U0: [100], C: [0.01], w: [0.01], h: [2e-5], l: [2], s_ins: [5e-5],
    type_ins: [2], f_cover: [0.25], iQH_toHalfTurn_From: [1], iQH_toHalfTurn_To: [1]}
  CLIQ: {t_trigger: 0, current_direction: [1, -1], U0: 100, C: 0.01, N_units: 2}
Options_LEDET:
  field_map_files: {Iref: 500, flagSelfField: 1}
  quench_initiation: {iStartQuench: [1], tStartQuench: [0], lengthHotSpot_iStartQuench: [0.01]}
  time_vector: {time_vector_params: [0, 0.001, 2]}
  magnet_inductance: {LUT_DifferentialInductance_current: [0, 600], LUT_DifferentialInductance_inductance: [1.2, 1.1]}
