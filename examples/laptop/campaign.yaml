# A convertible laptop under the FCC's rules: its base on the lap, and its back and edges as a tablet.
# An antenna that is far from a side is excluded there by its distance.
device:
  name: Example convertible
  model: EX-360
  category: laptop
  convertible: true
  size_mm: [296, 208, 16]        # closed; the hinge is the left edge (-y)
  antennas:                      # places are those with the lid closed
    - {name: wwan, position_mm: [-90, -100, -4], size_mm: [70, 6, 4]}
    - {name: main, position_mm: [90, -100, -4], size_mm: [30, 6, 4]}
    - {name: aux, position_mm: [0, 99, 5], size_mm: [30, 6, 2], lid_height_mm: 195}   # in the lid, at 90 degrees
rules: fcc-kdb447498
power_states:
  - {name: free}
  # The least distance at which the sensor triggered, on each side. Full power is tested 1 mm inside it.
  - {name: near, sensor_mm: {base: 18, back: 18, left: 14}}
radios:
  - name: LTE 66
    technology: lte
    band: "66"
    group: cellular
    antenna: wwan
    modes: &lte
      - {name: QPSK 1 RB, modulation: qpsk, rb_size: 1, rb_offset: 49, tune_up_dbm: 24}
      - {name: QPSK 50 RB, modulation: qpsk, rb_size: 50, rb_offset: 24, tune_up_dbm: 23}
      - {name: QPSK 100 RB, modulation: qpsk, rb_size: 100, tune_up_dbm: 23}
    powers: [{state: near, tune_up_dbm: 17}]   # it caps the modes' limits
  - name: LTE 4                  # it lies inside band 66, on the same antenna, and so needs no test
    technology: lte
    band: "4"
    group: cellular
    antenna: wwan
    modes: *lte
    powers: [{state: near, tune_up_dbm: 17}]
  - name: Wi-Fi 2.4
    technology: wifi
    band: "2.4"
    group: Wi-Fi
    modes: [{name: 802.11b, modulation: dsss}, {name: 802.11n, modulation: ofdm}]
    powers: [{antenna: main, tune_up_dbm: 15}, {antenna: aux, tune_up_dbm: 15}]
  - name: Wi-Fi 5.8
    technology: wifi
    band: "5.8"
    group: Wi-Fi
    modes: [{name: 802.11ac, modulation: ofdm, bandwidth_mhz: 80}, {name: 802.11a, modulation: ofdm, bandwidth_mhz: 20}]
    powers: [{antenna: main, tune_up_dbm: 13}, {antenna: aux, tune_up_dbm: 13}]
  - name: Wi-Fi 6
    technology: wifi
    band: "6"
    group: Wi-Fi
    modes: [{name: 802.11ax, modulation: ofdm, bandwidth_mhz: 160}]
    powers: [{antenna: main, tune_up_dbm: 12}]
    # Above 6 GHz the FCC also limits this. It takes a free-space probe, so it comes from another system.
    incident_density: [{w_m2: 5.8, source: a figure made up for this example}]
  - {name: Bluetooth, technology: bluetooth, antenna: aux, tune_up_dbm: 6, duty_cycle: 0.77}
groups:
  - {name: Wi-Fi main, radios: [Wi-Fi], antennas: [main]}
  - {name: Wi-Fi aux, radios: [Wi-Fi], antennas: [aux]}
simultaneous:
  - {radios: [cellular, Wi-Fi main, Wi-Fi aux]}    # both chains at once
  - {radios: [cellular, Wi-Fi main, Bluetooth]}
