# What the simulated module radiates. Only the simulated bench reads this file.
seed: 4
sources:
  - &low-band                    # in every position
    radio: Wi-Fi 2.4
    field: hotspot
    hotspot: {width_mm: [10, 9]}
    sar_1g: 0.17
    duty_cycle: 0.977
    offset_mm: [5, 0]
  - {<<: *low-band, position: back, sar_1g: 0.38}
  - &high-band
    freq_mhz: [5150, 5350]
    field: hotspot
    hotspot: {width_mm: [8, 7]}
    sar_1g: 0.22
    offset_mm: [7, 1]
  - {<<: *high-band, position: back, sar_1g: 0.3}
