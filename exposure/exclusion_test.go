package exposure

import (
	"encoding/csv"
	"math"
	"os"
	"strconv"
	"strings"
	"testing"
)

var (
	kdb     = Condition{Rules: FCCKDB447498}
	kdbLimb = Condition{Rules: FCCKDB447498, Limb: true}
	tec     = Condition{Rules: TEC13016}
	cfr     = Condition{Rules: FCC2021}
	rss5    = Condition{Rules: RSS102Issue5}
	rss6    = Condition{Rules: RSS102Issue6}
	icnirp  = Condition{Rules: ICNIRP}
)

func at(mhz, mW, mm float64) Source { return Source{FreqMHz: mhz, PowerMW: mW, DistanceMM: mm} }

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s = %v, want %v", what, got, want)
	}
}

func readCSV(t *testing.T, name string) [][]string {
	t.Helper()
	data, err := os.ReadFile("testdata/" + name)
	if err != nil {
		t.Fatal(err)
	}
	rows, err := csv.NewReader(strings.NewReader(string(data))).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	return rows[1:]
}

func float(t *testing.T, text string) float64 {
	t.Helper()
	x, err := strconv.ParseFloat(text, 64)
	if err != nil {
		t.Fatal(err)
	}
	return x
}

func TestAppendicesAToC(t *testing.T) {
	cells := readCSV(t, "tec-13016-appendices.csv")
	if len(cells) != 427 {
		t.Fatalf("%d cells", len(cells))
	}
	for _, c := range []Condition{kdb, tec} {
		for _, cell := range cells {
			mhz, mm := float(t, cell[1]), float(t, strings.Replace(cell[2], "<50", "49", 1))
			got := c.Exclude(at(mhz, 1, mm)).ThresholdMW
			// At two edges of Appendix C the text overrules the table, whose cells are the formula's limits.
			switch {
			case cell[0] == "C" && cell[2] == "50":
				got, _ = c.lowThreshold(mhz, 50+1e-9)
			case cell[0] == "C" && mhz == 100:
				got = c.Exclude(at(100-1e-9, 1, mm)).ThresholdMW
			}
			if math.Round(got) != float(t, cell[3]) {
				t.Errorf("%s %v: got %v", c.Rules, cell, got)
			}
		}
	}
	near(t, "10 MHz at exactly 50 mm", tec.Exclude(at(10, 1, 50)).ThresholdMW, 474, 0.01)
	near(t, "exactly 100 MHz at 25 mm", tec.Exclude(at(100, 1, 25)).ThresholdMW, 237.17, 0.01)
}

// The first four are the filed exhibits, the next twelve other filings, and the rest turn on rounding.
func TestKDBValue(t *testing.T) {
	for _, v := range [][4]float64{ // mW, MHz, unrounded, by the rule
		{8, 2500, 2.530, 2.5}, {8.53, 2412, 2.650, 2.8}, {8.91, 2412, 2.768, 2.8}, {2, 2400, 0.620, 0.6},
		{3.16, 2480, 0.995, 0.9}, {7.943, 2412, 2.467, 2.5}, {3.105, 2402, 0.962, 0.9}, {3.087, 2440, 0.965, 0.9},
		{2.741, 2480, 0.863, 0.9}, {1.25, 2441, 0.391, 0.3}, {1.41, 2406, 0.437, 0.3}, {6.166, 2480, 1.942, 1.9},
		{6.998, 2442, 2.187, 2.2}, {8.15, 2480, 2.567, 2.5}, {5.41, 2480, 1.704, 1.6}, {0.3436, 2400, 0.106, 0},
		{9.49, 2480, 2.989, 2.8}, {9.6, 2402, 2.976, 3.1}, {10, 2300, 3.033, 3}, {10, 2400, 3.098, 3.1},
	} {
		for _, mm := range []float64{0, 5} {
			e := kdb.Exclude(at(v[1], v[0], mm))
			if *e.Value != v[3] || e.Excluded != (v[3] <= 3) || math.Abs(*e.Unrounded-v[2]) > 0.001 {
				t.Errorf("%v: %s", v, e.Reason)
			}
		}
	}
}

