// Package plan works out which tests a campaign needs, which comes next, and the verdict.
//
// A Plan holds only what has been recorded: powers, results and readings. Every decision is
// derived from those, so a run that is replayed comes to the same decisions.
package plan

import (
	"cmp"
	"math"
	"slices"

	"sard/exposure"
	"sard/internal/input/campaign"
	"sard/record"
)

// Options are what a plan must know of the bench and the strategy.
type Options struct {
	// AreaEstimateVerified reports whether the system check's estimate at a frequency was within
	// 3 % of its zoom scan. Nil means never.
	AreaEstimateVerified func(freqMHz float64) bool
	// Screening is set when scans do not follow the grid rules, so that the verdict is never a pass.
	Screening bool
	// CouplingDepthMM is the sensors' distance from the shell in the coupling test: half the
	// probe's tip diameter in whole millimetres, plus the sensor offset. It is 2 by default.
	CouplingDepthMM float64
}

// Plan is the state of a campaign. It is not safe for concurrent use.
type Plan struct {
	campaign *campaign.Campaign
	opts     Options
	// spots are the positions in the order of testing; byName also has their variants.
	spots   []*spot
	byName  map[string]*spot
	leftOut []Position
	radios  []*radio
	rows    map[record.Test]*row
	// at is the index of the position where the device lies.
	at      int
	scans   int
	volumes []record.Volume
}

// Step is what to do next: exactly one field is set.
type Step struct {
	// Power is a signal whose conducted power is to be measured; answer with AddPower.
	Power *record.Signal
	// Task is a test to scan; answer with Settle and AddResult.
	Task *Task
	// Result is a test settled with no scan; answer with AddResult.
	Result *record.Result
	// Coupling is answered with AddCoupling, and Volume with SettleVolume and AddVolume.
	Coupling *CouplingTask
	Volume   *VolumeTask
	Verdict  *record.Verdict
}

// Task is a test to scan.
type Task struct {
	Test      record.Test      `json:"test"`
	Placement record.Placement `json:"placement"`
	Signal    record.Signal    `json:"signal"`
	Reason    string           `json:"reason"`
	// ReportScale turns measured SAR into reported SAR.
	ReportScale float64 `json:"report_scale"`
	// SkipZoomBelow1g is the measured SAR at or below which the zoom may be left out; 0 means never.
	SkipZoomBelow1g float64 `json:"skip_zoom_below_1g,omitempty"`
	// SkipZoomWithin1g is a higher range in which it may be left out too, for now.
	SkipZoomWithin1g [2]float64 `json:"skip_zoom_within_1g,omitzero"`
}

// New lays out the tests of a campaign, which it keeps and which must not change afterwards.
func New(c *campaign.Campaign, opts Options) (*Plan, error) {
	if err := c.Validate(); err != nil {
		return nil, err
	}
	opts.CouplingDepthMM = cmp.Or(opts.CouplingDepthMM, 2)
	p := &Plan{campaign: c, opts: opts, byName: map[string]*spot{}, rows: map[record.Test]*row{}}
	p.layOutPositions()
	if err := p.layOutTests(); err != nil {
		return nil, err
	}
	return p, nil
}

// AddPower takes the conducted burst power of a signal that Next asked for.
func (p *Plan) AddPower(signal record.Signal, burstDBm float64) {
	// A dead cable reads as -Inf or NaN; it must make the channel invalid, and still be written as JSON.
	const floorDBm = -200
	if !(math.Abs(burstDBm) < -floorDBm) {
		burstDBm = floorDBm
	}
	p.changeCarrier(signal, func(c *carrier) { c.setPower(math.Round(burstDBm*100)/100, PowerMeasured) })
}

// FailPower says why a power could not be measured. The signal's tests are then invalid, and the others go on.
func (p *Plan) FailPower(signal record.Signal, reason string) {
	p.changeCarrier(signal, func(c *carrier) { c.power.Reason = reason })
}

func (p *Plan) changeCarrier(signal record.Signal, change func(*carrier)) {
	r := p.radio(signal.Radio)
	if r == nil {
		return
	}
	for _, c := range r.carriers {
		if c.signal.Mode == signal.Mode && c.signal.FreqMHz == signal.FreqMHz {
			change(c)
			r.touch()
		}
	}
}

// AddResult takes a result, which replaces any earlier one of the same test.
func (p *Plan) AddResult(result record.Result) {
	row := p.find(result.Test)
	if row == nil {
		return
	}
	row.recorded = &result
	if result.Status == record.StatusReduced || result.Status == record.StatusExcluded {
		return
	}
	if result.Status == record.StatusInvalid && result.Measurement == nil && row.obstacle() != "" {
		return
	}
	row.zoomRefused = result.Status == record.StatusEstimated && row.estimated()
	p.scans++
	row.scan, row.order, p.at = &result, p.scans, row.spot.index
	row.series.family.radio.touch()
}

