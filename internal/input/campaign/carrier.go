package campaign

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"sard/exposure"
	"sard/internal/base/problem"
)

// Carrier is a test channel with both its number and its frequency.
type Carrier struct {
	Channel int
	FreqMHz float64
	// TesterBand is set where a radio tester can tune to the channel by band and number.
	TesterBand string
	// IsNumbered is set where the device knows this frequency by the number. Any other number is only a label.
	IsNumbered   bool
	ConductedDBm *float64
	TuneUpDBm    float64
	Origin       Origin
	// Part numbers the part of the band that it lies in, which is tested as a band of its own. BandMHz are its edges.
	Part    int
	BandMHz [2]float64
	// MiddleOnly is set where that part is too narrow for three such channels side by side.
	MiddleOnly   bool
	TDD          bool
	ownTuneUpDBm *float64
	toEdgeMHz    float64
}

// Origin is who chose a channel.
type Origin int

// The origins of a channel.
const (
	Listed Origin = iota
	Spread        // the campaign lists none
	Added         // the campaign lists others, and the rules ask for this one too
)

// sameFreqMHz is how far a stated frequency may be from its channel's.
const sameFreqMHz = 0.0051

// numbering maps between the channel numbers and the frequencies of one radio.
type numbering struct {
	technology exposure.Traits
	rules      exposure.RuleSet
	plan       exposure.BandPlan
	low, high  float64
	// parts are the ranges that are each tested as a band of their own.
	parts [][2]float64
	// bands are the known ones that overlap the radio's, the closest fit first.
	bands []exposure.Band
	// isNamed is set for a band that is given by its name. Its usual channels are low, middle and high at least.
	isNamed bool
	// usualTopMHz, unless it is 0, is the upper edge of the channels in use, where the band goes on beyond them.
	usualTopMHz float64
}

func (c *Campaign) numbering(r *Radio, l *problem.List) numbering {
	n := numbering{technology: r.Technology.Traits(), rules: c.Rules.Set(), plan: c.BandOf(r), isNamed: r.isNamedBand()}
	if n.plan.PartsMHz == nil {
		return n // validateBand says why
	}
	n.low, n.high, n.parts = n.plan.EdgesMHz()[0], n.plan.EdgesMHz()[1], n.technology.Parts
	if len(n.plan.PartsMHz) > 1 {
		n.parts = n.plan.PartsMHz
	}
	if r.Technology == exposure.WiFi && n.low < 2462 && n.high > 2472 && n.high <= 2500 {
		n.usualTopMHz = 2482
		if n.rules.WiFiTo11 {
			n.usualTopMHz = 2472
		}
	}
	var names []string
	for _, b := range r.Technology.Bands() {
		if b.LowMHz <= n.high && b.HighMHz >= n.low {
			names = append(names, b.Name)
			if n.plan.Numbering == "" || n.plan.Numbering == b.Name {
				n.bands = append(n.bands, b)
			}
		}
	}
	switch {
	case r.Band != "" && len(names) == 0:
		l.Add("band", "no band of this technology is known at band_mhz; remove the key, and give each channel's freq_mhz")
	case r.Band != "" && len(n.bands) == 0:
		l.Add("band", "%q is not a known band at band_mhz; %s", r.Band, problem.Suggest(r.Band, names))
	}
	misfit := func(b exposure.Band) float64 { return math.Abs(b.LowMHz-n.low) + math.Abs(b.HighMHz-n.high) }
	slices.SortStableFunc(n.bands, func(a, b exposure.Band) int { return cmp.Compare(misfit(a), misfit(b)) })
	return n
}

// carriers gives a channel with no known number the next after lastNumber.
func (n numbering) carriers(channels []Channel, bandwidthMHz float64, lastNumber int,
	l *problem.List) (carriers []Carrier, notices []string) {
	origin := Listed
	if len(channels) == 0 {
		channels, origin = n.unlisted(nil, bandwidthMHz), Spread
	}
	if !fewEnough(l, "channels", len(channels), maxChannels) {
		return nil, nil
	}
	for i, ch := range channels {
		var own problem.List
		c, notice := n.carrier(ch, lastNumber+i, &own)
		c.Origin, c.Part, c.BandMHz = origin, n.partOf(c.FreqMHz), n.bandAt(c.FreqMHz)
		c.MiddleOnly = n.isMiddleOnly(c.BandMHz, bandwidthMHz)
		if len(own) == 0 && (c.FreqMHz < c.BandMHz[0] || c.FreqMHz > c.BandMHz[1]) {
			own.Add("", "%g MHz is not in the parts of this band that the region has, %v MHz; correct it, or give band_mhz", c.FreqMHz, n.parts)
		}
		if len(own) == 0 && slices.ContainsFunc(carriers, func(o Carrier) bool { return o.FreqMHz == c.FreqMHz }) {
			own.Add("", "%g MHz is listed twice; remove one", c.FreqMHz)
		}
		l.Nest(problem.Index("channels", i), own.Err())
		halfMHz := n.width(bandwidthMHz) / 2
		if n.technology.CellInBand && c.TesterBand != "" && c.toEdgeMHz < halfMHz-sameFreqMHz {
			c.TesterBand = ""
			notice = fmt.Sprintf("channel %d is only %.3g MHz from the band's edge, so the operator keys the device; "+
				"for the radio tester, give a bandwidth_mhz that fits", c.Channel, c.toEdgeMHz)
		}
		carriers = append(carriers, c)
		if notice != "" {
			notices = append(notices, notice)
		}
	}
	return carriers, notices
}

