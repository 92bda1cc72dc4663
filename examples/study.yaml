# Is the dipole of quench.yaml protected wherever its quench starts, and whichever heater fails?
name: The example dipole's protection
case: quench.yaml
failures: 1
spots: worst
limits: {hottest: 350, voltage_to_ground: 700}
