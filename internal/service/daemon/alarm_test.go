package daemon

import (
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"testing"

	hilsim "sard/hil-sim"
	"sard/internal/input/bench"
	"sard/internal/service/station"
	"sard/internal/service/web"
	"sard/record"
)

func mustServe(t *testing.T, d *Daemon, path string, status int, text string) {
	t.Helper()
	mux, response := http.NewServeMux(), httptest.NewRecorder()
	d.Route(mux)
	mux.ServeHTTP(response, httptest.NewRequest(http.MethodGet, path, nil))
	if response.Code != status || !strings.Contains(response.Body.String(), text) {
		t.Errorf("%s: %d %.200q, want %d and %q", path, response.Code, response.Body, status, text)
	}
}

func TestAnAlarmOutlastsAnAbortAndARestartAndBlocksTheQueue(t *testing.T) {
	t.Parallel()
	var d *Daemon
	dir := t.TempDir()
	start := func(faults ...hilsim.Fault) {
		abortAtAlarm := func(r record.Record) {
			if len(faults) > 0 && r.State != nil && r.State.Alarm != "" {
				_, _ = d.Execute(record.VerbAbort, record.Command{Run: r.Run})
			}
		}
		var err error
		d, err = Open(t.Context(), dir, station.Options{Bench: bench.Sim, Scene: &hilsim.Scene{Faults: faults}, Observe: abortAtAlarm}, Extras{})
		if err != nil {
			t.Fatal(err)
		}
	}
	mustBeBlocked := func() {
		t.Helper()
		if s := d.Snapshot(); d.runNext(t.Context()) || s.Alarm != record.AlarmStopUnconfirmed || s.Blocked == "" || len(s.Queue) != 1 {
			t.Errorf("%+v", s)
		}
		mustServe(t, d, web.HealthPath, http.StatusServiceUnavailable, "stop-unconfirmed: Press the emergency stop")
		mustServe(t, d, "/metrics", http.StatusOK, `sard_alarm{alarm="stop-unconfirmed",bench="sim"} 1`)
	}

	start(hilsim.Fault{Kind: "silent-stall"}, hilsim.Fault{Kind: "ignored-stop", AtSeconds: 9, Times: 1000})
	defer func() { d.Close() }()
	check := record.Submission{Dipole: &record.DipoleJob{FreqMHz: 1900}}
	submit(t, d, "a", check)
	d.runNext(t.Context())
	submit(t, d, "b", check)
	mustBeBlocked()

	d.Close()
	start()
	mustBeBlocked()

	if _, err := d.Execute(record.VerbResume, record.Command{}); err != nil || !d.runNext(t.Context()) {
		t.Fatalf("the next run did not start: %v", err)
	}
	mustServe(t, d, web.HealthPath, http.StatusOK, "ok")
}

func TestAnAlarmThatFoundNoRoomIsStoredLater(t *testing.T) {
	t.Parallel()
	dir := filepath.Join(t.TempDir(), "not-yet")
	d := &Daemon{alarmPath: filepath.Join(dir, "alarm.json")}
	d.storeAlarm(record.AlarmProbeNotLifted)
	if d.retryAlarm() == nil {
		t.Error("no further try is due")
	}
	if err := os.Mkdir(dir, 0o755); err != nil {
		t.Fatal(err)
	}
	next := d.retryAlarm()
	if stored, err := readAlarm(d.alarmPath); next != nil || stored.Alarm != "probe-not-lifted" {
		t.Errorf("%+v, %v", stored, err)
	}
}
