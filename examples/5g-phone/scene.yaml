# What the simulated phone radiates. Only the simulated bench reads this file.
# All sources that match add up. A position that none names lies in the noise.
# To keep this short, all modes of an antenna radiate alike, and steadily. A pulsed one so reads a little high.
seed: 5
sources:
  # The low bands spread over the lower half.
  - &low
    {antenna: low, positions: [left cheek, right cheek], field: hotspot, hotspot: {width_mm: [28, 20]}, sar_1g: 0.22, offset_mm: [10, 0]}
  - {<<: *low, positions: [left tilt, right tilt], sar_1g: 0.11}
  - {<<: *low, positions: [back], sar_1g: 0.62, offset_mm: [58, -6]}
  - {<<: *low, positions: [front, hotspot back], sar_1g: 0.34, offset_mm: [56, -6]}
  - {<<: *low, positions: [hotspot front], sar_1g: 0.19, offset_mm: [56, -6]}
  - {<<: *low, positions: [hotspot left edge, hotspot right edge, hotspot bottom edge], sar_1g: 0.16, offset_mm: [15, 0]}
  - {<<: *low, positions: [limb back, limb front], sar_1g: 1.9, offset_mm: [62, -6]}
  - {<<: *low, positions: [limb left edge, limb right edge, limb bottom edge], sar_1g: 1.1, offset_mm: [15, 0]}

  - &mid
    {antenna: mid, positions: [left cheek, right cheek], field: hotspot, hotspot: {width_mm: [14, 11]}, sar_1g: 0.12, offset_mm: [20, 8]}
  - {<<: *mid, positions: [back], sar_1g: 0.68, offset_mm: [66, 26]}
  - {<<: *mid, radio: LTE 25, positions: [back], sar_1g: 0.27, offset_mm: [66, 26]}   # above 0.8: all channels, and a repeat
  - {<<: *mid, positions: [front], sar_1g: 0.42, offset_mm: [66, 26]}
  - {<<: *mid, positions: [hotspot back, hotspot front], sar_1g: 0.21, offset_mm: [66, 26]}
  - {<<: *mid, positions: [hotspot right edge], sar_1g: 0.15, offset_mm: [66, 0]}
  - {<<: *mid, positions: [hotspot bottom edge], sar_1g: 0.44, offset_mm: [24, 0]}
  - {<<: *mid, positions: [limb back, limb front], sar_1g: 1.7, offset_mm: [66, 26]}
  - {<<: *mid, positions: [limb right edge], sar_1g: 1.2, offset_mm: [66, 0]}
  - {<<: *mid, positions: [limb bottom edge], sar_1g: 3.6, offset_mm: [24, 0]}

  - &top
    {antenna: top, positions: [right cheek, right tilt], field: hotspot, hotspot: {width_mm: [10, 9]}, sar_1g: 0.67, offset_mm: [-68, -14]}
  - {<<: *top, positions: [left cheek, left tilt, front], sar_1g: 0.36}
  - {<<: *top, positions: [back], sar_1g: 0.69}
  - {<<: *top, positions: [hotspot back, hotspot front], sar_1g: 0.18}
  - {<<: *top, positions: [hotspot left edge], sar_1g: 0.09, offset_mm: [-70, 0]}
  - {<<: *top, positions: [hotspot top edge], sar_1g: 0.29, offset_mm: [-16, 0]}
  - {<<: *top, positions: [limb back, limb front], sar_1g: 1.5}
  - {<<: *top, positions: [limb left edge], sar_1g: 0.8, offset_mm: [-70, 0]}
  - {<<: *top, positions: [limb top edge], sar_1g: 2.6, offset_mm: [-16, 0]}

  - &left
    {antenna: left, positions: [right cheek, back], field: hotspot, hotspot: {width_mm: [11, 8]}, sar_1g: 0.52, offset_mm: [-20, -28]}
  - {<<: *left, positions: [left cheek, right tilt, front, hotspot back, hotspot front], sar_1g: 0.16}
  - {<<: *left, positions: [hotspot left edge], sar_1g: 0.31, offset_mm: [-20, 0]}
  - {<<: *left, positions: [limb back, limb front], sar_1g: 1.3}
  - {<<: *left, positions: [limb left edge], sar_1g: 2.4, offset_mm: [-20, 0]}

  - &right {<<: *left, antenna: right, positions: [left cheek, back], sar_1g: 0.48, offset_mm: [-5, 28]}
  - {<<: *right, positions: [right cheek, left tilt, front, hotspot back, hotspot front], sar_1g: 0.14}
  - {<<: *right, positions: [hotspot right edge], sar_1g: 0.28, offset_mm: [-5, 0]}
  - {<<: *right, positions: [limb back, limb front], sar_1g: 1.2}
  - {<<: *right, positions: [limb right edge], sar_1g: 2.2, offset_mm: [-5, 0]}

  # Bluetooth, and Wi-Fi in any state, have this much. The plain states add to it.
  - &wifi
    {antenna: wifi, positions: [left cheek, left tilt, back], field: hotspot, hotspot: {width_mm: [9, 8]}, sar_1g: 0.06, offset_mm: [-68, 24]}
  - {<<: *wifi, positions: [right cheek, right tilt, front, hotspot back, hotspot front, limb back, limb front], sar_1g: 0.03}
  - {<<: *wifi, positions: [hotspot top edge, limb top edge], sar_1g: 0.04, offset_mm: [24, 0]}
  - {<<: *wifi, state: together, sar_1g: 0.17}
  - {<<: *wifi, state: together, positions: [right cheek, right tilt, front], sar_1g: 0.08}
  - {<<: *wifi, state: ear, sar_1g: 0.52}
  - {<<: *wifi, state: ear, positions: [right cheek, right tilt], sar_1g: 0.24}
  - {<<: *wifi, state: body, sar_1g: 0.52}
  - {<<: *wifi, state: body, positions: [front], sar_1g: 0.24}
  - {<<: *wifi, state: body, positions: [limb back, limb front], sar_1g: 1.1}
  - {<<: *wifi, state: body, positions: [limb top edge], sar_1g: 1.4, offset_mm: [24, 0]}
  - {<<: *wifi, state: body, positions: [limb right edge], sar_1g: 0.7, offset_mm: [-70, 0]}
  - {<<: *wifi, state: hotspot, positions: [hotspot back, hotspot front], sar_1g: 0.17}
  - {<<: *wifi, state: hotspot, positions: [hotspot top edge], sar_1g: 0.22, offset_mm: [24, 0]}
  - {<<: *wifi, state: hotspot, positions: [hotspot right edge], sar_1g: 0.12, offset_mm: [-70, 0]}

  - {radio: NFC, field: hotspot, hotspot: {width_mm: [20, 16], decay_mm: 14}, sar_1g: 0.03, offset_mm: [-25, 0]}
