# What the simulated laptop radiates. Only the simulated bench reads this file.
# All sources that match add up. A position that none names lies in the noise.
seed: 4
sources:
  - &lte
    {antenna: wwan, state: near, positions: [base, back], field: hotspot, hotspot: {width_mm: [20, 11]}, sar_1g: 0.58, offset_mm: [-90, -92]}
  - {<<: *lte, positions: [left edge], sar_1g: 0.44, offset_mm: [-90, 0]}
  - {<<: *lte, state: free, positions: [base at 17 mm, back at 17 mm], sar_1g: 0.36}
  - {<<: *lte, state: free, positions: [left edge at 13 mm], sar_1g: 0.41, offset_mm: [-90, 0]}
  - {<<: *lte, state: free, positions: [top edge], sar_1g: 0.15, offset_mm: [-85, 0]}

  - &wifi
    {antenna: main, positions: [base, back], field: hotspot, hotspot: {width_mm: [11, 9]}, sar_1g: 0.47, offset_mm: [90, -94]}
  - {<<: *wifi, positions: [left edge], sar_1g: 0.62, offset_mm: [90, 0]}
  - {<<: *wifi, antenna: aux, positions: [back], sar_1g: 0.21, offset_mm: [0, 92]}
  - {<<: *wifi, antenna: aux, positions: [right edge], sar_1g: 0.55, offset_mm: [0, 0]}
