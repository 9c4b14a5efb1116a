package procedure

import (
	"fmt"
	"math"
	"slices"

	"sard/postproc/internal/field"
	"sard/record"
)

// The codes of the findings.
const (
	codeSetup        = "setup"
	codeBadData      = "bad-data"
	codeNoSignal     = "no-signal"
	codeDrift        = "drift"
	codeUnsteady     = "unsteady-power"
	codeNoise        = "noise"
	codePeakAtEdge   = "peak-at-edge"
	codeCubeAtEdge   = "cube-at-edge"
	codeTooSharp     = "too-sharp"
	codeManyPeaks    = "too-many-peaks"
	codeDepthProfile = "depth-profile"
	codeGrid         = "grid"
	codeAccuracy     = "accuracy"
)

// attempt replays one test from its start. Each stage reports whether the test goes on: it stops
// at the first scan that has yet to be taken, and at a finding that voids it.
type attempt struct {
	Spec
	rules gridRules
	done  []Scan
	// taken counts the scans that the replay has used.
	taken   int
	pending *Request
	result  record.Measurement

	// references are the readings before the scans; the last is the one that judges drift.
	references []Scan
	area       areaScan
	zooms      []*zoom
}

func (t *attempt) run() {
	if !t.checkSpec() || !t.readReference() {
		return
	}
	if t.Strategy == Screen {
		t.screen()
		return
	}
	if !t.scanArea() {
		return
	}
	if !t.estimateSuffices() && !t.scanZooms() {
		return
	}
	if t.checkPower() {
		t.judgeZooms()
	}
}

// scan gives the outcome of a request, or makes it the pending one.
func (t *attempt) scan(r Request) (Scan, bool) {
	if t.taken == len(t.done) {
		t.pending = &r
		return Scan{}, false
	}
	s := t.done[t.taken]
	t.taken++
	if s.Purpose != r.Purpose || len(s.Points) != len(r.Points) || len(s.Samples) != len(r.Points) {
		return s, t.find(codeBadData, record.SeverityRetest, "scan %d has %d %s readings where %d %s readings were asked for",
			t.taken, len(s.Samples), s.Purpose, len(r.Points), r.Purpose)
	}
	const strayMM = 1.0
	for i, sample := range s.Samples {
		p := r.Points[i]
		off := math.Hypot(field.Distance(sample.XY(), placeOf(p)), sample.Z-p[2])
		if sum := sample.SAR + sample.Sigma; !(off <= strayMM) || math.IsNaN(sum) || math.IsInf(sum, 0) {
			return s, t.find(codeBadData, record.SeverityRetest, "the %s reading for %v mm is %g W/kg, taken %.2f mm from there; check the probe and the robot",
				s.Purpose, p, sample.SAR, off)
		}
	}
	return s, true
}

// find records a finding, and reports whether the values still stand.
func (t *attempt) find(code string, severity record.Severity, format string, args ...any) bool {
	t.result.Findings = append(t.result.Findings, finding(code, severity, format, args...))
	return severity == record.SeverityNote
}

func finding(code string, severity record.Severity, format string, args ...any) record.Finding {
	return record.Finding{Code: code, Severity: severity, Text: fmt.Sprintf(format, args...)}
}

// probeAt is where the last scan left the probe.
func (t *attempt) probeAt() record.Point {
	points := t.done[t.taken-1].Points
	return points[len(points)-1]
}

func (t *attempt) checkSpec() bool {
	const widestMM = 2000
	area := t.areaBounds()
	fault := ""
	switch {
	case !slices.Contains([]string{Fixed, Smart, Screen}, t.Strategy):
		fault = fmt.Sprintf("the strategy %q is not fixed, smart or screen", t.Strategy)
	case !(t.FreqMHz > 0 && t.Permittivity > 0 && t.ConductivitySM > 0):
		fault = "the frequency and the liquid's permittivity and conductivity must be positive"
	case !(min(t.reach().Size(0), t.reach().Size(1)) >= t.rules.extent):
		fault = fmt.Sprintf("the probe reaches less than the %g mm that a zoom scan spans; use a larger phantom", t.rules.extent)
	case !(min(area.Size(0), area.Size(1)) >= areaMarginMM && max(area.Size(0), area.Size(1)) <= widestMM):
		fault = "the device lies outside the probe's reach; check its size and the phantom's reference point"
	case !(t.ClosestMM >= 0 && t.ClosestMM <= t.farthestStart()):
		fault = fmt.Sprintf("the sensors come no closer than %g mm, but scans at %g MHz must start within %.1f mm; use a smaller probe",
			t.ClosestMM, t.FreqMHz, t.farthestStart())
	case !(t.DeepestMM >= t.ClosestMM+t.rules.extent):
		fault = fmt.Sprintf("the probe goes %g mm deep, but a zoom scan needs %g mm", t.DeepestMM, t.ClosestMM+t.rules.extent)
	}
	return fault == "" || t.find(codeSetup, record.SeverityInvalid, "%s", fault)
}
