package campaign

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"sard/internal/base/problem"
)

// Power is a radio's power on an antenna, in a state or in a mode. A key that it leaves out stands for all that have no row of their own.
type Power struct {
	Antenna string `json:"antenna,omitempty"`
	State   string `json:"state,omitempty"`
	Mode    string `json:"mode,omitempty"`
	// TuneUpDBm is the tune-up limit. Without a mode, it caps the limits that the modes have otherwise.
	TuneUpDBm *float64 `json:"tune_up_dbm,omitempty"`
	// Channels are those to test, with their conducted powers.
	Channels []Channel `json:"channels,omitzero"`
}

func (p Power) isOn(antenna string) bool { return p.Antenna == "" || p.Antenna == antenna }

// Antennas lists those that the radio transmits on. A radio that names none has one, with no name.
func (r *Radio) Antennas() (names []string) {
	if r.Antenna != "" {
		names = append(names, r.Antenna)
	}
	for _, p := range r.Powers {
		if p.Antenna != "" && !slices.Contains(names, p.Antenna) {
			names = append(names, p.Antenna)
		}
	}
	if names == nil {
		return []string{""}
	}
	return names
}

// NamesAntennas reports whether the radio's tests are told apart by their antenna.
func (r *Radio) NamesAntennas() bool {
	return slices.ContainsFunc(r.Powers, func(p Power) bool { return p.Antenna != "" })
}

// powerSource is a row of powers, or a radio or a mode in the role of one.
type powerSource struct {
	Power
	// key is where it stands in the radio.
	key string
}

// powerTable has a radio's sources of power by their mode, the empty one for those that name none.
type powerTable struct {
	byMode       map[string][]powerSource
	manyAntennas bool
}

func newPowerTable(r *Radio) powerTable {
	t := powerTable{manyAntennas: len(r.Antennas()) > 1, byMode: map[string][]powerSource{
		"": {{Power: Power{TuneUpDBm: r.TuneUpDBm, Channels: r.Channels}}},
	}}
	for i, m := range r.Modes {
		own := Power{Mode: m.Name, TuneUpDBm: m.TuneUpDBm, Channels: m.Channels}
		t.byMode[m.Name] = append(t.byMode[m.Name], powerSource{own, problem.Index("modes", i)})
	}
	for i, p := range r.Powers {
		t.byMode[p.Mode] = append(t.byMode[p.Mode], powerSource{p, problem.Index("powers", i)})
	}
	return t
}

// isElsewhere reports whether a mode has powers on other antennas, and nothing gives it one on the setting's.
func (t powerTable) isElsewhere(s Setting) bool {
	isHere := func(p powerSource) bool { return p.isOn(s.Antenna) && p.hasLimit() }
	own := t.byMode[s.Mode.Name]
	return s.Mode.Name != "" && slices.ContainsFunc(own, powerSource.hasLimit) && !slices.ContainsFunc(t.byMode[""], isHere) &&
		!slices.ContainsFunc(own, func(p powerSource) bool { return isHere(p) || p.Antenna == s.Antenna })
}

func (p powerSource) hasLimit() bool {
	return p.TuneUpDBm != nil || slices.ContainsFunc(p.Channels, func(ch Channel) bool { return ch.TuneUpDBm != nil })
}

// refines reports whether a source names all that another does, the mode aside. Any refines nil.
func (t powerTable) refines(s, other *powerSource) bool {
	return other == nil || (s.State != "" || other.State == "") && (s.Antenna != "" || other.Antenna == "" || !t.manyAntennas)
}

// closest returns the source that fits best, of those that has accepts, or nil.
func (t powerTable) closest(at Power, has func(Power) bool, l *problem.List) (best *powerSource) {
	var fitting []*powerSource
	for i, s := range t.byMode[at.Mode] {
		if s.isOn(at.Antenna) && (s.State == "" || s.State == at.State) && has(s.Power) {
			fitting = append(fitting, &t.byMode[at.Mode][i])
			if t.refines(&s, best) {
				best = fitting[len(fitting)-1]
			}
		}
	}
	if i := slices.IndexFunc(fitting, func(s *powerSource) bool { return !t.refines(best, s) }); i >= 0 {
		l.Add(fitting[i].key, "this row and %s both fit %s; add a row that names both", best.key, at.where())
	}
	return best
}

// where words the antenna and the state for a message.
func (p Power) where() string {
	switch {
	case p.Mode != "":
		return fmt.Sprintf("the mode %q, for %s", p.Mode, Power{Antenna: p.Antenna, State: p.State}.where())
	case p.Antenna != "" && p.State != "":
		return fmt.Sprintf("antenna %q in the state %q", p.Antenna, p.State)
	case p.Antenna != "":
		return fmt.Sprintf("antenna %q outside the states that have a row", p.Antenna)
	case p.State != "":
		return fmt.Sprintf("the state %q", p.State)
	}
	return "use outside the states that have a row"
}

// resolvedPower is what the sources say of one mode, on one antenna and in one state.
type resolvedPower struct {
	commonDBm *float64
	channels  []Channel
	// channelsKey is where the channels stand in the radio.
	channelsKey string
	// cap is the row that has lowered or could lower the mode's own limit, or nil.
	cap *powerSource
}