func TestBothSidesOfEachThreshold(t *testing.T) {
	worker := func(c Condition) Condition { c.Population = Occupational; return c }
	limb := func(c Condition) Condition { c.Limb = true; return c }
	for _, v := range []struct {
		c             Condition
		s             Source // at the most power that is excluded
		notExcludedMW float64
	}{
		{kdb, at(1000, 15.49, 5), 15.5}, {kdbLimb, at(1000, 37.49, 5), 37.5}, {kdb, at(1000, 18, 5.5), 19},
		{tec, at(2450, 196.49, 60), 196.5}, {kdbLimb, at(2450, 340, 60), 341}, {tec, at(900, 218, 60), 219},
		{tec, at(10, 474, 20), 475}, {tec, at(10, 1014, 100), 1015},
		{kdb, Source{FreqMHz: 403, PowerMW: 1, Implant: true}, 1.01}, {rss5, Source{FreqMHz: 403, PowerMW: 1, Implant: true}, 1.01},
		{cfr, Source{FreqMHz: 403, PowerMW: 1, Implant: true}, 1.01},
		{cfr, at(2450, 3060, 200), 3060.1}, {cfr, at(2450, 2.74, 5), 2.75}, {limb(cfr), at(2450, 6.85, 5), 6.87}, {cfr, at(100, 1, 5), 1.001},
		{cfr, Source{FreqMHz: 2450, PowerMW: 1.13, GainDBi: 6, DistanceMM: 5}, 1.14},
		{cfr, Source{FreqMHz: 444, PowerMW: 5683.2, GainDBi: 2.15, DistanceMM: 1000}, 5684},
		{rss5, at(2450, 4, 3), 4.01}, {rss5, at(2450, 4, 9.9), 4.01}, {limb(rss5), at(2450, 10, 5), 10.01},
		{worker(rss5), at(2450, 20, 5), 20.01}, {worker(limb(rss5)), at(2450, 20, 5), 20.01}, {rss5, at(2450, 309, 200), 310},
		{rss5, Source{FreqMHz: 2450, PowerMW: 0.4, GainDBi: 10, DistanceMM: 5}, 0.41},
		{rss5, Source{FreqMHz: 2450, PowerMW: 4, GainDBi: -3, DistanceMM: 5}, 4.01},
		{icnirp, at(2450, 20, 0), 20.01}, {limb(icnirp), at(2450, 40, 0), 40.01},
		{worker(icnirp), at(2450, 100, 0), 100.01}, {worker(limb(icnirp)), at(2450, 200, 0), 200.01},
	} {
		if e := v.c.Exclude(v.s); !e.Excluded {
			t.Errorf("%+v: %s", v, e.Reason)
		}
		v.s.PowerMW = v.notExcludedMW
		if e := v.c.Exclude(v.s); e.Excluded || !e.Applies {
			t.Errorf("%+v: %s", v, e.Reason)
		}
	}
}

func TestOutsideItsRangeARuleExcludesNothing(t *testing.T) {
	for _, v := range []struct {
		c Condition
		s Source
	}{
		{kdb, at(6001, 0.1, 5)}, {tec, at(50, 0.1, 200)}, {tec, at(2450, 0.1, 201)}, {tec, at(0.009, 0.1, 5)},
		{Condition{Rules: TEC13016, Population: Occupational}, at(450, 0.1, 25)},
		{rss5, at(5801, 0.1, 5)}, {icnirp, at(9.9, 0.1, 5)}, {kdb, at(900, math.NaN(), 5)}, {Condition{}, at(900, 0.1, 5)},
	} {
		if e := v.c.Exclude(v.s); e.Excluded || e.Applies || !strings.Contains(e.Reason, "does not apply") {
			t.Errorf("%+v: %+v", v, e)
		}
	}
}

