package exposure

import "slices"

// Technology is a kind of radio. Each has a file of its own, with its bands and its reductions.
type Technology string

// The technologies.
const (
	GSM       Technology = "gsm"
	WCDMA     Technology = "wcdma"
	LTE       Technology = "lte"
	NR        Technology = "nr"
	WiFi      Technology = "wifi"
	Bluetooth Technology = "bluetooth"
	Generic   Technology = "generic"
)

var technologies = []Traits{gsm, wcdma, lte, nr, wifi, bluetooth, {Name: Generic}}

// Traits are all that tells one technology from another.
type Traits struct {
	Name Technology
	// UsualWidthMHz is that of a channel, where a campaign gives none.
	UsualWidthMHz float64
	// HasTester is set where a radio tester can tune by band and channel. With CellInBand, it can
	// only if the whole channel lies within the band.
	HasTester, CellInBand bool
	// Slots and FrameMS describe a frame of time slots, and TDDConfigs allows those of TDDDuty.
	Slots      int
	FrameMS    float64
	TDDConfigs bool
	// DataOnly is set for a technology that never carries push-to-talk.
	DataOnly bool
	// Modulations and Allocations are those that the reductions tell apart.
	Modulations []Modulation
	Allocations []Allocation
	// HasSecondary allows modes that the first may stand for, and RanksPositions an order of positions by peak SAR.
	HasSecondary, RanksPositions bool
	// Twins are two bands of which one may stand for the other, or nil.
	Twins *Twins

	bands []Band
	// snap moves a frequency to a channel that is in use, from low to high.
	snap func(freqMHz, low, high, bandwidthMHz float64) float64
	// fullDutyFact, unless it is empty, has SAR scaled to continuous transmission.
	fullDutyFact string
	dutyDoubt    func(test, inUse float64, given, tdd bool) string
	// arrange does the work of Arrange.
	arrange  func([]*Mode)
	channels map[Procedure]channelRule
	steps    map[Step]stepRule
}

// Modulation is a class of modulations that the reductions tell apart.
type Modulation string

// Allocation is a share of the resource blocks.
type Allocation string

// Twins are two bands on one antenna. The one with more power stands, by Step, for the other's modes of Procedure.
type Twins struct {
	BandsMHz  [2][2]float64
	Procedure Procedure
	Step      Step
}

// Mode is a configuration of a radio, as the reductions see it.
type Mode struct {
	Modulation   Modulation
	Allocation   Allocation
	BandwidthMHz float64
	Secondary    bool
	// SpecifiedDBm is the highest tune-up limit, averaged over time.
	SpecifiedDBm float64
	// Procedure and Gates are set by Arrange.
	Procedure Procedure
	Gates     []Gate
}

// Gate is a step by which the results of other modes, its parents, may stand for one.
type Gate struct {
	Step    Step
	Parents []*Mode
	// PowerOf, if set, are the modes that measured power is compared with, position by position. Otherwise
	// specified power is compared with the parents', and their highest result in the exposure condition counts.
	PowerOf []*Mode
}

func (m *Mode) gateOn(step Step, parents, powerOf []*Mode) {
	if len(parents) > 0 {
		m.Gates = append(m.Gates, Gate{step, parents, powerOf})
	}
}

func where(modes []*Mode, keep func(*Mode) bool) []*Mode {
	return slices.DeleteFunc(slices.Clone(modes), func(m *Mode) bool { return !keep(m) })
}

// AllTechnologies lists the technologies.
func AllTechnologies() (names []Technology) {
	for _, t := range technologies {
		names = append(names, t.Name)
	}
	return names
}

// Traits returns those of the technology. One that is not known has none.
func (t Technology) Traits() Traits {
	for i := range technologies {
		if technologies[i].Name == t {
			return technologies[i]
		}
	}
	return Traits{Name: t}
}

// Bands lists the bands that are known of a technology.
func (t Technology) Bands() []Band { return slices.Clone(t.Traits().bands) }

// Arrange sorts a radio's modes into the order of testing, and gives each its procedure and gates.
func (t Traits) Arrange(modes []*Mode) {
	if t.arrange != nil {
		t.arrange(modes)
	}
}

// Snap moves a frequency to the nearest channel that is in use, from lowMHz to highMHz.
func (t Traits) Snap(freqMHz, lowMHz, highMHz, bandwidthMHz float64) float64 {
	if t.snap == nil {
		return freqMHz
	}
	return t.snap(freqMHz, lowMHz, highMHz, bandwidthMHz)
}

// Doubt says what is unusual about the duty cycle for its technology, if anything. given is false for a default.
func (d Duty) Doubt(given, tddBand bool) string {
	if doubt := d.Technology.Traits().dutyDoubt; doubt != nil {
		return doubt(d.Test, d.InUse(), given, tddBand)
	}
	return ""
}
