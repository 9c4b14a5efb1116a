seed: 3
sources:
  - {field: hotspot, hotspot: {width_mm: [30, 18], rotation_deg: 20}, sar_1g: 0.6, offset_mm: [30, 8]}
