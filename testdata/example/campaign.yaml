# One GSM band in one position: the smallest whole campaign.
device: {name: Example phone, category: handset, size_mm: [120, 60, 8]}
rules: fcc-kdb447498
positions:
  - {name: back, exposure: body, phantom: flat, separation_mm: 5}
radios:
  - name: PCS 1900
    technology: gsm
    antenna: main
    band_mhz: [1850, 1910]
    tune_up_dbm: 30
    duty_cycle: 0.125
    channels:
      - {channel: 512, freq_mhz: 1850.2, conducted_dbm: 29.4}
      - {channel: 661, freq_mhz: 1880.0, conducted_dbm: 29.5}
      - {channel: 810, freq_mhz: 1909.8, conducted_dbm: 29.6}
