# Two radios whose peaks lie too close to be summed, so that a volume scan follows. The names are
# those that pages, spreadsheets and file systems mistake for instructions.
device:
  name: '<script>alert("x")</script> </style> & co'
  category: other
  size_mm: [40, 24, 8]
rules: fcc-kdb447498
positions:
  - {name: ../CON, exposure: body, separation_mm: 5}
radios:
  - {name: =1+1, band_mhz: [902, 904], tune_up_dbm: 24, channels: [{channel: 1, freq_mhz: 903, conducted_dbm: 23.5}]}
  - {name: "@SUM(A1);-2+3\u202e", band_mhz: [1880, 1882], tune_up_dbm: 24, channels: [{channel: 2, freq_mhz: 1881, conducted_dbm: 24}]}
  - {name: Beacon, band_mhz: [2402, 2404], tune_up_dbm: 0, channels: [{channel: 3, freq_mhz: 2403}]}
simultaneous:
  - radios: [=1+1, "@SUM(A1);-2+3\u202e"]
