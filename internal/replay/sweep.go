package replay

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/interp"

	"sard/internal/base/geometry"
	"sard/record"
)

// Line is a swept line as SAR at its points.
type Line struct {
	Readings []Reading
	// GapMM is the longest distance between two of the readings that they are interpolated from.
	GapMM float64
}

func (r *Run) addSweep(rec record.Record) error {
	o, a, sweep := &r.Order, r.Attempt, rec.Sweep
	switch {
	case r.Scan == nil || o.ID != sweep.Order || sweep.Point != r.pointsRead || sweep.Points != o.SweepPoints || sweep.Points < 2 ||
		r.pointsRead+sweep.Points > len(o.Points):
		return fmt.Errorf("the line from point %d of order %d is not the one that was due", sweep.Point, sweep.Order)
	case r.zero == nil:
		return errors.New("the probe was never zeroed")
	case len(sweep.Poses) == 0 || len(sweep.Readings) == 0:
		return errors.New("it has no pose or no reading")
	}
	r.Line = r.converter.line(sweep, r.zero.Volts, o.Points[sweep.Point:][:sweep.Points])
	for _, reading := range r.Line.Readings {
		if sum := reading.SAR + reading.X + reading.Y + reading.Z; math.IsNaN(sum) || math.IsInf(sum, 0) {
			return errors.New("its voltages or its poses are out of all range")
		}
		r.Scan.Samples = append(r.Scan.Samples, reading.Sample)
	}
	r.pointsRead += sweep.Points
	a.Readings += sweep.Points
	a.Revision, a.Unchecked = rec.Seq, a.Unchecked || r.Bench.CountsSteps()
	return nil
}

// line puts each diode's readings where the probe was at their times, and interpolates them at the points.
// It knows nothing of the lag, which shifts a whole line along itself.
func (c *Converter) line(sweep *record.Sweep, zero [3]float64, points []record.Point) (l Line) {
	first, last := points[0], points[len(points)-1]
	lengthMM := math.Hypot(last[0]-first[0], last[1]-first[1])
	along := func(p [3]float64) float64 {
		return ((p[0]-first[0])*(last[0]-first[0]) + (p[1]-first[1])*(last[1]-first[1])) / lengthMM
	}
	var diodes, place [3]curve
	var offNormalDeg float64
	for _, reading := range sweep.Readings {
		for axis, atS := range reading.AtS {
			at, angle := c.cell.Sensors(c.Phantom, geometry.NewPose(tipAt(sweep.Poses, atS), sweep.AnglesDeg))
			diodes[axis].add(along(at), c.sar(c.fieldSquared(axis, reading.Volts[axis]-zero[axis]), at[2]))
			place[axis].add(along(at), at[axis])
			offNormalDeg = max(offNormalDeg, angle)
		}
	}
	for _, p := range points {
		mm := along(p)
		s := geometry.Sample{X: place[0].straightAt(mm), Y: place[1].straightAt(mm), Z: place[2].straightAt(mm)}
		// The readings at either end are joined, which leaves their place a little short of where the probe came to rest.
		if short := mm - along(s.XYZ()); math.Abs(short) < 2*sameMM {
			s.X, s.Y = s.X+short*(last[0]-first[0])/lengthMM, s.Y+short*(last[1]-first[1])/lengthMM
		}
		for axis := range diodes {
			s.SAR += diodes[axis].at(mm)
			l.GapMM = max(l.GapMM, diodes[axis].gapAt(mm))
		}
		s.Sigma = c.sigma(s.SAR, sweep.IntegrationMS)
		l.Readings = append(l.Readings, Reading{Sample: s, Ordered: p, OffNormalDeg: offNormalDeg, ZeroVolts: zero})
	}
	for axis := range diodes {
		for _, mm := range diodes[axis].x {
			l.GapMM = max(l.GapMM, diodes[axis].gapAt(mm))
		}
	}
	return l
}

// tipAt fits a straight line to the poses near a time, since a controller renews them in steps.
func tipAt(poses [][4]float64, atS float64) (tip [3]float64) {
	const windowS = 0.16
	after, _ := slices.BinarySearchFunc(poses, atS, func(p [4]float64, t float64) int { return int(math.Copysign(1, p[0]-t)) })
	if after == 0 || after == len(poses) {
		return [3]float64(poses[max(0, after-1)][1:])
	}
	from, to := after-1, after+1
	for from > 0 && atS-poses[from-1][0] < windowS {
		from--
	}
	for to < len(poses) && poses[to][0]-atS < windowS {
		to++
	}
	var sum, sumT, sumTT float64
	var sumV, sumTV [3]float64
	for _, p := range poses[from:to] {
		t := p[0] - atS
		sum, sumT, sumTT = sum+1, sumT+t, sumTT+t*t
		for i := range tip {
			sumV[i], sumTV[i] = sumV[i]+p[1+i], sumTV[i]+t*p[1+i]
		}
	}
	for i := range tip {
		tip[i] = (sumTT*sumV[i] - sumT*sumTV[i]) / (sum*sumTT - sumT*sumT)
	}
	return tip
}

// sameMM is the least distance between two values of a curve.
const sameMM = 0.5

// curve is values along a line, by rising distance.
type curve struct {
	x, y []float64
	// count is how many values the last one is the mean of.
	count  float64
	spline *interp.NaturalCubic
}

// add joins a value to the last one where the probe has hardly moved, as at either end.
func (c *curve) add(x, y float64) {
	if n := len(c.x) - 1; n >= 0 && !(x >= c.x[n]+sameMM) {
		c.count++
		c.y[n] += (y - c.y[n]) / c.count
		return
	}
	c.x, c.y, c.count = append(c.x, x), append(c.y, y), 1
}

func (c *curve) at(x float64) float64 {
	if c.spline == nil && len(c.x) > 2 {
		c.spline = &interp.NaturalCubic{}
		_ = c.spline.Fit(c.x, c.y) // the distances rise, so the system has its one solution
	}
	if c.spline == nil {
		return c.straightAt(x)
	}
	return c.spline.Predict(x)
}

func (c *curve) straightAt(x float64) float64 {
	i, _ := slices.BinarySearch(c.x, x)
	if i == 0 || i == len(c.x) {
		return c.y[max(0, i-1)]
	}
	return c.y[i-1] + (c.y[i]-c.y[i-1])*(x-c.x[i-1])/(c.x[i]-c.x[i-1])
}

// gapAt is the distance between the values on either side, or twice that to the nearest beyond either end.
func (c *curve) gapAt(x float64) float64 {
	i, _ := slices.BinarySearch(c.x, x)
	if i == 0 || i == len(c.x) {
		return 2 * math.Abs(x-c.x[max(0, i-1)])
	}
	return c.x[i] - c.x[i-1]
}
