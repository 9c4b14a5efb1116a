package campaign

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"sard/exposure"
	"sard/internal/base/problem"
	"sard/internal/base/quantity"
	"sard/internal/base/table"
	"sard/internal/input/powertable"
)

// tableNames finds the campaign's radios, antennas and states by the names that tables give them.
type tableNames struct {
	*Campaign
	radios []*tableRadio
	// antennas has the name of each by its antennaKey.
	antennas map[string]string
	// candidates and states keep what each text was found to mean.
	candidates map[[2]string]radioChoice
	states     map[string][]string
}

// radioChoice has the radios that a text could mean. mode is what it says besides, as in "n41 HPUE".
type radioChoice struct {
	radios []*tableRadio
	mode   string
	err    error
}

func newTableNames(c *Campaign) *tableNames {
	n := &tableNames{Campaign: c, antennas: map[string]string{}, candidates: map[[2]string]radioChoice{}, states: map[string][]string{}}
	for i := range c.Radios {
		radio := &c.Radios[i]
		r := &tableRadio{
			Radio: radio, numbering: c.numbering(radio, new(problem.List)), badBand: c.validateBand(radio) != nil,
			isSimple: !radio.isNamedBand() && len(radio.Powers) == 0 && len(c.PowerStates) == 0, ownPowers: len(radio.Powers),
			modes: map[string]int{}, powers: map[[3]string]int{}, modeNames: map[[2]string]string{}, duties: map[string]bool{},
		}
		for i, m := range radio.Modes {
			r.modes[m.Name] = i
		}
		for i, p := range radio.Powers {
			r.powers[[3]string{p.Antenna, p.State, p.Mode}] = i
		}
		for _, name := range radio.Antennas() {
			n.antennas[antennaKey(name)] = name
		}
		n.radios = append(n.radios, r)
	}
	for _, a := range c.Device.Antennas {
		n.antennas[antennaKey(a.Name)] = a.Name
	}
	delete(n.antennas, "")
	return n
}

// byName finds an item by its name. Case, spaces and punctuation may differ, as long as only one item matches.
func byName[T any](items []T, name string, nameOf func(*T) string) (*T, error) {
	names := namesOf(items, nameOf)
	if i := slices.Index(names, name); i >= 0 {
		return &items[i], nil
	}
	alike := func(other string) bool { return quantity.Normalise(other) == quantity.Normalise(name) }
	if i := slices.IndexFunc(names, alike); i >= 0 && !slices.ContainsFunc(names[i+1:], alike) {
		return &items[i], nil
	}
	return nil, errors.New(problem.Suggest(name, names))
}

// radioOf finds an entry's radio. Where the name fits several, as "WLAN 5GHz" may, the channel decides.
func (n *tableNames) radioOf(e *powertable.Entry) (*tableRadio, error) {
	texts := [2]string{e.Radio, e.Band}
	choice, known := n.candidates[texts]
	if !known {
		choice = n.choose(e.Radio, e.Band)
		n.candidates[texts] = choice
	}
	if choice.mode != "" && !strings.Contains(strings.ToLower(e.Mode), choice.mode) && (e.Mode != "" || e.HasChannel()) {
		e.Mode = strings.TrimSpace(e.Mode + " " + strings.ToUpper(choice.mode))
	}
	switch {
	case choice.err != nil:
		return nil, choice.err
	case len(choice.radios) == 1:
		return choice.radios[0], nil
	}
	isMixed := slices.ContainsFunc(choice.radios, func(r *tableRadio) bool { return r.Technology != choice.radios[0].Technology })
	fitting := slices.DeleteFunc(slices.Clone(choice.radios), func(r *tableRadio) bool { return !r.fits(e, isMixed) })
	switch {
	case len(fitting) == 1:
		return fitting[0], nil
	case e.Radio == "":
		return nil, errors.New("the row names no radio; add a column \"radio\"")
	}
	return nil, fmt.Errorf("%q could be any of the radios %s; give the name of one", e.Radio,
		strings.Join(namesOf(choice.radios, func(r **tableRadio) string { return (*r).Name }), ", "))
}

