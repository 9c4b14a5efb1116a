package campaign

import (
	"math"
	"slices"
	"strings"

	"sard/exposure"
	"sard/internal/base/problem"
	"sard/internal/base/yamlfile"
)

// The size limits of a campaign.
const (
	maxRadios       = 200
	maxModes        = 50
	maxChannels     = 200
	maxAllChannels  = 10_000
	maxPositions    = 200
	maxParts        = 50 // antennas, and accessories
	maxCombinations = 500
	maxNameRunes    = 100
	minDBm          = -100
	maxDBm          = 70
	maxSizeMM       = 2000
)

// Validate reports every fault of the campaign.
func (c *Campaign) Validate() error {
	var l problem.List
	l.Nest("format", yamlfile.CheckFormat(c.Format))
	l.Nest("device", c.Device.validate())
	oneOf(&l, "rules", c.Rules, exposure.AllRules()...)
	if c.Population != "" {
		oneOf(&l, "population", c.Population, exposure.General, exposure.Occupational)
	}
	c.validateOptions(&l)
	c.validateReferences(&l)
	each(&l, "positions", c.Positions, maxPositions, func(p *Position) string { return p.Name }, (*Position).validate)
	if len(c.Radios) == 0 {
		l.Add("radios", "list at least one radio")
	}
	// What is wrong so far would show again as faults in the positions that follow from it.
	var positions []Requirement
	if len(l) == 0 {
		c.validateBodySeparation(&l)
		positions = c.TestPositions()
	}
	channels := 0
	each(&l, "radios", c.Radios, maxRadios, func(r *Radio) string { return r.Name }, func(r *Radio, l *problem.List) {
		if channels > maxAllChannels {
			return
		}
		channels += c.validateRadio(r, l)
		if channels > maxAllChannels {
			l.Add("", "the radios and their modes have more than %d channels so far; split the campaign", maxAllChannels)
		}
		if len(*l) == 0 && len(positions) > 0 && r.MPEDistanceMM == 0 {
			r.validateAgainst(positions, l)
		}
	})
	each(&l, "simultaneous", c.Simultaneous, maxCombinations, nil, c.validateCombination)
	each(&l, "waivers", c.Waivers, maxCombinations, nil, c.validateWaiver)
	if len(l) == 0 && !c.recorded {
		return c.Implausible().Err()
	}
	return l.Err()
}

func (c *Campaign) validateOptions(l *problem.List) {
	if c.AreaEstimate != nil && *c.AreaEstimate && c.Rules.Set().EstimateClause == "" {
		l.Add("area_estimate", "only the FCC's and TEC's rules allow it; remove the key")
	}
	if c.CouplingTest != nil && *c.CouplingTest && (!c.Rules.IsFCC() || c.Device.Category != Module && c.Device.Category != Dongle) {
		l.Add("coupling_test", "it is for a module or dongle under the FCC's rules; remove the key")
	}
	if c.BodyMassKG != 0 {
		inRange(l, "body_mass_kg", c.BodyMassKG, 1, 200, "in kg")
	}
	optionalName(l, "kdb_inquiry", c.KDBInquiry)
	if c.RSS102Table != nil {
		if c.RSS102Table.File == "" {
			l.Nest("rss102_table", c.RSS102Table.Validate())
		}
		l.Require(c.Rules.IsRSS102(), "rss102_table", "it is used only under rss102-5 and rss102-6; remove the key")
	}
	if c.Device.Category == Mobile && len(c.Positions) > 0 {
		l.Add("positions", "a mobile device has no SAR tests; remove them, or choose another category")
	}
}

func (c *Campaign) validateBodySeparation(l *problem.List) {
	if mm, limit := c.Device.BodySeparationMM, c.maxBodySeparationMM(); mm != nil && *mm > limit {
		l.Add("device.body_separation_mm", "%s allows the category %s at most %g mm; give that or less", c.Rules, c.Device.Category, limit)
	}
}

