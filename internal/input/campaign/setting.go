package campaign

import (
	"cmp"
	"fmt"
	"slices"

	"sard/exposure"
	"sard/internal/base/problem"
)

// Setting is a mode of a radio with every default filled in. A radio without modes has one.
type Setting struct {
	Mode         Mode
	Technology   exposure.Technology
	BandwidthMHz float64
	Duty         exposure.Duty
	// FrameMS is the period of a pulsed signal, or 0.
	FrameMS  float64
	Carriers []Carrier
	// Notices are doubts about the radio that do not stop a run.
	Notices []string

	dutyGiven bool
}

const (
	gsmSlots   = 8
	gsmFrameMS = 120.0 / 26
	tddFrameMS = 10
)

// Settings resolves a radio of a valid campaign.
func (c *Campaign) Settings(r *Radio) []Setting {
	return c.settings(r, new(problem.List))
}

// settings adds its problems under keys that start at the radio.
func (c *Campaign) settings(r *Radio, l *problem.List) []Setting {
	base := Setting{Technology: cmp.Or(r.Technology, exposure.Generic)}
	base.Duty = exposure.Duty{Test: 1, Technology: base.Technology, PushToTalk: c.pushToTalk(r), Inherent: r.InherentDuty, Sporadic: r.Sporadic}
	if base.Technology == exposure.GSM {
		base.Duty.Test, base.FrameMS = 1.0/gsmSlots, gsmFrameMS
	}
	base.apply(r.Signal, l)
	numbering := c.numbering(r, l)
	base.Carriers, base.Notices = numbering.carriers(r.Channels, base.BandwidthMHz, l)
	if len(r.Modes) == 0 {
		base.finish(r, numbering, l)
		c.giveTuneUp(&base, r.TuneUpDBm, l)
		return []Setting{base}
	}
	if slices.ContainsFunc(r.Channels, func(ch Channel) bool { return ch.ConductedDBm != nil || ch.TuneUpDBm != nil }) {
		l.Add("channels", "each mode has its own conducted power and tune-up limit; give them in the channels of the modes")
	}
	settings := make([]Setting, len(r.Modes))
	for i, m := range r.Modes {
		var own problem.List
		s := base
		s.Mode, s.Notices = m, slices.Clone(base.Notices)
		s.apply(m.Signal, &own)
		if len(m.Channels) > 0 || len(r.Channels) == 0 {
			s.Carriers, s.Notices = numbering.carriers(m.Channels, s.BandwidthMHz, &own)
		}
		s.finish(r, numbering, &own)
		c.giveTuneUp(&s, cmp.Or(m.TuneUpDBm, r.TuneUpDBm), &own)
		l.Nest(problem.Index("modes", i), own.Err())
		settings[i] = s
	}
	return settings
}

// giveTuneUp gives each channel its own tune-up limit, or else the common one.
func (c *Campaign) giveTuneUp(s *Setting, commonDBm *float64, l *problem.List) {
	s.Carriers = slices.Clone(s.Carriers)
	for i, ch := range s.Carriers {
		dBm := cmp.Or(ch.ownTuneUpDBm, commonDBm)
		if dBm == nil {
			// A table that is still named could not be read, which is reported by itself.
			if c.TuneUpFile == "" {
				l.Add("tune_up_dbm", "missing; add this key with a value, or a row to the tune_up_file")
			}
			return
		}
		s.Carriers[i].TuneUpDBm = *dBm
	}
}

func (c *Campaign) pushToTalk(r *Radio) bool {
	if r.PushToTalk != nil {
		return *r.PushToTalk
	}
	return c.Device.Category == PTTRadio && r.Technology != exposure.WiFi && r.Technology != exposure.Bluetooth
}

