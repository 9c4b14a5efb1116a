package examples

import (
	"cmp"
	"math"
	"path/filepath"
	"slices"
	"testing"

	hilsim "sard/hil-sim"
	"sard/internal/input/campaign"
	"sard/internal/plan"
	"sard/internal/service/station"
	"sard/internal/trial"
	"sard/record"
)

func TestEveryExamplePasses(t *testing.T) {
	// Each has a test whose 1 g SAR follows from its scene, and a status that it is there to show.
	wants := map[string]struct {
		radio, position string
		sar1g           float64
		shows           record.Status
	}{
		"wifi-module":    {"Wi-Fi 2.4", "back", 0.17 + 0.38, record.StatusReduced},
		"ptt-radio":      {"UHF", "face front", 1.05 * 0.19, record.StatusEstimated},
		"watch":          {"LTE 13", "limb back", 1.9, record.StatusExcluded},
		"time-averaging": {"WCDMA 2", "back", 0.68, record.StatusReduced},
		"bluetooth-tag":  {"Bluetooth LE", "back", 0, record.StatusExcluded},
	}
	folders, err := Files.ReadDir(".")
	if err != nil || len(folders) != len(wants)+len(largeExamples) {
		t.Fatal(folders, err)
	}
	for name, want := range wants {
		t.Run(name, func(t *testing.T) {
			c, err := campaign.Load(filepath.Join(name, "campaign.yaml"))
			if err != nil {
				t.Fatal(err)
			}
			scene, err := hilsim.LoadScene(filepath.Join(name, "scene.yaml"))
			if err != nil {
				t.Fatal(err)
			}
			outcome, err := trial.Trial{Campaign: c, Options: station.Options{Scene: scene}}.Run(t.Context())
			if err != nil || outcome.Verdict != record.OutcomePass || len(outcome.Contacts) > 0 {
				t.Fatalf("%s %q, %d contacts, %v", outcome.Verdict, outcome.Reasons, len(outcome.Contacts), err)
			}
			highest, shown := 0.0, false
			for _, test := range outcome.Tests {
				if shown = shown || test.Status == want.shows; test.Radio == want.radio && test.Position == want.position {
					highest = max(highest, test.SAR1g)
				}
			}
			if !shown || math.Abs(highest-want.sar1g) > 0.03*want.sar1g {
				t.Errorf("want %+v; got %.4g W/kg, and the status shown is %v", want, highest, shown)
			}
		})
	}
}

// largeExamples take hours of bench time, so one position stands for each. Its highest SAR follows from the scene.
// The test of docs/first-campaign.md runs the whole of "phone".
var largeExamples = map[string]struct {
	position campaign.Position
	radio    string
	sar1g    float64
}{
	"5g-phone": {campaign.Position{Name: "hotspot top edge", Exposure: campaign.Hotspot, Face: "top", SeparationMM: 10}, "Wi-Fi 2.4", 0.04 + 0.22},
	"phone":    {campaign.Position{Name: "front", Exposure: campaign.Body, Face: "front", SeparationMM: 10}, "Wi-Fi 2.4", 0.12},
	"laptop":   {campaign.Position{Name: "left edge", Exposure: campaign.Body, Face: "left"}, "LTE 66", 0.44},
}

func TestTheLargeExamplesCanPass(t *testing.T) {
	for name, want := range largeExamples {
		c, errCampaign := campaign.Load(filepath.Join(name, "campaign.yaml"))
		scene, errScene := hilsim.LoadScene(filepath.Join(name, "scene.yaml"))
		if err := cmp.Or(errCampaign, errScene); err != nil {
			t.Fatal(err)
		}
		whole, err := plan.New(c, plan.Options{HasMeter: true})
		if err != nil || len(whole.Assess().Obstacles) > 0 {
			t.Fatalf("%s: %v, %q", name, err, whole.Assess().Obstacles)
		}
		c.Radios = slices.DeleteFunc(c.Radios, func(r campaign.Radio) bool { return r.Name != want.radio })
		c.Radios[0].Group, c.Positions, c.Groups, c.Simultaneous = "cellular", []campaign.Position{want.position}, nil, nil
		outcome, err := trial.Trial{Campaign: c, Options: station.Options{Scene: scene}}.Run(t.Context())
		if err != nil || outcome.Verdict != record.OutcomePass {
			t.Fatalf("%s: %s %q, %v", name, outcome.Verdict, outcome.Reasons, err)
		}
		if got := outcome.Assessment.Highest[0].Test; !slices.ContainsFunc(outcome.Assessment.Tests, func(r plan.Row) bool {
			return r.Test == got && math.Abs(r.SAR1g/want.sar1g-1) < 0.03
		}) {
			t.Errorf("%s: the highest is %+v, want %g W/kg", name, outcome.Assessment.Highest[0], want.sar1g)
		}
	}
}
