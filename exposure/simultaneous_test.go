package exposure

import "testing"

// The 5 mm and 50 mm blocks of KDB 447498 Appendix D. A row ends where the power is no longer excluded.
func TestAppendixD(t *testing.T) {
	powers := []float64{10, 25, 50, 100, 150, 200}
	for mm, block := range map[float64]map[float64][]float64{
		5: {150: {0.1, 0.3}, 300: {0.1, 0.4}, 450: {0.2}, 835: {0.2}, 900: {0.3}, 1500: {0.3}, 1900: {0.4}, 2450: {}, 3600: {}, 5100: {}, 5400: {}, 5800: {}},
		50: {
			150: {0, 0, 0.1, 0.1, 0.2, 0.2}, 300: {0, 0, 0.1, 0.1, 0.2, 0.3}, 450: {0, 0, 0.1, 0.2, 0.3, 0.4}, 835: {0, 0.1, 0.1, 0.2, 0.4},
			900: {0, 0.1, 0.1, 0.3, 0.4}, 1500: {0, 0.1, 0.2, 0.3}, 1900: {0, 0.1, 0.2, 0.4}, 2450: {0, 0.1, 0.2},
			3600: {0.1, 0.1, 0.3}, 5100: {0.1, 0.2, 0.3}, 5400: {0.1, 0.2, 0.3}, 5800: {0.1, 0.2, 0.3},
		},
	} {
		for mhz, row := range block {
			for i, mW := range powers {
				sar, r := kdb.EstimateSAR(at(mhz, mW, mm))
				if r.Holds != (i < len(row)) || r.Holds && roundTo(sar, 1) != row[i] {
					t.Errorf("%v mW at %v MHz and %v mm: %v, %+v", mW, mhz, mm, sar, r)
				}
			}
		}
	}
}

func TestEstimatedSAR(t *testing.T) {
	for _, v := range [][5]float64{{8, 5, 2480, 0.336, 0.1344}, {8, 10, 2480, 0.168, 0.0672}, {10, 5, 1900, 0.3676, 0.147}, {8, 60, 2480, 0.4, 1}} {
		sar, _ := kdb.EstimateSAR(at(v[2], v[0], v[1]))
		near(t, "1 g", sar, v[3], 1e-4)
		sar, _ = kdbLimb.EstimateSAR(at(v[2], v[0], v[1]))
		near(t, "10 g", sar, v[4], 1e-4)
	}
}

func TestPeakSeparation(t *testing.T) {
	for _, v := range []struct {
		c                     Condition
		sar1, sar2, mm, ratio float64
		holds                 bool
	}{
		{kdb, 1.2, 0.6, 80, 0.03, true}, {kdb, 1.2, 0.6, 55, 0.04, true}, {kdb, 1.2, 0.6, 53, 0.05, false}, {kdb, 1.2, 0.6, 0, 0, false},
		{kdbLimb, 3, 1.5, 100, 0.1, true}, {kdbLimb, 3, 1.5, 85, 0.11, false}, {icnirp, 1.2, 0.9, 500, 0, false},
	} {
		if ratio, r := v.c.PeakSeparation(v.sar1, v.sar2, v.mm); ratio != v.ratio || r.Holds != v.holds {
			t.Errorf("%+v: %+v", v, r)
		}
	}
}

func TestSums(t *testing.T) {
	pair := []Source{at(2440, 5, 10), at(5500, 3, 10)}
	a, _ := cfr.EstimateSAR(pair[0])
	b, _ := cfr.EstimateSAR(pair[1])
	near(t, "the sum of ratios", (a+b)/1.6, 0.9813, 1e-4)
	low := []Source{at(100, 0.8, 5), at(100, 0.8, 5)}
	implant := Source{FreqMHz: 403, PowerMW: 0.6, Implant: true}
	for i, v := range []struct {
		r    Ruling
		want bool
	}{
		{kdb.Sum([]float64{1.2, 0.4}, nil), true}, {kdb.Sum([]float64{1.2, 0.401}, nil), false},
		{kdb.Sum([]float64{0.8}, []float64{0.5}), true}, {kdb.Sum([]float64{0.8}, []float64{0.501}), false},
		{cfr.Sum([]float64{0.32, 0.48}, []float64{0.5}), true}, {cfr.Sum([]float64{a, b, 0.4}, nil), false},
		{cfr.ExcludeTogether(pair, 0), true}, {cfr.ExcludeTogether(low, 20), true}, {cfr.ExcludeTogether(low, 19), false},
		{OneMilliwatt([]float64{0.5, 0.49}, 0), true}, {OneMilliwatt([]float64{0.5, 0.5}, 0), false}, {OneMilliwatt([]float64{1.01, 0.5}, 50), false},
		{kdb.Sum(nil, []float64{0.2, 0.3, 0.5}), true}, {kdb.Sum(nil, []float64{0.2, 0.3, 0.501}), false},
		{kdb.ExcludeTogether([]Source{implant, at(2450, 0.6, 5)}, 0), false},
		{kdb.ExcludeTogether([]Source{implant, implant}, 0), false},
	} {
		if v.r.Holds != v.want {
			t.Errorf("case %d: %+v", i, v.r)
		}
	}
}

