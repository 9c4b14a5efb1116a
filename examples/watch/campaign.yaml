# A cellular watch (KDB 447498 6.2): 10 g SAR with its back on the phantom, and 1 g SAR with its
# front 10 mm away, as it is held to the mouth.
device:
  name: Example watch
  category: watch
  size_mm: [44, 38, 11]
rules: fcc-kdb447498
conducted_file: power.csv        # the laboratory's own sheet, as CSV, TSV or xlsx; it gives the channels
tune_up_file: power.csv
radios:
  - name: LTE 13
    technology: lte
    band_mhz: [777, 787]
    bandwidth_mhz: 10
    modes:                       # modulation and allocation turn on the steps of KDB 941225 D05
      - {name: QPSK 1 RB low, modulation: qpsk, allocation: 1rb}
      - {name: QPSK 1 RB middle, modulation: qpsk, allocation: 1rb}
      - {name: QPSK 1 RB high, modulation: qpsk, allocation: 1rb}
      - {name: QPSK 25 RB, modulation: qpsk, allocation: half}
      - {name: QPSK 50 RB, modulation: qpsk, allocation: full}
      - {name: 16QAM 1 RB, modulation: qam, allocation: 1rb}
  - name: Bluetooth              # excluded; the sums use its estimated SAR
    technology: bluetooth
    band_mhz: [2400, 2483.5]
    band: classic
    tune_up_dbm: 10
    channels: [{channel: 0}, {channel: 39}, {channel: 78}]
simultaneous:
  - radios: [LTE 13, Bluetooth]
