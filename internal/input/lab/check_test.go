package lab

import (
	"errors"
	"testing"
	"time"

	"sard/internal/base/date"
	"sard/record"
)

func checkedLab() *Lab {
	return &Lab{
		Probe: Probe{Serial: "P", Norm: [3]float64{0.55, 0.41, 0.32}, DCPMV: [3]float64{103, 101, 100}, ConvF: []ConvF{
			{FreqMHz: 835, Factors: [3]float64{8, 8.6, 8.2}}, {FreqMHz: 2450, Factors: [3]float64{6.1, 6.6, 6.2}},
			{FreqMHz: 2600, Factors: [3]float64{6, 6.5, 6.1}},
		}},
		Liquids: []Liquid{{Name: "L", Points: []Dielectric{{800, 41.5, 0.9}, {2600, 39, 1.96}}}},
	}
}

func (l *Lab) checkAt(freqMHz float64, ago time.Duration, passed bool) record.Check {
	return record.Check{FreqMHz: freqMHz, Probe: "P", Liquid: "L", Setup: l.SetupAt(freqMHz), SAR1g: 50, Passed: passed, Time: time.Now().Add(-ago)}
}

func TestACheckVouchesOnlyForWhatItWasMadeWith(t *testing.T) {
	check := checkedLab().checkAt(2450, time.Hour, true)
	for name, v := range map[string]struct {
		edit func(*Lab)
		want error
	}{
		"a factor":                  {func(l *Lab) { l.Probe.ConvF[1].Factors[2] = 6.3 }, ErrOtherSetup},
		"the sensitivity in air":    {func(l *Lab) { l.Probe.Norm[0] = 0.56 }, ErrOtherSetup},
		"the compression":           {func(l *Lab) { l.Probe.DCPMV[0] = 130 }, ErrOtherSetup},
		"the boundary":              {func(l *Lab) { l.Probe.Boundary = Boundary{1, 2} }, ErrOtherSetup},
		"the conductivity":          {func(l *Lab) { l.Liquids[0].Points[1].ConductivitySM = 1.9 }, ErrOtherSetup},
		"the liquid, measured anew": {func(l *Lab) { l.Liquids[0].Measured = date.Of(time.Now()) }, ErrOtherSetup},
		"the next entry, mistyped":  {func(l *Lab) { l.Probe.ConvF[2].Factors[0] = 9 }, ErrOtherSetup},
		"another band's factor":     {func(l *Lab) { l.Probe.ConvF[0].Factors[0] = 9 }, nil},
		"the temperature":           {func(l *Lab) { l.Liquids[0].TemperatureC = 23 }, nil},
	} {
		l := checkedLab()
		v.edit(l)
		if _, err := l.CheckFor(l.ChecksInForce([]record.Check{check}, time.Now()), 2540); !errors.Is(err, v.want) {
			t.Errorf("%s: got %v, want %v", name, err, v.want)
		}
	}
	check.Setup = record.Setup{}
	if len(checkedLab().ChecksInForce([]record.Check{check}, time.Now())) > 0 {
		t.Error("a check that does not say what it was made with is in force")
	}
}

func TestACheckVouchesOnlyForItsReadout(t *testing.T) {
	const bench = `{"readout": {"model": "line", "address": "COM3", "line": {"scale_v": 1}}}`
	readout := func(bench, identity string) string {
		return ReadoutOf([]byte(bench), []record.Instrument{{Role: "readout", Identity: identity}})
	}
	checks := []record.Check{{Passed: true, Setup: record.Setup{Readout: readout(bench, "no. 1")}}, {Setup: record.Setup{Readout: "another"}}}
	for name, v := range map[string]struct {
		readout string
		kept    int
	}{
		"another port":       {readout(`{"readout": {"model": "line", "address": "COM4", "line": {"scale_v": 1}}}`, "no. 1"), 2},
		"another instrument": {readout(bench, "no. 2"), 1},
		"another scale":      {readout(`{"readout": {"model": "line", "line": {"scale_v": 0.5}}}`, "no. 1"), 1},
		"other channels":     {readout(`{"readout": {"model": "line", "channels": [3, 2, 1], "line": {"scale_v": 1}}}`, "no. 1"), 1},
	} {
		if kept := WithReadout(checks, v.readout); len(kept) != v.kept || kept[len(kept)-1].Passed {
			t.Errorf("%s keeps %+v", name, kept)
		}
	}
}

func TestAFailedCheckStandsUntilOnePasses(t *testing.T) {
	l := checkedLab()
	failed := l.checkAt(2450, 100*time.Hour, false)
	for name, v := range map[string]struct {
		later   []record.Check
		freqMHz float64
		failed  bool
	}{
		"after days":                    {nil, 2450, true},
		"in a band with no check":       {nil, 835, true},
		"after a pass in another band":  {[]record.Check{l.checkAt(835, time.Hour, true)}, 2450, true},
		"in that other band":            {[]record.Check{l.checkAt(835, time.Hour, true)}, 835, false},
		"after a pass, since run out":   {[]record.Check{l.checkAt(2450, 50*time.Hour, true)}, 2450, false},
		"after a pass and then another": {[]record.Check{l.checkAt(2450, 2*time.Hour, true), l.checkAt(2450, time.Hour, false)}, 2450, true},
	} {
		_, err := l.CheckFor(l.ChecksInForce(append(v.later, failed), time.Now()), v.freqMHz)
		if errors.Is(err, ErrCheckFailed) != v.failed {
			t.Errorf("%s: %v", name, err)
		}
	}
}
