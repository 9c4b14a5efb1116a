package campaign

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"sard/internal/input/powertable"
)

var word = regexp.MustCompile(`\pL+|\d+(?:\.\d+)?|\+`)

// wordsOf splits a name so that case, spaces and punctuation do not count: "DSI=2" and "dsi2" have the same words.
func wordsOf(text string) []string { return word.FindAllString(strings.ToLower(text), -1) }

// cutName takes the longest of some names out of a text, and returns its index or -1.
func cutName(text string, names []string) (index int, rest string) {
	at := word.FindAllStringIndex(text, -1)
	index, rest = -1, text
	longest := 0
	for i, name := range names {
		wanted := strings.Join(wordsOf(name), "")
		for from := range at {
			joined := ""
			for to := from; to < len(at) && len(wanted) > longest && strings.HasPrefix(wanted, joined); to++ {
				if joined += strings.ToLower(text[at[to][0]:at[to][1]]); joined == wanted {
					index, rest, longest = i, text[:at[from][0]]+gap+text[at[to][1]:], len(wanted)
				}
			}
		}
	}
	return index, rest
}

// gap stands where a name was taken out.
const gap = " \x00 "

var (
	numberedState = regexp.MustCompile(`(?i)\b(?:dsi|eci|state|index)[ =:#_-]*\d+(?: ?[/,&] ?\d+\b)*`)
	defaultState  = regexp.MustCompile(`(?i)\bdefault\b|\bfull[ -]power\b|^\W*(?:max(?:imum|\.)?|normal) power(?: level| mode)?\W*$`)
	negated       = regexp.MustCompile(`(?i)\x00\W*(?:off|inactive|disabled|not)\b|\b(?:no|non|not|without|w/o|except)\W*\x00`)
	namedAntenna  = regexp.MustCompile(`(?:\b(?i:antenna|antenne|antena|ant|chain|core)|天线|天線)[ .:#_-]*(?i:port )?` +
		`(?:\d+|[A-H]\b|(?i:main|aux)\b)(?: ?[+&] ?(?:(?i:ant)\w* ?)?\w+)*|` +
		`(?i:\b(?:main|aux|auxiliary|upper|lower|top|bottom) ant(?:enna)?\b|^(?:main|aux)$)`)
	// listGoesOn finds what is left of "Ant 0/1" or "DSI 1-3" once the first name is taken out.
	listGoesOn = regexp.MustCompile(`(?i)\x00 *(?:(?:[/,~&+–-]|and|to|or)? *\d\d?(?:$|[^\pL\d.])|(?:[/,&]|and|or) *(?:main|aux|[a-h])\b)`)
	// bandsGoOn finds what is left of "LTE Band 12/17", but not of "Band 2/20 MHz".
	bandsGoOn = regexp.MustCompile(`(?i)\x00 *(?:[/&]|and) *(?:band ?|[bn])?\d\d? *(?:$|[(/,&])`)
	// doubtful words could name an antenna or a state in any title, and the others in a short one.
	doubtful = regexp.MustCompile(`(?i)\b(?:dsi|eci|receiver|rcv|earpiece|proximity|p-?sensor|sensor (?:on|off|\w*active|trig\w*)|` +
		`hotspot|reduced|reduction|back-? ?off|grip|(?:tablet|laptop|notebook|tent|stand) mode|(?:wwan|cell\w*) (?:on|off))\b`)
	doubtfulAntenna = regexp.MustCompile(`(?i)\bmimo\b|\b(?:port|path|tx)[ #]?\d\b|アンテナ|안테나`)
	doubtfulAlone   = regexp.MustCompile(`(?i)\b(?:ant|antennas?|state|sensor|head|body|limb|extremity|ear|free space|` +
		`tablet|laptop|notebook|main|aux|diversity|top|bottom|upper|lower|lid|(?:un)?fold(?:ed)?|open|closed|` +
		`standalone|simultaneous|r?sdb|dbs|low power)\b|天线|天線`)
)

