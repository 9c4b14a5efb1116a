# A tag on a lanyard, with so little power that every test is excluded: `sard plan campaign.yaml`
# gives the arithmetic with no bench, and a run only measures the power. For a filing, radios.csv has the same figures:
#   sard exclusion --rules fcc-2021,rss102-6 --exhibit exhibit.html radios.csv
device:
  name: Example tag
  category: body-worn
  size_mm: [38, 38, 7]
rules: fcc-2021
radios:
  - name: Bluetooth LE
    technology: bluetooth
    band_mhz: [2400, 2483.5]
    band: le                     # RF channels 0 to 39; le-index numbers them as the link layer does
    tune_up_dbm: 4
    gain_dbi: 0.5                # these rules compare the larger of conducted and radiated power
    on_time_ms: 2                # the most that the protocol allows in each period
    period_ms: 4.1
    channels: [{channel: 0}, {channel: 19}, {channel: 39}]
