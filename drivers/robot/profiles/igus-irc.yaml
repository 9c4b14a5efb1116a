# igus Robot Control (iRC, TinyCtrl), Modbus map version 1: the ReBeL arm, deltas and gantries.
# Not yet tried on hardware: docs/bench-setup.md lists what to check first.
format: 1
name: igus iRC
word_order: low-first

identity:
  - {name: software, table: input, address: 0, one_of: [902, 980]}
  - {name: major version, table: input, address: 1}
  - {name: minor version, table: input, address: 2}
  - {name: map, table: input, address: 3, one_of: [1]}

target:
  x: {table: holding, address: 130, type: int32, scale: 0.01}
  y: {table: holding, address: 132, type: int32, scale: 0.01}
  z: {table: holding, address: 134, type: int32, scale: 0.01}
  a: {table: holding, address: 136, type: int32, scale: 0.01}
  b: {table: holding, address: 138, type: int32, scale: 0.01}
  c: {table: holding, address: 140, type: int32, scale: 0.01}

actual:
  x: {table: input, address: 130, type: int32, scale: 0.01}
  y: {table: input, address: 132, type: int32, scale: 0.01}
  z: {table: input, address: 134, type: int32, scale: 0.01}
  # The manual calls these int16 but gives each two registers. The low word is right either way.
  a: {table: input, address: 136, type: int16, scale: 0.01}
  b: {table: input, address: 138, type: int16, scale: 0.01}
  c: {table: input, address: 140, type: int16, scale: 0.01}

speed: {table: holding, address: 180, type: int16, scale: 0.1}

# Take care: coil 51 shuts the controller down, and 73 declares the present position zero.
commands:
  start: {table: coil, address: 100, mode: edge}
  stop: {table: coil, address: 124, mode: edge}
  enable: {table: coil, address: 53, mode: edge}
  disable: {table: coil, address: 53, mode: write, value: 0}
  reset: {table: coil, address: 52, mode: edge}
  home: {table: coil, address: 60, mode: edge}

status:
  moving: {table: coil, address: 112}
  enabled: {table: coil, address: 53}
  homed: {table: coil, address: 60}

faults:
  - {name: emergency stop or low voltage, table: coil, address: 22}
  - {name: over-temperature, table: coil, address: 21}
  - {name: motor not enabled, table: coil, address: 23, when_idle: true}
  - {name: communication fault, table: coil, address: 24}
  - {name: following error, table: coil, address: 25}
  - {name: encoder fault, table: coil, address: 26}
  - {name: over-current, table: coil, address: 27}
  - {name: driver fault, table: coil, address: 28}
  - {name: bus dead, table: coil, address: 29}
  - {name: module dead, table: coil, address: 30}
  - {name: module error, table: coil, address: 20, inverted: true, when_idle: true}
  - {name: axis at its lower limit, table: coil, address: 38}
  - {name: axis at its upper limit, table: coil, address: 39}
  - {name: centre singularity, table: coil, address: 40}
  - {name: target out of reach, table: coil, address: 41}
  - {name: wrist singularity, table: coil, address: 42}
  - {name: virtual box reached, table: coil, address: 43}
  - {name: motion not permitted, table: coil, address: 44}
  - {name: kinematic error, table: coil, address: 37, inverted: true}

error_code:
  table: input
  address: 95
  names:
    13: lower axis limit
    14: upper axis limit
    21: centre singularity
    22: out of reach
    23: wrist singularity
    30: virtual box at X+
    31: virtual box at X-
    32: virtual box at Y+
    33: virtual box at Y-
    34: virtual box at Z+
    35: virtual box at Z-
    50: not a number in the calculation
    90: motion not permitted

message: {table: input, address: 400, registers: 32, low_byte_first: true}
