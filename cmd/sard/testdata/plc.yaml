# The register map of plc.py.
name: pymodbus PLC
word_order: high-first
identity:
  - {name: program, table: holding, address: 0, one_of: [0x5341]}
target:
  x: {table: holding, address: 10, type: float32}
  y: {table: holding, address: 12, type: float32}
  z: {table: holding, address: 14, type: float32}
actual:
  x: {table: input, address: 10, type: float32}
  y: {table: input, address: 12, type: float32}
  z: {table: input, address: 14, type: float32}
speed: {table: holding, address: 16}
commands:
  start: {table: coil, address: 0, mode: edge}
  stop: {table: coil, address: 1, mode: edge}
status:
  moving: {table: input, address: 0, bit: 0}
faults:
  - {name: emergency stop, table: input, address: 0, bit: 2}