func (d *Device) validate() error {
	var l problem.List
	name(&l, "name", d.Name)
	optionalName(&l, "applicant", d.Applicant)
	optionalName(&l, "manufacturer", d.Manufacturer)
	optionalName(&l, "model", d.Model)
	optionalName(&l, "serial", d.Serial)
	each(&l, "approvals", d.Approvals, maxParts, nil, func(text *string, l *problem.List) { name(l, "", *text) })
	oneOf(&l, "category", d.Category, Handset, Tablet, Dongle, BodyWorn, HeadWorn, Other, Watch, PTTRadio, Module, Implant, Mobile)
	for i, mm := range d.SizeMM {
		inRange(&l, problem.Index("size_mm", i), mm, 0.5, maxSizeMM, "in mm")
	}
	if d.BodySeparationMM != nil {
		inRange(&l, "body_separation_mm", *d.BodySeparationMM, 0, 25, "in mm")
	}
	if d.EarpieceMM != nil {
		inRange(&l, "earpiece_mm", *d.EarpieceMM, 0, d.SizeMM[0], "in mm from the top edge")
	}
	if d.DisplayDiagonalMM != 0 {
		inRange(&l, "display_diagonal_mm", d.DisplayDiagonalMM, 15, maxSizeMM, "in mm, not inches")
	}
	if (d.Hotspot || d.Headset) && d.Category != Handset {
		l.Add("category", "hotspot and headset are for a handset; remove them, or list the positions")
	}
	each(&l, "antennas", d.Antennas, maxParts, func(a *Antenna) string { return a.Name }, func(a *Antenna, l *problem.List) {
		for i := range a.PositionMM {
			inRange(l, problem.Index("size_mm", i), a.SizeMM[i], 0, maxSizeMM, "in mm")
			if half := d.SizeMM[i] / 2; !(math.Abs(a.PositionMM[i]) <= half) {
				l.Add(problem.Index("position_mm", i), "%g mm is outside the device; measure from its centre, within ±%g", a.PositionMM[i], half)
			}
		}
	})
	each(&l, "accessories", d.Accessories, maxParts, func(a *Accessory) string { return a.Name }, func(a *Accessory, l *problem.List) {
		inRange(l, "separation_mm", a.SeparationMM, 0, exposure.MobileDistanceMM, "in mm")
		optionalName(l, "metal", a.Metal)
		if slices.Contains([]string{"false", "no", "none", "true", "yes"}, strings.ToLower(a.Metal)) {
			l.Add("metal", "name the metal part, such as \"steel spring\", or leave the key out if there is none")
		}
	})
	return l.Err()
}

func (p *Position) validate(l *problem.List) {
	oneOf(l, "exposure", p.Exposure, Exposures()...)
	inRange(l, "separation_mm", p.SeparationMM, 0, exposure.MobileDistanceMM, "in mm")
	optionalName(l, "phantom", p.Phantom)
	optionalName(l, "accessory", p.Accessory)
	if p.Face != "" {
		oneOf(l, "face", p.Face, "front", "back", "left", "right", "top", "bottom", "cheek", "tilt")
	}
}

// validateRadio returns the number of channels in all the radio's modes.
func (c *Campaign) validateRadio(r *Radio, l *problem.List) (channels int) {
	if r.Technology != "" {
		oneOf(l, "technology", r.Technology, exposure.AllTechnologies()...)
	}
	l.Nest("band_mhz", r.validateBand())
	numbered := len(*l) == 0
	each(l, "modes", r.Modes, maxModes, func(m *Mode) string { return m.Name }, r.validateMode)
	if numbered && len(r.Modes) <= maxModes {
		for _, s := range c.settings(r, l) {
			channels += len(slices.DeleteFunc(s.Carriers, func(c Carrier) bool { return c.Origin == Added }))
		}
	}
	optionalPower(l, "tune_up_dbm", r.TuneUpDBm)
	inRange(l, "gain_dbi", r.GainDBi, -60, 60, "in dBi")
	optionalName(l, "antenna", r.Antenna)
	if r.Antenna != "" && len(c.Device.Antennas) > 0 && c.Device.Antenna(r.Antenna) == nil {
		l.Add("antenna", "device.antennas has no %q; %s",
			r.Antenna, problem.Suggest(r.Antenna, namesOf(c.Device.Antennas, func(a *Antenna) string { return a.Name })))
	}
	validateExposures(l, r.Exposures)
	if r.MPEDistanceMM != 0 {
		inRange(l, "mpe_distance_mm", r.MPEDistanceMM, exposure.MobileDistanceMM, 1e6, "in mm; nearer than 200, SAR applies")
	}
	fewEnough(l, "peak_order", len(r.PeakOrder), maxPositions)
	if len(r.PeakOrder) > 0 && !r.Technology.Traits().RanksPositions {
		l.Add("peak_order", "it is for wifi only; remove the key")
	}
	if r.Sporadic && (!c.Rules.Set().UsageDuty || c.pushToTalk(r)) {
		l.Add("sporadic", "only fcc-kdb447498 allows a duty cycle that rests on usage, and not for push-to-talk; "+
			"remove the key, or set inherent_duty if the design fixes it")
	}
	return channels
}

