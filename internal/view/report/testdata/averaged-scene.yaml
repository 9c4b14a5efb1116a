ideal: true
sources: [{field: hotspot, sar_1g: 0.5, conducted_dbm: 20}]
time_averaging: {overshoot_percent: 20}
