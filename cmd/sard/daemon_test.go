package main

import (
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"sard/record"
)

// served is `sard serve` on the simulated bench, and a client of it.
type served struct {
	*process
	t                   *testing.T
	data, nats, console string
	args                []string
}

func serve(t *testing.T, more ...string) *served {
	s := &served{t: t, data: t.TempDir()}
	s.args = append([]string{"serve", "--bench", "sim", "--scene", exampleScene, "--data", s.data, "--listen", "127.0.0.1:0", "--http", "127.0.0.1:0"}, more...)
	s.restart()
	return s
}

func (s *served) restart() {
	s.process = startSard(s.t, s.args...)
	s.nats, s.console = s.awaitLog(`on NATS at (\S+),`), s.awaitLog(`console is at (\S+)`)
}

func (s *served) client(want exitStatus, args ...string) string {
	s.t.Helper()
	return strings.TrimSpace(mustSard(s.t, want, append(args, "--nats", s.nats, "--bench", "sim")...))
}

func (s *served) await(what string, holds func(record.Snapshot) bool) (snapshot record.Snapshot) {
	s.t.Helper()
	eventually(s.t, what, func() bool {
		snapshot = record.Snapshot{}
		return json.Unmarshal([]byte(s.client(0, "status", "--json")), &snapshot) == nil && holds(snapshot)
	})
	return snapshot
}

func (s *served) confirm(action record.Action) {
	s.t.Helper()
	shown := s.await("the prompt to "+string(action), func(at record.Snapshot) bool { return at.Prompt != nil && at.Prompt.Action == action })
	s.client(0, "confirm", shown.Prompt.ID)
}

func (s *served) get(path string) (status int, body string) {
	s.t.Helper()
	response, err := http.Get(strings.TrimSuffix(s.console, "/") + path)
	if err != nil {
		s.t.Fatal(err)
	}
	defer response.Body.Close()
	data, _ := io.ReadAll(response.Body)
	return response.StatusCode, string(data)
}

func TestAnOperatorsDay(t *testing.T) {
	t.Parallel()
	s := serve(t, "--by-hand", "--speed", "100")
	first, second := s.client(0, "submit", exampleCampaign), s.client(0, "submit", exampleCampaign)
	dir := filepath.Join(s.data, "runs", first)
	s.await("the first prompt", func(at record.Snapshot) bool { return at.Prompt != nil })
	mustSay(t, s.client(0, "status"), "The robot is about to move", "Queued "+second)
	mustSay(t, s.client(exitBadInput, "confirm", "stale"), "is not open")
	s.confirm(record.ActionClear)
	s.confirm(record.ActionPlace)

	s.await("the scan", func(at record.Snapshot) bool { return at.PointsDone > 5 })
	s.client(0, "pause")
	paused := s.await("the pause", func(at record.Snapshot) bool { return at.State == record.StatePaused })
	mustSay(t, s.client(exitBadInput, "pause"), "nothing to pause")
	s.client(0, "resume")
	s.await("more readings", func(at record.Snapshot) bool { return at.Seq > paused.Seq+20 })

	// SIGTERM keeps the run first in line, and it moves again only once that is confirmed.
	s.signal(syscall.SIGTERM)
	s.mustExit(0)
	readings := pointsIn(dir)
	s.restart()
	again := s.await("the run is taken up", func(at record.Snapshot) bool { return at.Prompt != nil })
	if again.Run != first || len(again.Queue) != 1 || pointsIn(dir) != readings {
		t.Errorf("after a restart: %+v", again)
	}
	s.client(0, "abort", second)
	s.client(0, "abort")
	s.await("the bench is free", func(at record.Snapshot) bool { return at.Active == "" && len(at.Queue) == 0 })
	mustSay(t, resultsIn(t, dir).Reasons[0], "aborted")

	s.client(0, "resume", first)
	s.confirm(record.ActionClear)
	s.confirm(record.ActionPlace)
	mustSay(t, s.client(0, "watch", first), "Verdict: PASS")
	s.await("the run has ended", func(at record.Snapshot) bool { return at.Active == "" })
	mustMatchTheExample(t, dir)
	mustSard(t, 0, "verify", dir)
	_, metrics := s.get("/metrics")
	mustSay(t, metrics, `sard_verdicts_total{bench="sim",outcome="pass"} 1`, `sard_state{bench="sim",state="finished"} 1`)
}