// fits reports whether an entry's channel and mode could be the radio's. Among several technologies, the mode must show which.
func (r *tableRadio) fits(e *powertable.Entry, isMixed bool) bool {
	said := powertable.ModeOf(r.Technology, e.Mode)
	if r.badBand || isMixed && said == (powertable.Mode{}) {
		return false
	}
	if r.Technology == exposure.Bluetooth && said.LowEnergy != strings.HasPrefix(r.numbering.plan.Numbering, "le") {
		return false
	}
	var faults problem.List
	c, _ := r.numbering.carrier(Channel{Channel: e.Channel, FreqMHz: e.FreqMHz}, 0, &faults)
	band := r.numbering.bandAt(c.FreqMHz)
	return r.Technology == exposure.Bluetooth && !e.HasChannel() || len(faults) == 0 && c.FreqMHz >= band[0] && c.FreqMHz <= band[1]
}

var highPower = regexp.MustCompile(`(?i)[ _(-]+(hpue|pc ?[23])\)?`)

// choose goes by the campaign's own names first, and then by the usual spellings of a technology and a band.
func (n *tableNames) choose(text, band string) radioChoice {
	if text == "" {
		return radioChoice{radios: n.radios}
	}
	var suggestion error
	texts := []string{text, band + " " + text, text + " " + band}
	for _, name := range texts {
		r, err := byName(n.radios, name, func(r **tableRadio) string { return (*r).Name })
		if err == nil {
			return radioChoice{radios: []*tableRadio{*r}}
		}
		suggestion = cmp.Or(suggestion, err)
	}
	if m := highPower.FindStringSubmatch(text); m != nil {
		choice := n.choose(strings.Replace(text, m[0], "", 1), band)
		choice.mode = strings.ToLower(m[1])
		return choice
	}
	var best []*tableRadio
	for _, name := range append(texts, band+" band "+text, "band "+text) {
		spelled, _, rest := powertable.CutBand(name)
		radios := n.inBand(spelled)
		if len(radios) > 0 && bandFiller.ReplaceAllString(rest, "") == "" && (best == nil || len(radios) < len(best)) {
			best = radios
		}
	}
	if best == nil {
		return radioChoice{err: fmt.Errorf("the campaign has no radio %q; %w", text, suggestion)}
	}
	return radioChoice{radios: best}
}

// bandFiller may stand beside a band's name and change nothing.
var bandFiller = regexp.MustCompile(`\b(fdd|tdd|5g|nr|fr1|sa|band|wlan|wi-?fi|gsm|lte|pcs|aws|cell|` +
	`[256](\.\d)? ?ghz|\d{3,4} ?(mhz)?)\b|[^\pL\d]`)

// inBand lists the radios of a technology and a band, of which either may be left open.
func (n *tableNames) inBand(b powertable.Band) (radios []*tableRadio) {
	for _, r := range n.radios {
		// A radio with no technology is known by its frequencies alone.
		if plan, known := b.Technology.BandPlan(b.Name, n.Rules.Set().Region); known && len(r.Technology.Bands()) == 0 &&
			len(n.radios) == 1 && r.numbering.high > plan.EdgesMHz()[0] && r.numbering.low < plan.EdgesMHz()[1] {
			return n.radios
		}
		if b == (powertable.Band{}) || b.Technology != "" && b.Technology != r.Technology || len(r.numbering.bands) == 0 {
			continue
		}
		plan, known := r.Technology.BandPlan(b.Name, n.Rules.Set().Region)
		own := r.numbering.bands[0].Name
		switch {
		case b.Name == "", r.Technology == exposure.WiFi && b.Name == own:
		case !known || plan.Numbering != own && (r.Technology != exposure.Bluetooth || r.Band != "" && own != plan.Numbering+"-index"):
			continue
		case r.numbering.high <= plan.EdgesMHz()[0] || r.numbering.low >= plan.EdgesMHz()[1]:
			continue
		}
		radios = append(radios, r)
	}
	return radios
}