func TestMPE(t *testing.T) {
	m := kdb.MPE(Source{FreqMHz: 2450, PowerMW: 100, GainDBi: 3, DistanceMM: 200})
	near(t, "density", m.DensityMWCM2, 0.03969, 1e-5)
	near(t, "distance", m.LimitReachedMM, 39.85, 0.01)
	near(t, "ratio at the most gain", kdb.MPE(Source{FreqMHz: 2450, PowerMW: 100, GainDBi: m.MostGainDBi, DistanceMM: 200}).Ratio, 1, 1e-9)
	strong := Source{FreqMHz: 444, PowerMW: 5000, GainDBi: 20, DistanceMM: 1000}
	if m = cfr.MPE(strong); m.Compliant || cfr.Exclude(strong).Excluded {
		t.Errorf("5 W into 20 dBi passed: %+v", m)
	}
	near(t, "density", m.DensityMWCM2, 3.979, 0.001)
	near(t, "limit", m.LimitMWCM2, 0.296, 1e-9)
	near(t, "146 MHz", kdb.MPE(at(146, 1, 1000)).LimitMWCM2, 0.2, 0)
	near(t, "146 MHz at work", Condition{Rules: FCC2021, Population: Occupational}.MPE(at(146, 1, 1000)).LimitMWCM2, 1, 0)
	m = rss6.MPE(at(1200, 50_000, 2000)) // Health Canada's example C-1
	near(t, "Canada's limit", m.LimitMWCM2, 0.333, 0.0005)
	near(t, "Canada's distance", m.LimitReachedMM, 1090, 5)
	if kdb.MPE(at(2450, 1, 199)).Applies || tec.MPE(at(2450, 1, 200)).Applies || kdb.MPE(at(0.2, 1, 200)).Applies {
		t.Error("MPE was applied outside its range")
	}
}

func TestModules(t *testing.T) {
	for sar, want := range map[float64]HostClass{
		0.4: AnyHost, 0.401: MultiplePlatforms, 0.8: MultiplePlatforms, 0.801: SinglePlatform, 1.2: SinglePlatform, 1.201: DedicatedHost, 1.5: DedicatedHost,
	} {
		if got, reason := ClassifyModule(sar); got != want {
			t.Errorf("%s: %s", got, reason)
		}
	}
	for _, v := range []struct {
		highest    []float64
		done, full bool
		mm         float64
	}{
		{[]float64{1}, false, false, 0}, {[]float64{1, 0.8, 0.5}, false, false, 0}, {[]float64{1, 0.8, 0.49}, true, false, 0},
		{[]float64{1, 0.79, 0.49}, true, true, 0}, {[]float64{1, 0.9, 1.2, 0.3}, true, true, 10},
	} {
		if done, mm, r := Coupling(v.highest); done != v.done || r.Holds != v.full || mm != v.mm {
			t.Errorf("%+v: %v, %v, %+v", v, done, mm, r)
		}
	}
}

func TestEstimateBelow100MHzIsTheHigherOfFormulaAndFixedValue(t *testing.T) {
	for mW, want := range map[float64]float64{10: 0.4, 300: 300.0 / 5 * 0.2 / 7.5} {
		sar, _ := tec.EstimateSAR(at(40, mW, 5))
		near(t, "estimate", sar, want, 1e-9)
	}
}

// A value inside each row of 47 CFR 1.1310 and Safety Code 6, in mW/cm².
func TestDensityLimits(t *testing.T) {
	for _, v := range []struct {
		rules                      Rules
		mhz, general, occupational float64
	}{
		{FCC2021, 1, 100, 100}, {FCC2021, 2, 45, 100}, {FCC2021, 10, 1.8, 9}, {FCC2021, 100, 0.2, 1}, {FCC2021, 900, 0.6, 3}, {FCC2021, 28_000, 1, 5},
		{RSS102Issue6, 15, 0.2, 1}, {RSS102Issue6, 25, 0.17888, 0.8944}, {RSS102Issue6, 64, 0.1291, 0.6455}, {RSS102Issue6, 144, 0.1291, 0.7746},
		{RSS102Issue6, 2500, 0.5499, 3.2275}, {RSS102Issue6, 28_000, 1, 5},
	} {
		for population, want := range map[Population]float64{General: v.general, Occupational: v.occupational} {
			m := Condition{Rules: v.rules, Population: population}.MPE(at(v.mhz, 1, 200))
			near(t, m.Reason, m.LimitMWCM2, want, 1e-4)
		}
	}
}
