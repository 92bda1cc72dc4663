# The MQXF quadrupole's Nb3Sn strand: 0.85 mm, Cu/non-Cu 1.2, RRR 150
# Assumed: the core and the filament zone, and the n-value. The critical current is Bordini's
# MQXFS5 fit (C = 1.6051e11) times the non-copper area, in the field that it makes at the surface.
diameter: 0.85e-3
filament_zone_diameter: 0.72e-3
core_diameter: 0.26e-3
copper_ratio: 1.2
rrr: 150
n_value: 30
critical_current: 4389
critical_surface: {law: bordini, upper_critical_field: 30}
magnetization: {filament_diameter: 55.0e-6, twist_pitch: 19.0e-3}
