# The solver's 1 g SAR for this field at 0.02 W is 0.5233 W/kg, and its 10 g SAR 0.2688.
seed: 1
ideal: true
sources:
  - {position: back, freq_mhz: [1850, 1910], field: ../fields/handset-1900.csv.gz, watts: 0.02, duty_cycle: 0.125, offset_mm: [3, -2]}
