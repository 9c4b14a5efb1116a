package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"sard/exposure"
	"sard/internal/base/date"
	"sard/internal/input/lab"
	"sard/internal/input/phantom"
	"sard/record"
)

var shapes = map[phantom.Shape]string{
	phantom.Flat: "flat", phantom.Mesh: "from a mesh",
	phantom.HeadLikeLeft: "generated head-like shape, not SAM", phantom.HeadLikeRight: "generated head-like shape, not SAM",
}

// phantomsUsed are those of a bench in which something was scanned.
func (d *document) phantomsUsed(l *lab.Lab) []phantom.Config {
	return slices.DeleteFunc(slices.Clone(l.Phantoms), func(p phantom.Config) bool {
		return !slices.ContainsFunc(d.attempts, func(a *attempt) bool { return a.Placement.Phantom == p.Name })
	})
}

// equipment alerts to what had expired when it was needed.
func (d *document) equipment() table {
	t := table{name: "equipment", Title: "Equipment", heads: []string{"Item", "Model", "Serial", "Calibrated", "Expires"}}
	for _, u := range d.lastUses() {
		l := u.lab
		add := func(e lab.Equipment) {
			r := row{Cells: []cell{text(e.Name), text(e.Model), text(e.Serial), text(dateText(e.Calibrated)), text(dateText(e.Expires))}}
			if !e.Expires.IsZero() && date.Of(u.time).DaysSince(e.Expires) > 0 {
				r.remark("The calibration had expired when it was last needed.", true)
			}
			t.addOnce(r)
		}
		add(lab.Equipment{Name: "E-field probe", Model: l.Probe.Model, Serial: l.Probe.Serial,
			Calibrated: l.Probe.Calibrated, Expires: l.Probe.Expires})
		for _, dipole := range l.Dipoles {
			if slices.ContainsFunc(d.Checks, func(c record.Check) bool { return c.Dipole == dipole.Serial }) {
				add(lab.Equipment{Name: "Dipole",
					Model: fmt.Sprintf("%g MHz", dipole.FreqMHz), Serial: dipole.Serial, Calibrated: dipole.Calibrated, Expires: dipole.Expires})
			}
		}
		for _, e := range l.Equipment {
			add(e)
		}
		for _, p := range d.phantomsUsed(l) {
			t.addOnce(row{Cells: []cell{text("Phantom “" + p.Name + "”"), text(shapes[p.Shape]), {}, {}, {}}})
		}
	}
	return t
}

// lastUses are the last use of each state of the bench on which a result rests, oldest first.
func (d *document) lastUses() (last []use) {
	for _, u := range slices.SortedStableFunc(slices.Values(d.uses), func(a, b use) int { return a.time.Compare(b.time) }) {
		last = append(slices.DeleteFunc(last, func(earlier use) bool { return earlier.lab == u.lab }), u)
	}
	if last == nil {
		return []use{{lab: d.lab, time: d.Started}}
	}
	return last
}

func dateText(day date.Date) string {
	if day.IsZero() {
		return "not given"
	}
	return day.String()
}

func (d *document) instruments() table {
	t := table{name: "instruments", Title: "Instruments, as they named themselves", heads: []string{"Role", "Identity"}}
	for _, i := range d.Instruments {
		t.add(text(strings.ReplaceAll(i.Role, "_", " ")), text(i.Identity)).remark(cmp.Or(i.Fault, i.Notice), i.Fault != "")
	}
	return t
}

func (d *document) usesByFrequency() []use {
	return slices.SortedStableFunc(slices.Values(d.uses), func(a, b use) int { return cmp.Compare(a.freqMHz, b.freqMHz) })
}

func (d *document) probeFactors() table {
	t := table{name: "probe", Title: "Probe calibration in use", heads: []string{
		"Probe", "Frequency (MHz)", "ConvF (x, y, z)", "Norm (µV/(V/m)²)", "DCP (mV)", "Boundary alpha", "Depth (mm)", "Tip (mm)", "Offset (mm)",
	}}
	for _, u := range d.usesByFrequency() {
		p := &u.lab.Probe
		if c, err := p.At(u.freqMHz); err == nil {
			t.addOnce(row{Cells: []cell{text(p.Serial), given(c.FreqMHz), text(axesText(c.Factors)), text(axesText(p.Norm)), text(axesText(p.DCPMV)),
				given(c.Boundary.Alpha), given(c.Boundary.DepthMM), given(p.TipDiameterMM), given(p.SensorOffsetMM)}})
		}
	}
	if len(t.Rows) > maxPlainRows {
		t.offPage = []int{0, 3, 4, 7, 8}
		for i, r := range t.Rows {
			t.Rows[i].Heading = fmt.Sprintf("Probe %s: Norm %s µV/(V/m)²; DCP %s mV; tip %s mm; sensor offset %s mm",
				r.Cells[0].Text, r.Cells[3].Text, r.Cells[4].Text, r.Cells[7].Text, r.Cells[8].Text)
		}
	}
	return t
}

