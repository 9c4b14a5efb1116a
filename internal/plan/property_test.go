package plan

import (
	"encoding/json"
	"flag"
	"fmt"
	"hash/fnv"
	"os"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"sard/exposure"
	"sard/internal/input/campaign"
	"sard/record"
)

func TestMain(m *testing.M) {
	if flag.Set("rapid.seed", "1") != nil {
		os.Exit(2)
	}
	m.Run()
}

// scatter gives each test its own fixed value from 0 to 1.
func scatter(seed int, t record.Test) float64 {
	h := fnv.New64a()
	fmt.Fprint(h, t, seed, "spread")
	return float64(h.Sum64()%1000+1) / 1000
}

func TestEveryCampaignComesToASoundEnd(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		c, err := campaign.Load("../../examples/" + rapid.SampledFrom([]string{"phone", "wifi-module", "ptt-radio", "watch", "bluetooth-tag"}).Draw(t, "example") + "/campaign.yaml")
		if err != nil {
			t.Fatal(err)
		}
		if c.Rules = rapid.SampledFrom(exposure.AllRules()).Draw(t, "rules"); c.Device.Category == campaign.Handset {
			c.Device.BodySeparationMM, c.Device.Headset, c.Device.Hotspot, c.Device.DisplayDiagonalMM = nil, true, true, 160
		}
		text, err := json.Marshal(c)
		if err != nil {
			t.Fatal(err)
		}
		seed, top := rapid.IntRange(0, 1000).Draw(t, "seed"), float64(rapid.IntRange(1, 18).Draw(t, "top"))/10
		faulty := rapid.IntRange(0, 3).Draw(t, "faults") == 3
		b := bench{
			opts: verified, volumeSAR: top, shortfallDB: 0.3, sar: func(test record.Test) float64 { return top * scatter(seed, test) },
			point: func(mm float64, _ int) []float64 { return slices.Repeat([]float64{5 / (5 + mm)}, 3) },
			alter: func(task Task, m *record.Measurement) {
				if m.PeakMM[0] = 100 * scatter(seed+1, task.Test); faulty && scatter(seed+2, task.Test) < 0.05 {
					m.Findings = []record.Finding{{Severity: record.SeverityInvalid}}
				}
			},
		}.run(t, string(text))
		if least, most := b.plan.Outlook(oneSecond); least.Tests+most.Tests > 0 {
			t.Fatalf("left at the verdict: %+v", most)
		}
		passed := b.Verdict.Outcome == pass
		for _, r := range b.Tests {
			over := r.MassG == 1 && r.Reported1g > r.Limit || r.MassG == 10 && r.Reported10g > r.Limit
			if r.Reason == "" || passed && r.Status == record.StatusInvalid || over && b.Verdict.Outcome != fail {
				t.Fatalf("%s with %+v", b.Verdict.Outcome, r)
			}
		}
		if passed && slices.ContainsFunc(b.Simultaneous, func(s Sum) bool { return s.Status != SumMet }) {
			t.Fatalf("a pass with %+v", b.Simultaneous)
		}
	})
}

func TestRaisingPowerAndSARNeverSparesATest(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		rules, seed := string(rapid.SampledFrom(exposure.AllRules()).Draw(t, "rules")), rapid.IntRange(0, 1000).Draw(t, "seed")
		dBm, top := float64(rapid.IntRange(0, 24).Draw(t, "dBm")), float64(rapid.IntRange(1, 15).Draw(t, "top"))/10
		run := func(dBm, top float64) *bench {
			wifi := fmt.Sprintf("  - {name: w, technology: wifi, band_mhz: [2402, 2472], tune_up_dbm: %g, modes: [{name: b, modulation: dsss}, {name: g, modulation: ofdm}]}", dBm)
			return bench{sar: func(test record.Test) float64 { return top * scatter(seed, test) }}.run(t, document(rules, "a b c", plainRadio("r", dBm, ""), wifi))
		}
		low, high := run(dBm, top), run(dBm+3, 2*top)
		// A channel that loses its exclusion may become the first, so counts compare only where none is excluded.
		count := func(b *bench, like record.Test) (n int) {
			for _, s := range b.scans {
				if s.Test.Radio == like.Radio && s.Test.Mode == like.Mode && s.Test.Position == like.Position && s.Test.Repeat == 0 {
					n++
				}
			}
			return n
		}
		partly := slices.ContainsFunc(low.Tests, func(r Row) bool { return r.Status == record.StatusExcluded })
		for _, s := range low.scans {
			if before, after := count(low, s.Test), count(high, s.Test); after < before && !partly {
				t.Fatalf("%s: %d tests became %d", s.Test.Name(), before, after)
			}
		}
		for _, r := range high.Tests {
			if r.Status == record.StatusExcluded && !slices.ContainsFunc(low.Tests, func(o Row) bool { return o.Test == r.Test && o.Status == r.Status }) {
				t.Fatalf("gained an exclusion: %+v", r)
			}
		}
	})
}
