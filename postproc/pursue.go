package postproc

import (
	"fmt"
	"slices"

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
	// reason is why it is measured at all.
	reason string
}

// method takes the scans so far a step further.
type method func(spec procedure.Spec, done []procedure.Scan) procedure.Step

// pursuit is how a subject stands: it needs the order, or else has the measurement.
type pursuit struct {
	order       *record.Order
	measurement record.Measurement
	scans       []procedure.Scan
	points      int
	// converter is nil if the bench file does not cover the subject.
	converter *converter
}

// pursue wraps a method in what every measurement needs: a fit bench, going on after an
// interruption, and a bounded number of new attempts.
func (r *Run) pursue(s subject, next method) pursuit {
	a := r.attemptAt(s.test)
	if r.reopens(s) {
		a = r.standing.attempts[s.test]
	}
	c, findings := r.fitness(s.placement.Phantom, s.signal)
	p := pursuit{converter: c, points: a.points, measurement: record.Measurement{Findings: append(findings, a.findings...)}}
	if has(p.measurement.Findings, record.SeverityInvalid) {
		return p
	}
	s.placement = new(*s.placement)
	s.placement.Liquid = c.fill.Name
	spec := r.spec(s, c)
	if !voided(a.findings) {
		request, continues := r.step(a, &p, spec, next)
		if request != nil {
			p.order = r.order(s, a.number, *request)
			p.order.Continues, p.order.Reopens = continues, r.reopens(s)
			return p
		}
	}
	if findings := p.measurement.Findings; voided(findings) && !has(findings, record.SeverityInvalid) && a.number < maxAttempts {
		if first := next(spec, nil).Request; first != nil {
			s.reason, first.Reason = "", explain(findings)
			p.order = r.order(s, a.number+1, *first)
		}
	}
	return p
}

func (r *Run) attemptAt(test record.Test) *attempt {
	if a := r.attempts[test]; a != nil {
		return a
	}
	return &attempt{number: 1}
}

// step returns the next request of a sound attempt, or else fills in the pursuit's measurement.
func (r *Run) step(a *attempt, p *pursuit, spec procedure.Spec, next method) (request *procedure.Request, continues int) {
	if scan := a.unfinished(); scan != nil {
		rest := scan.Request
		rest.Points = rest.Points[len(scan.Samples):]
		request, continues = &rest, a.lastOrder
	} else {
		for _, scan := range a.scans {
			p.scans = append(p.scans, *scan)
		}
		step := next(spec, p.scans)
		request = step.Request
		if request == nil {
			step.Measurement.Findings = slices.Concat(p.measurement.Findings, step.Measurement.Findings)
			p.measurement = *step.Measurement
		}
	}
	if request != nil && a.interrupted {
		return new(a.recheck()), 0
	}
	return request, continues
}

func (r *Run) order(s subject, attempt int, request procedure.Request) *record.Order {
	o := &record.Order{
		ID: r.lastOrder.ID + 1, Purpose: request.Purpose, Reason: request.Reason, Test: s.test, Study: s.study, Attempt: attempt,
		Placement: s.placement, Signal: s.signal, Points: request.Points, IntegrationMS: request.IntegrationMS,
	}
	if r.attempts[s.test] == nil && s.reason != "" {
		o.Reason = s.reason
	}
	return o
}

// pursuePower returns the order for a power reading, or the reading, or why there is none.
func (r *Run) pursuePower(s subject) (order *record.Order, averageDBm float64, err error) {
	a := r.attemptAt(s.test)
	request := procedure.Request{Purpose: record.PurposePower, Reason: explain(a.findings)}
	switch {
	case a.averageDBm != nil:
		return nil, *a.averageDBm, nil
	case !voided(a.findings):
		return r.order(s, a.number, request), 0, nil
	case !has(a.findings, record.SeverityInvalid) && a.number < maxAttempts:
		return r.order(s, a.number+1, request), 0, nil
	}
	return nil, 0, fmt.Errorf("the conducted power is not known: %s", request.Reason)
}

// airMM keeps the probe's sensors under the liquid's surface.
const airMM = 20

func (r *Run) spec(s subject, c *converter) procedure.Spec {
	spec := procedure.Spec{
		Strategy: string(r.start.Start.Strategy), Accuracy: r.start.Start.Accuracy, ReportScale: 1,
		FreqMHz: s.signal.FreqMHz, FrameMS: s.signal.FrameMS, OutlineMM: s.placement.OutlineMM, CentreMM: s.placement.CentreMM,
		Reach: c.phantom.Reach, ClosestMM: r.cell.ClosestMM(c.phantom), DeepestMM: c.fill.DepthMM - airMM,
		Permittivity: c.fill.Permittivity, ConductivitySM: c.fill.ConductivitySM, Motion: r.clock.motion,
	}
	spec.NoiseFloor, spec.NoiseFraction = c.probe.Noise()
	spec.ShortestMS = c.probe.ShortestMS
	if s.signal.DutyCycle < 1 && s.signal.FrameMS == 0 {
		// Bursts of unknown period need time to average.
		spec.ShortestMS = max(spec.ShortestMS, noiseBaseMS)
	}
	if !c.phantom.IsFlat() {
		spec.Surface = c.phantom
	}
	return spec
}
