package daemon

import (
	"context"
	"testing"
	"time"

	hilsim "sard/hil-sim"
	"sard/internal/input/bench"
	"sard/internal/service/station"
	"sard/record"
)

// estimating is a campaign for which a simulated bench first makes a system check of its own.
const estimating = `device: {name: Tag, category: other, size_mm: [40, 30, 8]}
rules: tec-13016
positions: [{name: back, exposure: body, separation_mm: 5}]
radios: [{name: R, band_mhz: [1880, 1920], tune_up_dbm: 24}]`

// open returns a daemon that does not serve yet. observe may send it commands.
func open(t *testing.T, scene hilsim.Scene, observe func(*Daemon, record.Record)) (d *Daemon) {
	t.Helper()
	options := station.Options{Bench: bench.Sim, Scene: &scene, Observe: func(r record.Record) { observe(d, r) }}
	d, err := Open(t.Context(), t.TempDir(), options, Extras{})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(d.Close)
	return d
}

func submit(t *testing.T, d *Daemon, id string, s record.Submission) string {
	t.Helper()
	run, err := d.Execute(record.VerbSubmit, record.Command{ID: id, Submission: &s})
	if err != nil {
		t.Error(err)
	}
	return run
}

func TestACampaignIsPausedByNameInItsSimulatedSystemCheck(t *testing.T) {
	t.Parallel()
	ctx, stop := context.WithTimeout(t.Context(), time.Minute)
	defer stop()
	var run string
	paused := false
	d := open(t, hilsim.Scene{}, func(d *Daemon, r record.Record) {
		switch {
		case r.Reading != nil:
			if _, err := d.Execute(record.VerbPause, record.Command{Run: run}); err != nil {
				t.Error(err)
				stop()
			}
		case r.State != nil && r.State.To == record.StatePaused:
			paused = r.Run != run
			stop()
		}
	})
	run = submit(t, d, "a", record.Submission{Campaign: estimating})
	d.runNext(ctx)
	if !paused {
		t.Error("the system check was not paused")
	}
}

func TestAFailedRunDoesNotBlockTheCheckThatWentAheadOfIt(t *testing.T) {
	t.Parallel()
	var check string
	fault := hilsim.Fault{Kind: "dropped-link", Device: "readout", AtSeconds: 5, Times: 1000}
	d := open(t, hilsim.Scene{Faults: []hilsim.Fault{fault}}, func(d *Daemon, r record.Record) {
		if r.Start != nil {
			check = submit(t, d, "b", record.Submission{Dipole: &record.DipoleJob{FreqMHz: 1900}})
		}
	})
	submit(t, d, "a", record.Submission{Campaign: estimating, Strategy: record.StrategyFixed})
	d.runNext(t.Context())
	// `sard abort` drops the first of a blocked queue, which is now the check.
	if s := d.Snapshot(); s.State != record.StateStopped || len(s.Queue) != 2 || s.Queue[0].Run != check || s.Blocked != "" {
		t.Errorf("%+v", s)
	}
}

func TestARunStaysQueuedUntilTheStreamHasItsVerdict(t *testing.T) {
	t.Parallel()
	var d *Daemon
	options := station.Options{Bench: bench.Sim, Scene: &hilsim.Scene{}, Patience: time.Second, Observe: func(r record.Record) {
		if r.Verdict != nil {
			d.Conn.Close()
		}
	}}
	d, err := Open(t.Context(), t.TempDir(), options, Extras{})
	if err != nil {
		t.Fatal(err)
	}
	defer d.Close()
	submit(t, d, "a", record.Submission{Dipole: &record.DipoleJob{FreqMHz: 1900}})
	d.runNext(t.Context())
	if s := d.Snapshot(); s.Outcome != record.OutcomePass || len(s.Queue) != 1 || s.Blocked == "" {
		t.Errorf("%+v", s)
	}
}
