package plan

import (
	"cmp"
	"fmt"
	"iter"
	"slices"
	"strings"

	"sard/exposure"
	"sard/internal/base/quantity"
	"sard/internal/input/campaign"
	"sard/record"
)

// The test matrix is a tree: a radio has families, a family has a series in each position, and a
// series has a row for each channel.

type radio struct {
	*campaign.Radio
	antenna  *campaign.Antenna
	settings []campaign.Setting
	carriers []*carrier
	// families come after those that their gates rest on. A radio that is judged on MPE has none.
	families []*family
	// leader is the other U-NII band, whose results may stand for this one's; follower is the reverse.
	leader, follower *radio
	decided          bool
}

// touch has the radio's tests decided anew.
func (r *radio) touch() {
	if r.decided = false; r.follower != nil {
		r.follower.decided = false
	}
}

// carrier is one channel of one mode.
type carrier struct {
	setting *campaign.Setting
	signal  record.Signal
	// powerDBm is the tune-up limit until the power is known.
	powerDBm    float64
	source      PowerSource
	tuneUpScale float64
	power       exposure.Ruling
	// headroomDB is how far the highest tune-up limit of its family lies above its own.
	headroomDB float64
}

func (c *carrier) setPower(dBm float64, source PowerSource) {
	c.powerDBm, c.source = dBm, source
	c.tuneUpScale, c.power = exposure.TuneUp(dBm, c.signal.TuneUpDBm)
}

func (c *carrier) reportScale() float64 {
	dutyScale, _ := c.setting.Duty.Scale()
	return c.tuneUpScale * dutyScale
}

func (c *carrier) burstMW() float64 { return quantity.Milliwatts(c.signal.TuneUpDBm) }

// averageMW is the most power in use, averaged over time.
func (c *carrier) averageMW() float64 { return c.burstMW() * c.setting.Duty.InUse() }

func (c *carrier) aboveTuneUp() bool { return !c.power.Holds && c.powerDBm > c.signal.TuneUpDBm }

// family is a mode, or the LTE modes that differ only in RB offset.
type family struct {
	radio     *radio
	mode      campaign.Mode
	procedure exposure.Procedure
	carriers  []*carrier
	gates     []gate
	series    []*series
	// specifiedDBm is the highest tune-up limit, averaged over time.
	specifiedDBm float64
}

func (f *family) name() string {
	if last := f.carriers[len(f.carriers)-1]; last.signal.Mode != f.mode.Name {
		return fmt.Sprintf("%s %s (any offset)", f.radio.Name, f.mode.Name)
	}
	return strings.TrimSpace(f.radio.Name + " " + f.mode.Name)
}

func (f *family) unknownPower() *record.Signal {
	for _, c := range f.carriers {
		if c.source == PowerUnknown && c.power.Reason == "" {
			signal := c.signal
			return &signal
		}
	}
	return nil
}

func (f *family) needsScan() bool {
	return slices.ContainsFunc(f.series, func(s *series) bool {
		return slices.ContainsFunc(s.rows, func(r *row) bool { return r.state.open() })
	})
}

// in yields the family's series in one exposure condition.
func (f *family) in(e campaign.Exposure) iter.Seq[*series] {
	return func(yield func(*series) bool) {
		for _, s := range f.series {
			if s.spot.exposure == e && !yield(s) {
				return
			}
		}
	}
}

func (f *family) at(position string) *series {
	if i := slices.IndexFunc(f.series, func(s *series) bool { return s.spot.Position == position }); i >= 0 {
		return f.series[i]
	}
	return nil
}

// series is a family's tests in one position.
type series struct {
	family *family
	spot   *spot
	rows   []*row
	// extras are repeats, and tests in variants of the position.
	extras []*row
	// far is the reason, if the antenna is too far from this side for a test to be needed.
	far string
	// bound is the SAR that the series counts with in sums while it is left out as a whole.
	bound     float64
	couplings []couplingStep
}

// highest returns the series' row with the highest valid result, or nil.
func (s *series) highest() (top *row) {
	for _, r := range s.rows {
		if r.valid() && (top == nil || r.reported() > top.reported()) {
			top = r
		}
	}
	return top
}

// unscanned counts the rows that may yet need their first scan.
func (s *series) unscanned() (n int) {
	for _, r := range s.rows {
		if r.state.open() && r.scan == nil {
			n++
		}
	}
	return n
}

type state int

const (
	unneeded state = iota // an extra test that nothing calls for
	undecided
	required
	scanned
	reduced
	excluded
	blocked // it is needed, but cannot be measured
)

func (s state) open() bool { return s == undecided || s == required }

