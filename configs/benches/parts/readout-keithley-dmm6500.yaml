readout:
  model: keithley-dmm6500           # with a scanner card, the command set SCPI, and the rear terminals chosen
  address: TCPIP::192.0.2.14::5025::SOCKET   # or TCPIP::192.0.2.14::INSTR, or its USB resource
  channels: [1, 2, 3]               # of the x, y and z diodes; a DAQ6510 counts from 101
  mains_hz: 50
