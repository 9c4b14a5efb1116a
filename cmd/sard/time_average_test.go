package main

import "testing"

func TestTimeAverageJudgesTheHighestWindow(t *testing.T) {
	log := writeFile(t, t.TempDir(), "log.csv", "time_s,sar_w_kg\n100,3.014\n139.8,0\n300,0\n")
	got := jsonOf[struct {
		Highest float64 `json:"highest_w_kg"`
		AtS     float64 `json:"at_s"`
	}](t, 0, "time-average", log, "--window", "100s")
	mustBeNear(t, "the mean", got.Highest, 1.2, 0.1)
	mustBeNear(t, "its end", got.AtS, 139.8, 1e-6)

	mustSay(t, mustSard(t, exitOverLimit, "time-average", log, "--window", "1min"), "1.999 W/kg", "over the limit of 1.6")
	mustSard(t, 0, "time-average", log, "--window", "60s", "--limit", "2")
	mustSay(t, mustSard(t, exitIncomplete, "time-average", log, "--window", "100s", "--max-gap", "50s"), "a gap of 160.2 s from 139.8 s")
	mustSard(t, exitOverLimit, "time-average", log, "--window", "60s", "--max-gap", "50s")
	mustSay(t, mustSard(t, 0, "time-average", log, "--window", "6min"), "covers only 200 s")
}

func TestTimeAverageRefusesWhatIsNoLog(t *testing.T) {
	for content, want := range map[string]string{
		"time_s,sar_w_kg\n0,1\n5,1\n4,1\n":    "log.csv:4: the time goes back",
		"time_s,sar_w_kg\n0,1\n5,-999\n6,1\n": "log.csv:3: -999 W/kg is no SAR",
		"time_s,sar_w_kg\n0,1\n5,\n6,1\n":     "log.csv:3",
		"time_s,sar_w_kg\n0,9\n":              "covers no time",
		"time,sar_w_kg\n0,1\n5,1\n":           "unit",
	} {
		mustSay(t, mustSard(t, exitBadInput, "time-average", writeFile(t, t.TempDir(), "log.csv", content), "--window", "100s"), want)
	}
	mustSay(t, mustSard(t, exitBadInput, "time-average", "log.csv"), "--window 100s")
}