func TestPublishedThresholds(t *testing.T) {
	for _, v := range []struct {
		c                          Condition
		mhz, mm, wantMW, tolerance float64
	}{
		{cfr, 300, 5, 39, 0.5}, {cfr, 300, 10, 65, 0.5}, {cfr, 300, 15, 88, 0.5}, {cfr, 300, 20, 110, 0.5},
		{cfr, 450, 5, 22, 0.5}, {cfr, 450, 10, 44.372516, 1e-6}, {cfr, 450, 15, 67, 0.5}, {cfr, 450, 20, 89, 0.5},
		{cfr, 835, 5, 9.2, 0.05}, {cfr, 835, 10, 25, 0.5}, {cfr, 835, 15, 44, 0.5}, {cfr, 835, 20, 66, 0.5},
		{cfr, 2400, 5, 2.79, 0.005}, {cfr, 5200, 5, 1.5, 0.005}, {cfr, 5400, 5, 1.46, 0.005}, {cfr, 5600, 5, 1.42, 0.0051},
		{cfr, 5800, 5, 1.38, 0.005}, {cfr, 2480, 0, 2.72, 0.005}, {cfr, 310, 160, 532.738933, 1e-6}, {cfr, 1800, 400, 3060, 0},
		{cfr, 915, 5, 8.1, 0.05}, {cfr, 915, 50, 242, 0.05}, {cfr, 2450, 100, 819, 0.5}, {cfr, 300, 200, 612, 1e-9},
		{cfr, 1499, 200, 3057.96, 1e-9}, {cfr, 6000, 5, 1.339, 1e-4}, {cfr, 299, 5, 1, 0}, {cfr, 6001, 5, 1, 0},
		{cfr, 444, 1000, 5683.2, 1e-6}, {cfr, 146, 10_000, 383_000, 1e-6}, {cfr, 14.2, 10_000, 1_710_970, 5}, {cfr, 14.2, 3000, 1, 0},
		{cfr, 144, 331, 1, 0}, {cfr, 144, 332, 422.16, 0.01}, {cfr, 2450, 401, 3087.38, 0.01},
		{rss5, 2402, 5, 4.2618, 1e-4}, {rss5, 2480, 5, 3.9429, 1e-4}, {rss5, 2402, 10, 7.2618, 1e-4}, {rss5, 915, 5, 16.2488, 1e-4},
		{rss5, 5200, 5, 1.2609, 1e-4}, {rss5, 150, 5, 71, 0}, {rss6, 2402, 5, 3.2618, 1e-4}, {rss6, 2480, 5, 2.9714, 1e-4},
		{rss5, 902, 201, 1370.4, 0.1}, {rss5, 2400, 201, 2674.9, 0.1},
	} {
		e := v.c.Exclude(at(v.mhz, 1, v.mm))
		near(t, e.Reason, e.ThresholdMW, v.wantMW, v.tolerance)
	}
}

func TestRSS102Issue5AsTheExhibitPrintsIt(t *testing.T) {
	rows := readCSV(t, "rss102-5.csv")
	if len(rows) != 7 {
		t.Fatalf("%d rows", len(rows))
	}
	for _, row := range rows {
		for i, cell := range row[1:] {
			e := rss5.Exclude(at(float(t, row[0]), 1, float64(5+5*i)))
			near(t, e.Reason, e.ThresholdMW, float(t, cell), 0)
		}
	}
}

func TestOwnTableIsNotMarkedUnconfirmed(t *testing.T) {
	own := &Table{DistancesMM: []float64{5}, Rows: []TableRow{{2450, []float64{2}}}}
	builtIn, e := rss6.Exclude(at(2440, 2.5, 5)), Condition{Rules: RSS102Issue6, Table: own}.Exclude(at(2450, 2.5, 5))
	marked := func(e Exclusion) bool { return strings.Contains(strings.Join(e.Unconfirmed, ""), "Table 11") }
	if !builtIn.Excluded || !marked(builtIn) || marked(rss6.Exclude(at(2450, 2.5, 5))) || e.Excluded || marked(e) {
		t.Errorf("built in: %+v\nown: %+v", builtIn, e)
	}
}

