package procedure

import (
	"math"

	"sard/postproc/internal/field"
	"sard/record"
)

// Forecast lists the requests of a typical test, for predicting its time: those that a single
// broad peak of moderate SAR brings about, a quarter of the device's length from its middle.
func Forecast(spec Spec) []Request {
	const mostRequests, peakSAR, widthMM = 200, 0.6, 22.0
	peak := spec.reach().Grown(-areaMarginMM).Nearest([2]float64{spec.CentreMM[0] + spec.OutlineMM[0]/4, spec.CentreMM[1]})
	decay := 2 / spec.liquid().PenetrationMM()
	var done []Scan
	var requests []Request
	for range mostRequests {
		step := Next(spec, done)
		if step.Request == nil {
			break
		}
		scan := Scan{Request: *step.Request}
		for _, p := range scan.Points {
			sar := peakSAR * typicalField(p, peak, widthMM, decay)
			scan.Samples = append(scan.Samples, field.Sample{X: p[0], Y: p[1], Z: p[2], SAR: sar, Sigma: spec.noise(sar, scan.IntegrationMS)})
		}
		done, requests = append(done, scan), append(requests, scan.Request)
	}
	return requests
}

func typicalField(p record.Point, peak [2]float64, widthMM, decay float64) float64 {
	r := field.Distance(placeOf(p), peak) / widthMM
	return math.Exp(-decay*(p[2]-4)) / math.Pow(1+r*r, 1.5)
}
