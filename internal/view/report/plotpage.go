package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"sard/internal/replay"
	"sard/internal/view/plot"
	"sard/record"
)

// plotPage is the page of one attempt.
type plotPage struct {
	Number        int
	Title, Status string
	Alert         bool
	Setup, Result table
	// Main runs across the page, and Details stand side by side under it.
	Main            figure
	Details         []figure
	Key             []figure
	Zooms, Findings table
}

func (a *attempt) link() cell {
	c := whole(a.number)
	c.Plot = a.number
	return c
}

func (a *attempt) title() string {
	switch {
	case a.Signal.Technology == record.TechnologyDipole:
		return fmt.Sprintf("Dipole %s, %g MHz", a.Test.Radio, a.Test.FreqMHz)
	case a.Purpose == record.PurposePoint:
		return fmt.Sprintf("Single point, %g MHz", a.Test.FreqMHz)
	case a.Study == record.StudyAveraging:
		return "Time averaging: " + a.Sequence
	case a.Study == record.StudyVolume:
		return "Volume scan: " + a.Test.Name()
	}
	return a.Test.Name()
}

func (d *document) plotPage(a *attempt) plotPage {
	p := plotPage{Number: a.number, Title: plain(a.title()), Status: plain(string(a.status)), Alert: !a.status.HasValues(), Setup: d.setup(a)}
	if log, _ := a.Logged(); log != nil {
		p.describeLog(a)
		p.Main = figureOf(plot.Scan{Attempt: a.Attempt}.Main(mainSize))
		return p
	}
	var m *record.Measurement
	if a.status.HasValues() {
		m = a.measurement
	}
	if m != nil && m.Screening {
		p.Status = "screened"
	}
	if row := d.rows[a.Test]; m != nil && a.volume == nil && row != nil && row.OverLimit {
		p.Status, p.Alert = p.Status+", over the limit", true
	}
	p.Result, p.Findings = d.outcome(a, m), d.findings(a)
	if a.measurement != nil {
		p.Zooms = zoomTable(a.measurement, m != nil)
	}
	p.addFigures(a, m)
	return p
}

func (d *document) setup(a *attempt) (t table) {
	at, signal := a.Placement, a.Signal
	t.factf("Signal", "%g MHz; duty cycle %.4g %%, crest factor %.3g", signal.FreqMHz, 100*signal.DutyCycle, 1/signal.DutyCycle)
	if power := d.power(a.Test); power.ConductedDBm != nil {
		t.factf("Power", "%.2f dBm (%s); tune-up limit %.2f dBm", *power.ConductedDBm, power.Source, power.TuneUpDBm)
	}
	t.fact("Position", join("; ", join(", ", at.Face, fmt.Sprintf("%g mm", at.SeparationMM)), at.Accessory, "phantom "+at.Phantom))
	if fill, err := a.Bench.LiquidAt(signal.FreqMHz); err == nil {
		t.factf("Liquid", "%s; εr %.2f, σ %.3f S/m, %g °C", fill.Name, fill.Permittivity, fill.ConductivitySM, fill.TemperatureC)
	}
	if c, err := a.Bench.Probe.At(signal.FreqMHz); err == nil {
		t.factf("Probe", "%s; ConvF %s", a.Bench.Probe.Serial, axesText(c.Factors))
	}
	if check, err := a.Bench.CheckFor(a.Checks, signal.FreqMHz); err == nil && d.campaign != nil {
		t.factf("System check", "%g MHz, passed on %s", check.FreqMHz, timeText(check.Time))
	}
	for _, s := range a.Scans {
		if label := gridLabels[s.Purpose]; label != "" {
			t.fact(label, gridText(s, len(a.With(s.Purpose).Samples())))
			break
		}
	}
	t.fact("Begun", timeText(a.Began)+" UTC"+when(a.Order.Attempt > 1, fmt.Sprintf("; attempt %d", a.Order.Attempt)))
	return t
}

var gridLabels = map[record.Purpose]string{record.PurposeArea: "Area grid",
	record.PurposeScreen: "First grid", record.PurposeVolume: "Volume grid"}

func widestStep(values []float64) (step float64) {
	for i := 1; i < len(values); i++ {
		step = max(step, values[i]-values[i-1])
	}
	return step
}

func gridText(s *replay.Scan, read int) string {
	points, x, y, z := s.Points, s.Lines(0), s.Lines(1), s.Lines(2)
	grid := fmt.Sprintf("%d × %d, steps up to %.1f × %.1f mm", len(x), len(y), widestStep(x), widestStep(y))
	if len(z) > 1 {
		grid += fmt.Sprintf("; %d layers, the first two %.1f mm apart", len(z), z[1]-z[0])
	}
	return join("; ", grid, when(read > len(points), count(read-len(points), "point")+" added"),
		when(read < len(points), count(read, "point")+" read"))
}

