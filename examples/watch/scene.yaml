# What the simulated watch radiates. Only the simulated bench reads this file.
seed: 2
sources:
  - radio: LTE 13
    position: face front
    field: hotspot
    hotspot: {width_mm: [24, 20]}
    sar_1g: 0.21
  - radio: LTE 13
    position: limb back
    field: hotspot
    hotspot: {width_mm: [12, 10], rotation_deg: 40, decay_mm: 11}
    sar_1g: 1.9                  # about 1 W/kg over 10 g, against the limit of 4 for a wrist
    offset_mm: [6, -4]
