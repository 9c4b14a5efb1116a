package main

import (
	"errors"
	"strings"
	"testing"

	"sard/internal/trial/validate"
)

func TestValidateRefusesBadUsage(t *testing.T) {
	mustSay(t, mustSard(t, exitBadInput, "validate", "--seeds", "0"), "--seeds must be from 1")
	mustSay(t, mustSard(t, exitBadInput, "validate", "--wall-clock"), "goes with --bench-time")
	mustSay(t, mustSard(t, exitBadInput, "validate", t.TempDir()), "truth.json")
}

func TestAMissedTargetIsMarkedAndSetsTheExitStatus(t *testing.T) {
	var text strings.Builder
	err := printValidation(&text, validate.Report{Seeds: 1, Tables: []validate.Table{{
		Title: "Error", Columns: []string{"1 g"},
		Rows: []validate.Row{{Name: "sharp", Count: 2, Values: []float64{-1.25}, Target: &validate.Target{AtMost: 1}, Missed: true}},
	}}}, false)
	if mustSay(t, text.String(), "sharp 2 -1.25 at most 1: MISSED", "simulated"); !errors.Is(err, exitOverLimit) {
		t.Errorf("got %v", err)
	}
}
