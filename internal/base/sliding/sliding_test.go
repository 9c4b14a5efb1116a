package sliding

import (
	"math"
	"math/rand/v2"
	"testing"
)

// 1.2 W/kg at 20 dBm is 3.014 at 24 dBm. After silence, a mean over 100 s reaches 1.2 at 39.8 s, and 1.6 at 53.1 s.
func TestTheMeanRisesAfterSilence(t *testing.T) {
	log := NewLog([]Point{{0, 3.014}, {200, 0}})
	for endS, want := range map[float64]float64{-5: 0, 39.8: 1.2, 53.1: 1.6, 150: 3.014} {
		if got := log.Mean(endS, 100); math.Abs(got-want) > 0.001 {
			t.Errorf("at %g s: got %g, want %g", endS, got, want)
		}
	}
	if mean, endS := log.Highest(100); math.Abs(mean-3.014) > 1e-12 || endS != 100 {
		t.Errorf("got %g at %g s, want 3.014 at 100 s", mean, endS)
	}
}

// The logs are uneven, but their times are whole ticks, so that a sum over every tick is exact.
func TestTheHighestMeanAgreesWithABruteForceSum(t *testing.T) {
	const tickS = 0.05
	for seed := range uint64(200) {
		random := rand.New(rand.NewPCG(seed, 1))
		startS, window := 100*random.NormFloat64(), 1+random.IntN(600)
		var points []Point
		var ticks []float64
		for range 1 + random.IntN(60) {
			value := random.ExpFloat64() * float64(random.IntN(3))
			points = append(points, Point{startS + tickS*float64(len(ticks)), value})
			for range random.IntN(40) {
				ticks = append(ticks, value)
			}
		}
		points = append(points, Point{startS + tickS*float64(len(ticks)), 99})

		want, wantEndS := 0.0, startS
		for end := range len(ticks) + 1 {
			sum := 0.0
			for _, value := range ticks[max(0, end-window):end] {
				sum += value
			}
			if mean := sum / float64(window); mean > want*(1+1e-9) {
				want, wantEndS = mean, startS+tickS*float64(end)
			}
		}
		if got, endS := NewLog(points).Highest(tickS * float64(window)); math.Abs(got-want) > 1e-9 || math.Abs(endS-wantEndS) > 1e-6 {
			t.Errorf("seed %d: got %g at %g s, want %g at %g s", seed, got, endS, want, wantEndS)
		}
	}
}

// 1 W/kg hands over at 100 s to a radio with a window of 60 s. At 160 s that is full, and 40 s of the first are left.
func TestEachRadioOfAHandoverHasItsOwnWindow(t *testing.T) {
	sum := Sum{{NewLog([]Point{{0, 1}, {100, 0}, {300, 0}}), 100}, {NewLog([]Point{{0, 0}, {100, 1}, {300, 0}}), 60}}
	if mean, endS := sum.Highest(); math.Abs(mean-1.4) > 1e-12 || endS != 160 {
		t.Errorf("got %g at %g s, want 1.4 at 160 s", mean, endS)
	}
}
