package procedure

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/interp"

	"sard/internal/base/geometry"
	"sard/record"
)

// A swept reading shows the field a little behind the pose of its time, or ahead of it: the diodes are slow, and the robot's
// poses are old. Lines that are swept in opposite directions are so shifted against each other by twice this lag.

// maxLagMM is the most that is taken out. With more, the readings' times cannot be trusted.
const maxLagMM = 3.0

// sweptLine is one line of a sweep. It runs along an axis, forwards if direction is 1 and backwards if it is -1.
type sweptLine struct {
	points    []record.Point
	samples   []geometry.Sample
	axis      int
	direction float64
}

func sweptLines(scan Scan) (lines []sweptLine) {
	for i, n := 0, scan.SweepPoints; n > 1 && i+n <= len(scan.Samples); i += n {
		l := sweptLine{points: scan.Points[i : i+n], samples: scan.Samples[i : i+n]}
		first, last := l.points[0], l.points[n-1]
		if math.Abs(last[1]-first[1]) > math.Abs(last[0]-first[0]) {
			l.axis = 1
		}
		l.direction = math.Copysign(1, last[l.axis]-first[l.axis])
		lines = append(lines, l)
	}
	return lines
}

// profile returns the SAR at a place on the line, given the lag.
func (l sweptLine) profile() func(mm, lagMM float64) float64 {
	var travelled, sar []float64
	for i, p := range l.points {
		if mm := l.direction * p[l.axis]; i == 0 || mm > travelled[len(travelled)-1] {
			travelled, sar = append(travelled, mm), append(sar, l.samples[i].SAR)
		}
	}
	var spline interp.NaturalCubic
	if len(sar) < 3 || spline.Fit(travelled, sar) != nil {
		return func(float64, float64) float64 { return slices.Max(sar) }
	}
	return func(mm, lagMM float64) float64 { return spline.Predict(l.direction*mm + lagMM) }
}

// withoutLag returns a scan with its swept readings put back where they belong.
func withoutLag(scan Scan, lagMM float64) Scan {
	lines := sweptLines(scan)
	scan.Samples = slices.Clone(scan.Samples)
	for k, l := range lines {
		at := l.profile()
		for i := 1; i < len(l.points)-1; i++ { // the probe rests at either end
			scan.Samples[k*scan.SweepPoints+i].SAR = at(l.points[i][l.axis], lagMM)
		}
	}
	return scan
}

// bestShift is the one at which some differences are least, and their rms there.
func bestShift(differences func(mm float64) []float64) (shiftMM, rms float64) {
	const steps, stepMM = 80, 0.05
	rms = math.Inf(1)
	for i := -steps; i <= steps; i++ {
		sum, all := 0.0, differences(float64(i)*stepMM)
		for _, d := range all {
			sum += d * d / float64(len(all))
		}
		if math.Sqrt(sum) < rms {
			shiftMM, rms = float64(i)/20, math.Sqrt(sum)
		}
	}
	return shiftMM, rms
}

// strongestLine has the highest reading of a sweep, at the index top.
func strongestLine(scan Scan) (l sweptLine, top int) {
	i := highest(scan.Samples)
	return sweptLines(scan)[i/scan.SweepPoints], i % scan.SweepPoints
}

// lagRequest sweeps back over the highest reading, if that is clear enough to show a lag.
func lagRequest(scan Scan) (Request, bool) {
	const reach, minSigmas = 5, 25
	l, top := strongestLine(scan)
	points := slices.Clone(l.points[max(0, top-reach):min(len(l.points), top+reach+1)])
	slices.Reverse(points)
	r := Request{record.PurposeLag, "the strongest line again, the other way, to show how far the readings lag", points,
		scan.IntegrationMS, len(points)}
	return r, l.samples[top].SAR > minSigmas*l.samples[top].Sigma && len(points) > reach
}

// lagBetween compares a sweep with its line that was swept back. The fault says why they cannot be relied on, if so.
func lagBetween(scan, back Scan) (lagMM float64, fault string) {
	const maxMisfit, noiseMisfit, stiffness = 0.05, 4, 0.002
	again := sweptLines(back)[0]
	lines := sweptLines(scan)
	i := slices.IndexFunc(lines, func(l sweptLine) bool { return slices.Contains(l.points, again.points[0]) })
	if i < 0 || lines[i].axis != again.axis || lines[i].direction == again.direction || len(again.points) < 3 {
		return 0, "no line was swept both ways"
	}
	there, here, top := lines[i].profile(), again.profile(), scan.Samples[highest(scan.Samples)]
	lagMM, misfit := bestShift(func(mm float64) []float64 {
		// On a level ridge any lag fits, and none matters.
		differences := []float64{stiffness * mm * top.SAR}
		for _, p := range again.points[1 : len(again.points)-1] {
			differences = append(differences, there(p[again.axis], mm)-here(p[again.axis], mm))
		}
		return differences
	})
	switch {
	case misfit > maxMisfit*top.SAR+noiseMisfit*top.Sigma:
		return 0, fmt.Sprintf("a line reads %.0f %% differently when it is swept back; check the device's power", 100*misfit/top.SAR)
	case math.Abs(lagMM) > maxLagMM:
		return 0, fmt.Sprintf("its readings lag by %.1f mm, over %g mm; lower speed_mm_s, or switch sweep off", lagMM, maxLagMM)
	}
	return lagMM, ""
}

