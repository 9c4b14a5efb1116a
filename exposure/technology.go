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
	NFC       Technology = "nfc"
	Generic   Technology = "generic"
)

var technologies = []Traits{gsm, wcdma, lte, nr, wifi, bluetooth, nfc, generic}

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
	// Cellular is set for a mobile network's technology.
	Cellular bool
	// PowersDBm, unless it is zero, bounds the highest power of a real portable radio.
	PowersDBm [2]float64
	// Parts are ranges in MHz that are each tested as a band of their own, even if one radio spans several.
	Parts [][2]float64
	// DataOnly is set for a technology that never carries push-to-talk.
	DataOnly bool
	// Modulations and Allocations are those that the reductions tell apart.
	Modulations []Modulation
	Allocations []Allocation
	// HasSecondary allows modes that the first may stand for, and RanksPositions an order of positions by peak SAR.
	HasSecondary, RanksPositions bool
	// Twins are two bands of which one may stand for the other, or nil.
	Twins *Twins
	// WideChannels is set where channels are so wide that those which would overlap are not all tested,
	// and a band may stand for one inside it.
	WideChannels bool
	// DutyLimit, unless it is 0, is the most on-time that the protocol allows.
	DutyLimit float64

	bands []Band
	// plans, where makers name other bands than those that number the channels, are theirs.
	plans []BandPlan
	// regional, widthsMHz and aliases add to the plans, by the band's name.
	regional  map[string]allocations
	widthsMHz map[string][2]float64
	aliases   map[string]string
	// otherBandsMHz are further uplink bands, whose channel numbers sard does not know.
	otherBandsMHz [][2]float64
	// unlisted does the work of Unlisted.
	unlisted func(modes []*Mode, lowMHz float64) []UnlistedMode
	// snap moves a frequency to a channel that is in use, from low to high.
	snap func(freqMHz, low, high, bandwidthMHz float64) float64
	// fullDuty has SAR scaled to continuous transmission.
	fullDuty  bool
	dutyDoubt func(test, inUse float64, given, tdd bool) string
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
	// BaseModulation is the one that the LTE and NR steps start from; QPSK by default.
	BaseModulation Modulation
	Aggregation    Aggregation
	// HighPower is set for LTE's power class 2.
	HighPower bool
	// Duty is the on-time in use.
	Duty float64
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
	// SpotCheck, if set, is a mode that is tested in the parents' worst case of each exposure condition.
	SpotCheck *Mode
}

func (m *Mode) gateOn(step Step, parents, powerOf []*Mode) {
	if len(parents) > 0 {
		m.Gates = append(m.Gates, Gate{Step: step, Parents: parents, PowerOf: powerOf})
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

// UnlistedMode is one that a technology's procedure calls for: always, or once a reported SAR is over the level Above1g.
type UnlistedMode struct {
	Name, Clause string
	Above1g      float64
}

// Unlisted returns the modes that are lacking among those of a band, which starts at lowMHz. A mode with no modulation may be any.
func (t Traits) Unlisted(modes []*Mode, lowMHz float64) []UnlistedMode {
	mayBeAny := func(m *Mode) bool { return m.Modulation == "" && m.Aggregation == "" && !m.HighPower }
	if t.unlisted == nil || slices.ContainsFunc(modes, mayBeAny) {
		return nil
	}
	return t.unlisted(modes, lowMHz)
}

// TransmitsAt reports whether a frequency is in or beside one of the technology's uplink bands, or if none is known.
func (t Traits) TransmitsAt(freqMHz float64) bool {
	const marginMHz = 5
	bands := slices.Clone(t.otherBandsMHz)
	for _, b := range t.bands {
		if b.LowMHz > 0 { // NR's whole raster is no band
			bands = append(bands, [2]float64{b.LowMHz, b.HighMHz})
		}
	}
	holds := func(b [2]float64) bool { return freqMHz >= b[0]-marginMHz && freqMHz <= b[1]+marginMHz }
	return bands == nil || slices.ContainsFunc(bands, holds)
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
