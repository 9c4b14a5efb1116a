# A module so weak that the coupling test follows.
device: {name: Module, category: module, size_mm: [30, 22, 3]}
rules: fcc-kdb447498
positions:
  - {name: back, exposure: body, separation_mm: 5}
radios:
  - {name: ISM, band_mhz: [902, 904], tune_up_dbm: 20, channels: [{channel: 1, freq_mhz: 903, conducted_dbm: 20}]}
