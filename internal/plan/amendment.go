package plan

import (
	"slices"

	"sard/internal/base/geometry"
	"sard/record"
)

// Conditions are all that a test's result depends on in the campaign. It holds in another campaign that has the same.
type Conditions struct {
	placement record.Placement
	signal    record.Signal
	antennaMM geometry.Rect
	scale     float64
	limitWKg  float64
	massG     int
}

// ConditionsOf returns those of a test, and false if the campaign has no such test.
func (p *Plan) ConditionsOf(test record.Test) (Conditions, bool) {
	row := p.find(test)
	if row == nil {
		return Conditions{}, false
	}
	task := row.task(cause{})
	c := Conditions{placement: task.Placement, signal: task.Signal, scale: task.ReportScale, limitWKg: row.limit().SAR,
		massG: row.limit().MassG}
	c.signal.Keyer, c.signal.Unnumbered = "", false // it does not matter who keys the device
	if task.AntennaMM != nil {
		c.antennaMM = *task.AntennaMM
	}
	return c, true
}

// HasSignal reports whether a power that was measured for a signal is that of one of the campaign's channels.
func (p *Plan) HasSignal(signal record.Signal) bool {
	r := p.radioOf(signal.Transmitter())
	if r == nil {
		return false
	}
	p.adopt(signal.TestAt(""))
	return slices.ContainsFunc(r.carriers, func(c *carrier) bool {
		own := c.signal
		return own.Carrier() == signal.Carrier() && own.TuneUpDBm == signal.TuneUpDBm && own.DutyCycle == signal.DutyCycle &&
			own.AntennaName() == signal.AntennaName()
	})
}

// Demand has a test made, whatever the reductions and exclusions say, since its result was set aside.
func (p *Plan) Demand(test record.Test) {
	if row := p.find(test); row != nil {
		row.again = cause{CodeAmended, "an amendment set its earlier result aside"}
		row.series.family.radio.touch()
	}
}
