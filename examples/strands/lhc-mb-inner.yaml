# The LHC dipole's inner Nb-Ti strand: 1.065 mm, Cu/SC 1.6
# Assumed: the core and the filament zone, the RRR and the n-value. The critical current is
# Bottura's LHC fit (C = 8.112e10) times the filaments' area, in the field that it makes at the surface.
diameter: 1.065e-3
filament_zone_diameter: 0.92e-3
core_diameter: 0.37e-3
copper_ratio: 1.6
rrr: 200
n_value: 30
critical_current: 4023
magnetization: {filament_diameter: 7.0e-6, twist_pitch: 18.0e-3}
