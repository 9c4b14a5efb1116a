package replay

import (
	"encoding/json"
	"math"

	"sard/internal/base/date"
	"sard/internal/base/geometry"
	"sard/internal/input/lab"
	"sard/internal/input/phantom"
	"sard/record"
)

const (
	densityKgM3 = 1000
	// NoiseBaseMS is the integration time for which a probe's noise is stated.
	NoiseBaseMS = 20
)

// Bench is a recorded bench file, with its phantoms in place.
type Bench struct {
	*lab.Recorded
	cell    *phantom.Cell
	encoded json.RawMessage
	// day is set if the liquids' later rows are left out.
	day date.Date
}

func (b Bench) on(day date.Date) *Bench {
	recorded := *b.Recorded
	recorded.Lab = *b.On(day)
	b.Recorded, b.day = &recorded, day
	return &b
}

func newBench(encoded json.RawMessage) (*Bench, error) {
	recorded, err := lab.FromRecord(encoded)
	if err != nil {
		return nil, err
	}
	cell, err := recorded.Cell([3]float64{})
	return &Bench{Recorded: recorded, cell: cell, encoded: encoded}, err
}

// Converter turns the readings of one signal in one phantom into SAR.
type Converter struct {
	Probe       *lab.Probe
	Calibration lab.ConvF
	Fill        lab.Fill
	Phantom     *phantom.Phantom
	crest       float64
	cell        *phantom.Cell
}

// Converter fails, with a finding, when the bench file does not cover the signal or the phantom.
func (b *Bench) Converter(phantomName string, signal record.Signal) (*Converter, *record.Finding) {
	c := &Converter{Probe: &b.Probe, crest: 1 / signal.DutyCycle, cell: b.cell}
	var err error
	unfit := func(code string) *record.Finding {
		return &record.Finding{Code: code, Text: err.Error(), Severity: record.SeverityInvalid}
	}
	if c.Calibration, err = c.Probe.At(signal.FreqMHz); err != nil {
		return nil, unfit("calibration-range")
	}
	if c.Fill, err = b.LiquidAt(signal.FreqMHz); err != nil {
		return nil, unfit("liquid-range")
	}
	if c.Phantom, err = b.cell.Phantom(phantomName); err != nil {
		return nil, unfit("phantom")
	}
	return c, nil
}

// ClosestMM is the least depth that the probe's sensors reach everywhere in the phantom.
func (c *Converter) ClosestMM() float64 { return c.cell.ClosestMM(c.Phantom) }

// sample also returns the angle between the probe and the surface's normal.
func (c *Converter) sample(reading *record.Reading, zero [3]float64) (geometry.Sample, float64) {
	at, offNormalDeg := c.cell.Sensors(c.Phantom, geometry.NewPose(reading.TipMM, reading.AnglesDeg))
	var fieldSquared float64
	for axis, volts := range reading.Volts {
		fieldSquared += c.fieldSquared(axis, volts-zero[axis])
	}
	sar := c.sar(fieldSquared, at[2])
	return geometry.Sample{X: at[0], Y: at[1], Z: at[2], SAR: sar, Sigma: c.sigma(sar, reading.IntegrationMS)}, offNormalDeg
}

// fieldSquared is one diode's part. Noise makes small voltages negative. They are kept, so that averages stay unbiased.
func (c *Converter) fieldSquared(axis int, volts float64) float64 {
	linear := volts + volts*math.Abs(volts)*c.crest/(c.Probe.DCPMV[axis]*1e-3)
	return linear / (c.Probe.Norm[axis] * 1e-6 * c.Calibration.Factors[axis])
}

func (c *Converter) sar(fieldSquared, depthMM float64) float64 {
	return c.Fill.ConductivitySM * fieldSquared / densityKgM3 / (1 + c.Calibration.Boundary.Excess(depthMM))
}

func (c *Converter) sigma(sar, integrationMS float64) float64 {
	floor, fraction := c.Probe.Noise()
	return math.Hypot(floor, fraction*sar) * math.Sqrt(NoiseBaseMS/max(integrationMS, 0.1))
}
