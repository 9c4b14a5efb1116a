# What the simulated tag radiates. The campaign scans nothing, unless its power is raised.
seed: 5
sources:
  - field: hotspot
    hotspot: {width_mm: [9, 8]}
    sar_1g: 0.04
    duty_cycle: 0.488
    frame_ms: 4.1
