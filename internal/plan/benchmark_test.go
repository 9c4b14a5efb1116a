package plan

import (
	"fmt"
	"runtime"
	"strings"
	"testing"
)

// flagship describes a phablet whose bands each have 1,080 possible tests: 2 antennas, 10 modes, 3 channels and 18 positions.
func flagship(bands int) string {
	var text strings.Builder
	text.WriteString(`device:
  {name: d, category: handset, size_mm: [165, 76, 8], hotspot: true, antennas: [
    {name: low, position_mm: [78, 0, 0]}, {name: high, position_mm: [-70, -30, 0]}, {name: wifi, position_mm: [-78, 30, 0]}]}
rules: fcc-kdb447498
power_states: [{name: ear, exposures: [head]}, {name: body, exposures: [body, hotspot, limb]}]
simultaneous: [{radios: [cellular, wifi]}]
radios:
  - {name: wifi, technology: wifi, band: "2.4", antenna: wifi, tune_up_dbm: 18}
`)
	for i := range bands {
		fmt.Fprintf(&text, "  - {name: r%d, technology: lte, band: '7', group: cellular, modes: [", i)
		for _, mode := range []string{"qpsk 20", "qam 20", "qpsk 10"} {
			modulation, width, _ := strings.Cut(mode, " ")
			for _, allocation := range []string{"1rb", "half", "full"} {
				fmt.Fprintf(&text, "{name: %s %s, modulation: %s, bandwidth_mhz: %s, allocation: %[2]s}, ", mode, allocation, modulation, width)
			}
		}
		text.WriteString("{name: ca, aggregation: downlink}],\n" +
			"     powers: [{antenna: low, tune_up_dbm: 24}, {antenna: high, tune_up_dbm: 23}, {antenna: high, state: ear, tune_up_dbm: 19}]}\n")
	}
	return text.String()
}

var flagshipSizes = map[string]int{"10,000 tests": 10, "100,000 tests": 100}

func BenchmarkPlan(b *testing.B) {
	for name, bands := range flagshipSizes {
		b.Run(name, func(b *testing.B) {
			text := flagship(bands)
			var memory runtime.MemStats
			for b.Loop() {
				p := planOf(b, text, Options{})
				p.Outlook(oneSecond)
				a := p.Assess()
				runtime.ReadMemStats(&memory)
				b.ReportMetric(float64(len(a.Tests)), "tests")
				runtime.KeepAlive(p)
			}
			b.ReportMetric(float64(memory.HeapInuse)/1e6, "MB")
		})
	}
}

// BenchmarkRun takes every decision of a run, and asks before each scan for what is left.
func BenchmarkRun(b *testing.B) {
	for name, bands := range flagshipSizes {
		b.Run(name, func(b *testing.B) {
			text, decisions := flagship(bands), 0
			for b.Loop() {
				run := bench{sar: level(0.3), plan: planOf(b, text, Options{})}
				for step := run.plan.Next(); step.Verdict == nil; step = run.plan.Next() {
					if step.Task != nil {
						run.plan.Outlook(oneSecond)
					}
					run.answer(step)(run.plan)
					decisions++
				}
			}
			b.ReportMetric(b.Elapsed().Seconds()*1000/float64(decisions), "ms/decision")
		})
	}
}
