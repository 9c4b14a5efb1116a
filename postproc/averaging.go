package postproc

import (
	"math"
	"reflect"
	"slices"

	"sard/internal/input/lab"
	"sard/internal/plan"
	"sard/internal/replay"
	"sard/postproc/internal/procedure"
	"sard/record"
)

const (
	referenceReadings = 5
	// leadInS of silence start each log, which gives an operator time to begin.
	leadInS = 5
)

// averaging takes a sequence a step further. With the probe parked, it reads each part at steady power, then the log,
// and then each part again.
func (j *campaignJob) averaging(task plan.AveragingTask) record.Body {
	r := j.run
	s := subjectOf(task.Task, record.StudyAveraging)
	a, _ := r.attemptAt(s)
	study := averagingStudy{task: task, attempt: a, peak: r.baselines.strongest[baselineKey{test: s.test, purpose: record.PurposeArea}]}
	if swept := r.baselines.strongest[baselineKey{s.test, record.PurposeArea, true}]; swept.SAR > study.peak.SAR {
		study.peak = swept
	}
	study.findings = r.softened(slices.Concat(study.prepare(r, &s), a.Findings))
	if fault := plan.FaultAmong(study.findings); fault == nil || fault.Severity != record.SeverityInvalid {
		study.checkScans()
	}
	order := func(step int, o *record.Order) record.Body {
		o.Sequence, o.Signal = task.Sequence, study.signalOf(step)
		if o.Purpose == record.PurposeLog {
			o.Log = study.log(study.byOperator)
		}
		return record.Body{Order: o}
	}
	if done := len(a.Scans); done < study.steps() && !voided(study.findings) {
		return order(done, r.order(s, a.Attempt, study.request(done)))
	}
	if a.Unchecked {
		return order(0, r.order(s, a.Attempt, stepCheck))
	}
	outcome, fault := study.settle()
	if mayRetry(a, fault) {
		return order(0, r.retry(s, a, fault, study.request(0)))
	}
	return record.Body{Averaging: &outcome}
}

// averagingStudy is one attempt at a sequence.
type averagingStudy struct {
	task    plan.AveragingTask
	attempt *replay.Attempt
	// peak is the highest reading in the area scan of the task's test. The probe is parked there.
	peak       baseline
	logMS      float64
	byOperator bool
	findings   []record.Finding
}

// prepare judges the bench for every part, and names the liquid in the subject's placement.
func (t *averagingStudy) prepare(r *Run, s *subject) (findings []record.Finding) {
	s.placement = new(*s.placement)
	t.byOperator = t.task.ByOperator || !r.hasTester() || !r.isForTester(t.task.Parts)
	for i, part := range t.task.Parts {
		c, own := r.fitness(s.placement.Phantom, part.Signal)
		findings = append(findings, own...)
		switch {
		case c == nil:
			return findings
		case i > 0 && c.Fill.Name != s.placement.Liquid:
			return append(findings, invalid("two-liquids", "its transmitters need the liquids %s and %s; use one that covers both",
				s.placement.Liquid, c.Fill.Name))
		}
		s.placement.Liquid = c.Fill.Name
		t.logMS = max(t.logMS, r.spec(subject{placement: s.placement, signal: part.Signal}, c).WholeFrames(replay.NoiseBaseMS))
	}
	return findings
}

// isForTester reports whether a radio tester can call each part, and go from one to the next with nobody to set the device or itself.
func (r *Run) isForTester(parts []plan.AveragingPart) bool {
	for i, part := range parts {
		for _, earlier := range parts[:i] {
			a, b := part.Signal, earlier.Signal
			if a.Radio == b.Radio || a.Antenna != b.Antenna || a.State != b.State || a.Technology == b.Technology && a.Mode != b.Mode {
				return false
			}
		}
		// A keyer is stopped before a log, which would undo what it has set.
		hasKeyer := slices.ContainsFunc(r.past.Bench.Keyers, func(k lab.Keyer) bool { return k.Name == part.Signal.Keyer })
		if part.Signal.Band == "" || hasKeyer {
			return false
		}
	}
	return true
}

// The steps are the parts' references, the log, and the references again.
func (t *averagingStudy) steps() int { return 2*len(t.task.Parts) + 1 }

func (t *averagingStudy) signalOf(step int) record.Signal {
	part := step % (len(t.task.Parts) + 1)
	return t.task.Parts[part%len(t.task.Parts)].Signal
}

