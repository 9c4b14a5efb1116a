# What the simulated phone radiates. Only the simulated bench reads this file.
# All sources that match the present position and radio add up; one with no position is in all.
seed: 1                          # fixes the noise, drift and position errors
sources:
  - &gsm                         # later sources take these keys over with "<<"
    radio: GSM 850
    field: hotspot               # a built-in shape; a grid file (.csv or .csv.gz) works too
    hotspot: {width_mm: [30, 20]}
    sar_1g: 0.19                 # W/kg, time-averaged
    duty_cycle: 0.125            # what the probe's diodes see
    offset_mm: [14, 0]           # from the centre of the device
  - {<<: *gsm, positions: [left cheek, front], sar_1g: 0.17, offset_mm: [26, 4]}
  - {<<: *gsm, position: right cheek, sar_1g: 0.21, offset_mm: [26, -5]}
  - {<<: *gsm, position: back, sar_1g: 0.37, offset_mm: [22, 2]}

  - &lte
    radio: LTE 2
    field: hotspot
    hotspot: {width_mm: [17, 13], rotation_deg: 25}
    sar_1g: 0.16
    offset_mm: [38, -4]
  - {<<: *lte, positions: [left cheek, front], sar_1g: 0.33, offset_mm: [44, 3]}
  - {<<: *lte, position: right cheek, sar_1g: 0.26, offset_mm: [43, -8]}
  # Above 0.8 W/kg at the back, so all three channels are tested there, and the highest again.
  - {<<: *lte, position: back, hotspot: {width_mm: [12, 15]}, sar_1g: 0.88, offset_mm: [48, 5]}

  - &wifi
    radio: Wi-Fi 2.4
    field: hotspot
    hotspot: {width_mm: [11, 9]}
    sar_1g: 0.12
    duty_cycle: 0.98
    offset_mm: [-46, 16]
  - {<<: *wifi, positions: [left cheek, left tilt], sar_1g: 0.27}
  - {<<: *wifi, positions: [right cheek, back], sar_1g: 0.11, offset_mm: [-49, 19]}

  - {radio: NFC, field: hotspot, hotspot: {width_mm: [20, 16], decay_mm: 14}, sar_1g: 0.06, offset_mm: [-15, 0]}