// scopeOf finds the radio, antenna, state and mode in a title or in the header of a column.
func (n *tableNames) scopeOf(text string) (s powertable.Scope, err error) {
	const maxShortWords, maxBytes = 3, 1000
	text = strings.ReplaceAll(text[:min(len(text), maxBytes)], "_", " ")
	rest := text
	if s.Radio, rest = n.cutRadio(rest); s.Radio != "" && bandsGoOn.MatchString(rest) {
		return s, errors.New("it lists several bands; give each its own rows or columns")
	}
	if s.State, rest, err = n.cutStates(rest); err != nil {
		return s, err
	}
	if s.Antenna, rest, err = n.cutAntenna(rest); err != nil {
		return s, err
	}
	s.Mode, rest = powertable.CutMode(rest)
	for _, r := range n.radios {
		if m, err := byName(r.Modes, text, func(m *Mode) string { return m.Name }); err == nil && !r.definesModes {
			return powertable.Scope{Mode: m.Name}, nil
		}
	}
	if (s.Antenna != "" || s.State != "") && listGoesOn.MatchString(rest) {
		return s, errors.New(`it lists antennas or states in a way that is not read; write states as "DSI 1/2/3", ` +
			"and give each antenna its own rows or columns")
	}
	var doubt string
	if s.State == "" {
		doubt = doubtful.FindString(rest)
	}
	if s.Antenna == "" {
		doubt = cmp.Or(doubt, doubtfulAntenna.FindString(rest))
	}
	if s.State == "" && s.Antenna == "" && len(wordsOf(rest)) <= maxShortWords {
		doubt = cmp.Or(doubt, doubtfulAlone.FindString(rest))
	}
	if doubt != "" {
		return s, fmt.Errorf("%q could name an antenna or a state; "+
			"use a name from power_states or device.antennas, or start the row with #", doubt)
	}
	return s, nil
}

// cutRadio takes the longer of a radio's own name and the usual spelling of a band. A title that lists several radios names none.
func (n *tableNames) cutRadio(text string) (radio, rest string) {
	cut := func(text string) (radio, rest string) {
		i, rest := cutName(text, namesOf(n.Radios, func(r *Radio) string { return r.Name }))
		band, spelled, _ := powertable.CutBand(text)
		isUsable := band.Name != "" || len(n.inBand(band)) > 0
		if i >= 0 && (!isUsable || len(wordsOf(spelled)) <= len(wordsOf(n.Radios[i].Name)) || len(n.inBand(band)) == 0 && n.fitsAny(i, band)) {
			return n.Radios[i].Name, rest
		}
		if i, rest = cutName(text, []string{spelled}); i < 0 || !isUsable {
			return "", text
		}
		return spelled, rest
	}
	radio, rest = cut(text)
	if other, _ := cut(rest); other != "" && !slices.ContainsFunc(n.choose(radio, "").radios, func(r *tableRadio) bool {
		return slices.Contains(n.choose(other, "").radios, r)
	}) {
		return "", text
	}
	return radio, rest
}

// fitsAny reports whether a radio does not say enough of itself to be told from a band.
func (n *tableNames) fitsAny(radio int, b powertable.Band) bool {
	return n.Radios[radio].Technology != b.Technology || len(n.radios[radio].numbering.bands) == 0
}

func (n *tableNames) cutStates(text string) (states, rest string, err error) {
	var found []string
	rest = text
	for _, list := range numberedState.FindAllString(rest, -1) {
		if _, errList := n.statesOf(list); errList == nil {
			found, rest = append(found, list), strings.Replace(rest, list, gap, 1)
		}
	}
	names := namesOf(n.PowerStates, func(s *PowerState) string { return s.Name })
	// A name that is a bare number could be a band's or an antenna's.
	names = slices.DeleteFunc(names, stateNumber.MatchString)
	for i, cut := cutName(rest, names); i >= 0; i, cut = cutName(rest, names) {
		found, rest = append(found, names[i]), cut
	}
	if list := numberedState.FindString(rest); list != "" && found == nil {
		_, err = n.statesOf(list)
	}
	switch {
	case found != nil && negated.MatchString(rest):
		err = fmt.Errorf("it says that the state %q does not hold; name the one that does, or write \"default\"", found[0])
	case defaultState.MatchString(text) && found == nil:
		found = []string{"default"}
	}
	return strings.Join(found, " / "), rest, err
}

func (n *tableNames) cutAntenna(text string) (antenna, rest string, err error) {
	var spellings, names []string
	for _, a := range n.Device.Antennas {
		key := antennaKey(a.Name)
		for _, spelling := range []string{"ant " + key, "antenna " + key, key + " ant", key + " antenna", a.Name} {
			// A bare number could be anything.
			if !stateNumber.MatchString(key) || !strings.HasPrefix(spelling, key) {
				spellings, names = append(spellings, spelling), append(names, a.Name)
			}
		}
	}
	spelled := namedAntenna.FindAllString(text, -1)
	slices.Sort(spelled)
	several := errors.New("it names several antennas; give each its own rows or columns")
	if i, rest := cutName(text, spellings); i >= 0 && len(spelled) < 2 && !chains.MatchString(strings.Join(spelled, "")) {
		if other, _ := cutName(rest, spellings); other >= 0 && names[other] != names[i] {
			return "", text, several
		}
		return names[i], rest, nil
	}
	switch spelled = slices.Compact(spelled); len(spelled) {
	case 0:
		return "", text, nil
	case 1:
		_, err = n.antennaOf(spelled[0])
		return spelled[0], strings.Replace(text, spelled[0], gap, 1), err
	}
	return "", text, several
}
