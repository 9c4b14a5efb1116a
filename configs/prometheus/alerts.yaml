# Sample alert rules for Prometheus. List this file under rule_files, and scrape each daemon's /metrics as the job sard.
groups:
  - name: sard
    rules:
      - alert: SardAlarm
        expr: sard_alarm == 1
        labels: {severity: critical}
        annotations:
          summary: "Bench {{ $labels.bench }} is not known to be safe: {{ $labels.alarm }}"
      - alert: SardDown
        expr: up{job="sard"} == 0
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: "The daemon at {{ $labels.instance }} does not answer"
      - alert: SardHeld
        expr: sard_state{state="held"} == 1
        for: 1m
        labels: {severity: warning}
        annotations:
          summary: "A fault holds the run on bench {{ $labels.bench }}"
      - alert: SardQueueBlocked
        expr: sard_queue_blocked == 1
        for: 1m
        labels: {severity: warning}
        annotations:
          summary: "The queue of bench {{ $labels.bench }} is blocked"
      - alert: SardWaitsLong
        expr: sard_waiting_seconds > 900
        labels: {severity: warning}
        annotations:
          summary: "Bench {{ $labels.bench }} has waited {{ $value | humanizeDuration }} for a person"
      - alert: SardStalled
        expr: >-
          time() - sard_last_record_timestamp_seconds > 600
          and on (bench) sard_state{state="running"} == 1
          and on (bench) sard_prompt_open == 0
        labels: {severity: warning}
        annotations:
          summary: "Bench {{ $labels.bench }} is running, and has recorded nothing for ten minutes"