// outcome gives the values of a measurement that stands; m is nil otherwise.
func (d *document) outcome(a *attempt, m *record.Measurement) (t table) {
	if m == nil {
		t.fact("SAR", cmp.Or(when(d.job.Meter != nil, pointStatistics(d.PointSAR)), "no valid value"))
		return t
	}
	both := func(of1g, of10g string) string { return fmt.Sprintf("%s W/kg (1 g), %s W/kg (10 g)", of1g, of10g) }
	label := cmp.Or(when(a.volume != nil, "Reported sum"), when(m.BelowDetection, "Upper bound"),
		when(m.Screening, "Screened"), when(m.Estimated, "Estimated"), "Measured")
	t.add(text(label), text(both(sarText(m.SAR1g), sarText(m.SAR10g))).strong())
	if row := d.rows[a.Test]; row != nil && a.volume == nil {
		of1g, of10g := reported(*row)
		t.add(text("Reported"), text(both(of1g.Text, of10g.Text)).strong())
		t.factf("Scales", "tune-up %.3f, duty %.3f", row.TuneUpScale, row.DutyScale)
		t.factf("Limit", "%g W/kg (%d g), %s", row.Limit, row.MassG, row.Exposure)
	}
	if d.job.Dipole != nil {
		c := d.Checks[0]
		t.factf("Input", "%.2f dBm", c.PowerDBm)
		t.fact("For 1 W", both(fixedText(c.SAR1g, 2), fixedText(c.SAR10g, 2)))
		t.fact("Certificate", both(fixedText(c.Target1g, 2), fixedText(c.Target10g, 2)))
	}
	t.fact("Made on", d.madeOnText(a.Test))
	if m.Swept != nil {
		lag := "too weak to show a lag"
		if m.Swept.LagMM != nil {
			lag = fmt.Sprintf("with a lag of %.2f mm taken out", *m.Swept.LagMM)
		}
		t.fact("Area scan", "swept, "+lag)
	} else if a.volume == nil {
		t.fact("Area scan", "at rest")
	}
	t.fact("Zoom steps", when(m.RelaxedSteps, "relaxed, on sard's own area estimate"))
	t.fact("95 % intervals", intervalsText(m))
	if len(m.Zooms) > 0 && m.Estimate1g > 0 {
		t.factf("Area estimate", "%s W/kg (1 g), %s %% from the zoom", sarText(m.Estimate1g), signedText(percentOff(m.Estimate1g, m.SAR1g), 1))
	}
	if m.BelowDetection {
		t.fact("Peak", "none: the scan is below the detection limit, and shows the probe's noise")
		return t
	}
	t.fact("Peak", plot.Place(m.PeakMM[0], m.PeakMM[1]))
	t.fact("1 g cube", plot.Place(m.Centre1gMM[0], m.Centre1gMM[1]))
	t.fact("10 g cube", plot.Place(m.Centre10gMM[0], m.Centre10gMM[1]))
	if a.volume == nil {
		t.factf("Drift", "%s %% (%s dB)", signedText(m.DriftPercent, 1), signedText(10*math.Log10(1+m.DriftPercent/100), 2))
	}
	return t
}

func pointStatistics(values []float64) string {
	if len(values) < 2 {
		return when(len(values) == 1, "One reading of "+sarText(cmp.Or(values...))+" W/kg.")
	}
	mean, deviation := stat.MeanStdDev(values, nil)
	return fmt.Sprintf("The mean of %d readings is %s W/kg, with a standard deviation of %.2g and a range of %s to %s.",
		len(values), sarText(mean), deviation, sarText(slices.Min(values)), sarText(slices.Max(values)))
}

func (d *document) findings(a *attempt) (t table) {
	t.fact("Why scanned", when(d.campaign != nil, a.Why))
	if a.measurement != nil {
		for _, f := range a.measurement.Findings {
			t.add(text(cmp.Or(when(f.Severity == record.SeverityNote, "Note"), "Fault")), text(f.Text)).Alert = f.Severity != record.SeverityNote
		}
	}
	if row := d.rows[a.Test]; a.status == record.StatusInvalid && a.volume == nil && row != nil && !slices.ContainsFunc(t.Rows, isAlert) {
		t.add(text("Fault"), text(row.Reason)).Alert = true
	}
	return t
}

func isAlert(r row) bool { return r.Alert }
