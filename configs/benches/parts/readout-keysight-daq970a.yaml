readout:
  model: keysight-daq970a           # or a DAQ973A; sard sets its inputs to over 10 GΩ, and reads that back
  address: TCPIP::192.0.2.14::5025::SOCKET   # or TCPIP::192.0.2.14::INSTR, or its USB resource
  channels: [101, 102, 103]         # of the x, y and z diodes, on a multiplexer in the first slot
  # settle_ms: 10                   # between closing a relay and reading, for a probe with a long cable