func (t *averagingStudy) request(step int) procedure.Request {
	points := slices.Repeat([]record.Point{t.peak.Ordered}, referenceReadings)
	ms := t.logMS * math.Ceil(pointMS/t.logMS)
	switch parts := len(t.task.Parts); {
	case step < parts:
		return procedure.Request{Purpose: record.PurposeReference, Reason: "the peak at steady power", Points: points, IntegrationMS: ms}
	case step > parts:
		return procedure.Request{Purpose: record.PurposeDrift, Reason: "the peak at steady power again", Points: points, IntegrationMS: ms}
	}
	return procedure.Request{Purpose: record.PurposeLog, Reason: "SAR over time", Points: points[:1], IntegrationMS: t.logMS}
}

func (t *averagingStudy) log(byOperator bool) *record.Log {
	log := &record.Log{Parts: t.parts(slices.Min), LimitWKg: t.task.LimitWKg, ByOperator: byOperator}
	log.Requests = []record.Request{{Seconds: leadInS, Off: true}}
	for _, r := range t.task.Requests {
		// The tester ends one call before the cue for the next, so that no reading is taken for the wrong radio's.
		if last := log.Requests[len(log.Requests)-1]; !byOperator && !last.Off && last.Part != r.Part {
			log.Requests = append(log.Requests, record.Request{Part: last.Part, Off: true})
		}
		log.Requests = append(log.Requests, r)
	}
	return log
}

// references returns the means of a part's whole references: before the log, and after it.
func (t *averagingStudy) references(part int) (means []float64, sigma float64) {
	for step := part; step < min(t.steps(), len(t.attempt.Scans)); step += len(t.task.Parts) + 1 {
		if samples := t.attempt.Scans[step].Samples; len(samples) == referenceReadings {
			m := procedure.Mean(samples)
			means, sigma = append(means, m.SAR), m.Sigma
		}
	}
	return means, sigma
}

// parts has one value for each part's references.
func (t *averagingStudy) parts(choose func([]float64) float64) (parts []record.LogPart) {
	for i, p := range t.task.Parts {
		part := p.LogPart
		if means, _ := t.references(i); means != nil {
			part.ReferenceWKg = choose(means)
		}
		parts = append(parts, part)
	}
	return parts
}

func (t *averagingStudy) spoil(code, format string, args ...any) {
	t.findings = append(t.findings, finding(record.SeverityRetest, code, format, args...))
}

// checkScans finds what is wrong with the attempt so far, so that no log is played in vain.
func (t *averagingStudy) checkScans() {
	a := t.attempt
	for step, scan := range a.Scans {
		if step >= t.steps() || !t.fits(step, scan) {
			t.spoil("other-setup", "the readings were taken with other signals or requests than the sequence needs")
			return
		}
	}
	if isCut := a.Unfinished() != nil || a.Interrupted && len(a.Scans) < t.steps(); isCut && !voided(t.findings) {
		t.spoil(codeInterrupted, "it was interrupted, and a log cannot be taken up again")
	}
	for part := range t.task.Parts {
		t.checkReferences(part)
	}
}

func (t *averagingStudy) fits(step int, scan *replay.Scan) bool {
	if scan.Purpose != t.request(step).Purpose || !isSameSignal(scan.Signal, t.signalOf(step)) || scan.Sequence != t.task.Sequence {
		return false
	}
	if scan.Log == nil {
		return true
	}
	wanted := t.log(scan.Log.ByOperator)
	return reflect.DeepEqual(scan.Log.Requests, wanted.Requests) &&
		slices.EqualFunc(scan.Log.Parts, wanted.Parts, func(a, b record.LogPart) bool { return isSameSignal(a.Signal, b.Signal) })
}

func (t *averagingStudy) checkReferences(part int) {
	const maxNoise = 0.01
	means, sigma := t.references(part)
	if means == nil {
		return
	}
	first, last, name := means[0], means[len(means)-1], t.task.Parts[part].Signal.Transmitter().Name()
	switch peak := t.peak; {
	case !(sigma < maxNoise*first):
		t.spoil("no-signal", "at the parked probe %s gives %.2g W/kg, too little to scale a log by; "+
			"check that it transmits; one probe cannot follow a switch between antennas that lie far apart", name, first)
	case part == 0 && t.attempt.Scans[0].Points[0] == peak.Ordered && math.Abs(first-peak.SAR) > maxAreaLoss*peak.SAR+3.5*peak.Sigma:
		t.spoil("not-steady", "the peak reads %.4g W/kg, against %.4g in its test; "+
			"switch time averaging off, and check the device's state, charge and place", first, peak.SAR)
	case math.Abs(last/first-1) > recheckFraction:
		t.spoil("drift", "the steady power of %s changed by %+.1f %% over the log; check the battery, and that time averaging is off again",
			name, 100*(last/first-1))
	}
}
