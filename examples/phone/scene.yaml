# What the simulated phone radiates. Only the simulated bench reads this file.
# All sources that match the present position, radio and frequency add up.
seed: 1                          # fixes the noise, drift and position errors
sources:
  - radio: GSM 850
    field: hotspot               # a built-in shape; a grid file (.csv or .csv.gz) works too
    hotspot: {width_mm: [30, 20]}
    sar_1g: 0.42                 # W/kg, time-averaged
    duty_cycle: 0.125            # what the probe's diodes see
    offset_mm: [24, 0]
  - radio: LTE 2
    field: hotspot
    hotspot: {width_mm: [16, 12], rotation_deg: 25}
    sar_1g: 0.5
    offset_mm: [27, -6]
  - radio: LTE 2                 # more at the back, so that all its channels are needed there
    position: back
    field: hotspot
    hotspot: {width_mm: [11, 14]}
    sar_1g: 0.55
    offset_mm: [50, 10]
  - radio: Wi-Fi 2.4
    field: hotspot
    hotspot: {width_mm: [10, 8]}
    sar_1g: 0.21
    duty_cycle: 0.98
    offset_mm: [-14, 9]
