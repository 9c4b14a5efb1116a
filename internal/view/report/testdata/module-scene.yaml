ideal: true
sources:
  - field: hotspot
    sar_1g: 0.2
    falloff: [{separation_mm: 0, factor: 1.1}, {separation_mm: 5, factor: 1}, {separation_mm: 10, factor: 0.4}]