func (n numbering) carrier(ch Channel, index int, l *problem.List) (c Carrier, notice string) {
	c = Carrier{Channel: index + 1, FreqMHz: ch.FreqMHz, ConductedDBm: ch.ConductedDBm, ownTuneUpDBm: ch.TuneUpDBm}
	optionalPower(l, "conducted_dbm", ch.ConductedDBm)
	optionalPower(l, "tune_up_dbm", ch.TuneUpDBm)
	switch {
	case ch.Channel != nil && *ch.Channel < 0:
		l.Add("channel", "must not be negative")
	case ch.FreqMHz == 0 && ch.Channel == nil:
		l.Add("", "give channel, freq_mhz or both")
	case ch.FreqMHz == 0:
		c.Channel = *ch.Channel
		n.findFrequency(&c, l)
	case !(ch.FreqMHz >= n.low && ch.FreqMHz <= n.high):
		l.Add("freq_mhz", "%g MHz is outside the band, %g to %g; correct one of them", ch.FreqMHz, n.low, n.high)
	case ch.Channel == nil:
		n.findNumber(&c)
	default:
		c.Channel = *ch.Channel
		notice = n.check(&c)
	}
	return c, notice
}

func (n numbering) adopt(c *Carrier, b exposure.Band) {
	c.IsNumbered, c.TDD, c.toEdgeMHz = true, b.TDD, min(c.FreqMHz-b.LowMHz, b.HighMHz-c.FreqMHz)
	if n.technology.HasTester {
		c.TesterBand = b.Name
	}
}

func (n numbering) findFrequency(c *Carrier, l *problem.List) {
	for _, b := range n.bands {
		f, ok := b.FreqMHz(c.Channel)
		switch {
		case !ok || f < n.low || f > n.high:
		case c.FreqMHz == 0:
			c.FreqMHz = f
			n.adopt(c, b)
		case f != c.FreqMHz:
			l.Add("channel", "channel %d may be %g or %g MHz; add freq_mhz, or the radio's band, such as %q", c.Channel, c.FreqMHz, f, b.Name)
			return
		}
	}
	if c.FreqMHz == 0 {
		l.Add("channel", "no channel %d of this technology is known from %g to %g MHz; correct it, or add freq_mhz", c.Channel, n.low, n.high)
	}
}

func (n numbering) findNumber(c *Carrier) {
	for _, b := range n.bands {
		if number, found := b.Nearest(c.FreqMHz, c.FreqMHz-sameFreqMHz, c.FreqMHz+sameFreqMHz); found {
			c.Channel = number
			n.adopt(c, b)
			return
		}
	}
}

// check compares a channel's number with its stated frequency. Where they disagree, no tester may
// tune by the number, since another frequency would then be measured.
func (n numbering) check(c *Carrier) (notice string) {
	var disagreement string
	for _, b := range n.bands {
		f, ok := b.FreqMHz(c.Channel)
		if ok && math.Abs(f-c.FreqMHz) <= sameFreqMHz {
			n.adopt(c, b)
			return ""
		}
		if ok && disagreement == "" && c.FreqMHz >= b.LowMHz && c.FreqMHz <= b.HighMHz {
			disagreement = fmt.Sprintf("channel %d of %s band %s is %g MHz, not %g", c.Channel, n.technology.Name, b.Name, f, c.FreqMHz)
		}
	}
	const outcome = "; the stated frequency is used, and no tester or keyer tunes by the number"
	switch {
	case disagreement != "":
		return disagreement + outcome
	case len(n.technology.Name.Bands()) > 0:
		return fmt.Sprintf("no %s channel %d is known at %g MHz", n.technology.Name, c.Channel, c.FreqMHz) + outcome
	}
	c.IsNumbered = true // the numbers of a technology that sard does not know are the campaign's to give
	return ""
}
