package console

import (
	"fmt"
	"html"
	"math"
	"slices"
	"strings"

	"sard/internal/base/geometry"
	"sard/internal/replay"
	"sard/internal/view/plot"
	"sard/record"
)

// scanLabel says which scan this is.
type scanLabel struct {
	// ID is the number of the record that began it.
	ID       int64        `json:"id"`
	Test     record.Test  `json:"test"`
	Study    record.Study `json:"study,omitempty"`
	Sequence string       `json:"sequence,omitempty"`
}

func labelOf(a *replay.Attempt) scanLabel { return scanLabel{a.Seq, a.Test, a.Study, a.Sequence} }

// scan is one attempt at a test, or at its part in a study.
type scan struct {
	scanLabel
	Attempt   int              `json:"attempt"`
	Placement record.Placement `json:"placement"`
	Passes    []pass           `json:"passes"`
	// Probe is where the last reading was taken, until the scan is settled.
	Probe       *record.Point       `json:"probe,omitempty"`
	Settled     bool                `json:"settled"`
	Measurement *record.Measurement `json:"measurement,omitempty"`
	// Log is set once a log has readings, and Averaging once its sequence is settled.
	Log       *logState         `json:"log,omitempty"`
	Averaging *record.Averaging `json:"averaging,omitempty"`
}

// logState is where a log stands, as reported SAR in W/kg.
type logState struct {
	Seconds float32 `json:"seconds"`
	Last    float32 `json:"last"`
	Mean    float32 `json:"mean"`
	Highest float32 `json:"highest"`
	Limit   float64 `json:"limit"`
}

func logStateOf(a *replay.Attempt) *logState {
	log, parts := a.Logged()
	if log == nil {
		return nil
	}
	last, means := log.Moments[len(log.Moments)-1], log.Means(parts)
	highest, _ := means.Highest()
	return &logState{narrow(last.ToS), narrow(last.Reported(parts, log.Cued(last))), narrow(means.Mean(last.ToS)), narrow(highest),
		log.Log.LimitWKg}
}

// pass is the points of one order, of which the first len(SAR) have been read. SAR is in W/kg.
type pass struct {
	Purpose record.Purpose `json:"purpose"`
	Reason  string         `json:"reason,omitempty"`
	Points  [][3]float32   `json:"points"`
	SAR     []float32      `json:"sar"`
}

// narrow keeps a wild value finite, which JSON needs.
func narrow(v float64) float32 { return float32(max(-math.MaxFloat32, min(v, math.MaxFloat32))) }

func scanOf(a *replay.Attempt) *scan {
	s := &scan{scanLabel: labelOf(a), Attempt: a.Attempt, Placement: *a.Placement, Passes: []pass{}}
	s.Settled, s.Measurement = a.Outcome != nil, ownMeasurement(a)
	s.Log = logStateOf(a)
	if a.Outcome != nil {
		s.Averaging = a.Outcome.Averaging
	}
	for _, made := range a.Scans {
		p := pass{Purpose: made.Purpose, Reason: made.Reason, Points: [][3]float32{}, SAR: []float32{}}
		for _, point := range made.Points {
			p.Points = append(p.Points, [3]float32{narrow(point[0]), narrow(point[1]), narrow(point[2])})
		}
		for _, sample := range made.Samples[:min(len(made.Samples), len(made.Points))] {
			p.SAR = append(p.SAR, narrow(sample.SAR))
		}
		s.Passes = append(s.Passes, p)
	}
	if last := lastSample(a); last != nil {
		s.Probe = new(record.Point(last.XYZ()))
	}
	return s
}

// ownMeasurement leaves out that of a volume scan, which is of the sum.
func ownMeasurement(a *replay.Attempt) *record.Measurement {
	if _, m := a.Settled(); a.Study == "" {
		return m
	}
	return nil
}

// lastSample is where the probe is, until the attempt is settled.
func lastSample(a *replay.Attempt) *geometry.Sample {
	for _, s := range slices.Backward(a.Scans) {
		if n := len(s.Samples); n > 0 && a.Outcome == nil {
			return &s.Samples[n-1]
		}
	}
	return nil
}

// Figures draws an attempt as the report does. It returns XML with the main map, the zoom and the depth profile, in their sizes.
func Figures(a *replay.Attempt, sizes [3]plot.Size, withProbe bool) string {
	drawn := plot.Scan{Attempt: a}
	if status, _ := a.Settled(); status.HasValues() {
		drawn.Measurement = ownMeasurement(a)
	}
	if last := lastSample(a); last != nil && withProbe {
		drawn.Probe = new(last.XY())
	}
	var text strings.Builder
	for _, f := range []plot.Figure{drawn.Main(sizes[0]), drawn.Zoom(sizes[1]), drawn.Depth(sizes[2])} {
		fmt.Fprintf(&text, `<figure caption="%s">%s</figure>`, html.EscapeString(f.Caption), f.SVG)
	}
	return `<figures xmlns="http://www.w3.org/2000/svg">` + text.String() + "</figures>"
}
