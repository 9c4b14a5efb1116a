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
    - lll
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
    lll:
      line-length: 140
    nolintlint:
      require-explanation: true
      require-specific: true
    # What each part must know nothing of: see docs/architecture.md.
    depguard:
      rules:
        base:
          files: ["**/internal/base/**", "!$test"]
          list-mode: lax
          allow: [sard/internal/base]
          deny: [{pkg: sard, desc: "base imports nothing else of ours"}]
        input:
          files: ["**/internal/input/**", "!$test"]
          list-mode: lax
          allow: [sard/internal/base, sard/internal/input, sard/exposure, sard/record, sard/configs, sard/drivers]
          deny: [{pkg: sard, desc: "input lies under the plan and the run"}]
        plan:
          files: ["**/internal/plan/**", "!$test"]
          list-mode: lax
          allow: [sard/internal/base, sard/internal/input/campaign, sard/exposure, sard/record]
          deny: [{pkg: sard, desc: "the plan rests on the campaign and the rules"}]
        replay:
          files: ["**/internal/replay/**", "!$test"]
          list-mode: lax
          allow: [sard/internal/base, sard/internal/input/lab, sard/internal/input/phantom, sard/record]
          deny: [{pkg: sard, desc: "replay reads records and judges nothing"}]
        view:
          files: ["**/internal/view/**", "!$test"]
          deny:
            - {pkg: sard/internal/service, desc: a view is handed what it shows}
            - {pkg: sard/internal/trial, desc: a view is handed what it shows}
            - {pkg: github.com/nats-io, desc: a view is handed what it shows}
            - {pkg: sard/sequencer, desc: a view moves nothing}
            - {pkg: sard/drivers, desc: a view moves nothing}
            - {pkg: sard/hil-sim, desc: a view never sees the scene}
        trial:
          files: ["**/internal/trial/**", "!$test"]
          deny: [{pkg: sard/internal/view, desc: "a trial measures results, not how they are shown"}]
        service:
          files: ["**/internal/service/**", "!$test"]
          list-mode: lax
          allow: [sard/internal/trial/operator]
          deny: [{pkg: sard/internal/trial, desc: a service needs only the simulated operator}]
        below-services:
          files: ["**/drivers/**", "**/sequencer/**", "**/postproc/**", "**/hil-sim/**", "!$test"]
          deny:
            - {pkg: sard/internal/service, desc: services lie above}
            - {pkg: sard/internal/view, desc: views lie above}
            - {pkg: sard/internal/trial, desc: trials lie above}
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
          files: ["**/postproc/**", "**/internal/input/{campaign,lab,phantom}/**", "!$test"]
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
            - {pkg: sard/internal/base/geometry, desc: the simulator has its own geometry}
            - {pkg: sard/internal/input/lab, desc: the simulator has its own probe and liquid}
  exclusions:
    presets: [std-error-handling]
    rules:
      - {path: _test\.go, linters: [lll]} # a table of cases reads best at one case a line

formatters:
  enable: [gofmt, goimports]
  settings:
    goimports:
      local-prefixes: [sard]