var (
	antennaWord = regexp.MustCompile(`^(antenna|antenne|antena|ant|天线|天線)|(antenna|ant)$`)
	antennaList = regexp.MustCompile(`(?i)\w ?[/,;] ?\w|\d(?: ?[~–-] ?| and | or | )\d`)
	chains      = regexp.MustCompile(`(?i)mimo|\w ?[+&] ?\w`)
)

// antennaKey is the same for "Ant 0", "Antenna 0" and "0".
func antennaKey(name string) string {
	plain := quantity.Normalise(name)
	return cmp.Or(antennaWord.ReplaceAllString(plain, ""), plain)
}

// antennaOf gives an antenna the campaign's name for it, or else the first that a table gave it.
func (n *tableNames) antennaOf(text string) (string, error) {
	if text == "" || n.Device.Antenna(text) != nil {
		return text, nil
	}
	if antennaList.MatchString(text) && !slices.Contains(slices.Collect(maps.Values(n.antennas)), text) {
		return "", fmt.Errorf("%q lists several antennas; give each its own row", text)
	}
	key := antennaKey(text)
	switch name, known := n.antennas[key]; {
	case known && (!chains.MatchString(text) || name == text):
		return name, nil
	case powertable.IsAll(text):
		return "", nil
	case chains.MatchString(text):
		return "", fmt.Errorf("%q is the power of several antennas at once; give each chain's own, as a radio in a combination with mimo", text)
	}
	n.antennas[key] = text
	return text, nil
}

// checkAntenna refuses an antenna that the device lacks.
func (n *tableNames) checkAntenna(e *powerEntry) error {
	var faults problem.List
	if n.validateAntenna(e.at.Antenna, &faults); len(faults) > 0 {
		return errors.New(faults[0].Message)
	}
	return nil
}

var (
	stateSeparator = regexp.MustCompile(`(?i)\s*(?:[,;/|&+、\n]|\band\b|\bor\b)\s*`)
	stateNumber    = regexp.MustCompile(`(?i)^(?:state ?)?(\d+)$`)
)

// statesOf finds the states that a cell lists. The default power is the state with no name.
func (n *tableNames) statesOf(text string) (states []string, err error) {
	if states, known := n.states[text]; known {
		return states, nil
	}
	if state, err := n.stateOf(text); err == nil {
		states = []string{state}
	} else {
		for _, piece := range stateSeparator.Split(text, -1) {
			state, err := n.stateOf(piece)
			if err != nil {
				return nil, err
			}
			if piece != "" && !slices.Contains(states, state) {
				states = append(states, state)
			}
		}
	}
	n.states[text] = states
	return states, nil
}

func (n *tableNames) stateOf(text string) (string, error) {
	if table.IsDash(text) {
		return "", nil
	}
	names := namesOf(n.PowerStates, func(s *PowerState) string { return s.Name })
	// A bare number, as in "DSI 1/2/3", is the state whose name ends with it.
	number := stateNumber.FindStringSubmatch(text)
	matching := slices.DeleteFunc(slices.Clone(names), func(name string) bool {
		words := wordsOf(name)
		return !slices.Equal(words, wordsOf(text)) && (number == nil || len(words) == 0 || words[len(words)-1] != number[1])
	})
	switch {
	case slices.Contains(names, text):
		return text, nil
	case len(matching) == 1:
		return matching[0], nil
	case powertable.IsAll(text):
		return "", nil
	case len(names) == 0:
		return "", fmt.Errorf("the campaign has no power_states; add %q there, with its exposures", text)
	}
	if s, err := byName(n.PowerStates, text, func(s *PowerState) string { return s.Name }); err == nil && !stateSeparator.MatchString(text) {
		return s.Name, nil
	}
	return "", fmt.Errorf("power_states has no %q; %s", text, problem.Suggest(text, names))
}