func (t powerTable) resolve(at Power, l *problem.List) (p resolvedPower) {
	hasLimit, hasChannels := func(p Power) bool { return p.TuneUpDBm != nil }, func(p Power) bool { return len(p.Channels) > 0 }
	anyMode := Power{Antenna: at.Antenna, State: at.State}
	common, list := t.closest(anyMode, hasLimit, l), t.closest(anyMode, hasChannels, l)
	own := common
	if at.Mode != "" {
		own, list = t.closest(at, hasLimit, l), cmp.Or(t.closest(at, hasChannels, l), list)
	}
	if limit := cmp.Or(own, common); limit != nil {
		p.commonDBm = limit.TuneUpDBm
	}
	if own != nil && !t.refines(own, common) {
		p.cap, p.commonDBm = common, new(min(*own.TuneUpDBm, *common.TuneUpDBm))
	}
	if list == nil {
		return p
	}
	p.channels, p.channelsKey = slices.Clone(list.Channels), list.key
	// The powers in a list hold only where no other row sets the limit.
	for i, ch := range p.channels {
		switch {
		case !t.refines(list, own):
			p.channels[i].ConductedDBm, p.channels[i].TuneUpDBm = nil, nil
		case !t.refines(list, common):
			p.channels[i].ConductedDBm = nil
			if ch.TuneUpDBm != nil {
				p.cap, p.channels[i].TuneUpDBm = common, new(min(*ch.TuneUpDBm, *common.TuneUpDBm))
			}
		}
	}
	return p
}

// highestDBm is the highest tune-up limit in it.
func (p resolvedPower) highestDBm() float64 {
	dBm := math.Inf(-1)
	if p.commonDBm != nil {
		dBm = *p.commonDBm
	}
	for _, ch := range p.channels {
		dBm = max(dBm, *cmp.Or(ch.TuneUpDBm, &dBm))
	}
	return dBm
}

// fullPowerDBm is the highest tune-up limit that a mode has on an antenna, by default or in any state.
func (c *Campaign) fullPowerDBm(t powerTable, antenna, mode string) float64 {
	var faults problem.List // those of the states in use are reported by themselves
	dBm := t.resolve(Power{Antenna: antenna, Mode: mode}, &faults).highestDBm()
	for _, s := range c.PowerStates {
		dBm = max(dBm, t.resolve(Power{Antenna: antenna, State: s.Name, Mode: mode}, &faults).highestDBm())
	}
	return dBm
}

func (c *Campaign) validatePowers(r *Radio, l *problem.List) {
	modes, manyAntennas := namesOf(r.Modes, func(m *Mode) string { return m.Name }), len(r.Antennas()) > 1
	isConducted := func(ch Channel) bool { return ch.ConductedDBm != nil }
	checkChannels := func(l *problem.List, p Power) {
		switch {
		case p.Mode == "" && len(modes) > 0 && slices.ContainsFunc(p.Channels, Channel.hasPower):
			l.Add("channels", "each mode has its own conducted power and tune-up limit; give them in the channels of the modes")
		case p.Antenna == "" && manyAntennas && slices.ContainsFunc(p.Channels, isConducted):
			l.Add("channels", "each antenna has its own conducted power; give it in a row of powers that names the antenna")
		}
	}
	checkChannels(l, Power{Channels: r.Channels})
	each(l, "modes", r.Modes, maxModes, nil, func(m *Mode, l *problem.List) { checkChannels(l, Power{Mode: m.Name, Channels: m.Channels}) })
	seen := map[[3]string]bool{}
	each(l, "powers", r.Powers, maxPowers, nil, func(p *Power, l *problem.List) {
		c.validateAntenna(p.Antenna, l)
		switch {
		case p.State != "" && len(c.PowerStates) == 0:
			l.Add("state", "the campaign has no power_states; add %q there, with its exposures", p.State)
		case p.State != "":
			oneOf(l, "state", p.State, namesOf(c.PowerStates, func(s *PowerState) string { return s.Name })...)
		}
		switch {
		case p.Mode != "" && len(modes) == 0:
			l.Add("mode", "the radio has no modes; add %q to them, or remove the key", p.Mode)
		case p.Mode != "":
			oneOf(l, "mode", p.Mode, modes...)
		}
		optionalPower(l, "tune_up_dbm", p.TuneUpDBm)
		checkChannels(l, *p)
		key := [3]string{cmp.Or(p.Antenna, r.Antenna), p.State, p.Mode}
		if manyAntennas {
			key[0] = p.Antenna
		}
		l.Require(!seen[key], "", "an earlier row has the same antenna, state and mode; keep one")
		l.Require(p.Antenna != "" || p.State != "" || p.Mode != "" || r.TuneUpDBm == nil, "",
			"the radio's own tune_up_dbm is its default already; keep one, or name an antenna or a state")
		seen[key] = true
	})
}

func (c *Campaign) validateAntenna(name string, l *problem.List) {
	optionalName(l, "antenna", name)
	if name != "" && len(c.Device.Antennas) > 0 && c.Device.Antenna(name) == nil {
		l.Add("antenna", "device.antennas has no %q; %s",
			name, problem.Suggest(name, namesOf(c.Device.Antennas, func(a *Antenna) string { return a.Name })))
	}
}
