package campaign

import (
	"cmp"
	"fmt"
	"slices"

	"sard/exposure"
	"sard/internal/base/problem"
)

const tddFrameMS = 10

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
	const maxClass2Duty = 0.5
	d := s.Duty
	if s.Technology == exposure.LTE && s.Mode.PowerClass == 2 && d.Test > maxClass2Duty {
		note("power class 2 sends for 43.3 %% of the time at most, and this mode has %.3g %%; give it its own duty cycle", 100*d.Test)
	}
	if d.Sporadic && d.Most == 0 {
		l.Add("max_duty_cycle", "missing; a sporadic radio needs its worst duty cycle")
	}
	tdd := slices.ContainsFunc(s.Carriers, func(c Carrier) bool { return c.TDD })
	if tdd && d.Test < 1 {
		s.FrameMS = cmp.Or(s.FrameMS, tddFrameMS)
	}
	if doubt := d.Doubt(s.dutyGiven, tdd); doubt != "" {
		note("%s", doubt)
	}
	if d.Most != 0 && d.InUse() > d.Most {
		note("max_duty_cycle %g is raised to %.4g: less needs inherent_duty or sporadic", d.Most, d.InUse())
	}
	if scale, _ := d.Scale(); d.InUse() < d.Test && scale == 1 {
		note("the duty cycle of %g in use counts for exclusion, but measured SAR is not scaled down to it", d.InUse())
	}
}
