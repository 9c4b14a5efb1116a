package plan

import (
	"cmp"
	"iter"
	"slices"

	"sard/exposure"
	"sard/internal/base/quantity"
	"sard/internal/input/campaign"
	"sard/record"
)

// The test matrix is a tree: a radio has families, a family has a series in each position, and a
// series has a row for each channel.

// radio is one of the campaign's radios on one of its antennas.
type radio struct {
	*campaign.Radio
	// port is the antenna's name, and antenna its place, or nil.
	port    string
	antenna *campaign.Antenna
	// siblings are the same radio on each of its antennas, this one too.
	siblings []*radio
	edgesMHz [2]float64
	settings []campaign.Setting
	carriers []*carrier
	// families come after those that their gates rest on. A radio that is judged on MPE has none.
	families []*family
	// following has a family of each state that follows another radio.
	following []*family
	unlisted  []unlistedMode
	// leader is the other U-NII band, whose results may stand for this one's; follower is the reverse.
	leader, follower *radio
	// cover is a wider band whose tests stand for all of this one's.
	cover *radio
	pools []*pool
	// heard lists the parts of its band in which a scan has shown that it transmits.
	heard []int
	// overshoot is the share by which its mean over time has been seen to exceed its SAR at steady power.
	overshoot float64

	// decided is set while the rows' states hold, and listed while what follows from them does.
	decided, listed bool
	// revision counts how often the radio was listed, and tells whether a cache of its state still holds.
	revision int
	// open and unrecorded are rows as last listed. powerDue is a power that the open ones need, or nil.
	open, unrecorded []*row
	// firstOpen has one open row of each repeatKey.
	firstOpen []*row
	powerDue  *record.Signal
	// busy is set while a test is open, besides those that a pool asks for. unsettled is set while any is open or invalid.
	busy, unsettled bool
	terms           map[termKey]term
	left            workLeft
}

// name tells the radio's antennas apart, if it has several.
func (r *radio) name() string {
	if len(r.siblings) > 1 {
		return record.Transmitter{Radio: r.Name, Antenna: r.port}.Name()
	}
	return r.Name
}

// touch has the radio's tests decided anew, and all that may rest on them.
func (r *radio) touch() {
	if !r.decided {
		return
	}
	r.decided = false
	if r.follower != nil {
		r.follower.touch()
	}
	for _, pool := range r.pools {
		pool.touch()
	}
}

// carrier is one channel of one mode.
type carrier struct {
	setting *campaign.Setting
	signal  record.Signal
	origin  campaign.Origin
	part    int
	bandMHz [2]float64
	// middleOnly is set where the band is too narrow for three such channels.
	middleOnly bool
	tdd        bool
	// unmeasurable is set for an added channel whose power the bench cannot measure.
	unmeasurable bool
	// powerDBm is the tune-up limit until the power is known.
	powerDBm    float64
	source      PowerSource
	tuneUpScale float64
	power       exposure.Ruling
	// fault is why the power makes the tests invalid, if it does.
	fault cause
	// headroomDB is how far the highest tune-up limit of its family lies above its own.
	headroomDB float64
}

func (c *carrier) setPower(dBm float64, source PowerSource) {
	c.powerDBm, c.source = dBm, source
	c.tuneUpScale, c.power = exposure.TuneUp(dBm, c.signal.TuneUpDBm)
	c.fault = cause{}
	if !c.power.Holds {
		c.fault = cause{codePowerOffSpec, c.power.Reason}
	}
}

func (c *carrier) reportScale() float64 {
	dutyScale, _ := c.setting.Duty.Scale()
	return c.tuneUpScale * dutyScale
}

func (c *carrier) burstMW() float64 { return quantity.Milliwatts(c.signal.TuneUpDBm) }

// averageMW is the most power in use, averaged over time.
func (c *carrier) averageMW() float64 { return c.burstMW() * c.setting.Duty.InUse() }

func (c *carrier) aboveTuneUp() bool { return !c.power.Holds && c.powerDBm > c.signal.TuneUpDBm }

