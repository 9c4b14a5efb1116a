package daemon

import (
	"fmt"
	"net/http"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promauto"
	"github.com/prometheus/client_golang/prometheus/promhttp"

	"sard/internal/service/web"
	"sard/record"
)

type metrics struct {
	registry                 *prometheus.Registry
	records, tests, verdicts *prometheus.CounterVec
	holds                    prometheus.Counter
	lastRecord               prometheus.Gauge
	// state is that of the last state record. Only the sequencer's goroutine uses it.
	state record.State
}

func newMetrics(d *Daemon) *metrics {
	m := &metrics{registry: prometheus.NewRegistry()}
	ofBench := prometheus.WrapRegistererWith(prometheus.Labels{"bench": d.Name}, m.registry)
	ofBench.MustRegister(collectors.NewGoCollector(), collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}))
	factory := promauto.With(ofBench)
	counter := func(name, help, label string) *prometheus.CounterVec {
		return factory.NewCounterVec(prometheus.CounterOpts{Name: name, Help: help}, []string{label})
	}
	gauge := func(name, help string, labels prometheus.Labels, value func(record.Snapshot) float64) {
		factory.NewGaugeFunc(prometheus.GaugeOpts{Name: name, Help: help, ConstLabels: labels}, func() float64 { return value(d.Snapshot()) })
	}
	m.records = counter("sard_records_total", "Records written.", "kind")
	m.tests = counter("sard_tests_total", "Tests settled.", "status")
	m.verdicts = counter("sard_verdicts_total", "Runs finished.", "outcome")
	m.holds = factory.NewCounter(prometheus.CounterOpts{Name: "sard_holds_total", Help: "Faults that held a run."})
	m.lastRecord = factory.NewGauge(prometheus.GaugeOpts{Name: "sard_last_record_timestamp_seconds",
		Help: "When the last record was written."})
	for _, state := range []record.State{
		record.StateIdle, record.StateStarting, record.StateRunning, record.StatePausing,
		record.StatePaused, record.StateHeld, record.StateStopping, record.StateStopped, record.StateFinished,
	} {
		gauge("sard_state", "1 for the state that the bench is in.", prometheus.Labels{"state": string(state)},
			func(s record.Snapshot) float64 { return oneIf(s.State == state) })
	}
	for _, alarm := range []record.Alarm{record.AlarmStopUnconfirmed, record.AlarmProbeNotLifted} {
		gauge("sard_alarm", "1 while the bench is not known to be safe, for this reason.", prometheus.Labels{"alarm": string(alarm)},
			func(s record.Snapshot) float64 { return oneIf(s.Alarm == alarm) })
	}
	gauge("sard_prompt_open", "1 while the run waits for the operator.", nil,
		func(s record.Snapshot) float64 { return oneIf(s.Prompt != nil) })
	gauge("sard_waiting_seconds", "How long the bench has waited for a person: at a prompt, paused, held or blocked.", nil,
		func(s record.Snapshot) float64 {
			return oneIf(!s.WaitingSince.IsZero()) * time.Since(s.WaitingSince).Seconds()
		})
	gauge("sard_queue_blocked", "1 while the first run of the queue cannot go on.", nil,
		func(s record.Snapshot) float64 { return oneIf(s.Blocked != "") })
	gauge("sard_queued_runs", "Runs that wait for the bench.", nil, func(s record.Snapshot) float64 { return float64(len(s.Queue)) })
	gauge("sard_run_left_seconds", "The least bench time that the run still needs.", nil,
		func(s record.Snapshot) float64 { return s.Left.LeastSeconds })
	gauge("sard_unattended_seconds", "How long the bench is expected to need nobody, at the least.", nil,
		func(s record.Snapshot) float64 { return s.Left.UnattendedSeconds })
	gauge("sard_healthy", "1 while the health route answers 200.", nil, func(record.Snapshot) float64 { return oneIf(d.Health() == nil) })
	return m
}

func oneIf(condition bool) float64 {
	if condition {
		return 1
	}
	return 0
}

func (m *metrics) count(r record.Record) {
	m.records.WithLabelValues(string(r.Kind)).Inc()
	m.lastRecord.Set(float64(r.Time.Unix()))
	switch {
	case r.Result != nil:
		m.tests.WithLabelValues(string(r.Result.Status)).Inc()
	case r.Verdict != nil:
		m.verdicts.WithLabelValues(string(r.Verdict.Outcome)).Inc()
	case r.State != nil:
		m.holds.Add(oneIf(r.State.To == record.StateHeld && m.state != record.StateHeld))
		m.state = r.State.To
	}
}

// Route adds the metrics and the health route to mux.
func (d *Daemon) Route(mux *http.ServeMux) {
	mux.Handle("GET /metrics", promhttp.HandlerFor(d.metrics.registry, promhttp.HandlerOpts{}))
	mux.HandleFunc("GET "+web.HealthPath, func(w http.ResponseWriter, _ *http.Request) {
		if err := d.Health(); err != nil {
			http.Error(w, err.Error(), http.StatusServiceUnavailable)
			return
		}
		fmt.Fprintln(w, "ok")
	})
}
