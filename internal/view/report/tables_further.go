package report

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"sard/exposure"
	"sard/internal/plan"
	"sard/internal/view/plot"
	"sard/record"
)

func together(s plan.Sum) string { return join(" + ", s.Radios...) }

func (d *document) sums() table {
	t := table{name: "simultaneous", None: "The campaign declares no simultaneous transmission.", heads: []string{
		"Radios", "Condition", "Position", "Terms (W/kg)", "Sum (W/kg)", "MPE ratios", "Limit (W/kg)", "Outcome",
	}}
	for _, s := range d.Assessment.Simultaneous {
		t.Note = "Terms are reported SAR. Without a position, each is its radio's highest in the whole condition. " +
			"A group counts with the highest of its radios. Choices that are lower than those listed are met too."
		var terms, sources []string
		for _, term := range s.Terms {
			terms = append(terms, cmp.Or(when(term.Basis == plan.BasisUnknown, "?"), sarText(term.SAR)))
			sources = append(sources,
				fmt.Sprintf("%s: %s (%s)", term.Radio, term.Basis, join("; ",
					when(term.Test.Radio != term.Radio, term.Test.Radio), when(term.Test.Radio != "", setting(term.Test)), term.Reason)))
		}
		t.add(text(together(s)), text(s.Exposure), text(s.Position), text(join(" + ", terms...)),
			shown(s.SAR, sarAgainst(s.SAR, s.Limit)).strong().only(isSummed(s)),
			fixed(s.MPERatios, 3).unlessZero(), given(s.Limit).unlessZero(), text(s.Status).strong(),
		).remark(join(". ", append([]string{s.Reason}, sources...)...), s.Status != plan.SumMet)
	}
	t.isExportOnly = len(t.Rows) > maxPlainRows
	return t
}

var basisMarks = map[plan.Basis]string{plan.BasisBound: "*", plan.BasisPower: "†", plan.BasisAreaScan: "‡", plan.BasisDensity: "§"}

// briefSums stands on the page for a long table of sums, and gives a reason only where adding up does not settle the case.
func (d *document) briefSums() table {
	full := d.sums()
	t := table{Title: "Sums", heads: []string{"Condition", "Position", "Terms (W/kg)", "Sum (W/kg)", "MPE ratios", "Limit (W/kg)", "Outcome"},
		Note: full.Note + " * Bounded by other tests. † Estimated from power. ‡ From an area scan. § An incident power density. " +
			"The workbook names the test behind each term."}
	if !full.isExportOnly {
		return t
	}
	for i, s := range d.Assessment.Simultaneous {
		var terms []string
		for _, term := range s.Terms {
			value := cmp.Or(when(term.Basis == plan.BasisUnknown, "?"), sarText(term.SAR)) + basisMarks[term.Basis]
			terms = append(terms, strings.ReplaceAll(cmp.Or(term.Test.Radio, term.Radio)+": "+value, " ", "\u00a0"))
		}
		isPlain := s.Status == plan.SumMet && s.SAR <= s.Limit && s.Volume == nil
		outcome := string(s.Status) + cmp.Or(when(isMetApart(s), " by peak separation"), when(s.Volume != nil, " by volume scan"))
		r := t.add(text(s.Exposure), text(s.Position), text(join(" + ", terms...)), full.Rows[i].Cells[4], full.Rows[i].Cells[5],
			full.Rows[i].Cells[6], text(outcome).strong())
		r.remark(when(!isPlain, s.Reason), s.Status != plan.SumMet)
		r.Heading = plain(together(s))
	}
	return t
}

// isSummed reports whether a sum has a value for each of its terms.
func isSummed(s plan.Sum) bool {
	return len(s.Terms) > 0 && !slices.ContainsFunc(s.Terms, func(t plan.Term) bool { return t.Basis == plan.BasisUnknown })
}

func (d *document) peakSeparations() table {
	t := table{name: "peak-separation", Title: "SAR to peak separation ratios", heads: []string{
		"Pair", "Position", "Distance (mm)", "Ratio", "Outcome", "Clause and figures",
		"First SAR (W/kg)", "First x (mm)", "First y (mm)", "Second SAR (W/kg)", "Second x (mm)", "Second y (mm)",
	}, offPage: []int{5}, Note: "x and y are along the phantom's surface, from its reference point. " +
		"On a head the distance is the least chord that they allow."}
	for _, s := range d.Assessment.Simultaneous {
		for _, p := range s.Pairs {
			outcome := cmp.Or(when(!p.Met && isMetApart(s), "not met; added as one source"), metText(p.Met))
			r := row{Cells: []cell{text(join(" + ", p.Radios[:]...)), text(s.Position),
				fixed(p.DistanceMM, 1).unlessZero(), fixed(p.Ratio, 3).unlessZero(), text(outcome).strong(), text(p.Reason)}}
			for _, peak := range p.Peaks {
				isKnown := p.Peaks != [2]plan.PairedPeak{}
				r.Cells = append(r.Cells, sar(peak.SAR).only(isKnown), fixed(peak.XMM, 1).only(isKnown), fixed(peak.YMM, 1).only(isKnown))
			}
			r.remark(join(". ", p.Reason,
				when(p.Peaks[0].IsAssumed || p.Peaks[1].IsAssumed, "A peak that was not scanned is taken at its antenna")), false)
			t.addOnce(r)
		}
	}
	return t
}