// voidsExclusion reports whether the power is too high, or the meter has seen nothing like the radio.
func (c *carrier) voidsExclusion() bool {
	const absentDB = 10
	return c.aboveTuneUp() || c.source == PowerUnknown && c.fault.exists() ||
		c.source == PowerMeasured && c.powerDBm < c.signal.TuneUpDBm-absentDB
}

// family is a mode, or the LTE modes that differ only in RB offset, in one state and one part of the band.
type family struct {
	radio *radio
	state string
	// triggers are the radios whose transmission sets the state. It is nil for a state that follows none.
	triggers map[*radio]bool
	part     int
	// frequencyBand is that of exposure.FrequencyBand.
	frequencyBand int
	exposure.Mode
	carriers []*carrier
	gates    []gate
	series   []*series
	seriesAt map[*position]*series
}

// modeName is that of the family's first mode.
func (f *family) modeName() string {
	first, last := f.carriers[0].signal.Mode, f.carriers[len(f.carriers)-1].signal.Mode
	if first != last {
		return first + " (any offset)"
	}
	return first
}

func (f *family) name() string {
	t := f.carriers[0].signal.Transmitter()
	t.Mode = f.modeName()
	return t.Name()
}

func (f *family) unknownPower() *record.Signal {
	for _, c := range f.carriers {
		if c.source == PowerUnknown && !c.fault.exists() && !c.unmeasurable {
			signal := c.signal
			return &signal
		}
	}
	return nil
}

// in yields the family's series in one exposure condition.
func (f *family) in(e campaign.Exposure) iter.Seq[*series] {
	return func(yield func(*series) bool) {
		for _, s := range f.series {
			if s.position.exposure == e && !yield(s) {
				return
			}
		}
	}
}

// series is a family's tests in one position. It has a row for each of the family's carriers.
type series struct {
	family   *family
	position *position
	rows     []*row
	// extras are repeats, and tests in variants of the position.
	extras []*row
	// far is the reason, if the antenna is too far from this side for a test to be needed.
	far string
	// bound is the SAR that the series counts with in sums while it is left out as a whole.
	bound float64
	// boundFacts are the unconfirmed rules that the bound rests on.
	boundFacts []string
	// firstMHz, unless it is 0, is the frequency of a worst case that the series starts from.
	firstMHz  float64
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
		if r.isOpen() && r.scan == nil {
			n++
		}
	}
	return n
}

func (s *series) hasScan() bool {
	return slices.ContainsFunc(s.rows, func(r *row) bool { return r.scan != nil })
}

func (r *radio) allSeries(yield func(*series) bool) {
	for _, f := range r.families {
		for _, s := range f.series {
			if !yield(s) {
				return
			}
		}
	}
}

func (r *radio) allRows(yield func(*row) bool) {
	for s := range r.allSeries {
		for _, rows := range [...][]*row{s.rows, s.extras} {
			for _, row := range rows {
				if !yield(row) {
					return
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
	p.adopt(t)
	if row := p.rows[t]; row != nil {
		return row
	}
	place := p.positionNamed[t.Position]
	if place == nil || t.Repeat < 0 || t.Repeat > maxRepeats {
		return nil
	}
	original := t
	original.Repeat, original.Position = 0, p.positions[place.index].Position
	base := p.rows[original]
	if base == nil {
		return nil
	}
	extra := &row{test: t, series: base.series, position: place, carrier: base.carrier, exclusion: new(exposure.Exclusion)}
	p.rows[t], base.series.extras = extra, append(base.series.extras, extra)
	slices.SortFunc(base.series.extras, func(a, b *row) int {
		return cmp.Or(cmp.Compare(a.position.variant, b.position.variant), cmp.Compare(a.test.Mode, b.test.Mode),
			cmp.Compare(a.test.FreqMHz, b.test.FreqMHz), cmp.Compare(a.test.Repeat, b.test.Repeat))
	})
	return extra
}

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
