package report

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"sard/exposure"
	"sard/internal/plan"
	"sard/record"
)

func (d *document) plotLink(t record.Test) cell {
	if a := d.plots[t]; a != nil {
		return a.link()
	}
	return cell{}
}

func (d *document) gap(t record.Test) cell {
	if p := d.placement(t); p != nil {
		return given(p.SeparationMM)
	}
	return cell{}
}

// reported gives the two reported values, with the one that is judged in bold.
func reported(r plan.Row) (of1g, of10g cell) {
	if !r.Status.HasValues() {
		return cell{}, cell{}
	}
	judgedCell := shown(r.Reported, sarAgainst(r.Reported, r.Limit)).strong()
	if r.Metric == exposure.SAR1g {
		return judgedCell, sar(r.Reported10g)
	}
	return sar(r.Reported1g), judgedCell
}

func (d *document) measured() table {
	title := cmp.Or(when(d.Screening, "Screened tests"), "Measured and estimated tests")
	t := table{Title: title, None: "No test was scanned.", heads: []string{
		"Radio", "Position", "Gap (mm)", "Ch.", "Freq. (MHz)", "Power (dBm)", "Tune-up (dBm)", "Tune-up scale", "Duty scale", "Drift (%)",
		"Meas. 1 g (W/kg)", "Meas. 10 g (W/kg)", "Rep. 1 g (W/kg)", "Rep. 10 g (W/kg)", "Limit (W/kg)", "Plot",
	}}
	for _, r := range d.matrix() {
		valid := r.Status.HasValues()
		if !valid && r.Status != record.StatusInvalid {
			continue
		}
		t.Note = "Reported (Rep.) SAR is measured (Meas.) SAR × both scales. The value in bold is the one that the limit applies to."
		power, m := d.power(r.Test), cmp.Or(r.Measurement, &record.Measurement{})
		of1g, of10g := reported(r)
		t.add(text(r.Test.Transmitter().Name()), text(join(", ", r.Position, repeatName(r.Test))),
			d.gap(r.Test), whole(r.Channel), given(r.FreqMHz),
			conducted(power), fixed(power.TuneUpDBm, 2), fixed(r.TuneUpScale, 3).only(valid),
			fixed(r.DutyScale, 3).only(valid), signed(m.DriftPercent).only(valid),
			sar(r.SAR1g).only(valid), sar(r.SAR10g).only(valid), of1g, of10g, given(r.Limit), d.plotLink(r.Test),
		).remark(d.remarkOn(r, m), r.OverLimit || !valid)
	}
	return t
}

// remarkOn says what sets a test apart from a plain measurement within its limit.
func (d *document) remarkOn(r plan.Row, m *record.Measurement) string {
	if r.Status == record.StatusInvalid {
		return "INVALID: " + r.Reason
	}
	remarks := []string{when(r.OverLimit, "OVER THE LIMIT")}
	switch {
	case m.Screening:
		remarks = append(remarks, join(", with 95 % intervals before scaling of ", "Screened", intervalsText(m)))
	case r.Status == record.StatusEstimated:
		remarks = append(remarks, d.withUnconfirmed(join(": ", "Estimated from the area scan", r.Reason), r.Unconfirmed))
	}
	for _, f := range m.Findings {
		remarks = append(remarks, f.Text)
	}
	return join("; ", remarks...)
}

func intervalsText(m *record.Measurement) string {
	if m.Interval1g == nil || m.Interval10g == nil {
		return ""
	}
	return fmt.Sprintf("%s to %s W/kg (1 g), %s to %s (10 g)",
		sarText(m.Interval1g[0]), sarText(m.Interval1g[1]), sarText(m.Interval10g[0]), sarText(m.Interval10g[1]))
}

// groupTests gathers the tests with one of the statuses that differ only in what ignore clears, in the order of the matrix.
func (d *document) groupTests(ignore func(*record.Test), statuses ...record.Status) (groups [][]plan.Row) {
	type kind struct {
		test   record.Test
		status record.Status
		reason string
	}
	index := map[kind]int{}
	for _, r := range d.matrix() {
		if !slices.Contains(statuses, r.Status) {
			continue
		}
		k := kind{r.Test, r.Status, d.withUnconfirmed(r.Reason, r.Unconfirmed)}
		ignore(&k.test)
		if _, known := index[k]; !known {
			index[k], groups = len(groups), append(groups, nil)
		}
		groups[index[k]] = append(groups[index[k]], r)
	}
	return groups
}

// byPosition lists tests with one row for the channels that share a position and a reason.
func (d *document) byPosition(t table, statuses ...record.Status) table {
	t.heads = []string{"Radio", "Position", "Channels", "Status", "Clause and figures"}
	for _, group := range d.groupTests(func(t *record.Test) { t.Channel, t.FreqMHz = 0, 0 }, statuses...) {
		var channels []string
		for _, r := range group {
			channels = append(channels, strconv.Itoa(r.Channel))
		}
		r := group[0]
		t.add(text(r.Test.Transmitter().Name()), text(join(", ", r.Position, repeatName(r.Test))), text(join(", ", channels...)),
			text(r.Status).only(len(statuses) > 1), text(d.withUnconfirmed(r.Reason, r.Unconfirmed)))
	}
	return t
}

