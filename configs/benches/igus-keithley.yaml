# A bench file. No real bench has been tried. Every address, position and calibration figure below is an
# example: replace them with your own, following docs/bench-setup.md.
format: 1
name: bench-1                 # on NATS and in reports

robot:
  address: tcp://192.0.2.10:502     # or a serial port, for Modbus RTU
  profile: igus-irc                 # or a register map of your own: docs/drivers.md
  speed_mm_s: 30
  acceleration_mm_s2: 200           # as set in the controller
  settle_ms: 250                    # for the probe and the liquid to come to rest
  tolerance_mm: 0.1                 # how near its target a move must end
  down_deg: [0, 0, 180]             # A, B and C with the probe straight down
  workspace_mm: {min: [0, -500, 0], max: [800, 400, 400]}   # of the probe's tip
  # touch: {table: coil, address: 364}   # a surface sensor on digital input 1

readout:
  model: keithley-2000              # or keithley-2700, or line
  address: /dev/serial/by-id/usb-example-port0   # COM3 on Windows; `sard bench ports` lists them
  baud: 19200                       # the factory setting is 4800: change it on the panel
  channels: [1, 2, 3]               # of the x, y and z diodes
  mains_hz: 50

# Measures conducted power where a campaign does not give it, and the power into a dipole.
power_meter:
  model: keysight                   # or rs-nrp
  address: tcp://192.0.2.11:5025    # or a VISA resource, such as TCPIP::192.0.2.11::gpib0,13::INSTR
  offset_db: 20                     # the attenuator or coupler in front of the sensor

# Feeds the dipole of the system check.
generator:
  model: keysight                   # or rs
  address: tcp://192.0.2.12:5025

# Without a tester, the operator keys the device at a prompt.
# tester:
#   model: cmw500
#   address: tcp://192.0.2.13:5025

# A keyer runs your own commands in the operator's place, for each radio that names it: docs/bench-file.md.
# keyers:
#   - name: wl
#     start:
#       - run: [adb, shell, wl, chanspec, "{channel}"]
#       - run: [adb, shell, wl, pkteng_start, "00:11:22:33:44:55", tx, "20", "1500", "0"]
#     stop:
#       - run: [adb, shell, wl, pkteng_stop, tx]

# The probe's certificate. It can live in a file of its own, which `sard bench probe` writes: `probe_file: probe.yaml`.
probe:
  serial: EXAMPLE
  calibrated: 2020-01-15            # long expired, so that these figures can pass nothing
  expires: 2021-01-15
  tip_diameter_mm: 2.5
  sensor_offset_mm: 1               # from the tip back to the sensors
  norm: [0.55, 0.41, 0.32]          # uV/(V/m)^2
  dcp_mv: [103.1, 101.4, 100.3]
  boundary: {alpha: 0.16, depth_mm: 1.3}
  conv_f:                           # each holds within 100 MHz
    - {freq_mhz: 835, factors: [8.01, 8.65, 8.19]}
    - {freq_mhz: 1900, factors: [6.64, 7.17, 6.79]}
    - {freq_mhz: 2450, factors: [6.09, 6.58, 6.23]}

# As measured, not the targets. `file: liquid.csv` can take the place of `points`.
liquids:
  - name: wideband head liquid
    measured: 2020-01-20
    temperature_c: 22
    depth_mm: 152
    points:
      - {freq_mhz: 800, permittivity: 42.1, conductivity_s_m: 0.89}
      - {freq_mhz: 900, permittivity: 41.8, conductivity_s_m: 0.95}
      - {freq_mhz: 1900, permittivity: 39.7, conductivity_s_m: 1.42}
      - {freq_mhz: 2500, permittivity: 38.8, conductivity_s_m: 1.87}

travel_z_mm: 260                    # where the tip clears every rim
max_tilt_deg: 0                     # 0 for a gantry; an arm can lean to follow a head
# touch_gap_mm: 0.2                 # from the tip to the shell as the surface sensor trips

phantoms:
  - name: flat
    shape: flat
    reach_mm: {min: [-200, -120], max: [200, 120]}    # from the reference point; clear of the walls
    # The probe goes to 0.4 mm from the plane through these points. `sard bench teach --jog --write` fills them in.
    taught_mm: [[0, 0, 0], [0, 0, 0], [0, 0, 0]]

# From each dipole's own certificate, in W/kg for 1 W.
dipoles:
  - {serial: EXAMPLE-835, freq_mhz: 835, sar_1g: 9.56, sar_10g: 6.22, expires: 2021-01-15}
  - {serial: EXAMPLE-1950, freq_mhz: 1950, sar_1g: 40.5, sar_10g: 20.9, expires: 2021-01-15}
  - {serial: EXAMPLE-2450, freq_mhz: 2450, sar_1g: 51.4, sar_10g: 23.8, expires: 2021-01-15}

# Needed from 1.5 W/kg. This is the start of a budget, not a whole one; sard adds post-processing.
uncertainty:
  - {name: Probe calibration, percent: 6.65, distribution: normal}
  - {name: Boundary effect, percent: 1, distribution: rectangular}
  - {name: Probe positioning, percent: 6.7, distribution: rectangular}
  - {name: Power drift, percent: 5, distribution: rectangular}
