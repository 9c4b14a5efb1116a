device: {name: Tag, category: other, size_mm: [30, 20, 8]}
rules: fcc-kdb447498
positions: [{name: back, exposure: body, separation_mm: 5}]
radios: [{name: Link, band_mhz: [6500, 6500], tune_up_dbm: 20, channels: [{freq_mhz: 6500, conducted_dbm: 20}], incident_density: [{w_m2: 1, source: R-1}]}]
time_averaging: [{name: "<b>Full</b>", radio: Link, requests: [{seconds: 35, power: max}]}]
