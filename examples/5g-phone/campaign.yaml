# A 5G phablet under the FCC's rules, as its maker describes it. Its modes and powers are in power.csv.
# `sard plan campaign.yaml` counts its tests, and with --all lists each with its reason.
# The keyers are the simulated bench's. On another bench, name its own, or leave them out and key the phone by hand.
device:
  name: Example 5G phone
  model: EX-500
  category: handset
  size_mm: [161, 74, 8]
  hotspot: true
  antennas:                      # +x is towards the bottom, +y the right edge, +z the front
    - {name: low, position_mm: [76, -8, 0], size_mm: [6, 50, 4]}
    - {name: mid, position_mm: [70, 32, 0], size_mm: [18, 6, 4]}
    - {name: top, position_mm: [-76, -18, 0], size_mm: [6, 30, 4]}
    - {name: left, position_mm: [-20, -34, 0], size_mm: [22, 4, 4]}
    - {name: right, position_mm: [-5, 34, 0], size_mm: [22, 4, 4]}
    - {name: wifi, position_mm: [-72, 28, 0], size_mm: [12, 14, 4]}
    - {name: coil, position_mm: [-25, 0, -3], size_mm: [35, 20, 1]}
rules: fcc-kdb447498
conducted_file: power.csv
tune_up_file: power.csv
power_states:
  - {name: ear, exposures: [head]}
  - {name: body, exposures: [body, limb]}
  - {name: hotspot, exposures: [hotspot]}
  - {name: together, exposures: [head, body], while_on: [cellular]}   # Wi-Fi backs off during a call
radios:
  - {name: GSM 850, technology: gsm, band: "850", group: cellular, keyer: sim-lock}
  - {name: GSM 1900, technology: gsm, band: "1900", group: cellular, keyer: sim-lock}
  - {name: WCDMA 2, technology: wcdma, band: "2", group: cellular, keyer: sim-lock}
  - {name: WCDMA 4, technology: wcdma, band: "4", group: cellular, keyer: sim-lock}
  - {name: WCDMA 5, technology: wcdma, band: "5", group: cellular, keyer: sim-lock}

  - {name: LTE 7, technology: lte, band: "7", group: cellular, keyer: sim-lock}
  - {name: LTE 12, technology: lte, band: "12", group: cellular, keyer: sim-lock}
  - {name: LTE 13, technology: lte, band: "13", group: cellular, keyer: sim-lock}
  - {name: LTE 25, technology: lte, band: "25", group: cellular, keyer: sim-lock}
  - {name: LTE 26, technology: lte, band: "26", group: cellular, keyer: sim-lock}
  - {name: LTE 30, technology: lte, band: "30", group: cellular, keyer: sim-lock}
  - {name: LTE 41, technology: lte, band: "41", group: cellular, tdd_config: 0, keyer: sim-lock}
  - {name: LTE 48, technology: lte, band: "48", group: cellular, tdd_config: 0, keyer: sim-lock}
  - {name: LTE 66, technology: lte, band: "66", group: cellular, keyer: sim-lock}
  - {name: LTE 71, technology: lte, band: "71", group: cellular, keyer: sim-lock}

  - {name: n25, technology: nr, band: n25, group: cellular, keyer: sim-test-mode}
  - {name: n41, technology: nr, band: n41, group: cellular, keyer: sim-test-mode}
  - {name: n66, technology: nr, band: n66, group: cellular, keyer: sim-test-mode}
  - {name: n71, technology: nr, band: n71, group: cellular, keyer: sim-test-mode}
  - {name: n77, technology: nr, band: n77, group: cellular, keyer: sim-test-mode}   # two bands in the USA

  # Each of these lies inside a band above, on the same antennas and at no more power, so it needs no test.
  - {name: LTE 2, technology: lte, band: "2", group: cellular, keyer: sim-lock}
  - {name: LTE 4, technology: lte, band: "4", group: cellular, keyer: sim-lock}
  - {name: LTE 5, technology: lte, band: "5", group: cellular, keyer: sim-lock}
  - {name: LTE 17, technology: lte, band: "17", group: cellular, keyer: sim-lock}
  - {name: LTE 38, technology: lte, band: "38", group: cellular, tdd_config: 0, keyer: sim-lock}
  - {name: n2, technology: nr, band: n2, group: cellular, keyer: sim-test-mode}
  - {name: n78, technology: nr, band: n78, group: cellular, keyer: sim-test-mode}

  - {name: Wi-Fi 2.4, technology: wifi, band: "2.4", antenna: wifi, duty_cycle: 0.98, keyer: sim-test-mode}
  - {name: Wi-Fi 5.2, technology: wifi, band: "5.2", antenna: wifi, duty_cycle: 0.96, group: Wi-Fi 5, keyer: sim-test-mode}
  - {name: Wi-Fi 5.3, technology: wifi, band: "5.3", antenna: wifi, duty_cycle: 0.96, group: Wi-Fi 5, exposures: [head, body, limb], keyer: sim-test-mode}
  - {name: Wi-Fi 5.6, technology: wifi, band: "5.6", antenna: wifi, duty_cycle: 0.96, group: Wi-Fi 5, exposures: [head, body, limb], keyer: sim-test-mode}
  - {name: Wi-Fi 5.8, technology: wifi, band: "5.8", antenna: wifi, duty_cycle: 0.96, group: Wi-Fi 5, keyer: sim-test-mode}
  - {name: Bluetooth, technology: bluetooth, antenna: wifi, duty_cycle: 0.77, keyer: sim-test-mode}
  - {name: NFC, technology: nfc, antenna: coil, keyer: sim-test-mode}   # it counts only in the sums for limbs
groups:                          # the two sides of EN-DC
  - {name: anchors, radios: [LTE 2, LTE 5, LTE 12, LTE 13, LTE 66]}
  - {name: NR legs, radios: [n41, n77, n78], antennas: [top]}
simultaneous:                    # a group stands for any one of its radios
  - {radios: [cellular, Wi-Fi 2.4, NFC]}
  - {radios: [cellular, Wi-Fi 5, Bluetooth, NFC]}
  - {radios: [anchors, NR legs, Wi-Fi 2.4, NFC]}
  - {radios: [anchors, NR legs, Wi-Fi 5, Bluetooth, NFC]}
