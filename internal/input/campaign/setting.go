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

const tddFrameMS = 10

// Settings resolves a radio of a valid campaign.
func (c *Campaign) Settings(r *Radio) []Setting {
	return c.settings(r, new(problem.List))
}

// settings adds its problems under keys that start at the radio.
func (c *Campaign) settings(r *Radio, l *problem.List) []Setting {
	base := Setting{Technology: cmp.Or(r.Technology, exposure.Generic)}
	base.Duty = exposure.Duty{Test: 1, Technology: base.Technology,
		PushToTalk: c.pushToTalk(r), Inherent: r.InherentDuty, Sporadic: r.Sporadic}
	if traits := base.Technology.Traits(); traits.Slots > 0 {
		base.Duty.Test, base.FrameMS = 1/float64(traits.Slots), traits.FrameMS
	}
	base.apply(r.Signal, l)
	numbering := c.numbering(r, l)
	base.Carriers, base.Notices = numbering.carriers(r.Channels, base.BandwidthMHz, 0, l)
	if len(r.Modes) == 0 {
		base.finish(l)
		c.giveTuneUp(&base, r.TuneUpDBm, l)
		base.addUnlisted(numbering, r.TuneUpDBm)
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
			s.Carriers, s.Notices = numbering.carriers(m.Channels, s.BandwidthMHz, 0, &own)
		}
		s.finish(&own)
		c.giveTuneUp(&s, cmp.Or(m.TuneUpDBm, r.TuneUpDBm), &own)
		s.addUnlisted(numbering, cmp.Or(m.TuneUpDBm, r.TuneUpDBm))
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
	return c.Device.Category == PTTRadio && !r.Technology.Traits().DataOnly
}

// apply takes over the duty cycle and bandwidth, where the keys give them.
func (s *Setting) apply(keys Signal, l *problem.List) {
	const minDuty = 1e-6
	var given []string
	traits := s.Technology.Traits()
	if keys.DutyCycle != nil {
		given, s.Duty.Test = append(given, "duty_cycle"), *keys.DutyCycle
		inRange(l, "duty_cycle", s.Duty.Test, minDuty, 1, "as a fraction, not a percentage")
	}
	if keys.Slots != nil {
		given, s.Duty.Test = append(given, "slots"), float64(*keys.Slots)/float64(max(1, traits.Slots))
		if *keys.Slots < 1 || *keys.Slots > traits.Slots {
			l.Add("slots", "give 1 to 8 slots, and only for gsm")
		}
	}
	if keys.TDDConfig != nil {
		duty, known := exposure.TDDDuty(*keys.TDDConfig)
		given, s.Duty.Test, s.FrameMS = append(given, "tdd_config"), duty, tddFrameMS
		if !traits.TDDConfigs || !known {
			l.Add("tdd_config", "give a configuration from 0 to 6, and only for lte")
		}
	}
	if keys.PeriodMS != 0 {
		s.FrameMS = keys.PeriodMS
		inRange(l, "period_ms", keys.PeriodMS, 0.001, 1000, "in ms; test a slower signal in a faster test mode")
	}
	if keys.OnTimeMS != 0 {
		given, s.Duty.Test = append(given, "on_time_ms"), keys.OnTimeMS/keys.PeriodMS
		l.Require(s.Duty.Test >= minDuty && s.Duty.Test <= 1, "on_time_ms",
			"give a positive on-time, and beside it a period_ms that is no shorter")
	}
	s.dutyGiven = s.dutyGiven || len(given) > 0
	if len(given) > 1 {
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
func (s *Setting) finish(l *problem.List) {
	note := func(format string, args ...any) { s.Notices = append(s.Notices, fmt.Sprintf(format, args...)) }
	d := s.Duty
	if d.Sporadic && d.Most == 0 {
		l.Add("max_duty_cycle", "missing; a sporadic radio needs its worst duty cycle")
	}
	tdd := slices.ContainsFunc(s.Carriers, func(c Carrier) bool { return c.tdd })
	if tdd && d.Test < 1 {
		s.FrameMS = cmp.Or(s.FrameMS, tddFrameMS)
	}
	if doubt := d.Doubt(s.dutyGiven, tdd); doubt != "" {
		note("%s", doubt)
	}
	if d.Most != 0 && d.InUse() > d.Most {
		note("max_duty_cycle %g is raised to %.4g: less needs inherent_duty or sporadic", d.Most, d.InUse())
	}
	if d.InUse() < d.Test {
		note("the duty cycle of %g in use counts for exclusion, but measured SAR is not scaled down to it", d.InUse())
	}
}
