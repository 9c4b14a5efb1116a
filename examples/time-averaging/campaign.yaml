# A body-worn camera that averages its power over time. It is first tested at steady power, with its averaging off.
# Each sequence then shows that its mean SAR stays at that level, whatever the network asks for.
device:
  name: Example camera with time averaging
  category: body-worn
  size_mm: [80, 55, 22]
  body_separation_mm: 5
rules: fcc-kdb447498
radios:                          # the powers are the steady ones (Plimit); the device can send 24 dBm for a while
  - {name: WCDMA 2, technology: wcdma, band: "2", tune_up_dbm: 20.5}
  - {name: WCDMA 4, technology: wcdma, band: "4", tune_up_dbm: 20.5}
time_averaging:                  # each is played at the peak of its radio's highest test
  - name: Maximum, then half
    radio: WCDMA 2
    requests:
      - {seconds: 80, power: max}
      - {seconds: 120, power: 21dBm}
  - name: Varying power
    radio: WCDMA 2
    file: requests.csv
  - name: Call drop and handover
    radio: WCDMA 2
    # uncertainty_db: 1          # how far the maker lets the mean lie above the reported SAR
    requests:
      - {seconds: 60, power: max}
      - {seconds: 5, power: "off"}
      - {seconds: 60, power: max}
      - {seconds: 120, power: max, radio: WCDMA 4}
