# The simulated bench. Its figures are assumptions, not measurements.
# `sard sim` prints it with the addresses of the running simulator, which hold until that stops.
format: 1
name: sim

sweep: true                 # area scans on a flat phantom read while the probe moves

simulator:
  address: tcp://127.0.0.1:5020

robot:
  address: tcp://127.0.0.1:5021
  profile: igus-irc
  speed_mm_s: 50
  acceleration_mm_s2: 200
  settle_ms: 0              # the simulated controller reports "moving" until it has settled
  tolerance_mm: 0.3
  workspace_mm: {min: [0, -500, 0], max: [800, 400, 400]}
  touch: {table: coil, address: 364}

readout:
  model: keithley-2000
  address: /dev/ttyS0
  baud: 19200
  channels: [1, 2, 3]
  internal_scan: true
  mains_hz: 50

power_meter:
  model: keysight
  address: tcp://127.0.0.1:5022

generator:
  model: keysight
  address: tcp://127.0.0.1:5023

tester:
  model: cmw500
  address: tcp://127.0.0.1:5024

# The simulated device's own test port. A radio picks one of these with `keyer`.
keyers:
  - name: sim-test-mode     # makes it transmit with no tester
    address: tcp://127.0.0.1:5026
    start:
      - scpi: 'TX:STAR "{radio}","{antenna}","{state}","{mode}",{freq_mhz},{power_dbm},{duty_percent}'
    check:
      - {scpi: "TX:STAT?", expect: "^ON$"}
    stop:
      - scpi: TX:STOP
  - name: sim-lock          # holds its antenna and power state, while the tester calls it
    address: tcp://127.0.0.1:5026
    with_tester: true
    start:
      - scpi: 'TX:LOCK "{radio}","{antenna}","{state}","{mode}",{freq_mhz},{power_dbm},{duty_percent}'
    stop:
      - scpi: TX:STOP

probe:
  serial: SIM-0001
  tip_diameter_mm: 2.5
  sensor_offset_mm: 1
  norm: [0.55, 0.41, 0.32]
  dcp_mv: [103.1, 101.4, 100.3]
  boundary: {alpha: 0.16, depth_mm: 1.3}
  interpolate: true
  conv_f:
    - {freq_mhz: 4, factors: [12.50, 13.50, 12.78]}
    - {freq_mhz: 30, factors: [12.50, 13.50, 12.78]}
    - {freq_mhz: 750, factors: [8.18, 8.84, 8.36]}
    - {freq_mhz: 835, factors: [8.01, 8.65, 8.19]}
    - {freq_mhz: 1750, factors: [6.86, 7.40, 7.01]}
    - {freq_mhz: 1900, factors: [6.64, 7.17, 6.79]}
    - {freq_mhz: 2450, factors: [6.09, 6.58, 6.23]}
    - {freq_mhz: 3500, factors: [5.62, 6.07, 5.74]}
    - {freq_mhz: 5250, factors: [4.79, 5.18, 4.90]}
    - {freq_mhz: 5800, factors: [4.49, 4.85, 4.59]}
    - {freq_mhz: 6000, factors: [4.38, 4.73, 4.48]}
    - {freq_mhz: 10000, factors: [3.60, 3.89, 3.68]}

liquids:
  - name: simulated head liquid
    temperature_c: 22
    depth_mm: 150
    points:
      - {freq_mhz: 30, permittivity: 55.0, conductivity_s_m: 0.75}
      - {freq_mhz: 150, permittivity: 52.3, conductivity_s_m: 0.76}
      - {freq_mhz: 300, permittivity: 45.3, conductivity_s_m: 0.87}
      - {freq_mhz: 450, permittivity: 43.5, conductivity_s_m: 0.87}
      - {freq_mhz: 750, permittivity: 41.9, conductivity_s_m: 0.89}
      - {freq_mhz: 835, permittivity: 41.5, conductivity_s_m: 0.90}
      - {freq_mhz: 900, permittivity: 41.5, conductivity_s_m: 0.97}
      - {freq_mhz: 1450, permittivity: 40.5, conductivity_s_m: 1.20}
      - {freq_mhz: 1610, permittivity: 40.3, conductivity_s_m: 1.29}
      - {freq_mhz: 1750, permittivity: 40.1, conductivity_s_m: 1.37}
      - {freq_mhz: 1800, permittivity: 40.0, conductivity_s_m: 1.40}
      - {freq_mhz: 2000, permittivity: 40.0, conductivity_s_m: 1.40}
      - {freq_mhz: 2100, permittivity: 39.8, conductivity_s_m: 1.49}
      - {freq_mhz: 2300, permittivity: 39.5, conductivity_s_m: 1.67}
      - {freq_mhz: 2450, permittivity: 39.2, conductivity_s_m: 1.80}
      - {freq_mhz: 2600, permittivity: 39.0, conductivity_s_m: 1.96}
      - {freq_mhz: 3000, permittivity: 38.5, conductivity_s_m: 2.40}
      - {freq_mhz: 3500, permittivity: 37.9, conductivity_s_m: 2.91}
      - {freq_mhz: 3700, permittivity: 37.7, conductivity_s_m: 3.12}
      - {freq_mhz: 3900, permittivity: 37.51, conductivity_s_m: 3.33}
      - {freq_mhz: 4500, permittivity: 36.8, conductivity_s_m: 3.94}
      - {freq_mhz: 5000, permittivity: 36.2, conductivity_s_m: 4.45}
      - {freq_mhz: 5250, permittivity: 35.95, conductivity_s_m: 4.71}
      - {freq_mhz: 5600, permittivity: 35.5, conductivity_s_m: 5.07}
      - {freq_mhz: 5800, permittivity: 35.3, conductivity_s_m: 5.27}
      - {freq_mhz: 6000, permittivity: 35.1, conductivity_s_m: 5.48}
      - {freq_mhz: 6500, permittivity: 34.5, conductivity_s_m: 6.07}
      - {freq_mhz: 7000, permittivity: 33.9, conductivity_s_m: 6.65}
      - {freq_mhz: 8000, permittivity: 32.7, conductivity_s_m: 7.84}
      - {freq_mhz: 9000, permittivity: 31.6, conductivity_s_m: 9.08}
      - {freq_mhz: 10000, permittivity: 30.4, conductivity_s_m: 10.4}
  - name: simulated liquid for NFC
    temperature_c: 22
    depth_mm: 150
    points:
      - {freq_mhz: 4, permittivity: 55.0, conductivity_s_m: 0.75}
      - {freq_mhz: 30, permittivity: 55.0, conductivity_s_m: 0.75}

