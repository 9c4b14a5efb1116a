package drivers_test

import (
	"bytes"
	"encoding/json"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"sard/drivers/internal/playback"
	"sard/drivers/internal/wire"
	hilsim "sard/hil-sim"
	benchfile "sard/internal/input/bench"
	"sard/internal/service/instruments"
)

// scriptsOf turns a transcript's events into each instrument's side of the exchanges.
func scriptsOf(t *testing.T, events *json.Decoder) map[string][]playback.Step {
	scripts, isNew := map[string][]playback.Step{}, map[string]bool{}
	for events.More() {
		var e wire.Event
		must(t, events.Decode(&e))
		data, err := e.Bytes()
		must(t, err)
		switch script := scripts[e.Instrument]; {
		case e.Event == "opened":
			isNew[e.Instrument] = true
		case e.Event == "sent", e.Event == "received" && isNew[e.Instrument]:
			step := playback.Step{Expect: string(data), NewConnection: isNew[e.Instrument]}
			if e.Event == "received" {
				step.Expect, step.Reply = "", string(data)
			}
			scripts[e.Instrument], isNew[e.Instrument] = append(script, step), false
		case e.Event == "received":
			script[len(script)-1].Reply += string(data)
		case e.Event == "lost" && script != nil:
			script[len(script)-1].Hangup = true
		}
	}
	return scripts
}

// playBack fails unless the drivers send the same bytes again, and find no fault.
func playBack(t *testing.T, transcript []byte) {
	lines := json.NewDecoder(bytes.NewReader(transcript))
	var head instruments.TranscriptHead
	must(t, lines.Decode(&head))
	f, err := benchfile.Load(benchfile.Sim)
	must(t, err)
	f.Robot, f.Readout, f.PowerMeter, f.Generator, f.Tester, f.Keyers = head.Robot, head.Readout, head.PowerMeter, head.Generator, head.Tester, nil
	for instrument, script := range scriptsOf(t, lines) {
		switch address := playback.Serve(t, script); instrument {
		case "robot":
			f.Robot.Address = address
		case "readout":
			f.Readout.Address = address
		case "power_meter":
			f.PowerMeter.Address = address
		case "generator":
			f.Generator.Address = address
		case "tester":
			f.Tester.Address = address
		}
	}
	findings := instruments.Diagnose(t.Context(), f, time.Now(), instruments.Options{Pace: math.Inf(1)})
	if slices.ContainsFunc(findings, func(f instruments.Finding) bool { return f.Health == instruments.Fault }) {
		t.Errorf("%+v", findings)
	}
}

// A laboratory's transcript becomes a test by being put into this folder.
func TestStoredTranscripts(t *testing.T) {
	paths, _ := filepath.Glob("testdata/transcripts/*.jsonl")
	if len(paths) == 0 {
		t.Fatal("there are none")
	}
	for _, path := range paths {
		t.Run(filepath.Base(path), func(t *testing.T) {
			transcript, err := os.ReadFile(path)
			must(t, err)
			playBack(t, transcript)
		})
	}
}

func TestATranscriptHasNoAddressAndPlaysBack(t *testing.T) {
	t.Parallel()
	f, err := benchfile.Load(benchfile.Sim)
	must(t, err)
	sim, err := instruments.SimulateFor(t.Context(), f, &hilsim.Scene{}, hilsim.Options{RobotRTU: true, Link: "prologix"})
	must(t, err)
	defer sim.Close()
	transcript, err := instruments.NewTranscript(f)
	must(t, err)
	instruments.Diagnose(t.Context(), f, time.Now(), instruments.Options{Pace: math.Inf(1), Transcript: transcript})
	for _, address := range []string{"127.0.0.1", f.Robot.Address, "TX:STOP"} {
		if strings.Contains(transcript.String(), address) {
			t.Errorf("it has %s", address)
		}
	}
	playBack(t, transcript.Bytes())
}
