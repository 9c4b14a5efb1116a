package postproc

import (
	"math"

	"sard/internal/base/geometry"
	"sard/internal/input/lab"
	"sard/internal/input/phantom"
	"sard/record"
)

const (
	densityKgM3 = 1000
	// noiseBaseMS is the integration time for which a probe's noise is stated.
	noiseBaseMS = 20
)

// converter turns the readings of one signal in one phantom into SAR.
type converter struct {
	probe       *lab.Probe
	calibration lab.ConvF
	fill        lab.Fill
	crest       float64
	cell        *phantom.Cell
	phantom     *phantom.Phantom
}

// converter fails when the bench file does not cover the signal or the phantom.
func (r *Run) converter(phantomName string, signal record.Signal) (*converter, *record.Finding) {
	c := &converter{probe: &r.bench.Probe, crest: 1 / signal.DutyCycle, cell: r.cell}
	var err error
	if c.calibration, err = c.probe.At(signal.FreqMHz); err != nil {
		return nil, new(invalid("calibration-range", "%v", err))
	}
	if c.fill, err = r.bench.LiquidAt(signal.FreqMHz); err != nil {
		return nil, new(invalid("liquid-range", "%v", err))
	}
	if c.phantom, err = r.cell.Phantom(phantomName); err != nil {
		return nil, new(invalid("phantom", "%v", err))
	}
	return c, nil
}

// sample also returns the angle between the probe and the surface's normal.
func (c *converter) sample(reading *record.Reading, zero [3]float64) (geometry.Sample, float64) {
	at, offNormalDeg := c.cell.Sensors(c.phantom, geometry.NewPose(reading.TipMM, reading.AnglesDeg))
	var fieldSquared float64
	for axis, volts := range reading.Volts {
		// Noise makes small voltages negative. They are kept, so that averages stay unbiased.
		u := volts - zero[axis]
		linear := u + u*math.Abs(u)*c.crest/(c.probe.DCPMV[axis]*1e-3)
		fieldSquared += linear / (c.probe.Norm[axis] * 1e-6 * c.calibration.Factors[axis])
	}
	sar := c.fill.ConductivitySM * fieldSquared / densityKgM3 / (1 + c.calibration.Boundary.Excess(at[2]))
	floor, fraction := c.probe.Noise()
	sigma := math.Hypot(floor, fraction*sar) * math.Sqrt(noiseBaseMS/max(reading.IntegrationMS, 0.1))
	return geometry.Sample{X: at[0], Y: at[1], Z: at[2], SAR: sar, Sigma: sigma}, offNormalDeg
}
