package procedure

import (
	"flag"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"sard/internal/base/geometry"
	"sard/postproc/internal/field/fieldtest"
	"sard/record"
)

var figures = flag.Bool("figures", false, "measure the figures of docs/accuracy.md for wire antennas, which takes two minutes")

func TestTheSolversFields(t *testing.T) {
	for i, c := range fieldtest.Solver(t) {
		for _, strategy := range gridStrategies {
			strong, weak := jostled(c.Scaled(1.5), uint64(i)), jostled(c.Scaled(0.1), uint64(10+i))
			measure(t, strong, strategy).mustStand(t, strong, 1)
			bench{sar: weak.SAR, noise: 1, seed: uint64(i)}.run(t, specFor(weak, strategy)).mustStand(t, weak, 2)
		}
	}
}

func TestTheAnalyticFieldsInEveryColumnOfTheRules(t *testing.T) {
	for i, freqMHz := range []float64{30, 2000, 2001, 3000, 3001, 4001, 5001, 6000} {
		for k, strategy := range gridStrategies {
			c := jostled(fieldtest.Analytic(freqMHz)[(i+2*k)%5].Scaled(0.6), uint64(i))
			measure(t, c, strategy).mustStand(t, c, 1)
		}
	}
}

func TestWireAntennas(t *testing.T) {
	for _, c := range fieldtest.Family(3000, 4) {
		measure(t, c, Smart).mustStand(t, c, 1)
	}
}

func TestAwkwardFields(t *testing.T) {
	beyond := lobes("beyond the area", 1900, lobe{0, 0, 1, 9, 12}).Shifted(95, -58)
	for _, v := range []struct {
		fieldtest.Case
		zooms int
	}{
		{lobes("narrow", 900, lobe{3, 4, 1, 3.5, 15}), 1},
		{lobes("steep", 1900, lobe{3, 4, 1, 14, 2.5}), 1},
		{lobes("a far 10 g cube", 835, lobe{45, 10, 1, 6, 12}, lobe{-35, -5, 0.45, 25, 22}), 2},
		{lobes("four peaks", 2450, lobe{-45, -22, 0.9, 8, 9}, lobe{45, -22, 1, 8, 9}, lobe{-45, 22, 0.8, 8, 9}, lobe{45, 22, 0.95, 8, 9}), 4},
		{beyond, 1},
	} {
		for _, strategy := range gridStrategies {
			o := measure(t, v.Case, strategy)
			if o.mustStand(t, v.Case, 1); len(o.Zooms) != v.zooms {
				t.Errorf("%s, %s: %d zooms, want %d", v.Name, strategy, len(o.Zooms), v.zooms)
			}
			for _, z := range o.Zooms {
				if z.M2M1 < 0.3 || z.Distance3dBMM <= max(z.StepMM[0], z.StepMM[1]) {
					t.Errorf("%s, %s: this zoom should have been taken again: %+v", v.Name, strategy, z)
				}
			}
		}
	}
}

func TestAZoomFollowsAPeakThatTheAreaScanMissed(t *testing.T) {
	// The narrow peak lies between the area's points, and just outside the first zoom.
	c := lobes("hidden", 900, lobe{-12, 0, 0.6, 9, 15}, lobe{8, 7.5, 0.85, 4, 15})
	for _, strategy := range gridStrategies {
		spec := specFor(c, strategy)
		spec.MaySweep = false // a sweep would see it
		o := bench{sar: c.SAR}.run(t, spec)
		if o.mustStand(t, c, 1); !slices.ContainsFunc(o.scans, func(s Scan) bool { return strings.Contains(s.Reason, "rises towards the edge") }) {
			t.Errorf("%s: no flank was followed", strategy)
		}
	}
}

// bells is like lobes, but of Gaussians, whose tails give nothing away.
func bells(name string, freqMHz float64, parts ...lobe) fieldtest.Case {
	return fieldtest.Integrated(name, func(x, y, z float64) (sar float64) {
		for _, l := range parts {
			sar += l.sar * math.Exp(-((x-l.x)*(x-l.x)+(y-l.y)*(y-l.y))/(2*l.widthMM*l.widthMM)-z/l.decayMM)
		}
		return sar
	}, freqMHz, [2]float64{120, 60})
}

func TestANarrowPeakInTheMiddleOfACellIsFound(t *testing.T) {
	c := bells("narrow", 1900, lobe{-20, 0, 0.7, 19, 13}, lobe{37.5, 7.5, 1.55, 4.5, 8})
	for _, strategy := range gridStrategies {
		measure(t, c, strategy).mustStand(t, c, 1)
	}
}

func TestScreeningMeasuresTheDecayOfEachLobe(t *testing.T) {
	for _, c := range []fieldtest.Case{
		bells("a slow second lobe", 835, lobe{-28, 0, 1, 12, 7}, lobe{28, 0, 0.6, 14, 30}),
		bells("a broad second lobe", 1900, lobe{-25, 3, 1, 7, 9}, lobe{27, -6, 0.55, 21, 20}),
	} {
		measure(t, c, Screen).mustStand(t, c, 5)
	}
}

func TestVeryLowSARIsMeasuredAndNotVoided(t *testing.T) {
	for seed := range uint64(6) {
		c := jostled(fieldtest.Analytic(2450)[seed%5].Scaled(0.006), seed)
		o := bench{sar: c.SAR, noise: 1, seed: seed}.run(t, specFor(c, gridStrategies[seed%2]))
		area := o.scansFor(record.PurposeArea)[0]
		if o.mustStand(t, c, 15); !slices.ContainsFunc(area.Samples, func(s geometry.Sample) bool { return s.SAR <= 0 }) {
			t.Errorf("%s: no reading of the area is at or below zero", c.Name)
		}
	}
}

func TestFiguresOfWireAntennas(t *testing.T) {
	if !*figures {
		t.Skip("needs -figures")
	}
	family := fieldtest.Family(7000, 120)
	for _, strategy := range []string{Fixed, Smart, Screen} {
		var offs, estimates, allowed []float64
		voided, held, seconds := 0, 0, 0.0
		for i, c := range family {
			c = jostled(c.Scaled(0.5), uint64(i))
			o := measure(t, c, strategy)
			if seconds += o.seconds; o.voidedBy() != "" {
				fmt.Println(" ", c.Name, "is voided:", o.voidedBy())
				voided++
				continue
			}
			if offs = append(offs, o.worstError(c)); o.Interval1g != nil && o.Interval1g[0] <= c.SAR1g && c.SAR1g <= o.Interval1g[1] {
				held++
			}
			if strategy == Smart && c.FreqMHz <= 3000 {
				estimates = append(estimates, 100*(o.Estimate1g/c.SAR1g-1))
				if o = (bench{sar: c.SAR}).run(t, maySkip(specFor(c, Smart))); len(o.scansFor(record.PurposeZoom)) == 0 {
					allowed = append(allowed, estimates[len(estimates)-1])
				}
			}
		}
		fmt.Printf("%s: %d voided, mean %.0f s, %d intervals hold; error %s; estimate %s, where it may stand %s\n",
			strategy, voided, seconds/float64(len(family)), held, spread(offs), spread(estimates), spread(allowed))
	}
}

func spread(percents []float64) string {
	if len(percents) == 0 {
		return "none"
	}
	var squares float64
	for i, p := range percents {
		squares, percents[i] = squares+p*p, math.Abs(p)
	}
	slices.Sort(percents)
	n := len(percents)
	return fmt.Sprintf("(%d: rms %.2f, 95 %% within %.2f, worst %.2f)", n, math.Sqrt(squares/float64(n)), percents[n*95/100], percents[n-1])
}
