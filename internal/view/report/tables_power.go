package report

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"sard/internal/base/group"
	"sard/internal/plan"
	"sard/record"
)

func (d *document) conductedPowers() table {
	t := table{name: "power", heads: []string{
		"Radio", "Mode", "Channel", "Frequency (MHz)", "Conducted (dBm)", "Source", "Tune-up (dBm)", "Duty in test (%)",
		"Crest factor", "Duty in use (%)", "Average (mW)",
	}, Note: "Powers are burst powers. A declared one is from the campaign, and a measured one from the bench's power meter in this run. " +
		"The average is the tune-up limit at the duty cycle in use, on which exclusion is judged."}
	for _, p := range d.Assessment.Powers {
		radio := record.Transmitter{Radio: p.Radio, Antenna: p.Antenna, State: p.State}.Name()
		t.add(text(radio), text(p.Mode), whole(p.Channel), given(p.FreqMHz), conducted(&p), text(p.Source), tuneUp(&p),
			fixed(100*p.DutyCycle, 2), fixed(1/p.DutyCycle, 2), fixed(100*p.MaxDutyCycle, 2), fixed(p.AverageMW, 2).only(p.Source != plan.PowerNone),
		).remark(p.Fault, p.Fault != "")
	}
	if slices.ContainsFunc(d.Assessment.Powers, func(p plan.Power) bool { return p.Source == plan.PowerUnknown }) {
		t.Note += " A channel's power is measured only when a test of its mode needs it."
	}
	t.isExportOnly = len(t.Rows) > maxPlainRows
	return t
}

func tuneUp(p *plan.Power) cell { return fixed(p.TuneUpDBm, 2).only(p.Source != plan.PowerNone) }

func conducted(p *plan.Power) cell {
	if p.ConductedDBm == nil {
		return cell{}
	}
	return fixed(*p.ConductedDBm, 2)
}

// powersByMode stands on the page for a long table of conducted powers, with a mode's channels side by side.
func (d *document) powersByMode() table {
	full := d.conductedPowers()
	t := table{Note: full.Note, heads: []string{
		"Mode", "State", "Tune-up (dBm)", "Duty (test / use, %)", "Conducted (channel: dBm)",
	}}
	if !full.isExportOnly {
		return t
	}
	type alike struct {
		record.Transmitter
		tuneUpDBm float64
		source    plan.PowerSource
	}
	key := func(p plan.Power) alike { return alike{p.Transmitter(), p.TuneUpDBm, p.Source} }
	for _, powers := range group.By(d.Assessment.Powers, key) {
		var channels, faults []string
		for _, p := range powers {
			channels = append(channels, join(":\u00a0", strconv.Itoa(p.Channel), conducted(&p).Text))
			faults = append(faults, when(p.Fault != "", fmt.Sprintf("Channel %d: %s", p.Channel, p.Fault)))
		}
		p, fault := powers[0], join("; ", faults...)
		r := t.add(text(cmp.Or(p.Mode, "–")), text(p.State), tuneUp(&p), textf("%.4g / %.4g", 100*p.DutyCycle, 100*p.MaxDutyCycle),
			text(join(" · ", channels...)))
		r.remark(fault, fault != "")
		r.Heading = plain(record.Transmitter{Radio: p.Radio, Antenna: p.Antenna}.Name() + ": " + string(p.Source))
	}
	return t
}
