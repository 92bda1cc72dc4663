# The LHC dipole's outer Nb-Ti strand: 0.825 mm, Cu/SC 1.9
# Assumed: the core and the filament zone, the RRR and the n-value. The critical current is
# Bottura's LHC fit (C = 8.112e10) times the filaments' area, in the field that it makes at the surface.
diameter: 0.825e-3
filament_zone_diameter: 0.70e-3
core_diameter: 0.29e-3
copper_ratio: 1.9
rrr: 200
n_value: 30
critical_current: 2456
magnetization: {filament_diameter: 6.0e-6, twist_pitch: 15.0e-3}
