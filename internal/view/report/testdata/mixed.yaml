# One of each outcome: an estimate that stands and one that a zoom replaces, a test over its limit
# at the head, a dead transmitter, and a radio that is judged on power density.
device:
  name: Mixed device
  category: other
  size_mm: [40, 24, 8]
  applicant: Example Radio Ltd
  approvals: [FCC ID 2ABCD-X1]
rules: fcc-kdb447498
area_estimate: true
positions:
  - {name: back, exposure: body, separation_mm: 5}
  - {name: front, exposure: body, separation_mm: 5}
  - {name: cheek, exposure: head, phantom: left-head, face: cheek, separation_mm: 0}
radios:
  - {name: Weak, exposures: [body], band_mhz: [899, 903], tune_up_dbm: 20, channels: [{channel: 1, freq_mhz: 901, conducted_dbm: 20}]}
  - {name: Dead, exposures: [head], band_mhz: [914, 916], tune_up_dbm: 20, channels: [{channel: 2, freq_mhz: 915, conducted_dbm: 20}]}
  - name: Strong
    exposures: [head]
    band_mhz: [868, 870]
    tune_up_dbm: 27
    duty_cycle: 0.25
    max_duty_cycle: 1
    channels: [{channel: 3, freq_mhz: 869, conducted_dbm: 27}]
  - {name: Far, mpe_distance_mm: 200, band_mhz: [2402, 2404], tune_up_dbm: 30, channels: [{channel: 4, freq_mhz: 2403}]}
