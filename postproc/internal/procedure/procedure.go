// Package procedure decides which points one SAR test reads, and turns them into its measurement.
// Everything in it is a pure function of its arguments. docs/method.md describes the procedure.
package procedure

import (
	"math"

	"sard/internal/base/geometry"
	"sard/postproc/internal/field"
	"sard/record"
)

// The strategies of a Spec.
const (
	// Fixed reads full rasters at the coarsest steps that the rules always allow.
	Fixed = "fixed"
	// Smart keeps the grid rules, and reads no more than they and the field need.
	Smart = "smart"
	// Screen ignores the grid rules and stops at a requested accuracy.
	Screen = "screen"
)

// Spec is what the procedure knows of a test before it starts.
type Spec struct {
	Strategy string
	FreqMHz  float64
	// OutlineMM and CentreMM are the size and place of the device under the surface.
	OutlineMM, CentreMM [2]float64
	// AntennaMM holds the antenna that transmits. It is nil if its place is not known.
	AntennaMM *geometry.Rect
	// Reach bounds x and y: no point lies outside.
	Reach geometry.Rect
	// ClosestMM and DeepestMM bound the sensors' distance from the surface.
	ClosestMM, DeepestMM         float64
	Permittivity, ConductivitySM float64
	// FrameMS is the period of a pulsed signal, or 0.
	FrameMS float64
	// NoiseFloor, in W/kg, and NoiseFraction are the rms noise of a reading at 20 ms an axis.
	NoiseFloor, NoiseFraction float64
	// ShortestMS is the shortest integration for which they hold; 0 means 20 ms.
	ShortestMS float64
	// ReportScale is reported over measured SAR.
	ReportScale float64
	// SkipZoomBelow1g, if positive, is the highest estimate of measured 1 g SAR at which the zoom may be left out.
	SkipZoomBelow1g float64
	// SkipZoomWithin1g is a higher range of the estimate in which it may be left out too.
	SkipZoomWithin1g [2]float64
	// MayBound lets an area scan that lies wholly in the noise end in upper bounds.
	MayBound bool
	// CompensateDrift scales the values up by a loss of power of up to MaxSag.
	CompensateDrift bool
	// MaySweep lets the area scan be swept. TrySweep has it swept after the zooms too, to compare the two.
	MaySweep, TrySweep bool
	// Accuracy is the relative half-width of the 95 % interval at which a screening stops; 0 means 0.05.
	Accuracy float64
	// Surface is nil for a flat phantom.
	Surface field.Surface
	Motion  Motion
}

// Motion is how the robot moves in the liquid. SettleS is all that a point takes besides its move and its integration.
type Motion struct{ SpeedMMS, AccelerationMMS2, SettleS float64 }

// Request is a list of points to read.
type Request struct {
	Purpose record.Purpose
	Reason  string
	// Points are in path order, rounded to 0.01 mm. A point may be repeated.
	Points        []record.Point
	IntegrationMS float64
	// SweepPoints, unless it is 0, cuts the points into lines of so many, which are read while the probe moves.
	SweepPoints int
}

func atRest(purpose record.Purpose, reason string, points []record.Point, integrationMS float64) Request {
	return Request{Purpose: purpose, Reason: reason, Points: points, IntegrationMS: integrationMS}
}

// Scan is a request that has been carried out.
type Scan struct {
	Request
	// Samples has one sample for each point, in the same order.
	Samples []geometry.Sample
}

// Step is either the next request or the finished measurement.
type Step struct {
	Request     *Request
	Measurement *record.Measurement
}

func (s Spec) liquid() field.Liquid {
	return field.Liquid{FreqMHz: s.FreqMHz, Permittivity: s.Permittivity, ConductivitySM: s.ConductivitySM}
}

// point rounds a place to 0.01 mm, within reach.
func (s Spec) point(at [2]float64, z float64) record.Point {
	rounded := func(v, lo, hi float64) float64 {
		return max(math.Ceil(lo*100-1e-9), min(math.Floor(hi*100+1e-9), math.Round(v*100))) / 100
	}
	return record.Point{
		rounded(at[0], s.Reach.Min[0], s.Reach.Max[0]),
		rounded(at[1], s.Reach.Min[1], s.Reach.Max[1]),
		rounded(z, s.ClosestMM, s.DeepestMM),
	}
}

func placeOf(p record.Point) [2]float64 { return [2]float64{p[0], p[1]} }