// Next returns what to do now. It gives the same until something is added.
func (p *Plan) Next() Step {
	p.decide()
	for _, r := range p.radios {
		for _, f := range r.families {
			if signal := f.unknownPower(); signal != nil && f.needsScan() {
				return Step{Power: signal}
			}
		}
	}
	for row := range p.allRows {
		if result := row.unrecorded(); result != nil {
			return Step{Result: result}
		}
	}
	if rows := p.inTestOrder(required); len(rows) > 0 {
		return scanStep(rows[0], p.taskOf(rows[0]))
	}
	if task := p.nextCoupling(); task != nil {
		return Step{Coupling: task}
	}
	if wanted := p.simultaneous().wanted; len(wanted) > 0 {
		w := slices.MinFunc(wanted, func(a, b want) int { return cmp.Compare(p.ahead(a.place), p.ahead(b.place)) })
		if w.volume != nil {
			return Step{Volume: w.volume}
		}
		return scanStep(w.row, w.row.task(w.reason))
	}
	verdict := p.Assess().Verdict
	return Step{Verdict: &verdict}
}

// scanStep asks first for the powers that the scan's result will be scaled by.
func scanStep(row *row, task Task) Step {
	if signal := row.series.family.unknownPower(); signal != nil {
		return Step{Power: signal}
	}
	return Step{Task: &task}
}

func (p *Plan) taskOf(row *row) Task {
	task := row.task(row.reason)
	task.SkipZoomBelow1g, task.SkipZoomWithin1g = p.skipZoomBelow(row), p.skipZoomWithin(row)
	return task
}

// ahead counts the positions from where the device lies, round to this one.
func (p *Plan) ahead(s *spot) int { return (s.index - p.at + len(p.spots)) % len(p.spots) }

// inTestOrder goes round the positions from where the device lies, so that it finishes one
// position before the next, and comes back only after it has been in all.
func (p *Plan) inTestOrder(states ...state) []*row {
	var rows []*row
	for row := range p.allRows {
		if slices.Contains(states, row.state) {
			rows = append(rows, row)
		}
	}
	slices.SortStableFunc(rows, func(a, b *row) int {
		return cmp.Or(cmp.Compare(p.ahead(a.spot), p.ahead(b.spot)), cmp.Compare(a.spot.variant, b.spot.variant))
	})
	return rows
}

// Remaining returns the standalone tests that are left if every reduction applies and zooms are left
// out where they may be, and those left if nothing is spared.
func (p *Plan) Remaining() (least, most []Task) {
	p.decide()
	rows := p.inTestOrder(required, undecided)
	most = make([]Task, 0, len(rows)+2*maxRepeats*len(p.radios))
	for _, row := range rows {
		if most = append(most, row.task(row.reason)); row.state == required {
			least = append(least, p.taskOf(row))
		}
	}
	for _, r := range p.radios {
		most = r.appendPossibleRepeats(most)
	}
	for _, w := range p.simultaneous().wanted {
		if w.row != nil {
			least, most = append(least, w.row.task(w.reason)), append(most, w.row.task(w.reason))
		}
	}
	return least, most
}

// Settle turns the measurement of a task into its result.
func (p *Plan) Settle(task Task, m record.Measurement) record.Result {
	result := record.Result{Test: task.Test, Status: record.StatusInvalid, Measurement: &m, Reason: fault(&m)}
	row := p.find(task.Test)
	if row == nil {
		result.Reason = "the campaign has no such test"
		return result
	}
	c := row.carrier
	if result.Reason = cmp.Or(result.Reason, row.obstacle()); result.Reason != "" {
		return result
	}
	dutyScale, dutyFacts := c.setting.Duty.Scale()
	result.Status, result.Reason = record.StatusMeasured, task.Reason
	result.ConductedDBm, result.TuneUpScale, result.DutyScale = c.powerDBm, c.tuneUpScale, dutyScale
	result.Reported1g, result.Reported10g = m.SAR1g*c.reportScale(), m.SAR10g*c.reportScale()
	result.Unconfirmed = distinct(c.power.Unconfirmed, dutyFacts, row.spot.condition.Limit().Unconfirmed)
	if m.Estimated {
		result.Status, result.Reason = record.StatusEstimated, task.Reason+"; "+p.estimateClause()
	}
	return result
}

// fault says why a measurement does not stand, if it does not. It clears values that JSON cannot hold.
func fault(m *record.Measurement) string {
	var texts []string
	for _, f := range m.Findings {
		if f.Severity != record.SeverityNote {
			texts = append(texts, cmp.Or(f.Text, f.Code, "a fault with no name"))
		}
	}
	usable := m.SAR1g > 0 && m.SAR10g > 0
	for _, sar := range []*float64{&m.SAR1g, &m.SAR10g} {
		if math.IsNaN(*sar) || math.IsInf(*sar, 0) {
			*sar, usable = 0, false
		}
	}
	if !usable && len(texts) == 0 {
		return "the scans gave no SAR value; check that the device transmits"
	}
	return joined(texts)
}

func (p *Plan) radio(name string) *radio {
	if i := slices.IndexFunc(p.radios, func(r *radio) bool { return r.Name == name }); i >= 0 {
		return p.radios[i]
	}
	return nil
}

func (p *Plan) rules() exposure.Rules { return p.campaign.Rules }