// row is one test.
type row struct {
	test      record.Test
	series    *series
	spot      *spot
	carrier   *carrier
	source    exposure.Source
	exclusion exposure.Exclusion

	// recorded is the latest result, and scan the latest that came from the bench, as the order'th.
	recorded, scan *record.Result
	order          int
	// zoomRefused is set when a zoom scan was asked for, and only an estimate came again.
	zoomRefused bool

	state       state
	reason      string
	unconfirmed []string
}

func (r *row) set(s state, reason string, unconfirmed ...string) {
	r.state, r.reason, r.unconfirmed = s, reason, unconfirmed
}

func (r *row) valid() bool {
	return r.scan != nil && r.scan.Measurement != nil && (r.scan.Status == record.StatusMeasured || r.scan.Status == record.StatusEstimated)
}

func (r *row) estimated() bool { return r.valid() && r.scan.Status == record.StatusEstimated }

func (r *row) limit() exposure.Limit { return r.spot.condition.Limit() }

func (r *row) overMass(sar1g, sar10g float64) float64 {
	if r.limit().MassG == 1 {
		return sar1g
	}
	return sar10g
}

// reported and measured are those of a valid row, over the mass of its limit.
func (r *row) reported() float64 { return r.overMass(r.scan.Reported1g, r.scan.Reported10g) }

func (r *row) measured() float64 {
	return r.overMass(r.scan.Measurement.SAR1g, r.scan.Measurement.SAR10g)
}

// obstacle says why the test cannot be measured, if it cannot.
func (r *row) obstacle() string {
	switch {
	case r.test.FreqMHz > exposure.MaxSARFreqMHz:
		return "above 6 GHz exposure is judged on power density near the device, which sard does not measure"
	case r.spot.required.Unmeasurable != "":
		return r.spot.required.Unmeasurable
	}
	return r.carrier.power.Reason
}

// placement keeps the name of the position proper: a variant differs from it in accessory or separation.
func (r *row) placement() record.Placement {
	placement := r.spot.Placement
	placement.Position = r.series.spot.Position
	return placement
}

func (r *row) task(reason string) Task {
	return Task{Test: r.test, Placement: r.placement(), Signal: r.carrier.signal, Reason: reason, ReportScale: r.carrier.reportScale()}
}

var settledAs = map[state]record.Status{reduced: record.StatusReduced, excluded: record.StatusExcluded, blocked: record.StatusInvalid}

// unrecorded returns the result of a test that is settled with no scan, unless it is on record.
func (r *row) unrecorded() *record.Result {
	if r.state < reduced {
		return nil
	}
	status := settledAs[r.state]
	if r.recorded != nil && r.recorded.Status == status && r.recorded.Reason == r.reason {
		return nil
	}
	return &record.Result{Test: r.test, Status: status, Reason: r.reason, Unconfirmed: distinct(r.unconfirmed)}
}

func (r *radio) allRows(yield func(*row) bool) {
	for _, f := range r.families {
		for _, s := range f.series {
			for _, rows := range [...][]*row{s.rows, s.extras} {
				for _, row := range rows {
					if !yield(row) {
						return
					}
				}
			}
		}
	}
}

func (p *Plan) allRows(yield func(*row) bool) {
	for _, r := range p.radios {
		for row := range r.allRows {
			if !yield(row) {
				return
			}
		}
	}
}

// find returns the row of a test, or nil. Extra tests get theirs when they are first named.
func (p *Plan) find(t record.Test) *row {
	if row := p.rows[t]; row != nil {
		return row
	}
	place := p.byName[t.Position]
	if place == nil || t.Repeat < 0 || t.Repeat > maxRepeats {
		return nil
	}
	original := t
	original.Repeat, original.Position = 0, p.spots[place.index].Position
	base := p.rows[original]
	if base == nil {
		return nil
	}
	extra := &row{test: t, series: base.series, spot: place, carrier: base.carrier}
	p.rows[t], base.series.extras = extra, append(base.series.extras, extra)
	slices.SortFunc(base.series.extras, func(a, b *row) int {
		return cmp.Or(cmp.Compare(a.spot.variant, b.spot.variant), cmp.Compare(a.test.Mode, b.test.Mode),
			cmp.Compare(a.test.FreqMHz, b.test.FreqMHz), cmp.Compare(a.test.Repeat, b.test.Repeat))
	})
	return extra
}

func joined(texts []string) string { return strings.Join(texts, "; ") }

// distinct merges lists in order, without repeats.
func distinct(lists ...[]string) (texts []string) {
	seen := map[string]bool{}
	for _, text := range slices.Concat(lists...) {
		if !seen[text] {
			seen[text], texts = true, append(texts, text)
		}
	}
	return texts
}
