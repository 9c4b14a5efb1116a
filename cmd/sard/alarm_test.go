package main

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"testing/synctest"
	"time"

	"github.com/spf13/cobra"

	"sard/record"
)

// runaway makes the simulated robot stall, read as moving, and ignore every command to halt.
const runaway = "faults: [{kind: silent-stall}, {kind: ignored-stop, times: 1000}]\n"

func TestEveryClientShowsAnUnconfirmedStop(t *testing.T) {
	t.Parallel()
	const advice = "ALARM! Press the emergency stop"
	s := serve(t, "--by-hand", "--scene", writeFile(t, t.TempDir(), "scene.yaml", runaway))
	run := s.client(0, "submit", "--check", "1900MHz")
	s.confirm(record.ActionClear)
	s.confirm(record.ActionDipole)
	s.await("the alarm", func(at record.Snapshot) bool { return at.Alarm == record.AlarmStopUnconfirmed })
	s.client(0, "abort")
	s.await("the end of the run", func(at record.Snapshot) bool { return at.Active == "" })
	if status := s.client(0, "status"); !strings.HasPrefix(status, advice) {
		t.Errorf("the status is:\n%s", status)
	}
	mustSay(t, s.client(exitIncomplete, "watch", run), advice)
	s.signal(syscall.SIGTERM)
	s.mustExit(exitIncomplete)
	mustSay(t, s.stderr.String(), advice)
}

func TestTeachingShowsAnUnconfirmedStop(t *testing.T) {
	t.Parallel()
	scene := writeFile(t, t.TempDir(), "scene.yaml", runaway)
	mustSay(t, mustSard(t, exitIncomplete, "bench", "teach", "--bench", "sim", "--scene", scene), "ALARM! Press the emergency stop")
}

func TestRFThatStaysOnAfterTheVerdictExitsWith3(t *testing.T) {
	t.Parallel()
	// A rehearsal gives the bench second of the last reading. The next request to the generator switches it off.
	rehearsal, lastReading := t.TempDir(), 0.0
	mustSard(t, 0, "check", "--bench", "sim", "--freq", "1900MHz", "--scene", exampleScene, "--out", rehearsal)
	for _, r := range recordsIn(t, rehearsal) {
		if r.Reading != nil {
			lastReading = r.BenchSeconds
		}
	}
	fault := fmt.Sprintf("ideal: true\nfaults: [{kind: dropped-link, device: generator, at_seconds: %g, times: 1000}]", lastReading)
	scene, dir := edited(t, exampleScene, "ideal: true", fault), t.TempDir()
	const advice = "RF may still be on"
	mustSay(t, mustSard(t, exitIncomplete, "check", "--bench", "sim", "--freq", "1900MHz", "--scene", scene, "--out", dir), advice)
	if results := resultsIn(t, dir); results.Verdict != "pass" {
		t.Errorf("the verdict is %s", results.Verdict)
	}

	s := serve(t, "--scene", scene)
	mustSay(t, s.client(exitIncomplete, "submit", "--check", "1900MHz", "--wait"), advice)
	s.await("the queue waits", func(at record.Snapshot) bool { return strings.Contains(at.Blocked, advice) })
	s.client(0, "resume")
	s.await("the queue is empty", func(at record.Snapshot) bool { return at.Active == "" && len(at.Queue) == 0 })
}

func TestAFinishedRunWithTheProbeDownExitsWith3(t *testing.T) {
	t.Parallel()
	// A rehearsal gives the bench second of the last reading. The next move is the last lift.
	rehearsal, dir, lastReading := t.TempDir(), t.TempDir(), 0.0
	meter := []string{"meter", "--bench", "sim", "--freq", "1900MHz", "--readings", "1", "--scene"}
	mustSard(t, 0, append(meter, exampleScene, "--out", rehearsal)...)
	for _, r := range recordsIn(t, rehearsal) {
		if r.Reading != nil {
			lastReading = r.BenchSeconds
		}
	}
	scene := edited(t, exampleScene, "ideal: true", fmt.Sprintf("ideal: true\nfaults: [{kind: stall, at_seconds: %g}]", lastReading))
	mustSay(t, mustSard(t, exitIncomplete, append(meter, scene, "--out", dir)...), "ALARM! The probe could not be lifted")
	if countIn(dir, record.KindVerdict) != 1 {
		t.Error("the run has no verdict")
	}
	mustSay(t, mustSard(t, exitIncomplete, append(meter, scene, "--out", dir)...), "ALARM! The probe could not be lifted")
	page, err := os.ReadFile(filepath.Join(dir, "report.html"))
	if err != nil {
		t.Fatal(err)
	}
	mustSay(t, string(page), "Alarm at the end", "Alarm: probe-not-lifted")
}

func TestASignalWaitsOnlyForACommandThatHasTheBench(t *testing.T) {
	running, stopped := record.Change{To: record.StateRunning}, record.Change{To: record.StateStopped}
	alarmed := record.Change{To: record.StateStopped, Alarm: record.AlarmProbeNotLifted}
	for name, c := range map[string]struct {
		states      []record.Change
		takes       time.Duration
		interrupted bool
	}{
		"a calculation":            {nil, time.Hour, true},
		"one that ends by itself":  {nil, time.Millisecond, true},
		"a lift":                   {[]record.Change{running}, time.Hour, false},
		"a report":                 {[]record.Change{running, stopped}, time.Second, false},
		"a huge report":            {[]record.Change{running, stopped}, time.Hour, true},
		"the report with an alarm": {[]record.Change{running, alarmed}, time.Hour, false},
	} {
		synctest.Test(t, func(t *testing.T) {
			ctx, signal := context.WithCancel(t.Context())
			_, interrupted := runWithGrace(ctx, func(ctx context.Context) exitStatus {
				var cmd cobra.Command
				cmd.SetContext(ctx)
				for _, state := range c.states {
					setGraceFor(&cmd, record.Record{Body: record.Body{State: &state}})
				}
				signal()
				select {
				case <-time.After(c.takes):
				case <-t.Context().Done():
				}
				return 0
			})
			if interrupted != c.interrupted {
				t.Errorf("%s: interrupted is %v", name, interrupted)
			}
		})
	}
}