func (r *Radio) validateBand() error {
	var l problem.List
	for i, mhz := range r.BandMHz {
		inRange(&l, problem.Index("", i), mhz, 0.01, 300_000, "in MHz")
	}
	if r.BandMHz[0] > r.BandMHz[1] {
		l.Add("", "give the lower edge first")
	}
	return l.Err()
}

func (r *Radio) validateAgainst(positions []Requirement, l *problem.List) {
	var ranked []string
	tested := false
	for _, p := range positions {
		if !p.Exposure.In(r.Exposures) {
			continue
		}
		tested = true
		if p.Exposure == Head || p.Exposure == Hotspot {
			ranked = append(ranked, p.Name)
		}
	}
	l.Require(tested, "exposures", "the campaign has no position in these conditions, so %q would go untested; add one, or remove the key",
		r.Name)
	for i, name := range r.PeakOrder {
		switch key := problem.Index("peak_order", i); {
		case len(ranked) == 0:
			l.Add(key, "%q is not a head or hotspot position of this radio, which has none; remove the key", name)
		case !slices.Contains(ranked, name):
			l.Add(key, "%q is not a head or hotspot position of this radio; %s", name, problem.Suggest(name, ranked))
		case slices.Index(r.PeakOrder, name) < i:
			l.Add(key, "%q is listed twice; remove one", name)
		}
	}
}

func (r *Radio) validateMode(m *Mode, l *problem.List) {
	optionalPower(l, "tune_up_dbm", m.TuneUpDBm)
	traits := r.Technology.Traits()
	if m.Modulation != "" && traits.Modulations == nil {
		l.Add("modulation", "it is for wifi and lte only; remove the key")
	} else if m.Modulation != "" {
		oneOf(l, "modulation", m.Modulation, traits.Modulations...)
	}
	if m.Modulation != "" && traits.Allocations != nil {
		oneOf(l, "allocation", m.Allocation, traits.Allocations...)
		if m.BandwidthMHz == 0 && r.BandwidthMHz == 0 {
			l.Add("bandwidth_mhz", "missing; the LTE steps start from the widest bandwidth")
		}
	} else if m.Allocation != "" {
		l.Add("allocation", "it is for an lte mode with a modulation; add that, or remove the key")
	}
	if m.Secondary && (!traits.HasSecondary || m == &r.Modes[0]) {
		l.Add("secondary", "it is for the modes of wcdma after the first; remove the key")
	}
}

func (c *Campaign) validateCombination(s *Combination, l *problem.List) {
	if len(s.Radios) < 2 || len(s.Radios) > 16 {
		l.Add("radios", "name 2 to 16 radios")
		return
	}
	names := namesOf(c.Radios, func(r *Radio) string { return r.Name })
	for i, radio := range s.Radios {
		oneOf(l, problem.Index("radios", i), radio, names...)
		if slices.Contains(s.Radios[:i], radio) {
			l.Add(problem.Index("radios", i), "%q is named twice; remove one", radio)
		}
	}
	validateExposures(l, s.Exposures)
	inRange(l, "overlap_s", s.OverlapS, 0, 1e9, "in seconds")
}

func validateExposures(l *problem.List, list []Exposure) {
	for i, e := range list {
		oneOf(l, problem.Index("exposures", i), e, Exposures()...)
	}
}