func metText(met bool) string { return when(!met, "not ") + "met" }

func (d *document) volumes() table {
	t := table{name: "volume-scans", Title: "Volume scans",
		heads: []string{"Transmitters", "Position", "Readings", "1 g (W/kg)", "10 g (W/kg)", "Peak", "First plot"},
		Note:  "Each transmitter is scanned on one grid and scaled to reported SAR; the fields are added, and then averaged."}
	for i, a := range d.attempts {
		v := a.volume
		if v == nil || i > 0 && d.attempts[i-1].volume == v {
			continue
		}
		var names []string
		for _, test := range v.Tests {
			names = append(names, fmt.Sprintf("%s, channel %d", test.Transmitter().Name(), test.Channel))
		}
		valid, m := v.Status.HasValues(), v.Measurement
		t.add(text(join(" + ", names...)), text(a.Placement.Position), whole(v.Points), sar(m.SAR1g).only(valid), sar(m.SAR10g).only(valid),
			text(plot.Place(m.PeakMM[0], m.PeakMM[1])).only(valid),
			a.link()).remark(when(v.Status == record.StatusInvalid, "INVALID: "+v.Reason), !valid)
	}
	return t
}

func (d *document) nearDensities() table {
	t := table{name: "near-density", Title: "Power density above 6 GHz, at its highest in each exposure condition", heads: []string{
		"Radio", "Exposure", "Quantity", "Over 4 cm² (W/m²)", "Limit (W/m²)", "Source", "Outcome",
	}}
	for _, v := range d.Assessment.Densities {
		t.add(text(v.Transmitter().Name()), text(v.Exposure), text(v.Quantity), shown(v.WM2, sarAgainst(v.WM2, v.LimitWM2)), fixed(v.LimitWM2, 1),
			text(cmp.Or(v.Source, "This run: "+setting(v.Test))), text(metText(v.Met)).strong()).Alert = !v.Met
	}
	return t
}

func (d *document) powerDensities() table {
	t := table{name: "power-density", Title: "Power density (MPE), on each radio's worst channel", heads: []string{
		"Radio", "Frequency (MHz)", "Distance (mm)", "Density (mW/cm²)", "Limit (mW/cm²)", "Ratio", "Limit reached at (mm)", "Outcome",
	}}
	for _, m := range d.Assessment.MPE {
		t.add(text(record.Transmitter{Radio: m.Radio, Antenna: m.Antenna}.Name()), given(m.FreqMHz), given(m.DistanceMM),
			fixed(m.DensityMWCM2, 4).only(m.Applies), fixed(m.LimitMWCM2, 4).only(m.Applies),
			fixed(m.Ratio, 3).only(m.Applies), fixed(m.LimitReachedMM, 0).only(m.Applies),
			text(cmp.Or(when(!m.Applies, "open"), metText(m.Compliant))).strong(),
		).remark(d.withUnconfirmed(m.Reason, m.Unconfirmed), !m.Compliant)
	}
	return t
}

func (d *document) wholeBody() table {
	t := table{name: "whole-body", Title: "Whole-body SAR", heads: []string{"Bound (W/kg)", "Limit (W/kg)", "Outcome", "Clause and figures"}}
	if w := d.Assessment.WholeBody; w != nil {
		t.add(sar(w.SAR), given(w.Limit), text(cmp.Or(when(w.Met, "met"), "not shown")).strong(), text(w.Reason)).Alert = !w.Met
	}
	return t
}

func (d *document) module() table {
	t := table{name: "hosts", Title: "Hosts that the module may be approved for"}
	if m := d.Assessment.Module; m != nil {
		t.fact("Class", string(m.Class)+when(d.Verdict != record.OutcomePass, ", which does not hold without a pass"))
		t.fact("Basis", m.Reason)
	}
	return t
}

func (d *document) couplings() table {
	t := table{name: "coupling", Title: "Coupling test", heads: []string{"Test"}, Note: "The highest reported single-point SAR at each gap."}
	if d.Assessment.Module == nil {
		return t
	}
	couplings := d.Assessment.Module.Couplings
	for _, c := range couplings {
		for step := len(t.heads) - 1; step < len(c.HighestSAR); step++ {
			t.heads = append(t.heads, fmt.Sprintf("%g mm (W/kg)", float64(step)*exposure.CouplingStepMM))
		}
	}
	for _, c := range couplings {
		cells := make([]cell, len(t.heads))
		cells[0] = text(c.Test.Name())
		for step, value := range c.HighestSAR {
			cells[1+step] = sar(value)
		}
		t.add(cells...).remark(c.Reason, false)
	}
	return t
}
