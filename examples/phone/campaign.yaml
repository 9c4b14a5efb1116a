# A phone under the FCC's rules. It lists no positions, so they follow from its category, size and
# antennas: four at the head, two on the body, and the hotspot sides near each antenna.
# `sard plan campaign.yaml` shows every test and the reason for it.
device:
  name: Example phone
  category: handset
  size_mm: [140, 68, 8]          # length (x), width (y), thickness (z); the origin is the centre
  body_separation_mm: 10         # the distance that the manual tells users to keep
  hotspot: true
  antennas:                      # +x is towards the bottom, +y the right edge, +z the front
    - {name: main, position_mm: [62, 0, -2], size_mm: [10, 50, 2]}
    - {name: top, position_mm: [-60, 24, -2], size_mm: [12, 12, 2]}
rules: fcc-kdb447498
radios:
  - name: GSM 850
    technology: gsm
    antenna: main
    band_mhz: [824, 849]
    tune_up_dbm: 33              # burst power, at the top of the tune-up tolerance
    slots: 1                     # a duty cycle of 1/8
    channels:                    # the frequency follows from the number
      - {channel: 128, conducted_dbm: 32.4}
      - {channel: 190, conducted_dbm: 32.5}
      - {channel: 251, conducted_dbm: 32.3}
  - name: LTE 2
    technology: lte
    antenna: main
    band_mhz: [1850, 1910]
    bandwidth_mhz: 20
    tune_up_dbm: 24
    # With no channels listed, sard spreads the required number over the band,
    # and the power meter measures each.
  - name: Wi-Fi 2.4
    technology: wifi
    antenna: top
    band_mhz: [2402, 2472]
    tune_up_dbm: 17
    duty_cycle: 0.98             # of the test signal; reported SAR is scaled to 100 %
    channels:
      - {channel: 1, conducted_dbm: 16.2}
      - {channel: 6, conducted_dbm: 16.5}
      - {channel: 11, conducted_dbm: 16.4}
  - name: Bluetooth              # low enough to be excluded; sums use its estimated SAR
    technology: bluetooth
    antenna: top
    band_mhz: [2400, 2483.5]
    band: classic
    tune_up_dbm: 7
    channels: [{channel: 0}, {channel: 39}, {channel: 78}]
simultaneous:
  - radios: [GSM 850, Wi-Fi 2.4]
  - radios: [LTE 2, Wi-Fi 2.4]
  - radios: [GSM 850, Bluetooth]
  - radios: [LTE 2, Bluetooth]
