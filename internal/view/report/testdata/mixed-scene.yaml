seed: 2
sources:
  - {radio: Weak, position: back, field: hotspot, hotspot: {width_mm: [18, 16]}, sar_1g: 0.3}
  - {radio: Weak, position: front, field: hotspot, hotspot: {width_mm: [18, 16]}, sar_1g: 0.2}
  - {radio: Strong, field: hotspot, sar_1g: 0.5, duty_cycle: 0.25}
