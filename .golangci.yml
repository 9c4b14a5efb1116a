version: "2"

run:
  tests: true

linters:
  default: standard
  enable:
    - bodyclose
    - copyloopvar
    - depguard
    - errorlint
    - gocritic
    - intrange
    - misspell
    - nilerr
    - nolintlint
    - revive
    - unconvert
    - unparam
    - usestdlibvars
  settings:
    errcheck:
      exclude-functions: [fmt.Fprint, fmt.Fprintf, fmt.Fprintln]
    nolintlint:
      require-explanation: true
      require-specific: true
    # What each part must know nothing of: see docs/architecture.md.
    depguard:
      rules:
        drivers:
          files: ["**/drivers/**", "!$test"]
          deny:
            - {pkg: github.com/nats-io, desc: drivers know nothing of NATS}
            - {pkg: sard/record, desc: drivers know nothing of records}
            - {pkg: sard/postproc, desc: drivers know nothing of SAR}
            - {pkg: sard/exposure, desc: drivers know nothing of SAR}
            - {pkg: sard/hil-sim, desc: drivers meet the simulator only on the wire}
        robot-guard:
          files: ["**/drivers/robot/internal/guard/**"]
          deny:
            - {pkg: sard/drivers/internal/fieldbus, desc: the guard knows no protocol}
            - {pkg: sard/drivers/internal/regmap, desc: the guard knows nothing of registers}
            - {pkg: sard/drivers/robot/internal/modbus, desc: the guard sees only the Controller interface}
        sequencer:
          files: ["**/sequencer/**", "!$test"]
          deny:
            - {pkg: github.com/simonvetter/modbus, desc: the sequencer knows nothing of registers}
            - {pkg: sard/postproc, desc: the sequencer meets the post-processor only on NATS}
            - {pkg: sard/exposure, desc: the sequencer knows nothing of the rules}
            - {pkg: sard/hil-sim, desc: the sequencer never sees the scene}
        postproc:
          files: ["**/postproc/**", "**/internal/plan/**", "**/internal/input/lab/**", "!$test"]
          deny:
            - {pkg: sard/drivers, desc: the post-processor knows nothing of hardware}
            - {pkg: sard/sequencer, desc: the post-processor meets the sequencer only on NATS}
            - {pkg: sard/hil-sim, desc: the post-processor never sees the scene}
        exposure:
          files: ["**/exposure/**", "!$test"]
          list-mode: strict
          allow: [cmp, errors, fmt, iter, maps, math, slices, sort, strconv, strings, sard/exposure]
        record:
          files: ["**/record/**", "!$test"]
          list-mode: strict
          allow: [$gostd]
        hil-sim:
          files: ["**/hil-sim/**", "!$test"]
          deny:
            - {pkg: sard/drivers, desc: the simulator shares no codec with the drivers}
            - {pkg: github.com/simonvetter/modbus, desc: the simulator shares no codec with the drivers}
            - {pkg: sard/postproc, desc: the simulator shares no maths with the post-processor}
            - {pkg: sard/exposure, desc: the simulator has its own channel tables}
            - {pkg: sard/internal/input/phantom, desc: the simulator has its own geometry}
            - {pkg: sard/internal/input/lab, desc: the simulator has its own probe and liquid}
  exclusions:
    presets: [std-error-handling]

formatters:
  enable: [gofmt, goimports]
  settings:
    goimports:
      local-prefixes: [sard]
