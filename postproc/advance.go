package postproc

import (
	"cmp"
	"slices"

	"sard/internal/plan"
	"sard/internal/replay"
	"sard/postproc/internal/procedure"
	"sard/record"
)

// maxAttempts at a test are made before it is invalid.
const maxAttempts = 3

// subject is one signal in one placement, to be measured.
type subject struct {
	test      record.Test
	study     record.Study
	placement *record.Placement
	signal    record.Signal
	// code and reason say why it is measured at all.
	code, reason string
}

// stepFunc takes the scans so far a step further.
type stepFunc func(spec procedure.Spec, done []procedure.Scan) procedure.Step

// progress is how far a subject has come: it needs the order, or else has the measurement.
type progress struct {
	order       *record.Order
	measurement record.Measurement
	scans       replay.Scans
	points      int
	// converter is nil if the bench file does not cover the subject.
	converter *replay.Converter
}

// advance wraps next in what every measurement needs: a fit bench, going on after an
// interruption, and a bounded number of new attempts.
func (r *Run) advance(s subject, next stepFunc) progress {
	a, reopens := r.attemptAt(s)
	c, findings := r.fitness(s.placement.Phantom, s.signal)
	findings = r.softened(slices.Concat(findings, a.Findings, otherSetup(a, s), unsetUplink(a)))
	p := progress{converter: c, points: a.Readings, scans: a.Scans, measurement: record.Measurement{Findings: findings}}
	if fault := plan.FaultAmong(findings); c == nil || fault != nil && fault.Severity == record.SeverityInvalid {
		return p
	}
	s.placement = new(*s.placement)
	s.placement.Liquid = c.Fill.Name
	spec := r.spec(s, c)
	if !voided(findings) {
		step, continues := nextStep(a, spec, next)
		if step.Request != nil {
			p.order = r.order(s, a.Attempt, *step.Request)
			p.order.Continues, p.order.Reopens = continues, reopens
			return p
		}
		p.measurement = *step.Measurement
		p.measurement.Findings = slices.Concat(findings, p.measurement.Findings)
	}
	if a.Unchecked {
		p.order = r.order(s, a.Attempt, stepCheck)
		return p
	}
	fault := plan.FaultAmong(p.measurement.Findings)
	if fault != nil && fault.Code == "grid" && a.Method < record.Method {
		fault.Severity = record.SeverityRetest // an earlier release chose the grid, and today's will do
	}
	if mayRetry(a, fault) {
		if first := next(spec, nil).Request; first != nil {
			p.order = r.retry(s, a, fault, *first)
		}
	}
	return p
}

// attemptAt returns the attempt that a subject goes on with, which is empty if it has none yet.
func (r *Run) attemptAt(s subject) (a *replay.Attempt, reopens bool) {
	if open := r.past.Open(s.test); open != nil {
		return open, false
	}
	if estimate := r.past.Reopenable(s.test); estimate != nil && s.study == "" {
		return estimate, true
	}
	return &replay.Attempt{Order: &record.Order{Attempt: 1}}, false
}

// otherSetup finds scans that were not made as the subject needs them.
func otherSetup(a *replay.Attempt, s subject) []record.Finding {
	was, now := a.Placement, s.placement
	if was == nil || isSameSignal(a.Signal, s.signal) &&
		was.Phantom == now.Phantom && was.Face == now.Face && was.SeparationMM == now.SeparationMM && was.Accessory == now.Accessory {
		return nil
	}
	return []record.Finding{finding(record.SeverityRetest, "other-setup",
		"the scans were made with another signal or placement than the test needs")}
}

// isSameSignal leaves aside how each was keyed.
func isSameSignal(a, b record.Signal) bool {
	return a.Carrier() == b.Carrier() && a.DutyCycle == b.DutyCycle
}

func (r *Run) softened(findings []record.Finding) []record.Finding {
	for i := 0; i < len(findings) && r.soften != nil; i++ {
		findings[i] = r.soften(findings[i])
	}
	return findings
}

