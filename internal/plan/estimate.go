package plan

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"sard/exposure"
	"sard/internal/input/campaign"
)

// The levels of TEC 13016 4.3.1 and KDB 447498 4.3.4. sard holds reported SAR against the first
// three, which is stricter than the text.
const (
	estimateCeiling             = 1.2
	occupationalEstimateCeiling = 6.0
	// ownGroupLevel is the estimate from which a position needs a zoom scan of its own.
	ownGroupLevel      = 0.8
	maxEstimateError   = 0.10
	maxEstimateFreqMHz = 3000
)

func (p *Plan) estimatesEnabled() bool {
	enabled := p.rules.EstimatesByDefault
	if p.campaign.AreaEstimate != nil {
		enabled = *p.campaign.AreaEstimate
	}
	// The coupling test starts from the peak of a zoom scan.
	return enabled && !p.couplingEnabled() && !p.opts.Screening
}

func (p *Plan) estimateClause() string {
	text := cmp.Or(p.rules.EstimateClause, "screening") + ": estimated from the area scan by sard's own estimator"
	if p.rules.FCC {
		text += ", not the algorithm that the clause names"
	}
	return text
}

// ceiling is the highest reported estimate that may stand for a row, or 0.
func (p *Plan) ceiling(r *row) float64 {
	verified := p.opts.AreaEstimateVerified
	switch {
	case !p.estimatesEnabled(), r.limit().Metric() != exposure.SAR1g,
		r.test.FreqMHz > maxEstimateFreqMHz, r.test.Repeat > 0, r.position.variant > 0,
		verified == nil || !verified(r.test.FreqMHz):
		return 0
	case p.rules.FCC && r.position.condition.Population == exposure.Occupational:
		return occupationalEstimateCeiling
	}
	return estimateCeiling
}

// measuredEstimate is a valid row's 1 g SAR by the area scan, whether or not a zoom scan followed.
func (r *row) measuredEstimate() float64 {
	if m := r.scan.Measurement; !r.estimated() && m.Estimate1g > 0 {
		return m.Estimate1g
	}
	return r.scan.Measurement.SAR1g
}

// estimate is the same as reported SAR, by which the highest of a group is chosen.
func (r *row) estimate() float64 { return r.measuredEstimate() * r.carrier.reportScale() }

// higherEstimate prefers, of two equals, the one that has its zoom scan.
func higherEstimate(a, b *row) *row {
	if a == nil || b != nil && (b.estimate() > a.estimate() || b.estimate() == a.estimate() && !b.estimated()) {
		return b
	}
	return a
}

func (s *series) highestEstimate() (top *row) {
	for _, r := range s.rows {
		if r.valid() {
			top = higherEstimate(top, r)
		}
	}
	return top
}

// zoomGroup is the state of a mode in one exposure condition.
type zoomGroup struct {
	// low has the highest estimate of the positions that are all below ownGroupLevel.
	low *row
	// misjudged is a row whose estimate was too far from its zoom scan.
	misjudged *row
	unscanned int
}

func (f *family) zoomGroup(e campaign.Exposure) (g zoomGroup) {
	for s := range f.in(e) {
		g.unscanned += s.unscanned()
		if top := s.highestEstimate(); top != nil && top.estimate() < ownGroupLevel {
			g.low = higherEstimate(g.low, top)
		}
		for _, r := range slices.Concat(s.rows, s.extras) {
			if r.valid() && !r.estimated() && r.scan.Measurement.Estimate1g > 0 &&
				math.Abs(r.scan.Measurement.Estimate1g-r.scan.Measurement.SAR1g) > maxEstimateError+1e-9 {
				g.misjudged = r
			}
		}
	}
	return g
}

// demandZooms sends back the estimated tests that the rules want a zoom scan of.
func (p *Plan) demandZooms(r *radio) {
	if p.opts.Screening || !r.has((*row).estimated) {
		return
	}
	for _, f := range r.families {
		for _, e := range campaign.Exposures() {
			p.demandZoomsIn(f, e)
		}
	}
}

func (p *Plan) demandZoomsIn(f *family, e campaign.Exposure) {
	g := f.zoomGroup(e)
	for s := range f.in(e) {
		for _, r := range slices.Concat(s.rows, s.extras) {
			if why := p.whyZoom(r, g); why != "" {
				r.scanned().demandZoom(p.rules.EstimateClause + ": " + why)
			}
		}
	}
}

