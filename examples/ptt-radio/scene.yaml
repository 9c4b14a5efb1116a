# What the simulated radio radiates. Only the simulated bench reads this file.
seed: 3
sources:
  - field: hotspot
    hotspot: {width_mm: [34, 20]}
    sar_1g: 1.05                 # W/kg at contact
    duty_cycle: 0.5
    frame_ms: 60
    offset_mm: [-30, 5]          # at the foot of the antenna
    falloff:                     # with the distance that the position or accessory keeps
      - {separation_mm: 0, factor: 1}
      - {separation_mm: 10, factor: 0.42}
      - {separation_mm: 25, factor: 0.19}
