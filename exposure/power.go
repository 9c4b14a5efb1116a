package exposure

import "fmt"

// TuneUp judges the power of the test sample (KDB 447498 4.1), and returns the factor that
// scales its SAR to the top of the tune-up tolerance.
func TuneUp(conductedDBm, tuneUpDBm float64) (scale float64, r Ruling) {
	const maxShortfallDB = 2
	shortfall := tuneUpDBm - conductedDBm
	switch {
	case shortfall < -slack:
		r.Reason = fmt.Sprintf("KDB 447498 4.1: the conducted power of %s dBm is above the tune-up limit of %s dBm; "+
			"correct the limit, or retune the sample", num(conductedDBm), num(tuneUpDBm))
	case !atMost(shortfall, maxShortfallDB):
		r.Reason = fmt.Sprintf("KDB 447498 4.1: the conducted power of %s dBm is more than 2 dB under the tune-up limit of %s dBm; "+
			"check the cable and the power setting, or retune the sample", num(conductedDBm), num(tuneUpDBm))
	default:
		r.Holds = true
		r.Unconfirmed = []string{"KDB 447498 D01 v06 keeps the 2 dB tune-up window of the 2012 draft"}
	}
	return max(1, fromDB(shortfall)), r
}

// Duty describes the on-time of a transmitter, as fractions of 1.
type Duty struct {
	// Test is the on-time of the test signal.
	Test float64
	// Most is the most that the device does in use; 0 if it is not declared.
	Most       float64
	Technology Technology
	PushToTalk bool
	// Inherent is set where the technology or design fixes the on-time, out of the user's control.
	Inherent bool
	// Sporadic is set for a data device whose worst on-time was found by analysis (KDB 447498 6.3).
	Sporadic bool
}

// InUse returns the on-time that exposure is judged at. A declaration lowers it below that of
// the test signal only for push-to-talk (KDB 447498 6.1, TEC 13016 5 i), and where it is
// inherent or sporadic.
func (d Duty) InUse() float64 {
	// Under this, a duty cycle is that of a design, such as a beacon's, and not of a test mode.
	const minTestDuty = 0.25
	use := d.Most
	switch {
	case use == 0 && d.Technology.Traits().fullDuty:
		use = 1
	case use == 0 && !d.Inherent && d.Test >= minTestDuty:
		use = max(d.Test, d.Technology.Traits().DutyLimit)
	case use == 0, !d.PushToTalk && !d.Inherent && !d.Sporadic:
		use = max(use, d.Test)
	}
	if d.PushToTalk && !d.Inherent {
		use = max(use, 0.5)
	}
	return use
}

// Scale returns the factor from SAR measured with the test signal to reported SAR. The test signal's own duty
// cycle is in the measurement already. The factor is below 1 only for push-to-talk, and then counts 50 % at least.
func (d Duty) Scale() (scale float64, unconfirmed []string) {
	scale = d.InUse() / d.Test
	if d.PushToTalk && d.Most != 0 {
		return max(scale, min(1, 0.5/d.Test)), nil
	}
	return max(1, scale), nil
}

// WholeBody bounds the whole-body SAR by supposing that the body absorbs all the power, and
// returns the bound with its limit.
func (c Condition) WholeBody(powerMW, bodyKG float64) (sar, limitSAR float64, r Ruling) {
	limit := c.forPopulation(Limit{SAR: 0.08, Unconfirmed: c.Rules.Set().otherLimitsUnconfirmed})
	sar = powerMW / 1000 / bodyKG
	return sar, limit.SAR, Ruling{atMost(sar, limit.SAR),
		fmt.Sprintf("whole body, if it absorbs all the power: %s mW / %s kg = %s W/kg", num(powerMW), num(bodyKG), versus(sar, limit.SAR)),
		limit.Unconfirmed}
}