func (r *row) demandZoom(reason string) {
	r.why.Code, r.why.Reason = codeZoom, reason
	if !r.zoomRefused {
		r.state = required
	}
}

func (p *Plan) whyZoom(r *row, g zoomGroup) string {
	switch {
	case !r.estimated():
		return ""
	case r.estimate() > p.ceiling(r)+1e-9:
		return "an estimate cannot stand for this test, so it needs a zoom scan"
	case g.misjudged != nil:
		m := g.misjudged.scan.Measurement
		return fmt.Sprintf("the estimate of %.3f W/kg for %s is more than 0.10 from its zoom scan's %.3f, so the condition needs full zoom scans",
			m.Estimate1g, g.misjudged.test.Name(), m.SAR1g)
	case r.estimate() >= ownGroupLevel && r.series.unscanned() == 0 && r == r.series.highestEstimate():
		return fmt.Sprintf("%.3f W/kg is the highest estimate of a position at 0.8 or more, and needs a zoom scan", r.estimate())
	case r == g.low && g.unscanned == 0:
		return fmt.Sprintf("%.3f W/kg is the highest estimate of the positions below 0.8, and needs a zoom scan", r.estimate())
	}
	return ""
}

// skipZoomBelow has a test zoom at once if it is likely to stay the highest of its group, since a
// zoom that is put off costs a second area scan, and often a second visit to the position.
func (p *Plan) skipZoomBelow(r *row) float64 {
	const wantedChance = 2.0 / 3
	level := p.ceiling(r)
	if level == 0 || r.scan != nil {
		return 0
	}
	g, here := r.series.family.zoomGroup(r.position.exposure), r.series.highestEstimate()
	switch {
	case g.misjudged != nil:
		return 0
	case here != nil && here.estimate() >= ownGroupLevel:
		if r.series.unscanned() == 1 {
			level = min(level, here.estimate())
		}
	default:
		// If the rivals' estimates lie anywhere below ownGroupLevel, one at this level beats them all with the wanted chance.
		level = math.Nextafter(ownGroupLevel, 0) * math.Pow(wantedChance, 1/float64(p.rivals(r)))
		if g.low != nil {
			level = max(level, g.low.estimate())
		}
	}
	return level / r.carrier.reportScale()
}

// skipZoomWithin puts off the zoom at the levels at which the position's other channels follow.
// The device is not moved meanwhile, so the highest of them keeps its area scan.
func (p *Plan) skipZoomWithin(r *row) (levels [2]float64) {
	if p.ceiling(r) == 0 || r.scan != nil || r.series.unscanned() <= 1 || r.series.family.zoomGroup(r.position.exposure).misjudged != nil {
		return levels
	}
	return [2]float64{ownGroupLevel / r.carrier.reportScale(), p.ceiling(r) / r.carrier.reportScale()}
}

// rivals counts the tests to come that may well be higher than r: the other channels that its
// position requires, and the positions that keep the antenna about as near.
func (p *Plan) rivals(r *row) (n int) {
	const clearlyFartherMM = 5
	distanceMM := func(s *series) float64 {
		return s.position.SeparationMM + p.campaign.Device.GapMM(s.family.radio.antenna, s.position.Face)
	}
	for _, o := range r.series.rows {
		if o != r && o.state == required && o.scan == nil {
			n++
		}
	}
	for s := range r.series.family.in(r.position.exposure) {
		if s != r.series && s.unscanned() > 0 && distanceMM(s) < distanceMM(r.series)+clearlyFartherMM {
			n++
		}
	}
	return n
}

// EstimateFreqsMHz are the frequencies at which tests that are left may do without their zoom scan.
func (p *Plan) EstimateFreqsMHz() (freqs []float64) {
	p.decide()
	for r := range p.allRows {
		// A lone test is the highest of its group.
		if r.isOpen() && p.ceiling(r) > 0 && (len(r.series.rows) > 1 || len(r.series.family.series) > 1) {
			freqs = append(freqs, r.test.FreqMHz)
		}
	}
	slices.Sort(freqs)
	return slices.Compact(freqs)
}
