# A phone under the FCC's rules. It lists no positions, so they follow from its category and size:
# four at the head, two on the body, and two in the hand for NFC.
# `sard plan campaign.yaml` shows every test and its reason.
device:
  name: Example phone
  model: EX-100                  # applicant, manufacturer, model, serial and approvals head the report
  serial: sample 1
  category: handset
  size_mm: [132, 64, 9]          # length (x), width (y), thickness (z); the origin is the centre
  body_separation_mm: 10         # the distance that the manual tells users to keep
  # hotspot: true                # adds the faces and edges within 25 mm of each antenna
  antennas:                      # +x is towards the bottom, +y the right edge, +z the front
    - {name: main, position_mm: [56, 0, -2], size_mm: [12, 50, 2]}
    - {name: top, position_mm: [-50, 20, -2], size_mm: [12, 12, 2]}
    - {name: coil, position_mm: [-15, 0, -4], size_mm: [30, 12, 1]}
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
  - {name: NFC, technology: nfc, antenna: coil}   # tested in the hand, in a liquid of its own
simultaneous:                    # the radios that can transmit at the same time
  - radios: [GSM 850, Wi-Fi 2.4]
  - radios: [LTE 2, Wi-Fi 2.4]
  - radios: [GSM 850, Bluetooth]
  - radios: [LTE 2, Bluetooth]
