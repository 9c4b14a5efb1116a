package procedure

import (
	"math"

	"sard/internal/base/geometry"
	"sard/postproc/internal/field"
	"sard/record"
)

// Forecast is the seconds of a typical test, from its first reading to its last: of one with a
// single broad peak of moderate SAR, a quarter of the device's length from its middle.
func Forecast(spec Spec) (seconds float64) {
	const maxRequests, peakSAR, widthMM = 200, 0.6, 22.0
	peak := spec.Reach.Grown(-areaMarginMM).Nearest([2]float64{spec.CentreMM[0] + spec.OutlineMM[0]/4, spec.CentreMM[1]})
	spec.AntennaMM = new(geometry.Around(peak, 0))
	decay := 2 / spec.liquid().PenetrationMM()
	var done []Scan
	at := spec.point(spec.CentreMM, spec.areaDepth())
	for range maxRequests {
		step := Next(spec, done)
		if step.Request == nil {
			break
		}
		scan := Scan{Request: *step.Request}
		for i, p := range scan.Points {
			sar := peakSAR * typicalField(p, peak, widthMM, decay)
			scan.Samples = append(scan.Samples, geometry.Sample{X: p[0], Y: p[1], Z: p[2], SAR: sar, Sigma: spec.noise(sar, scan.IntegrationMS)})
			// The probe stops only at the ends of a swept line.
			if n := scan.SweepPoints; n == 0 || i%n == 0 || i%n == n-1 {
				seconds += spec.Motion.travelS(spec.inSpace(at), spec.inSpace(p)) + spec.Motion.SettleS + 3*scan.IntegrationMS/1000
				at = p
			}
		}
		done = append(done, scan)
	}
	return seconds
}

// inSpace is a point in coordinates in which distances are true.
func (s Spec) inSpace(p record.Point) record.Point {
	if s.Surface == nil {
		return p
	}
	at := s.Surface.At(p[0], p[1], p[2])
	return record.Point{at.X, at.Y, at.Z}
}

func typicalField(p record.Point, peak [2]float64, widthMM, decay float64) float64 {
	r := field.Distance(placeOf(p), peak) / widthMM
	return math.Exp(-decay*(p[2]-4)) / math.Pow(1+r*r, 1.5)
}
