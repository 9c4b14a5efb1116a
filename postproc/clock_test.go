package postproc

import (
	"testing"

	"sard/internal/base/geometry"
	"sard/internal/input/lab"
	"sard/postproc/internal/procedure"
)

// A forecast takes as long as evaluating a test, and each test of a campaign has a spec of its own.
func TestTestsWithTheSameGridsShareOneForecast(t *testing.T) {
	c := newClock(&lab.Recorded{})
	for i := range 5 {
		x := float64(i)
		c.test(procedure.Spec{FreqMHz: 1850 + x, ReportScale: 1 + x, AntennaMM: new(geometry.Around([2]float64{x, 0}, 5))})
	}
	if len(c.typical) != 1 {
		t.Errorf("%d forecasts were made", len(c.typical))
	}
}
