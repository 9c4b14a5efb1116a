# A licence-free push-to-talk radio under India's rules: 25 mm in front of the face, on the body bare
# and in its accessories, and in the hand. These rules let most tests do without their zoom scan.
device:
  name: Example walkie-talkie
  category: ptt-radio
  size_mm: [110, 52, 30]
  accessories:                   # tested: the nearest without metal, and the nearest with each metal part
    - {name: nylon case, separation_mm: 4}
    - {name: leather case, separation_mm: 7}
    - {name: belt clip, separation_mm: 12, metal: steel spring}
    - {name: swivel clip, separation_mm: 20, metal: steel spring}
rules: tec-13016
population: general              # occupational, for trained users, gives 8 W/kg and no test exclusion
radios:
  - name: UHF
    band_mhz: [446, 446.2]
    tune_up_dbm: 27.5
    duty_cycle: 0.5              # one of two TDMA slots; push-to-talk is judged at 50 % or more
    period_ms: 60
    channels:
      - {channel: 8, freq_mhz: 446.09375, conducted_dbm: 27.0}
