package main

import "testing"

func TestPlanListsTestsReasonsAndTime(t *testing.T) {
	mustSay(t, mustSard(t, 0, "plan", exampleCampaign), "ch 661       required", "ch 512, 810  if needed", "needed if channel 661",
		"the rules also require: left cheek", "Tests to scan: 1 to 6.")
	mustSay(t, mustSard(t, 0, "plan", "../../examples/bluetooth-tag/campaign.yaml"), "No test needs a scan. Verdict: PASS")

	type answer struct {
		Work struct {
			Least float64 `json:"least_seconds"`
			Most  float64 `json:"most_seconds"`
		}
		Tests []struct{ Status string }
	}
	smart, fixed := jsonOf[answer](t, 0, "plan", exampleCampaign), jsonOf[answer](t, 0, "plan", exampleCampaign, "--strategy", "fixed")
	if w := smart.Work; len(smart.Tests) != 3 || w.Least <= 0 || w.Least >= w.Most || w.Least >= fixed.Work.Least {
		t.Errorf("smart: %+v\nfixed: %+v", smart, fixed)
	}
}

func TestPlanSaysWhatNoTestWillMend(t *testing.T) {
	mustSay(t, mustSard(t, exitIncomplete, "plan", edited(t, exampleCampaign, "29.4", "27.9")), "whatever is measured", "channel 512, is invalid")
	mustSay(t, mustSard(t, exitOverLimit, "plan", edited(t, exampleCampaign, "handset", "module", "tune_up_dbm: 30", "tune_up_dbm: 30\n    mpe_distance_mm: 200\n    gain_dbi: 20")),
		"Verdict: FAIL")
	mustSay(t, mustSard(t, exitBadInput, "plan", edited(t, exampleCampaign, "handset", "hand", "0.125", "12.5")), "campaign.yaml:2: device.category", "campaign.yaml:12: radios[0].duty_cycle")
}
