# The transmitter sags during the first test, which is then made again.
seed: 1
sources:
  - {freq_mhz: [902, 904], field: hotspot, hotspot: {width_mm: [14, 12]}, sar_1g: 0.9, offset_mm: [-9, 2]}
  - {freq_mhz: [1880, 1882], field: hotspot, hotspot: {width_mm: [12, 10]}, sar_1g: 0.7, offset_mm: [9, -3]}
faults:
  - {kind: transmitter-sag, after_requests: 60, drop_db: 3}