// nextStep takes a sound attempt further. If it finishes an order that was cut short, continues is that order's ID.
func nextStep(a *replay.Attempt, spec procedure.Spec, next stepFunc) (step procedure.Step, continues int) {
	var done []procedure.Scan
	for _, s := range a.Scans {
		done = append(done, scanOf(s))
	}
	if cut := a.Unfinished(); cut != nil {
		step.Request, continues = &done[len(done)-1].Request, cut.LastOrder
		step.Request.Points = cut.Points[len(cut.Samples):]
	} else {
		step = next(spec, done)
	}
	if step.Request != nil && a.Interrupted {
		return procedure.Step{Request: new(recheck(a))}, 0
	}
	return step, continues
}

func scanOf(s *replay.Scan) procedure.Scan {
	return procedure.Scan{Samples: s.Samples, Request: procedure.Request{
		Purpose: s.Purpose, Reason: s.Reason, Points: s.Points, IntegrationMS: s.IntegrationMS, SweepPoints: s.SweepPoints,
	}}
}

func mayRetry(a *replay.Attempt, fault *record.Finding) bool {
	return fault != nil && fault.Severity == record.SeverityRetest && a.Attempt < maxAttempts
}

func (r *Run) order(s subject, attempt int, request procedure.Request) *record.Order {
	o := &record.Order{
		ID: r.past.Order.ID + 1, Purpose: request.Purpose, Reason: request.Reason, Test: s.test, Study: s.study, Attempt: attempt,
		Placement: s.placement, Signal: s.signal, Points: request.Points, IntegrationMS: request.IntegrationMS,
		SweepPoints: request.SweepPoints,
	}
	if r.past.Open(s.test) == nil {
		o.Code, o.Reason = s.code, cmp.Or(s.reason, o.Reason)
	} else if s.code == record.CodeWitness {
		o.Code = s.code // a resumed witness must not be taken for a variability repeat
	}
	return o
}

// retry is the first order of the attempt that follows a spoiled one.
func (r *Run) retry(s subject, spoiled *replay.Attempt, fault *record.Finding, first procedure.Request) *record.Order {
	o := r.order(s, spoiled.Attempt+1, first)
	o.Code, o.Reason = fault.Code, fault.Text
	return o
}

// advancePower returns the order for a power reading, or the reading, or why there is none.
func (r *Run) advancePower(s subject) (order *record.Order, averageDBm float64, fault *record.Finding) {
	a, _ := r.attemptAt(s)
	request := procedure.Request{Purpose: record.PurposePower}
	switch fault := plan.FaultAmong(a.Findings); {
	case a.AverageDBm != nil:
		return nil, *a.AverageDBm, nil
	case fault == nil:
		return r.order(s, a.Attempt, request), 0, nil
	case mayRetry(a, fault):
		return r.retry(s, a, fault, request), 0, nil
	default:
		return nil, 0, new(invalid(fault.Code, "the conducted power is not known: %s", fault.Text))
	}
}

// airMM keeps the probe's sensors under the liquid's surface.
const airMM = 20

func (r *Run) spec(s subject, c *replay.Converter) procedure.Spec {
	spec := procedure.Spec{
		Strategy: string(r.Job().Strategy), Accuracy: r.Job().Accuracy, ReportScale: 1,
		FreqMHz: s.signal.FreqMHz, FrameMS: s.signal.FrameMS,
		OutlineMM: s.placement.OutlineMM, CentreMM: s.placement.CentreMM,
		Reach: c.Phantom.Reach, ClosestMM: c.ClosestMM(), DeepestMM: c.Fill.DepthMM - airMM,
		Permittivity: c.Fill.Permittivity, ConductivitySM: c.Fill.ConductivitySM, Motion: r.clock.motion,
	}
	spec.NoiseFloor, spec.NoiseFraction = c.Probe.Noise()
	spec.ShortestMS = c.Probe.ShortestMS
	if s.signal.DutyCycle < 1 && s.signal.FrameMS == 0 {
		// Bursts of unknown period need time to average.
		spec.ShortestMS = max(spec.ShortestMS, replay.NoiseBaseMS)
	}
	if !c.Phantom.IsFlat() {
		spec.Surface = c.Phantom
	}
	return spec
}