# The probe crosses from one phantom to another at this height, in the robot's frame.
travel_z_mm: 260
max_tilt_deg: 55
touch_gap_mm: 0.2
point_overhead_ms: 345      # settling, switching and talking; it serves only to predict bench time

phantoms:
  - name: flat
    shape: flat
    reach_mm: {min: [-280, -180], max: [280, 180]}
    taught_mm: [[400, -250, 50], [500, -250, 50], [400, -150, 50]]
  # Generated surfaces, not the SAM phantom. x runs from the ear towards the mouth.
  - name: left-head
    shape: head-like-left
    reach_mm: {min: [-70, -65], max: [190, 65]}
    taught_mm: [[250, 200, 50], [350, 200, 75], [250, 250, 62.5]]
  - name: right-head
    shape: head-like-right
    reach_mm: {min: [-70, -65], max: [190, 65]}
    taught_mm: [[550, 200, 50], [650, 200, 75], [550, 250, 62.5]]

# The published targets stand in for certificates.
dipoles:
  - {serial: SIM-L13, freq_mhz: 13, sar_1g: 0.55, sar_10g: 0.34, level_dbm: 25}   # a loop
  - {serial: SIM-D300, freq_mhz: 300, sar_1g: 2.85, sar_10g: 1.94}
  - {serial: SIM-D450, freq_mhz: 450, sar_1g: 4.58, sar_10g: 3.06}
  - {serial: SIM-D750, freq_mhz: 750, sar_1g: 8.49, sar_10g: 5.55}
  - {serial: SIM-D835, freq_mhz: 835, sar_1g: 9.56, sar_10g: 6.22}
  - {serial: SIM-D900, freq_mhz: 900, sar_1g: 10.9, sar_10g: 6.98}
  - {serial: SIM-D1450, freq_mhz: 1450, sar_1g: 29.2, sar_10g: 16.2}
  - {serial: SIM-D1750, freq_mhz: 1750, sar_1g: 36.4, sar_10g: 19.3}
  - {serial: SIM-D1950, freq_mhz: 1950, sar_1g: 40.5, sar_10g: 20.9}
  - {serial: SIM-D2300, freq_mhz: 2300, sar_1g: 48.7, sar_10g: 23.3}
  - {serial: SIM-D2450, freq_mhz: 2450, sar_1g: 51.4, sar_10g: 23.8}
  - {serial: SIM-D2600, freq_mhz: 2600, sar_1g: 55.3, sar_10g: 24.6}
  - {serial: SIM-D3700, freq_mhz: 3700, sar_1g: 67.4, sar_10g: 24.2}
  - {serial: SIM-D4200, freq_mhz: 4200, sar_1g: 66.4, sar_10g: 22.2}
  - {serial: SIM-D4600, freq_mhz: 4600, sar_1g: 66.7, sar_10g: 21.5}
  - {serial: SIM-D4900, freq_mhz: 4900, sar_1g: 68.4, sar_10g: 21.2}
  - {serial: SIM-D5200, freq_mhz: 5200, sar_1g: 75.6, sar_10g: 21.4}
  - {serial: SIM-D5500, freq_mhz: 5500, sar_1g: 83.2, sar_10g: 23.3}
  - {serial: SIM-D5600, freq_mhz: 5600, sar_1g: 80.0, sar_10g: 22.6}
  - {serial: SIM-D5800, freq_mhz: 5800, sar_1g: 78.0, sar_10g: 21.9}
  - {serial: SIM-D6500, freq_mhz: 6500, sar_1g: 295, sar_10g: 54}
  - {serial: SIM-D7000, freq_mhz: 7000, sar_1g: 278, sar_10g: 48}
  - {serial: SIM-D8000, freq_mhz: 8000, sar_1g: 270, sar_10g: 45}
  - {serial: SIM-D9000, freq_mhz: 9000, sar_1g: 243, sar_10g: 40}

# An example of a budget, with figures like those that laboratories publish.
uncertainty:
  - {name: Probe calibration, percent: 6.65, distribution: normal}
  - {name: Boundary effect, percent: 1, distribution: rectangular}
  - {name: Probe positioning, percent: 6.7, distribution: rectangular}
  - {name: Power drift, percent: 5, distribution: rectangular}
