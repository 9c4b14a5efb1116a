package campaign

import (
	"slices"

	"sard/exposure"
	"sard/internal/base/problem"
	"sard/internal/base/yamlfile"
)

// The size limits of a campaign.
const (
	maxRadios       = 500
	maxModes        = 1000
	maxPowers       = 20_000
	maxStates       = 32
	maxWhileOn      = 8 // states that follow another radio
	maxChannels     = 200
	maxAllChannels  = 100_000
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
	each(&l, "power_states", c.PowerStates, maxStates, func(s *PowerState) string { return s.Name }, c.validateState)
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
	each(&l, "groups", c.Groups, maxCombinations, func(g *Group) string { return g.Name }, c.validateGroup)
	each(&l, "simultaneous", c.Simultaneous, maxCombinations, nil, c.validateCombination)
	each(&l, "waivers", c.Waivers, maxCombinations, nil, c.validateWaiver)
	if len(l) == 0 {
		each(&l, "time_averaging", c.TimeAveraging, maxSequences, func(s *Sequence) string { return s.Name }, c.validateSequence)
	}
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
	if c.Drift != "" {
		oneOf(l, "drift", c.Drift, Retest, Compensate)
	}
	following := slices.DeleteFunc(slices.Clone(c.PowerStates), func(s PowerState) bool { return len(s.WhileOn) == 0 })
	l.Require(len(following) <= maxWhileOn, "power_states", "at most %d may have while_on; merge some", maxWhileOn)
	if d := &c.Device; len(d.OtherBatteries)+len(d.OtherAudio) > 0 && !c.FollowsPTTSteps() {
		l.Add("device", "other_batteries and other_audio_accessories are for an occupational ptt-radio under the FCC's rules; "+
			"for any other device, list them as accessories")
	}
	optionalName(l, "kdb_inquiry", c.KDBInquiry)
	optionalName(l, "report_number", c.ReportNumber)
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

var faces = []string{"front", "back", "left", "right", "top", "bottom", "cheek", "tilt", Base, Lid}

func (p *Position) validate(l *problem.List) {
	oneOf(l, "exposure", p.Exposure, Exposures()...)
	inRange(l, "separation_mm", p.SeparationMM, 0, exposure.MobileDistanceMM, "in mm")
	optionalName(l, "phantom", p.Phantom)
	optionalName(l, "accessory", p.Accessory)
	if p.Face != "" {
		oneOf(l, "face", p.Face, faces...)
	}
}

// validateRadio returns the number of channels in all the radio's modes.
func (c *Campaign) validateRadio(r *Radio, l *problem.List) (channels int) {
	if r.Technology != "" {
		oneOf(l, "technology", r.Technology, exposure.AllTechnologies()...)
	}
	l.Nest("", c.validateBand(r))
	c.validatePowers(r, l)
	r.validateNFC(l)
	numbered := len(*l) == 0
	each(l, "modes", r.Modes, maxModes, func(m *Mode) string { return m.Name }, r.validateMode)
	if numbered && len(r.Modes) <= maxModes {
		c.validateDensities(r, l)
		for _, s := range c.settings(r, l) {
			channels += len(slices.DeleteFunc(s.Carriers, func(c Carrier) bool { return c.Origin == Added }))
		}
	}
	optionalPower(l, "tune_up_dbm", r.TuneUpDBm)
	inRange(l, "gain_dbi", r.GainDBi, -60, 60, "in dBi")
	c.validateAntenna(r.Antenna, l)
	optionalName(l, "group", r.Group)
	optionalName(l, "equipment_class", r.EquipmentClass)
	optionalName(l, "keyer", r.Keyer)
	if r.Group != "" && slices.ContainsFunc(c.Radios, func(o Radio) bool { return o.Name == r.Group }) {
		l.Add("group", "%q is the name of a radio; choose another", r.Group)
	}
	if r.BaseModulation != "" {
		oneOf(l, "base_modulation", r.BaseModulation, exposure.QPSK, exposure.BPSK)
		l.Require(r.Technology == exposure.NR, "base_modulation", "it is for nr only; remove the key")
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

func validateExposures(l *problem.List, list []Exposure) {
	for i, e := range list {
		oneOf(l, problem.Index("exposures", i), e, Exposures()...)
	}
}
