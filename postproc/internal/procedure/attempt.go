package procedure

import (
	"fmt"
	"slices"

	"sard/record"
)

// The codes of the findings.
const (
	codeSetup        = "setup"
	codeBadData      = "bad-data"
	codeNoSignal     = "no-signal"
	codeDrift        = "drift"
	codeEarlyDrift   = "early-drift"
	codeUnsteady     = "unsteady-power"
	codeNoise        = "noise"
	codePeakAtEdge   = "peak-at-edge"
	codeCubeAtEdge   = "cube-at-edge"
	codeTooSharp     = "too-sharp"
	codeManyPeaks    = "too-many-peaks"
	codeDepthProfile = "depth-profile"
	codeClipped      = "area-clipped"
	codeUncovered    = "not-covered"
	codeGrid         = "grid"
	codeAccuracy     = "accuracy"
	codeScanWanted   = "scan-wanted"
)

// attempt is one try at one test, as far as its scans go.
type attempt struct {
	Spec
	rules   gridRules
	done    []Scan
	pending *Request
	result  record.Measurement

	// reference is the last reading of the reference point before the area scan. Where that is lost
	// in noise, second is one of the area's highest point, and fresh one of that point after keying anew.
	reference, second, fresh *Scan
	area                     areaScan
	zooms                    []*zoom
	zoomScans                int
	// regained is the main reference just after keying anew, at the very end. sag is the greatest loss of power
	// that is to be compensated, as the ratio of the power before to that after.
	regained *Scan
	sag      float64
	// closed is set from the drift scan on. Then only a scan without which the values
	// would not stand is asked for, and none that would merely improve them.
	closed bool
	// soften is set in a review. Then lacksScan tells that a step went on without a scan that it wanted.
	soften    func(record.Finding) record.Finding
	lacksScan bool
}

// closedMargin widens the procedure's own thresholds, never those of the rules, after the drift scan.
// A scan that was only just good enough then stays so if it is reprocessed with a new calibration.
func (t *attempt) closedMargin() float64 {
	if t.closed {
		return 1.25
	}
	return 1
}

func finding(code string, severity record.Severity, format string, args ...any) record.Finding {
	return record.Finding{Code: code, Severity: severity, Text: fmt.Sprintf(format, args...)}
}

// probeAt is where the last scan left the probe.
func (t *attempt) probeAt() record.Point {
	points := t.done[len(t.done)-1].Points
	return points[len(points)-1]
}

func (t *attempt) checkSpec() outcome {
	const widestMM = 2000
	area := t.areaBounds()
	fault := ""
	switch {
	case !slices.Contains([]string{Fixed, Smart, Screen}, t.Strategy):
		fault = fmt.Sprintf("the strategy %q is not fixed, smart or screen", t.Strategy)
	case !(t.FreqMHz > 0 && t.Permittivity > 0 && t.ConductivitySM > 0):
		fault = "the frequency and the liquid's permittivity and conductivity must be positive"
	case !(min(t.Reach.Size(0), t.Reach.Size(1)) >= t.rules.extent):
		fault = fmt.Sprintf("the probe reaches less than the %g mm that a zoom scan spans; use a larger phantom", t.rules.extent)
	case !(min(area.Size(0), area.Size(1)) >= areaMarginMM && max(area.Size(0), area.Size(1)) <= widestMM):
		fault = "the device lies outside the probe's reach; check its size and the phantom's reference point"
	case t.Surface == nil && !t.Reach.Holds(t.outline()):
		fault = fmt.Sprintf("the device spans %g by %g mm and the probe reaches %g by %g mm, "+
			"so a part of it cannot be scanned; use a larger phantom",
			t.OutlineMM[0], t.OutlineMM[1], t.Reach.Size(0), t.Reach.Size(1))
	case !(t.ClosestMM >= 0 && t.ClosestMM <= t.farthestStart()):
		fault = fmt.Sprintf("the sensors come no closer than %g mm, but scans at %g MHz must start within %.2f mm; use a smaller probe",
			t.ClosestMM, t.FreqMHz, t.farthestStart())
	case !(t.DeepestMM >= t.ClosestMM+t.rules.extent):
		fault = fmt.Sprintf("the probe goes %g mm deep, but a zoom scan needs %g mm", t.DeepestMM, t.ClosestMM+t.rules.extent)
	}
	if fault != "" {
		return t.find(codeSetup, record.SeverityInvalid, "%s", fault)
	}
	return proceed
}