// firstSweep returns the first swept scan with one of the purposes, and the line that was swept back after it. Either may be nil.
func (t *attempt) firstSweep(purposes ...record.Purpose) (scan, back *Scan) {
	for i, s := range t.done {
		if s.SweepPoints > 0 && slices.Contains(purposes, s.Purpose) {
			if i+1 < len(t.done) && t.done[i+1].Purpose == record.PurposeLag && t.done[i+1].SweepPoints > 0 {
				back = &t.done[i+1]
			}
			return &s, back
		}
	}
	return nil, nil
}

func (t *attempt) takeOutLag() outcome {
	scan, back := t.firstSweep(record.PurposeArea, record.PurposeScreen)
	if scan == nil {
		return proceed
	}
	if t.result.Swept = (&record.Swept{}); back == nil {
		return proceed
	}
	lagMM, fault := lagBetween(*scan, *back)
	if fault != "" {
		return t.find(record.CodeSweep, record.SeverityRetest, "the sweep cannot be relied on: %s", fault)
	}
	t.result.Swept.LagMM = &lagMM
	for i, s := range t.done {
		t.done[i] = withoutLag(s, lagMM)
	}
	return proceed
}

// measureLag asks for the line straight after the sweep.
func (t *attempt) measureLag() outcome {
	if last := t.done[len(t.done)-1]; t.area.scans == 1 && last.SweepPoints > 0 && last.Purpose == t.area.purpose {
		if r, isClear := lagRequest(*t.area.swept); isClear {
			return t.require(r)
		}
	}
	return proceed
}

// trySweep sweeps the area that a system check has scanned at rest, and compares the two.
func (t *attempt) trySweep() outcome {
	const maxPercent, maxOffMM = 3, 1
	scan, back := t.firstSweep(record.PurposeTrial)
	switch {
	case scan == nil && t.TrySweep && t.Surface == nil && !t.closed && t.soften == nil:
		return t.require(t.sweepRequest(record.PurposeTrial, t.area.grid, "the area again, to compare"))
	case scan == nil:
		return proceed
	}
	trial := &record.SweepTrial{}
	t.result.SweepTrial = trial
	if back != nil {
		trial.LagMM, trial.Fault = lagBetween(*scan, *back)
	} else if r, _ := lagRequest(*scan); t.done[len(t.done)-1].Purpose == record.PurposeTrial {
		return t.require(r)
	}
	if back == nil || trial.Fault != "" {
		trial.Fault = cmp.Or(trial.Fault, "no line was swept both ways")
		return proceed
	}
	trial.Percent, trial.OffMM = t.area.compare(*scan, trial.LagMM)
	trial.Agrees = math.Abs(trial.Percent) <= maxPercent && trial.OffMM <= maxOffMM
	return proceed
}

// compare returns how far a sweep reads above the area's points, and the most by which one of its strong lines is shifted.
func (a *areaScan) compare(sweep Scan, lagMM float64) (percent, offMM float64) {
	const strongShare = 0.3
	var product, square float64
	for _, l := range sweptLines(sweep) {
		var rest []geometry.Sample
		for i, p := range a.points {
			if p[1-l.axis] == l.points[0][1-l.axis] {
				rest = append(rest, a.samples[i])
			}
		}
		swept := l.profile()
		for _, s := range rest {
			product, square = product+s.SAR*swept(s.XY()[l.axis], lagMM), square+s.SAR*s.SAR
		}
		if len(rest) > 0 && rest[highest(rest)].SAR > strongShare*a.peaks[0].SAR {
			shift, _ := bestShift(func(mm float64) (differences []float64) {
				for _, s := range rest {
					differences = append(differences, swept(s.XY()[l.axis], lagMM+mm)-s.SAR)
				}
				return differences
			})
			offMM = max(offMM, math.Abs(shift))
		}
	}
	return 100 * (product/max(square, math.SmallestNonzeroFloat64) - 1), offMM
}
