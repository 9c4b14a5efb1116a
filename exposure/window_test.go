package exposure

import "testing"

func TestTheWindowFollowsTheRulesAndTheFrequency(t *testing.T) {
	for _, c := range []struct {
		rules          Rules
		freqMHz, wantS float64
		confirmed      bool
	}{
		{FCCKDB447498, 2999, 100, true}, {FCC2021, 3000, 60, true}, {FCC2021, 6000, 60, true}, {FCC2021, 6500, 30, false},
		{RSS102Issue6, 3500, 360, false}, {ICNIRP, 900, 360, false},
	} {
		if seconds, unconfirmed := c.rules.Window(c.freqMHz); seconds != c.wantS || (unconfirmed == nil) != c.confirmed {
			t.Errorf("%+v: got %g s, %q", c, seconds, unconfirmed)
		}
	}
}

func TestChannelsOf320MHzOverlap(t *testing.T) {
	for channel := 31.0; channel <= 191; channel += 32 {
		if want := 5950 + 5*channel; wifiCentre(want+50, 6105, 6965, 320) != want {
			t.Errorf("channel %g is not in use", channel)
		}
	}
}
