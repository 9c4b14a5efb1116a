package plan

import (
	"cmp"
	"math"

	"sard/exposure"
	"sard/record"
)

// Settle turns the measurement of a task into its result.
func (p *Plan) Settle(task Task, m record.Measurement) record.Result {
	row := p.find(task.Test)
	result := record.Result{Test: task.Test, Status: record.StatusInvalid, Measurement: new(finite(m))}
	if why := cmp.Or(faultOf(m), row.obstacle(), silentRepeat(task, m)); why.exists() {
		result.Code, result.Reason = why.code, why.text
		return result
	}
	c := row.carrier
	dutyScale, dutyFacts := c.setting.Duty.Scale()
	result.Status, result.Code, result.Reason = record.StatusMeasured, task.Code, task.Reason
	result.ConductedDBm, result.TuneUpScale, result.DutyScale = c.powerDBm, c.tuneUpScale, dutyScale
	result.Reported1g, result.Reported10g = m.SAR1g*c.reportScale(), m.SAR10g*c.reportScale()
	result.ReportedAPD4cm2 = exposure.AbsorbedDensity(m.SAR8g) * c.reportScale()
	result.Unconfirmed = distinct(c.power.Unconfirmed, dutyFacts, row.limit().Unconfirmed)
	if m.BelowDetection {
		result.Reason = "below the detection limit, so the values are upper bounds; " + task.Reason
	}
	if m.Estimated {
		result.Status, result.Reason = record.StatusEstimated, task.Reason+"; "+p.estimateClause()
	}
	return result
}

func silentRepeat(task Task, m record.Measurement) cause {
	if m.BelowDetection && task.Test.Repeat > 0 {
		return cause{codeNoSignal, "the whole scan lay in the noise, though this test has shown a signal; check the probe and the device"}
	}
	return cause{}
}

// faultOf says why a measurement does not stand, if it does not.
func faultOf(m record.Measurement) cause {
	if fault := FaultAmong(m.Findings); fault != nil {
		return cause{fault.Code, fault.Text}
	}
	m = finite(m)
	if m.SAR1g <= 0 || m.SAR10g <= 0 {
		return cause{codeNoValue, "the scans gave no SAR value; check that the device transmits"}
	}
	return cause{}
}

// FaultAmong sums up the findings that void a measurement, or returns nil if none does.
// The sum has the code of the first, the texts of all, and the gravest severity.
func FaultAmong(findings []record.Finding) (fault *record.Finding) {
	for _, f := range findings {
		f.Code = cmp.Or(f.Code, "unnamed")
		f.Text = cmp.Or(f.Text, f.Code)
		switch {
		case f.Severity == record.SeverityNote:
		case fault == nil:
			fault = &f
		default:
			fault.Text += "; " + f.Text
			if f.Severity == record.SeverityInvalid {
				fault.Severity = f.Severity
			}
		}
	}
	return fault
}

// finite clears the values that JSON cannot hold.
func finite(m record.Measurement) record.Measurement {
	for _, sar := range []*float64{&m.SAR1g, &m.SAR8g, &m.SAR10g} {
		if math.IsNaN(*sar) || math.IsInf(*sar, 0) {
			*sar = 0
		}
	}
	return m
}

// IsOverLimit reports whether a result, which may be nil, is valid and exceeds the limit of its test.
func (p *Plan) IsOverLimit(result *record.Result) bool {
	if result == nil || !result.Status.HasValues() {
		return false
	}
	row := p.find(result.Test)
	return row != nil && !row.position.isCheck && row.judgedIn(result) > row.limit().SAR
}