func TestAnEmergencyStopHoldsTheRunUntilTheOperatorConfirms(t *testing.T) {
	t.Parallel()
	s := serve(t, "--by-hand", "--scene", edited(t, exampleScene, "seed: 1", "faults: [{kind: emergency-stop, at_seconds: 50}]"))
	if status, _ := s.get("/healthz"); status != http.StatusOK {
		t.Errorf("an idle daemon's health is %d", status)
	}
	run := s.client(0, "submit", exampleCampaign)
	s.confirm(record.ActionClear)
	s.confirm(record.ActionPlace)
	held := s.await("the hold", func(at record.Snapshot) bool { return at.State == record.StateHeld && at.Prompt != nil })
	mustSay(t, held.Prompt.Text, "emergency stop")
	if status, body := s.get("/healthz"); status != http.StatusServiceUnavailable {
		t.Errorf("a held run's health is %d: %s", status, body)
	}
	mustSay(t, s.client(exitBadInput, "resume"), "confirm that")
	s.confirm(record.ActionRepair)
	s.client(0, "watch", run)
}

func TestASecondDaemonIsRefused(t *testing.T) {
	t.Parallel()
	s := serve(t)
	mustSay(t, mustSard(t, exitBadInput, s.args...), "another sard is using this folder")
	mustSay(t, mustSard(t, exitBadInput, append(s.args, "--data", t.TempDir(), "--nats", s.nats)...), "already serves a bench named")

	_, benchFile := startSim(t, exampleScene)
	onBench := []string{"serve", "--bench", benchFile, "--listen", "127.0.0.1:0", "--http", "127.0.0.1:0", "--data"}
	startSard(t, append(onBench, t.TempDir())...).awaitLog("is on NATS")
	startSard(t, append(onBench, t.TempDir())...).awaitLog("another sard is using the robot")
}

func TestCommandsFromAPlainClient(t *testing.T) {
	t.Parallel()
	s := serve(t, "--by-hand")
	conn := plainClient(t, s.nats)
	request := func(subject, body string) string {
		reply, err := conn.Request(subject, []byte(body), patience)
		if err != nil {
			t.Fatal(err)
		}
		return string(reply.Data)
	}
	submit := func(id string, life time.Duration, campaign string) string {
		content, _ := json.Marshal(campaign)
		return request("sard.cmd.sim.submit", fmt.Sprintf(`{"id": %q, "expires": %q, "submission": {"campaign": %s}}`,
			id, time.Now().Add(life).Format(time.RFC3339), content))
	}
	campaign := contentOf(t, exampleCampaign)
	mustSay(t, request("$SRV.INFO.sard", ""), "sard.cmd.sim.abort")
	if first, repeat := submit("a", time.Minute, campaign), submit("a", time.Minute, campaign); first != repeat || !strings.Contains(first, `"run"`) {
		t.Errorf("the same command twice: %s, then %s", first, repeat)
	}
	mustSay(t, submit("b", -time.Minute, campaign), "expired")
	mustSay(t, submit("", time.Minute, campaign), "needs an id")
	mustSay(t, submit("c", time.Minute, "device: {title: x}"), "campaign:1:")
	mustSay(t, request("sard.cmd.sim.submit", "[1"), "not the JSON")
	expires := time.Now().Add(time.Minute).Format(time.RFC3339)
	mustSay(t, request("sard.cmd.sim.resume", `{"id": "d", "expires": "`+expires+`", "run": "../queue"}`), `"error"`)
	if at := s.await("the run", func(at record.Snapshot) bool { return at.Active != "" }); len(at.Queue) > 0 {
		t.Errorf("a refused or repeated command was queued: %+v", at.Queue)
	}
}

func TestANATSOutagePausesTheRun(t *testing.T) {
	t.Parallel()
	dir, server := t.TempDir(), startNATS(t, "")
	run := startSard(t, runExample(exampleScene, dir, "--nats", server.url, "--speed", "100", "--patience", "1s")...)
	eventually(t, "the scan is under way", func() bool { return pointsIn(dir) >= 10 })
	server.kill()
	run.awaitLog("held: the records cannot be published")
	readings := pointsIn(dir)
	eventually(t, "the operator is asked", func() bool { return countIn(dir, record.KindPrompt) > countIn(dir, record.KindAnswer) })
	if pointsIn(dir) != readings {
		t.Error("the scan went on with nobody able to stop it")
	}
	server.restart(t)
	run.mustExit(0)
	mustMatchTheExample(t, dir)
}

func TestWatchFollowsTheWorkAtHandAndNotTheLastVerdict(t *testing.T) {
	for want, s := range map[string]record.Snapshot{
		"active": {Progress: record.Progress{Run: "its-system-check"}, Active: "active", Queue: []record.Queued{{Run: "later"}}},
		"queued": {Progress: record.Progress{Run: "passed"}, Queue: []record.Queued{{Run: "queued"}}},
		"last":   {Progress: record.Progress{Run: "last"}},
	} {
		if got := runToWatch(s); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}
