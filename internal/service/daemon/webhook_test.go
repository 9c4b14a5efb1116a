package daemon

import (
	"context"
	"encoding/json"
	"net/http"
	"net/http/httptest"
	"os"
	"regexp"
	"slices"
	"sync"
	"testing"
	"time"

	hilsim "sard/hil-sim"
	"sard/internal/input/bench"
	"sard/internal/service/station"
	"sard/record"
)

func TestTheWebhookHearsOfPromptsHoldsAndTheVerdict(t *testing.T) {
	t.Parallel()
	heard := make(chan event, 10)
	server := httptest.NewServer(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) {
		var e event
		if err := json.NewDecoder(r.Body).Decode(&e); err != nil {
			t.Error(err)
		}
		heard <- e
	}))
	defer server.Close()
	scene := hilsim.Scene{Faults: []hilsim.Fault{{Kind: "emergency-stop", AtSeconds: 20}}}
	d, err := Open(t.Context(), t.TempDir(), station.Options{Bench: bench.Sim, Scene: &scene, ByHand: true}, Extras{Webhook: server.URL})
	if err != nil {
		t.Fatal(err)
	}
	defer d.Close()
	ctx, stop := context.WithTimeout(t.Context(), 2*time.Minute)
	var serving sync.WaitGroup
	defer serving.Wait()
	defer stop()
	run := submit(t, d, "a", record.Submission{Dipole: &record.DipoleJob{FreqMHz: 1900}})
	serving.Go(func() { d.Serve(ctx) })
	for events := []string{}; !slices.Contains(events, "verdict"); {
		select {
		case <-ctx.Done():
			t.Fatalf("only %v came", events)
		case e := <-heard:
			if events = append(events, e.Event); e.Bench != "sim" || e.Run != run || !e.Simulated {
				t.Errorf("%+v", e)
			}
			if e.Event == "verdict" && (e.Verdict != record.OutcomePass || events[0] != "prompt" || !slices.Contains(events, "hold")) {
				t.Errorf("%v, %+v", events, e)
			}
			// The test acts only on what it is told, as someone who has gone home would.
			for s, err := range d.Conn.Watch(ctx, d.Name) {
				if err != nil || e.Event == "verdict" {
					break
				}
				if s.Prompt != nil {
					if _, err := d.Execute(record.VerbConfirm, record.Command{Prompt: s.Prompt.ID}); err != nil || s.WaitingSince.IsZero() {
						t.Errorf("%v, waiting since %v", err, s.WaitingSince)
					}
					break
				}
			}
		}
	}
	rules, err := os.ReadFile("../../../configs/prometheus/alerts.yaml")
	if err != nil {
		t.Fatal(err)
	}
	for _, name := range regexp.MustCompile(`sard_\w+`).FindAllString(string(rules), -1) {
		mustServe(t, d, "/metrics", http.StatusOK, "\n"+name+"{")
	}
}

func TestTheOrderOfTheQueueOutlastsARestart(t *testing.T) {
	dir := t.TempDir()
	q, _ := openQueue(dir)
	for _, run := range []string{"a", "b", "c", "d"} {
		if _, err := q.add(entry{Run: run, Command: run}); err != nil {
			t.Fatal(err)
		}
	}
	for _, step := range [][3]string{{"d", "b", "adbc"}, {"a", "", "dbca"}, {"d", "a", "bcda"}} {
		err := q.move(step[0], step[1])
		q, _ = openQueue(dir)
		var order string
		for _, e := range q.entries {
			order += e.Run
		}
		if err != nil || order != step[2] {
			t.Errorf("%v: %s, %v", step, order, err)
		}
	}
	if q.move("a", "z") == nil {
		t.Error("a run was moved ahead of none")
	}
}
