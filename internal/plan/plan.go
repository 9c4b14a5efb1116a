// Package plan works out which tests a campaign needs, which comes next, and the verdict.
//
// A Plan holds only what has been recorded: powers, results and readings. Every decision is
// derived from those, so a run that is replayed comes to the same decisions.
package plan

import (
	"cmp"
	"math"

	"sard/exposure"
	"sard/internal/base/geometry"
	"sard/internal/base/problem"
	"sard/internal/input/campaign"
	"sard/record"
)

// Options are what a plan must know of the bench and the strategy.
type Options struct {
	// AreaEstimateVerified reports whether the system check's estimate at a frequency was within
	// 3 % of its zoom scan. Nil means never.
	AreaEstimateVerified func(freqMHz float64) bool
	// HasMeter has the plan measure the powers that an exclusion rests on, and those of the channels that sard adds.
	HasMeter bool
	// NeedsOperator reports whether somebody must set the device or the tester up for a signal. Nil means always.
	NeedsOperator func(record.Signal) bool
	// Only, unless it is nil, names the radios that this bench measures. The others' tests stay open.
	Only []string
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
	rules    exposure.RuleSet
	// positions are the positions in the order of testing; positionNamed also has their variants.
	positions     []*position
	positionNamed map[string]*position
	leftOut       []Position
	radios        []*radio
	// radiosNamed has the radios of each name, one for each antenna.
	radiosNamed  map[string][]*radio
	pools        []*pool
	triggers     map[string]map[*radio]bool
	combinations []together
	// unmet are the requirements that the campaign falls short of, whatever is measured.
	unmet       []Requirement
	notices     []string
	implausible problem.List
	exclusions  map[exclusionCase]*exposure.Exclusion
	implantMW   float64
	rows        map[record.Test]*row
	// at is the index of the position where the device lies.
	at         int
	scans      int
	volumes    []record.Volume
	averagings []record.Averaging
	// unwitnessed are the tests that have lain in the noise since the probe last saw a signal.
	unwitnessed []*row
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
	// Averaging is answered with AddAveraging.
	Averaging *AveragingTask
	Verdict   *record.Verdict
}

// Task is a test to scan.
type Task struct {
	Test      record.Test      `json:"test"`
	Placement record.Placement `json:"placement"`
	Signal    record.Signal    `json:"signal"`
	Code      string           `json:"code"`
	Reason    string           `json:"reason"`
	// AntennaMM holds the antenna as the phantom sees it, whichever way round the device lies. It is nil if its place is not known.
	AntennaMM *geometry.Rect `json:"-"`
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
	c = c.WithNFCAtLimbs()
	opts.CouplingDepthMM = cmp.Or(opts.CouplingDepthMM, 2)
	p := &Plan{
		campaign: c, opts: opts, rules: c.Rules.Set(), implausible: c.Implausible(),
		positionNamed: map[string]*position{}, radiosNamed: map[string][]*radio{}, rows: map[record.Test]*row{},
		exclusions: map[exclusionCase]*exposure.Exclusion{}, triggers: map[string]map[*radio]bool{},
	}
	p.layOutRadios()
	p.layOutPositions()
	if err := p.layOutTests(); err != nil {
		return nil, err
	}
	p.pairTwinBands()
	p.coverBands()
	p.layOutPools()
	p.requireExposures()
	p.requireStates()
	p.layOutCombinations()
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
func (p *Plan) FailPower(signal record.Signal, fault record.Finding) {
	p.changeCarrier(signal, func(c *carrier) { c.fault = cause{fault.Code, fault.Text} })
}

func (p *Plan) changeCarrier(signal record.Signal, change func(*carrier)) {
	r := p.radioOf(signal.Transmitter())
	if r == nil {
		return
	}
	p.adopt(signal.TestAt(""))
	for _, c := range r.carriers {
		if c.signal.Carrier() == signal.Carrier() {
			change(c)
			r.touch()
		}
	}
}

// Refresh has everything decided anew, for when the bench or the answers of the Options have changed.
func (p *Plan) Refresh(hasMeter bool) {
	p.opts.HasMeter = hasMeter
	p.forgetWitness()
	for _, r := range p.radios {
		r.touch()
	}
}

// Doubt has a test made again, whatever the reductions say, unless its result is over the limit.
func (p *Plan) Doubt(test record.Test) {
	if row := p.find(test); row != nil && !row.overLimit() {
		row.again = cause{CodeDoubted, "the device had lost power when this test was last made"}
		row.series.family.radio.touch()
	}
}

// AddResult takes a result, which replaces any earlier one of the same test.
func (p *Plan) AddResult(result record.Result) {
	row := p.find(result.Test)
	if row == nil {
		return
	}
	row.recorded = &result
	blocked := result.Status == record.StatusInvalid && result.Measurement == nil
	if blocked || result.Status == record.StatusReduced || result.Status == record.StatusExcluded {
		return
	}
	row.zoomRefused = result.Status == record.StatusEstimated && row.estimated() && row.lender == nil
	p.scans++
	row.own, row.scan, row.lender, row.order, row.again, p.at = &result, &result, nil, p.scans, cause{}, row.position.index
	p.noteSilence(row)
	row.series.family.radio.touch()
}
