# A CNC frame with Grbl 1.1 or grblHAL, and a limit switch on each axis. Its position is counted, not measured,
# so sard checks it at the switches after each test. `sard bench check` names the GRBL settings that it needs.
robot:
  address: /dev/serial/by-id/usb-example-cnc   # or tcp://host:23
  profile: grbl
  origin_mm: [801, 401, 401]        # where the tip is at the machine position 0, 0, 0
  workspace_mm: {min: [0, -500, 0], max: [800, 400, 400]}   # of the tip; it must include the home position
  speed_mm_s: 20                    # low enough that no motor stalls
  acceleration_mm_s2: 100           # no more than $120 to $122
  settle_ms: 250                    # for the probe and the liquid to come to rest
  tolerance_mm: 0.1
  lost_steps_mm: 0.1                # a test after which an axis is further off is made again
  # probe_pin: true                 # a surface sensor on the probe input. Fit one: nothing else guards against lost steps in z.
