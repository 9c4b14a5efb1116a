package sard_test

import (
	"bytes"
	"context"
	"errors"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"sard"
	"sard/configs/benches"
	hilsim "sard/hil-sim"
	"sard/record"
)

func TestAProgramsOperatorCanEndARunAndResumeIt(t *testing.T) {
	campaign, errCampaign := sard.LoadCampaign("testdata/example/campaign.yaml")
	bench, errBench := sard.LoadBench("sim")
	scene, errScene := hilsim.LoadScene("testdata/example/scene.yaml")
	if err := errors.Join(errCampaign, errBench, errScene); err != nil {
		t.Fatal(err)
	}
	away, readings := errors.New("nobody is there"), 0
	options := sard.Options{Dir: t.TempDir(), Scene: scene, OnRecord: func(r record.Record) {
		if r.Reading != nil {
			readings++
		}
		if r.Sweep != nil {
			readings += r.Sweep.Points
		}
	}}
	options.Prompt = func(_ context.Context, p record.Prompt) error {
		if p.Action == record.ActionPlace {
			return away
		}
		return nil
	}
	results, err := sard.Run(t.Context(), campaign, bench, options)
	if !errors.Is(err, away) || results == nil || results.Verdict != record.OutcomeIncomplete || readings > 0 {
		t.Fatalf("with the device not placed there are %d readings, the error %v, and %+v", readings, err, results)
	}
	options.Prompt = func(context.Context, record.Prompt) error { return nil }
	resumed, err := sard.Run(t.Context(), campaign, bench, options)
	if err != nil || resumed.Verdict != record.OutcomePass || resumed.Run != results.Run || resumed.Tests[0].Points != readings {
		t.Errorf("resumed, there are %d readings, the error %v, and %+v", readings, err, resumed)
	}
}

func TestARealBenchIsNotOpenedWithoutAnOperator(t *testing.T) {
	campaign, errCampaign := sard.LoadCampaign("testdata/example/campaign.yaml")
	text, errBench := benches.Files.ReadFile("sim.yaml")
	// The simulated bench's loopback addresses, with the dates of a real one in place of its simulator.
	text = regexp.MustCompile(`(?m)^simulator:\n(  .*\n)+`).ReplaceAll(text, nil)
	text = bytes.Replace(text, []byte("serial: SIM-0001"), []byte("serial: P1\n  calibrated: 2026-01-01\n  expires: 2099-01-01"), 1)
	path := filepath.Join(t.TempDir(), "bench.yaml")
	if err := errors.Join(errCampaign, errBench, os.WriteFile(path, text, 0o600)); err != nil {
		t.Fatal(err)
	}
	bench, err := sard.LoadBench(path)
	if err != nil {
		t.Fatal(err)
	}
	if _, err := sard.Run(t.Context(), campaign, bench, sard.Options{Dir: t.TempDir()}); err == nil || !strings.Contains(err.Error(), "Options.Prompt") {
		t.Error(err)
	}
}
