package plan

import (
	"strings"
	"testing"

	"sard/record"
)

// noisy is a bench on which a SAR of 0 ends as a bound.
func noisy(sar func(record.Test) float64, inCall bool) bench {
	return bench{sar: sar, alter: func(_ Task, m *record.Measurement) {
		if m.SAR1g == 0 {
			*m = record.Measurement{SAR1g: 0.01, SAR10g: 0.005, BelowDetection: true, InCall: inCall}
		}
	}}
}

const oneChannel = "  - {name: r, band_mhz: [900, 900], tune_up_dbm: 24}"

func TestABoundStandsOnlyBetweenTwoSignals(t *testing.T) {
	text := document(fcc, "a b c", oneChannel)
	for _, v := range []struct {
		silent string
		inCall bool
		scans  string
	}{
		{"b", true, "a 1, b 1, c 1"},
		{"b", false, "a 1, b 1, b 1, c 1"},
		{"a", true, "a 1, b 1, c 1, a 1, b 1'"},
		{"c", true, "a 1, b 1, c 1, a 1'"},
	} {
		noisy(byName(map[string]float64{v.silent: 0}), v.inCall).run(t, text).want(t, pass).scanned(t, v.scans).
			reports(t, map[string]float64{v.silent: 0.01})
	}
}

func TestARadioThatFallsSilentIsNotVouchedForByAnother(t *testing.T) {
	scans := 0
	dies := func(test record.Test) float64 {
		if scans++; test.Radio == "r" && scans > 1 {
			return 0
		}
		return 1.3
	}
	text := document(fcc, "a b", oneChannel, strings.Replace(oneChannel, "name: r", "name: s", 1))
	noisy(dies, false).run(t, text).want(t, incomplete, "r, b, channel 1 is invalid")
	// Nor does its headset test go round for ever.
	scans = 0
	noisy(dies, false).run(t, strings.Replace(document(fcc, "a", oneChannel), "category:", "headset: true, category:", 1)).want(t, incomplete, "headset")
}

func TestABoundBesideAStrongResultIsInvalid(t *testing.T) {
	text := document(fcc, "a b", plainRadio("r", 24, ""))
	noisy(byKey(map[string]float64{"a": 0.9, "a/1": 0}), false).run(t, text).want(t, incomplete, "cannot have transmitted")
}

func TestARadioInTheNoiseEverywhereIsCheckedAtItsAntenna(t *testing.T) {
	text := derived("icnirp", "category: laptop, size_mm: [310, 215, 16], antennas: [{name: x, position_mm: [0, 100, 5], lid_height_mm: 195}]",
		"  - {name: r, band_mhz: [2450, 2450], antenna: x, tune_up_dbm: 18}")
	// The check is in no position of use, so its SAR is not judged.
	noisy(byName(map[string]float64{"base": 0, "r": 9}), false).run(t, text).want(t, pass).
		scanned(t, "base 1, base (signal check, lid) 1, base 1, base (signal check, lid) 1'")
	noisy(level(0), false).run(t, text).want(t, incomplete, "nothing shows that the radio transmits")
}

func TestABoundAddsToASumWhereverTheOtherPeakIs(t *testing.T) {
	radios := []string{oneChannel, strings.Replace(oneChannel, "name: r", "name: s", 1)}
	sars := map[string]float64{"r/b": 0.9, "s/b": 0}
	noisy(byName(sars), true).run(t, document(fcc, "a b c", append(radios, "simultaneous: [{radios: [r, s], aggregated: true}]")...)).want(t, pass)
	sars["r/b"] = 1.595
	noisy(byName(sars), true).run(t, document(fcc, "a b c", append(radios, both)...)).want(t, incomplete, "1.595 + 0.01")
}

func TestEachPartOfABandMustShowASignal(t *testing.T) {
	text := document(fcc, "a b", "  - {name: r, technology: nr, band: n77, tune_up_dbm: 24}")
	upperOnly := func(test record.Test) float64 {
		if test.FreqMHz < 3600 {
			return 0
		}
		return 0.3
	}
	noisy(upperOnly, true).run(t, text).want(t, incomplete, "nothing shows that the radio transmits")
}

func TestABoundBesideAStrongResultOnTheSameSideIsInvalid(t *testing.T) {
	text := derived(fcc, handset+", hotspot: true, body_separation_mm: 5", oneChannel)
	world := func(test record.Test) float64 {
		if test.Position == "back" {
			return 0
		}
		return 0.65
	}
	noisy(world, true).run(t, text).want(t, incomplete, "cannot have transmitted")
}
