# A push-to-talk radio for trained users, under India's rules: 25 mm in front of the face, on the
# body bare and in its accessories, and in the hand.
device:
  name: Example UHF radio
  category: ptt-radio
  size_mm: [130, 56, 34]
  accessories:                   # tested: the nearest without metal, and the nearest with each metal part
    - {name: nylon case, separation_mm: 4}
    - {name: leather case, separation_mm: 7}
    - {name: belt clip, separation_mm: 12, metal: steel spring}
    - {name: swivel clip, separation_mm: 20, metal: steel spring}
rules: tec-13016
population: occupational         # 8 W/kg, and no test exclusion
radios:
  - name: UHF
    band_mhz: [450, 470]
    tune_up_dbm: 36.5
    duty_cycle: 0.5              # one of two TDMA slots; push-to-talk is judged at 50 % or more
    period_ms: 60
    channels:
      - {channel: 1, freq_mhz: 450.025, conducted_dbm: 36.0}
      - {channel: 2, freq_mhz: 460.000, conducted_dbm: 36.1}
      - {channel: 3, freq_mhz: 469.975, conducted_dbm: 35.9}