func (d *document) reductions() table {
	return d.byPosition(table{Title: "Tests that other results make unnecessary"}, record.StatusReduced)
}

func (d *document) notMade() table {
	return d.byPosition(table{Title: "Tests that were not made",
		Note: "A pending test is required. Other results will decide a conditional one."},
		plan.StatusPending, plan.StatusConditional)
}

func (d *document) exclusions() table {
	t := table{name: "exclusions", None: "No test is excluded.", heads: []string{
		"Radio", "Channel", "Frequency (MHz)", "Positions", "Power (mW)", "Threshold (mW)",
	}}
	for _, group := range d.groupTests(func(t *record.Test) { t.Position, t.Repeat = "", 0 }, record.StatusExcluded) {
		var positions []string
		for _, r := range group {
			positions = append(positions, r.Position)
		}
		r := group[0]
		var power, threshold cell
		if e := r.Exclusion; e != nil && e.Excluded {
			power, threshold = fixed(e.ComparedMW, 2), fixed(e.ThresholdMW, 2)
		}
		t.add(text(r.Test.Transmitter().Name()), whole(r.Channel), given(r.FreqMHz), text(join(", ", positions...)), power, threshold).
			remark(d.withUnconfirmed(r.Reason, r.Unconfirmed), false)
	}
	return t
}

func (d *document) repeats() table {
	none := cmp.Or(when(d.Verdict == record.OutcomePass, "No measured SAR calls for a repeat."), "No test has been repeated.")
	t := table{name: "repeats", None: none, heads: []string{
		"Radio", "Position", "Channel", "Mass (g)", "Original (W/kg)", "Repeat 1 (W/kg)",
		"Repeat 2 (W/kg)", "Repeat 3 (W/kg)", "Largest / smallest",
	}}
	for _, r := range d.Assessment.Repeats {
		var values [4]cell
		var reasons []string
		for i := range min(len(values), len(r.Measured)) {
			values[i] = sar(r.Measured[i])
			test := r.Test
			test.Repeat = i
			if i > 0 && d.plots[test] != nil {
				reasons = append(reasons, d.plots[test].Why)
			}
		}
		t.add(text(r.Test.Transmitter().Name()), text(r.Test.Position), whole(r.Test.Channel),
			whole(r.MassG), values[0], values[1], values[2], values[3], fixed(r.Ratio, 3)).
			remark(join("; ", reasons...), false)
	}
	return t
}

func (d *document) highest() table {
	t := table{name: "highest",
		heads: []string{"Radio", "Condition", "Reported (W/kg)", "Limit (W/kg)", "Mass (g)", "Mode", "Position", "Channel", "Frequency (MHz)"}}
	if d.Assessment != nil {
		for _, h := range d.Assessment.Highest {
			t.add(text(h.Radio), text(h.Exposure), sar(h.Reported), given(h.Limit), whole(h.MassG),
				text(h.Mode), text(h.Position), whole(h.Channel), given(h.FreqMHz))
		}
	}
	return t
}

// results is the whole matrix for programs, under the keys of results.json.
func (d *document) results() table {
	t := table{name: "results", heads: []string{
		"radio", "mode", "position", "exposure", "separation_mm", "channel", "freq_mhz",
		"repeat", "status", "points", "conducted_dbm", "tune_up_dbm",
		"tune_up_scale", "duty_scale", "drift_percent", "sar_1g", "sar_10g", "reported_1g", "reported_10g", "limit_w_kg", "mass_g", "over_limit",
		"sar_1g_low", "sar_1g_high", "sar_10g_low", "sar_10g_high", "plot", "reason", "unconfirmed", "verdict", "scope",
	}}
	if d.Assessment == nil {
		return t
	}
	for _, r := range d.Assessment.Tests {
		valid, power, m := r.Status.HasValues(), d.power(r.Test), cmp.Or(r.Measurement, &record.Measurement{})
		of1g, of10g := reported(r)
		range1g, range10g := cmp.Or(m.Interval1g, &[2]float64{}), cmp.Or(m.Interval10g, &[2]float64{})
		ranged := valid && m.Screening
		t.add(text(r.Radio), text(r.Mode), text(r.Position), text(r.Exposure), d.gap(r.Test), whole(r.Channel), given(r.FreqMHz), whole(r.Repeat),
			text(r.Status), whole(r.Points), conducted(power), fixed(power.TuneUpDBm, 2),
			fixed(r.TuneUpScale, 3).only(valid), fixed(r.DutyScale, 3).only(valid), fixed(m.DriftPercent, 1).only(valid),
			sar(r.SAR1g).only(valid), sar(r.SAR10g).only(valid), of1g, of10g, given(r.Limit),
			whole(r.MassG), text(strconv.FormatBool(r.OverLimit)).only(valid),
			sar(range1g[0]).only(ranged), sar(range1g[1]).only(ranged), sar(range10g[0]).only(ranged), sar(range10g[1]).only(ranged),
			d.plotLink(r.Test), text(r.Reason), text(join("; ", r.Unconfirmed...)), text(d.Verdict), text(d.Scope),
		).Alert = r.OverLimit || r.Status == record.StatusInvalid
	}
	return t
}
