package campaign

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"sard/exposure"
	"sard/internal/base/problem"
)

// Setting is a mode of a radio, on one antenna and in one state, with every default filled in.
type Setting struct {
	Antenna, State string
	Mode           Mode
	Technology     exposure.Technology
	BandwidthMHz   float64
	Duty           exposure.Duty
	// FrameMS is the period of a pulsed signal, or 0.
	FrameMS  float64
	Carriers []Carrier
	// FullPowerDBm is the highest tune-up limit of the mode on this antenna, in any state.
	FullPowerDBm   float64
	BaseModulation exposure.Modulation
	// Notices are doubts about the radio that do not stop a run.
	Notices []string

	dutyGiven bool
}

// Settings resolves a radio of a valid campaign.
func (c *Campaign) Settings(r *Radio) []Setting {
	return c.settings(r, new(problem.List))
}

// settings adds its problems under keys that start at the radio.
func (c *Campaign) settings(r *Radio, l *problem.List) (settings []Setting) {
	numbering, table := c.numbering(r, l), newPowerTable(r)
	modes := c.modeSettings(r, numbering, l)
	for _, antenna := range r.Antennas() {
		for i := range modes {
			modes[i].Antenna, modes[i].FullPowerDBm = antenna, c.fullPowerDBm(table, antenna, modes[i].Mode.Name)
		}
		for _, state := range c.statesOf(r, antenna) {
			if len(*l) > 0 && len(settings) > 0 || len(settings) > maxAllChannels {
				return settings // the same faults would come again, or the campaign is refused for its size
			}
			settings = append(settings, c.settingsIn(r, state, modes, numbering, table, l)...)
		}
	}
	return settings
}

// modeSettings has a setting for each mode, or one for a radio without modes. They have no channels yet.
func (c *Campaign) modeSettings(r *Radio, n numbering, l *problem.List) []Setting {
	base := Setting{Technology: cmp.Or(r.Technology, exposure.Generic), BandwidthMHz: n.plan.WidthsMHz[1], BaseModulation: r.baseModulation()}
	base.Duty = exposure.Duty{Test: 1, Technology: base.Technology,
		PushToTalk: c.pushToTalk(r), Inherent: r.InherentDuty, Sporadic: r.Sporadic}
	if n.technology.Slots > 0 {
		base.Duty.Test, base.FrameMS = 1/float64(n.technology.Slots), n.technology.FrameMS
	}
	base.apply(r.Signal, l)
	if len(r.Modes) == 0 {
		return []Setting{base}
	}
	settings := slices.Repeat([]Setting{base}, len(r.Modes))
	for i, m := range r.Modes {
		var own problem.List
		settings[i].Mode = m
		settings[i].apply(m.Signal, &own)
		settings[i].allocate(n, &own)
		l.Nest(problem.Index("modes", i), own.Err())
	}
	noteEdgeBlocks(settings, n)
	return settings
}

// settingsIn gives the modes their channels and powers in one state.
func (c *Campaign) settingsIn(r *Radio, state string, modes []Setting, n numbering, table powerTable, l *problem.List) []Setting {
	var settings []Setting
	var unreached *powerSource
	var unused []string
	reached := false
	hasOwnModes := slices.ContainsFunc(modes, func(s Setting) bool { return !table.isElsewhere(s) })
	for i, s := range modes {
		if hasOwnModes && table.isElsewhere(s) {
			unused = append(unused, s.Mode.Name)
			continue
		}
		var ofChannels, ofMode problem.List
		at := Power{Antenna: s.Antenna, State: state, Mode: s.Mode.Name}
		power := table.resolve(at, l)
		if r.IsNFC() {
			power.commonDBm = new(0.0) // it only keeps the arithmetic on powers finite
		}
		carriers, notices := n.carriers(power.channels, s.BandwidthMHz, 0, &ofChannels)
		s.State, s.Carriers, s.Notices = state, carriers, slices.Concat(s.Notices, notices)
		s.finish(&ofMode)
		// A table that is still named could not be read, which is reported by itself.
		switch hasLimits := s.giveTuneUp(power.commonDBm); {
		case hasLimits || c.TuneUpFile != "":
		case len(r.Powers) > 0:
			ofMode.Add("tune_up_dbm", "missing for %s; add a row to powers or to the tune_up_file. "+
				"An antenna that is off in a state is a radio of its own, with fewer exposures", at.where())
		default:
			ofMode.Add("tune_up_dbm", "missing; add this key with a value, or a row to the tune_up_file")
		}
		s.addUnlisted(n, power.commonDBm)
		addNew(l, power.channelsKey, ofChannels)
		if len(r.Modes) == 0 {
			addNew(l, "", ofMode)
		} else {
			addNew(l, problem.Index("modes", i), ofMode)
		}
		unreached = power.cap
		reached = reached || power.cap == nil || power.highestDBm() > *power.cap.TuneUpDBm-RoundingDB
		settings = append(settings, s)
	}
	if unused != nil {
		const notice = "antenna %q has no power for these modes, which are taken to be unused on it: %s"
		settings[0].Notices = append(settings[0].Notices, fmt.Sprintf(notice, modes[0].Antenna, strings.Join(unused, ", ")))
	}
	if !reached {
		l.Add(unreached.key, "no mode reaches its %g dBm, since their own limits are lower; raise those, or give this row a mode",
			*unreached.TuneUpDBm)
	}
	return settings
}

// addNew nests the problems that the list does not have yet. Modes may share a list of channels, and so its faults.
func addNew(l *problem.List, key string, problems problem.List) {
	var nested problem.List
	nested.Nest(key, problems.Err())
	for _, p := range nested {
		if !slices.Contains(*l, p) {
			*l = append(*l, p)
		}
	}
}

// giveTuneUp gives each channel its own tune-up limit, or else the common one. It reports whether all have one.
func (s *Setting) giveTuneUp(commonDBm *float64) bool {
	for i, ch := range s.Carriers {
		dBm := cmp.Or(ch.ownTuneUpDBm, commonDBm)
		if dBm == nil {
			return false
		}
		s.Carriers[i].TuneUpDBm = *dBm
	}
	return true
}