// apply takes over the duty cycle and bandwidth, where the keys give them.
func (s *Setting) apply(keys Signal, l *problem.List) {
	const minDuty = 1e-6
	var given []string
	if keys.DutyCycle != nil {
		given, s.Duty.Test = append(given, "duty_cycle"), *keys.DutyCycle
		inRange(l, "duty_cycle", s.Duty.Test, minDuty, 1, "as a fraction, not a percentage")
	}
	if keys.Slots != nil {
		given, s.Duty.Test = append(given, "slots"), float64(*keys.Slots)/gsmSlots
		if s.Technology != exposure.GSM || *keys.Slots < 1 || *keys.Slots > gsmSlots {
			l.Add("slots", "give 1 to 8 slots, and only for gsm")
		}
	}
	if keys.TDDConfig != nil {
		duty, known := exposure.TDDDuty(*keys.TDDConfig)
		given, s.Duty.Test, s.FrameMS = append(given, "tdd_config"), duty, tddFrameMS
		if s.Technology != exposure.LTE || !known {
			l.Add("tdd_config", "give a configuration from 0 to 6, and only for lte")
		}
	}
	if keys.PeriodMS != 0 {
		s.FrameMS = keys.PeriodMS
		inRange(l, "period_ms", keys.PeriodMS, 0.001, 1000, "in ms; test a slower signal in a faster test mode")
	}
	if keys.OnTimeMS != 0 {
		given, s.Duty.Test = append(given, "on_time_ms"), keys.OnTimeMS/keys.PeriodMS
		if !(s.Duty.Test >= minDuty && s.Duty.Test <= 1) {
			l.Add("on_time_ms", "give a positive on-time, and beside it a period_ms that is no shorter")
		}
	}
	if s.dutyGiven = s.dutyGiven || len(given) > 0; len(given) > 1 {
		l.Add(given[1], "%s gives the duty cycle already; keep one of the two", given[0])
	}
	if keys.MaxDutyCycle != nil {
		s.Duty.Most = *keys.MaxDutyCycle
		inRange(l, "max_duty_cycle", s.Duty.Most, minDuty, 1, "as a fraction, not a percentage")
	}
	if keys.BandwidthMHz != 0 {
		s.BandwidthMHz = keys.BandwidthMHz
		inRange(l, "bandwidth_mhz", keys.BandwidthMHz, 0.0001, 10_000, "in MHz")
	}
}

// finish fills in what depends on both duty cycle and channels, and notes what looks doubtful.
func (s *Setting) finish(r *Radio, n numbering, l *problem.List) {
	note := func(format string, args ...any) { s.Notices = append(s.Notices, fmt.Sprintf(format, args...)) }
	d := s.Duty
	if d.Sporadic && d.Most == 0 {
		l.Add("max_duty_cycle", "missing; a sporadic radio needs its worst duty cycle")
	}
	if s.Technology == exposure.GSM && !s.dutyGiven {
		note("no duty cycle is given, so one slot of eight is taken; give slots, and a mode for each number of them in use")
	}
	if d.Most != 0 && d.InUse() > d.Most {
		note("max_duty_cycle %g is raised to %.4g: less needs inherent_duty or sporadic", d.Most, d.InUse())
	}
	if d.InUse() < d.Test {
		note("the duty cycle of %g in use counts for exclusion, but measured SAR is not scaled down to it", d.InUse())
	}
	if s.Technology == exposure.WiFi && d.Test < 0.85 {
		note("the test duty cycle is %.3g, and KDB 248227 expects at least 0.85 (unconfirmed)", d.Test)
	}
	if slices.ContainsFunc(s.Carriers, func(c Carrier) bool { return c.tdd }) {
		if d.Test < 1 {
			s.FrameMS = cmp.Or(s.FrameMS, tddFrameMS)
		}
		if s.Technology == exposure.LTE && (d.InUse() < 0.63 || d.Test == 1) {
			note("the band is TDD, which is tested at its highest uplink duty: tdd_config 0, or 0.633 (unconfirmed)")
		}
	}
	if required := len(exposure.SpreadChannels(n.centres(s.BandwidthMHz))); len(s.Carriers) < required {
		note("KDB 447498 4.1 asks for %d test channels in %g to %g MHz, and the campaign lists %d", required, r.BandMHz[0], r.BandMHz[1], len(s.Carriers))
	}
}
