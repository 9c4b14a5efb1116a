package examples

import (
	"math"
	"path/filepath"
	"testing"

	hilsim "sard/hil-sim"
	"sard/internal/input/campaign"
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
		"phone":         {"Wi-Fi 2.4", "front", 0.12, record.StatusReduced},
		"wifi-module":   {"Wi-Fi 2.4", "back", 0.17 + 0.38, record.StatusReduced},
		"ptt-radio":     {"UHF", "face front", 1.05 * 0.19, record.StatusEstimated},
		"watch":         {"LTE 13", "limb back", 1.9, record.StatusExcluded},
		"bluetooth-tag": {"Bluetooth LE", "back", 0, record.StatusExcluded},
	}
	folders, err := Files.ReadDir(".")
	if err != nil || len(folders) != len(wants) {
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
