# What may fail, as MAGNET/case under some words of its cause.
names no ROXIE map: [MCBRD/import, MCBRD_FQPC/import]
no stabiliser but copper: [FERMI_20T/import, MU/import, dummy_all_materials/import]
Jc0_Summers is 14.2: [ERMC_V1/import]
# These two models fire no protection.
the coil burns: [MQXA/quench, MQXB/quench]
# This one is driven to 20 kA, with heaters alone.
the hot spot passes: [MQXF_1Pole/quench]