func axesText(v [3]float64) string { return fmt.Sprintf("%#.4g, %#.4g, %#.4g", v[0], v[1], v[2]) }

func (d *document) liquids() table {
	const tolerancePercent = 5
	t := table{name: "liquids", Title: "Tissue-simulating liquids", heads: []string{
		"Liquid", "Measured", "Temp. (°C)", "Depth (mm)", "Frequency (MHz)", "εr", "Target εr", "Δ εr (%)",
		"σ (S/m)", "Target σ (S/m)", "Δ σ (%)",
	}, Note: "At each frequency of the tests, interpolated from the laboratory's measurement. The tolerance is ±5 %."}
	for _, u := range d.usesByFrequency() {
		fill, err := u.lab.LiquidAt(u.freqMHz)
		if err != nil {
			continue
		}
		permittivity, conductivity := fill.OffTarget()
		r := row{Cells: []cell{text(fill.Name), text(dateText(fill.Measured)),
			fixed(fill.TemperatureC, 1), given(fill.DepthMM), given(fill.FreqMHz),
			fixed(fill.Permittivity, 2), fixed(fill.Target.Permittivity, 2), signed(permittivity),
			fixed(fill.ConductivitySM, 3), fixed(fill.Target.ConductivitySM, 3), signed(conductivity)}}
		off := max(math.Abs(permittivity), math.Abs(conductivity)) > tolerancePercent
		r.remark(join(" ", when(off, "Outside the tolerance: each test says whether it was corrected or is invalid."),
			when(!fill.TargetConfirmed(), "The target is unconfirmed.")), off)
		if len(fill.Rows) > 0 && fill.Rows[0].By != "" {
			r.Remark = join(" ", r.Remark, plain("Entered by "+fill.Rows[0].By+"."))
		}
		t.addOnce(r)
	}
	return t
}

func (d *document) systemChecks() table {
	t := table{name: "system-checks", Title: "System checks", None: "No system check is recorded with this run.", heads: []string{
		"Time (UTC)", "Frequency (MHz)", "Dipole", "Probe", "Input (dBm)", "1 g (W/kg)", "Target 1 g (W/kg)", "Δ 1 g (%)",
		"10 g (W/kg)", "Target 10 g (W/kg)", "Δ 10 g (%)", "Outcome",
	}}
	if d.Simulated && d.campaign != nil {
		t.None += " The simulated bench needs none."
	}
	for _, c := range d.Checks {
		t.Note = "SAR is normalised to 1 W into the dipole, and must be within 10 % of the dipole's certificate."
		valid, outcome := c.SAR1g > 0, cmp.Or(when(c.Passed, "passed"), "FAILED")
		t.add(text(timeText(c.Time)), given(c.FreqMHz), text(c.Dipole), text(c.Probe), fixed(c.PowerDBm, 2),
			fixed(c.SAR1g, 2).only(valid), fixed(c.Target1g, 2), signed(percentOff(c.SAR1g, c.Target1g)).only(valid),
			fixed(c.SAR10g, 2).only(valid), fixed(c.Target10g, 2), signed(percentOff(c.SAR10g, c.Target10g)).only(valid), text(outcome).strong(),
		).remark(join("; ", "Run "+c.Run, c.Liquid,
			when(valid && c.Estimate1g > 0, "area estimate "+signedText(percentOff(c.Estimate1g, c.SAR1g), 1)+" % from the zoom"),
			when(!c.Passed, c.Reason)), !c.Passed)
	}
	return t
}

func percentOff(value, target float64) float64 { return 100 * (value/target - 1) }

func (d *document) uncertainty() table {
	t := table{name: "uncertainty", None: "The bench file gives no uncertainty budget.", heads: []string{
		"Source", "Tolerance (± %)", "Distribution", "Divisor", "Weight 1 g", "Weight 10 g", "Standard 1 g (± %)", "Standard 10 g (± %)",
	}}
	b := d.Uncertainty
	if b == nil {
		return t
	}
	t.Note = "Reported SAR is compared with its limit as it stands: the uncertainty is not added to it."
	if d.campaign != nil && d.campaign.Rules == exposure.ICNIRP {
		t.Note = "Up to an expanded uncertainty of 30 %, reported SAR is compared with its limit as it stands. Above that, see the notices."
	}
	for _, l := range b.Lines {
		t.add(text(l.Name), given(l.Percent), text(l.Distribution), fixed(l.Divisor, 2), given(*l.Weight1g), given(*l.Weight10g),
			fixed(l.Standard1g, 2), fixed(l.Standard10g, 2))
	}
	total := func(name string, for1g, for10g float64) {
		t.add(text(name).strong(), cell{}, cell{}, cell{}, cell{}, cell{}, fixed(for1g, 2).strong(), fixed(for10g, 2).strong())
	}
	total("Combined standard uncertainty", b.Combined1g, b.Combined10g)
	total("Expanded uncertainty, k = 2", b.Expanded1g, b.Expanded10g)
	return t
}
