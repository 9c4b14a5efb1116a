package postproc

import (
	"cmp"
	"math"

	"sard/internal/lab"
	"sard/postproc/internal/procedure"
	"sard/record"
)

// What setting up takes: a call or a key for each test, and for each placement the probe's zero
// and its way up and down.
const (
	signalSeconds    = 2
	placementSeconds = 14
)

// clock predicts bench time, for plans and for the time left alike.
type clock struct {
	motion procedure.Motion
	// tests remembers the seconds of each kind of test.
	tests map[procedure.Spec]float64
}

func newClock(bench *lab.Recorded) *clock {
	return &clock{tests: map[procedure.Spec]float64{}, motion: procedure.Motion{
		SpeedMMS: cmp.Or(bench.Robot.SpeedMMS, 50), AccelerationMMS2: cmp.Or(bench.Robot.AccelerationMMS2, 200),
		SettleS: (bench.Robot.SettleMS + cmp.Or(bench.PointOverheadMS, 340)) / 1000,
	}}
}

// test returns the seconds of a typical test with this spec.
func (c *clock) test(spec procedure.Spec) float64 {
	// Tests that differ only in these have the same grids, near enough.
	spec.FreqMHz, spec.ReportScale = 500*math.Ceil(spec.FreqMHz/500), 1
	spec.Permittivity, spec.ConductivitySM = 10*math.Round(spec.Permittivity/10), math.Ceil(spec.ConductivitySM)
	if spec.SkipZoomBelow1g > 0 {
		spec.SkipZoomBelow1g = 1.2
	}
	seconds, known := c.tests[spec]
	if known {
		return seconds
	}
	var at *record.Point
	for _, request := range procedure.Forecast(spec) {
		for _, point := range request.Points {
			if at != nil {
				seconds += c.move(math.Hypot(math.Hypot(point[0]-at[0], point[1]-at[1]), point[2]-at[2]))
			}
			seconds += c.motion.SettleS + 3*request.IntegrationMS/1000
			at = &point
		}
	}
	c.tests[spec] = seconds
	return seconds
}

// move is the time of a trapezoid speed profile, or of a triangle when the way is too short for one.
func (c *clock) move(mm float64) float64 {
	speed, acceleration := c.motion.SpeedMMS, c.motion.AccelerationMMS2
	if mm < speed*speed/acceleration {
		return 2 * math.Sqrt(mm/acceleration)
	}
	return mm/speed + speed/acceleration
}
