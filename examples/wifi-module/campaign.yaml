# A dual-band Wi-Fi module for hosts that are not known yet. All six sides are tested at 5 mm, and
# the highest result gives the class of hosts (KDB 447498 5.2.2). At 0.4 W/kg or less, the
# coupling test of 5.2.4 follows.
device:
  name: Example Wi-Fi module
  category: module
  size_mm: [30, 22, 3]
rules: fcc-kdb447498
radios:
  - name: Wi-Fi 2.4
    technology: wifi
    antenna: chip
    band_mhz: [2402, 2472]
    tune_up_dbm: 16
    on_time_ms: 8.4              # the test signal, as the spectrum analyser shows it
    period_ms: 8.6
    channels: [{channel: 1}, {channel: 6}, {channel: 11}]
    modes:                       # a modulation turns on the steps of KDB 248227
      - {name: 802.11b, modulation: dsss}
      - {name: 802.11g, modulation: ofdm, tune_up_dbm: 14}
  - name: U-NII-1                # of this band and the next, the one with more power comes first
    technology: wifi
    antenna: chip
    band_mhz: [5150, 5250]
    tune_up_dbm: 12
    modes:
      - {name: 802.11n HT40, modulation: ofdm, bandwidth_mhz: 40, channels: [{channel: 38}, {channel: 46}]}
  - name: U-NII-2A
    technology: wifi
    antenna: chip
    band_mhz: [5250, 5350]
    tune_up_dbm: 13
    modes:
      - {name: 802.11n HT40, modulation: ofdm, bandwidth_mhz: 40, channels: [{channel: 54}, {channel: 62}]}
