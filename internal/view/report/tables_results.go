package report

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"sard/exposure"
	"sard/internal/plan"
	"sard/record"
)

func (d *document) plotLink(t record.Test) cell {
	if r := d.rows[t]; r != nil && r.ServedBy != "" {
		t.Position = r.ServedBy
	}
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
	if !r.HasValues() {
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
	rows := slices.DeleteFunc(d.matrix(), func(r plan.Row) bool { return !r.HasValues() && r.Status != record.StatusInvalid })
	isTight := len(rows) > maxPlainRows
	for _, r := range rows {
		valid := r.HasValues()
		t.Note = "Reported (Rep.) SAR is measured (Meas.) SAR × both scales. The value in bold is the one that the limit applies to."
		power, m := d.power(r.Test), cmp.Or(r.Measurement, &record.Measurement{})
		of1g, of10g := reported(r)
		t.add(text(r.Test.Transmitter().Name()), text(join(", ", r.Position, repeatName(r.Test))),
			d.gap(r.Test), whole(r.Channel), given(r.FreqMHz),
			conducted(power), tuneUp(power), fixed(r.TuneUpScale, 3).only(valid),
			fixed(r.DutyScale, 3).only(valid), signed(m.DriftPercent).only(valid && r.ServedBy == "" && !r.BelowDetection),
			sar(r.SAR1g).only(valid), sar(r.SAR10g).only(valid), of1g, of10g, given(r.Limit), d.plotLink(r.Test),
		).remark(join("; ", d.remarkOn(r, m), when(!isTight, d.madeOnText(r.Test))), r.OverLimit || !valid)
	}
	if isTight {
		t.headBy(0)
		t.markBounds()
		for i, r := range rows {
			t.Rows[i].Heading = join(". ", t.Rows[i].Heading, plain(d.madeOnText(r.Test)))
		}
	}
	return t
}

const boundRemark = "Below the detection limit: the values are upper bounds"

// markBounds puts a sign on upper bounds, in place of a remark under each.
func (t *table) markBounds() {
	const note = " A value with < lies below the detection limit, and is an upper bound."
	for i := range t.Rows {
		r := &t.Rows[i]
		rest, isBound := strings.CutPrefix(r.Remark, boundRemark)
		if !isBound {
			continue
		}
		r.Remark, t.Note = strings.TrimPrefix(rest, "; "), strings.TrimSuffix(t.Note, note)+note
		for k, c := range r.Cells {
			r.Cells[k].Text = when(c.Strong, "<") + c.Text
		}
	}
}

func (d *document) absorbedDensities() table {
	t := table{Title: "Absorbed power density", heads: []string{
		"Radio", "Position", "Ch.", "Freq. (MHz)", "Meas. 8 g (W/kg)", "Meas. over 4 cm² (W/m²)", "Rep. over 4 cm² (W/m²)", "Plot",
	}}
	for _, r := range d.matrix() {
		if r.SAR8g > 0 {
			t.Note = "It is 20 kg/m² times the peak 8 g SAR, and is scaled as SAR is."
			t.add(text(r.Test.Transmitter().Name()), text(join(", ", r.Position, repeatName(r.Test))), whole(r.Channel), given(r.FreqMHz),
				sar(r.SAR8g), sar(exposure.AbsorbedDensity(r.SAR8g)), sar(r.ReportedAPD4cm2), d.plotLink(r.Test),
			).remark(when(r.BelowDetection, "Upper bounds"), false)
		}
	}
	return t
}

// remarkOn says what sets a test apart from a plain measurement within its limit.
func (d *document) remarkOn(r plan.Row, m *record.Measurement) string {
	if r.Status == record.StatusInvalid {
		return "INVALID: " + r.Reason
	}
	remarks := []string{when(r.OverLimit, "OVER THE LIMIT"+when(r.Reported <= r.Limit, " of absorbed power density"))}
	switch {
	case r.ServedBy != "":
		remarks = append(remarks, "From the scan in the position "+r.ServedBy+", which has the same set-up")
	case r.BelowDetection:
		remarks = append(remarks, boundRemark)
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
		heads: []string{"Radio", "Condition", "Reported (W/kg)", "Limit (W/kg)", "Mass (g)", "Mode", "Position", "Channel", "Frequency (MHz)",
			"Antenna", "State"}}
	if d.Assessment != nil {
		for _, h := range d.Assessment.Highest {
			t.add(text(h.Radio), text(h.Exposure), sar(h.Reported), given(h.Limit), whole(h.MassG),
				text(h.Mode), text(h.Position), whole(h.Channel), given(h.FreqMHz), text(h.Antenna), text(h.State))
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
		"antenna", "state", "below_detection", "served_by", "sar_8g", "reported_apd_4cm2",
	}}
	if d.Parts != nil {
		t.heads = append(t.heads, "bench", "sample")
	}
	if d.Assessment == nil {
		return t
	}
	for _, r := range d.Assessment.Tests {
		valid, power, m := r.HasValues(), d.power(r.Test), cmp.Or(r.Measurement, &record.Measurement{})
		of1g, of10g := reported(r)
		range1g, range10g := cmp.Or(m.Interval1g, &[2]float64{}), cmp.Or(m.Interval10g, &[2]float64{})
		ranged := valid && m.Screening
		t.add(text(r.Radio), text(r.Mode), text(r.Position), text(r.Exposure), d.gap(r.Test), whole(r.Channel), given(r.FreqMHz), whole(r.Repeat),
			text(r.Status), whole(r.Points), conducted(power), tuneUp(power),
			fixed(r.TuneUpScale, 3).only(valid), fixed(r.DutyScale, 3).only(valid), fixed(m.DriftPercent, 1).only(valid),
			sar(r.SAR1g).only(valid), sar(r.SAR10g).only(valid), of1g, of10g, given(r.Limit),
			whole(r.MassG), truth(r.OverLimit).only(valid),
			sar(range1g[0]).only(ranged), sar(range1g[1]).only(ranged), sar(range10g[0]).only(ranged), sar(range10g[1]).only(ranged),
			d.plotLink(r.Test), text(r.Reason), text(join("; ", r.Unconfirmed...)), text(d.Verdict), text(d.Scope),
			text(r.Antenna), text(r.State), truth(r.BelowDetection).only(valid), text(r.ServedBy),
			sar(r.SAR8g).unlessZero(), sar(r.ReportedAPD4cm2).unlessZero(),
		).Alert = r.OverLimit || r.Status == record.StatusInvalid
		if last := &t.Rows[len(t.Rows)-1]; d.Parts != nil {
			bench, sample := d.madeOn(r.Test)
			last.Cells = append(last.Cells, text(bench), text(sample))
		}
	}
	return t
}
