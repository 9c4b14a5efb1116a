readout:
  model: keysight-34970a            # or a 34972A; sard sets its inputs to over 10 GΩ, and reads that back
  address: /dev/serial/by-id/usb-example-port0   # a null-modem cable; or GPIB0::9::INSTR, with gpib_adapter
  baud: 57600                       # as on its panel, with flow control off
  channels: [101, 102, 103]         # of the x, y and z diodes, on a multiplexer in the first slot
  # settle_ms: 10                   # between closing a relay and reading, for a probe with a long cable