// Two filed exhibits compared the radiated power although the conducted power was the larger.
func TestTheLargerPowerIsCompared(t *testing.T) {
	near(t, "FCC", cfr.Exclude(Source{FreqMHz: 2480, PowerMW: 1.64, GainDBi: -0.68, DistanceMM: 5}).ComparedMW, 1.64, 0)
	near(t, "ISED", rss5.Exclude(Source{FreqMHz: 2450, PowerMW: 0.6095, GainDBi: -1.56, DistanceMM: 5}).ComparedMW, 0.6095, 0)
}

func TestNoticesAndInquiries(t *testing.T) {
	worker := Condition{Rules: FCCKDB447498, Population: Occupational}
	for _, v := range []struct {
		c    Condition
		mW   float64
		want int
	}{{kdb, 119, 0}, {kdb, 120, 1}, {worker, 299, 0}, {worker, 300, 1}, {tec, 300, 0}} {
		if e := v.c.Exclude(at(1000, v.mW, 5)); len(e.Notices) != v.want {
			t.Errorf("%+v: %q", v, e.Notices)
		}
	}
	if !kdb.Exclude(at(50, 309, 5)).Inquiry || kdb.Exclude(at(50, 308, 5)).Inquiry || tec.Exclude(at(50, 309, 5)).Inquiry {
		t.Error("only the FCC demands an inquiry below 100 MHz, and only without an exclusion")
	}
}

// KDB 447498 D04 Table B.2, which prints the thresholds of 1.1307(b)(3)(i)(B) in whole milliwatts.
func TestD04Table(t *testing.T) {
	for mhz, row := range map[float64][]float64{
		300: {39, 65, 88, 110, 129, 148, 166, 184, 201, 217}, 450: {22, 44, 67, 89, 112, 135, 158, 180, 203, 226},
		835: {9, 25, 44, 66, 90, 116, 145, 175, 207, 240}, 1900: {3, 12, 26, 44, 66, 92, 122, 157, 195, 236},
		2450: {3, 10, 22, 38, 59, 83, 111, 143, 179, 219}, 3600: {2, 8, 18, 32, 49, 71, 96, 125, 158, 195},
		5800: {1, 6, 14, 25, 40, 58, 80, 106, 136, 169},
	} {
		for i, want := range row {
			e := cfr.Exclude(at(mhz, 1, float64(5+5*i)))
			near(t, e.Reason, e.ThresholdMW, want, 0.5)
		}
	}
}

func TestRangesIncludeTheirEnds(t *testing.T) {
	for _, v := range []struct {
		c       Condition
		mhz, mm float64
	}{{kdb, 6000, 5}, {tec, 2450, 200}, {tec, 50, 199}, {tec, 0.01, 5}, {rss5, 5800, 200}, {icnirp, 10, 5}} {
		if e := v.c.Exclude(at(v.mhz, 0.1, v.mm)); !e.Excluded {
			t.Errorf("%+v: %s", v, e.Reason)
		}
	}
}

func TestAReasonShowsWhatDecided(t *testing.T) {
	for want, e := range map[string]Exclusion{
		"9 mW / 5 mm × √2.412 GHz = 2.8 ≤ 3.0 (unrounded: 2.768":   kdb.Exclude(at(2412, 8.913, 0)),
		"197 > 196 mW, which is 96 mW at 50 mm + 10 mm × 10 mW/mm": tec.Exclude(at(2450, 197, 60)),
		"474 mW at 100 MHz × (1 + log(100 / 10)) / 2":              tec.Exclude(at(10, 1, 5)),
		"20.0001 > 20 mW": icnirp.Exclude(at(900, 20.0001, 5)),
	} {
		if !strings.Contains(e.Reason, want) {
			t.Errorf("got %s, want %s", e.Reason, want)
		}
	}
}
