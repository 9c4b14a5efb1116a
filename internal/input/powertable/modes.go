package powertable

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"sard/exposure"
)

// Mode is what the name of a mode says. What it does not clearly say stays empty, and then earns no reduction.
type Mode struct {
	BandwidthMHz     float64
	Modulation       exposure.Modulation
	Allocation       exposure.Allocation
	RBSize, RBOffset int
	SpacingKHz       int
	Aggregation      exposure.Aggregation
	PowerClass       int
	Slots            int
	// Primary is set for WCDMA's RMC, and Secondary for a mode that it may stand for.
	Primary, Secondary bool
	// LowEnergy is set for Bluetooth LE, which numbers its channels in its own way.
	LowEnergy bool
}

// ModeOf reads the name of a mode of a technology.
func ModeOf(technology exposure.Technology, name string) Mode {
	text := phrase(strings.NewReplacer("_", " ", "–", "-", "π", "pi", "（", "(", "）", ")").Replace(strings.ToLower(name)))
	switch technology {
	case exposure.GSM:
		return Mode{Slots: gsmSlots(text)}
	case exposure.WCDMA:
		isPrimary := text.has(rmc) && !text.has(hspa)
		return Mode{Primary: isPrimary, Secondary: !isPrimary && (text.has(hspa) || text.has(amr))}
	case exposure.LTE, exposure.NR:
		return blockMode(technology, text)
	case exposure.WiFi:
		return wifiMode(text)
	case exposure.Bluetooth:
		return Mode{LowEnergy: text.has(lowEnergy)}
	}
	return Mode{}
}

// phrase is a name in lower case, from which the parts that are understood are taken out one by one.
type phrase string

func (p *phrase) has(pattern *regexp.Regexp) bool { return pattern.MatchString(string(*p)) }

// take removes every match. It returns the groups of the first that are not empty, or nil if there is none or the matches differ.
func (p *phrase) take(pattern *regexp.Regexp) (groups []string) {
	for i, m := range pattern.FindAllStringSubmatch(string(*p), -1) {
		own := slices.DeleteFunc(m[1:], func(group string) bool { return group == "" })
		if i > 0 && !slices.Equal(own, groups) {
			return nil
		}
		groups = own
	}
	*p = phrase(pattern.ReplaceAllString(string(*p), " "))
	return groups
}

// number takes a part that holds one number, or returns 0.
func (p *phrase) number(pattern *regexp.Regexp) (value float64) {
	if groups := p.take(pattern); len(groups) > 0 {
		value, _ = strconv.ParseFloat(strings.ReplaceAll(groups[0], ",", "."), 64) // the patterns match only numbers
	}
	return value
}

var (
	slotCount = regexp.MustCompile(`(?:^|[^\d.]|\dd)([1-8])[ -]*(?:(?:tx|ul|up|uplink)[ -]*)?(?:time[ -]?)?(?:slots?|ts|tx|up?|uplinks?)\b|` +
		`slots?[ :=]*([1-8])\b`)
	multislotClass = regexp.MustCompile(`class ?(\d+)`)
	voice          = regexp.MustCompile(`^\W*(?:(?:gsm|pcs|dcs|voice|speech|cs|gmsk|only|850|900|1800|1900)\W*)+$`)
	circuit        = regexp.MustCompile(`gsm|cs|voice|speech`)
	dualTransfer   = regexp.MustCompile(`dtm`)
	otherSlots     = regexp.MustCompile(`\d ?(?:rx|dl|down|downlink|dn)\b(?: ?slots?)?|(?:mcs|cs)[ -]?\d|8[ -]?psk`)

	rmc       = regexp.MustCompile(`rmc|^\W*(?:wcdma|umts)?\W*(?:rel(?:ease)?\W*|r)99\W*(?:wcdma)?$`)
	hspa      = regexp.MustCompile(`hs[du]?pa`)
	amr       = regexp.MustCompile(`\bamr`)
	lowEnergy = regexp.MustCompile(`\bb?le(?:\b|\d)|low energy`)
)

// gsmSlots returns 0 if the name does not give the number of uplink slots.
func gsmSlots(text phrase) int {
	if text.has(voice) && text.has(circuit) {
		return 1
	}
	text.take(otherSlots)
	// Dual transfer sends the slots of both its parts.
	count := len(slotCount.FindAllString(string(text), -1))
	if count == 1 && (!text.has(dualTransfer) || !strings.Contains(string(text), "+")) {
		return int(text.number(slotCount))
	} else if count > 0 || text.has(dualTransfer) {
		return 0
	}
	return map[float64]int{8: 1, 10: 2, 11: 3, 12: 4, 33: 4}[text.number(multislotClass)]
}

var (
	wifiStandard = regexp.MustCompile(`(?:802\W?|\b)11 ?(ac|ax|be|[abgn])(?:\b|(?:v?ht|he|eht)?(?:20|40|80|160|320)\b)|` +
		`^(ac|ax|be|[abgn])(?:\d+)?\b`)
	wifiList   = regexp.MustCompile(`(?:\d|\b)(?:ac|ax|be|[abgn]) ?[/,+&] ?(?:802\W?11)?(?:ac|ax|be|[abgn])\b`)
	wifiFormat = regexp.MustCompile(`(?:\b|[\dncxe])(?:v?ht|he|eht)[ -]?(?:20|40|80|160|320)|\bofdma?\b`)
	wifiSpread = regexp.MustCompile(`\b(?:dsss|cck)\b`)
	wifiWidth  = regexp.MustCompile(`(?:ht|he|bw|ac|ax|be|n)[ (-]*(20|40|80|160|320)(?:\b|m\b|mhz)|\b(20|40|80|160|320) ?m(?:hz)?\b`)
)

func wifiMode(text phrase) (m Mode) {
	ofdm, dsss, isList := text.has(wifiFormat), text.has(wifiSpread), text.has(wifiList)
	rest := text
	if standard := rest.take(wifiStandard); len(standard) > 0 {
		dsss, ofdm = dsss || standard[0] == "b", ofdm || standard[0] != "b"
	} else if text.has(wifiStandard) {
		isList = true
	}
	m.BandwidthMHz = text.number(wifiWidth)
	switch {
	case isList || dsss == ofdm:
	case dsss:
		m.Modulation = exposure.DSSS
	default:
		m.Modulation = exposure.OFDM
	}
	return m
}

var (
	uplinkCA     = regexp.MustCompile(`\b((?:ul|uplink)[ -]*(?:ca|carrier aggregation)|ca[ -]*(?:ul|uplink))\b`)
	downlinkCA   = regexp.MustCompile(`\b((?:dl|downlink)[ -]*(?:ca|carrier aggregation)|ca[ -]*(?:dl|downlink))\b`)
	class        = regexp.MustCompile(`\b(?:pc|power class) ?([23])\b`)
	highPower    = regexp.MustCompile(`\b(hpue)\b`)
	scs          = regexp.MustCompile(`\b(?:scs\W*)?(15|30) ?k(?:hz)?\b|\bscs\W*(15|30)\b`)
	channelWidth = regexp.MustCompile(`(?:\b|bw)(\d+(?:[.,]\d)?) ?m(?:hz)?\b|\bbw\W*(\d+(?:[.,]\d)?)\b`)
	cyclic       = regexp.MustCompile(`\b(cp)(?:[ -]?ofdm)?\b`)
	modulation   = regexp.MustCompile(`(?:pi ?/ ?2[ -]?)?(bpsk)|(qpsk)|\b(?:16|64|256|1024)[ -]?(qam)|(qam)[ -]?(?:16|64|256)\b`)
	share        = regexp.MustCompile(`\b(50|100) ?% ?(?:rb)?`)
	namedShare   = regexp.MustCompile(`\b(?:(inner|outer|edge) ?)?(full|half)(?: ?rb)?\b`)
	rbPair       = regexp.MustCompile(`(?:\b|rb)(\d+)(?:[ @#/,(:=-]|rbs?|offset|start|os|low|middle|mid|high)+(\d+)(?:\b|offset)`)
	rbCount      = regexp.MustCompile(`\b(\d+) ?rbs?\b|\brb(?: size)?\W*(\d+)\b`)
	filler       = regexp.MustCompile(`\b(?:dft(?:[ -]?s)?(?:[ -]?ofdm)?|sc-?fdma|lte|nr|fr1|5g|sa|fdd|tdd|bw|bandwidth|rbs?|size|offset|` +
		`low|mid|middle|high|[lmh]|left|right|inner|edge)\b|[^\pL\d+]`)
)

// blockMode reads a mode of LTE or NR. One word that is not known, such as NB-IoT, could change what the rest means.
func blockMode(technology exposure.Technology, text phrase) (m Mode) {
	if text.take(uplinkCA) != nil {
		m.Aggregation = exposure.Uplink
	} else if text.take(downlinkCA) != nil {
		m.Aggregation = exposure.Downlink
	}
	if high := text.take(highPower) != nil; text.number(class) == 2 || high {
		m.PowerClass = 2
	}
	if technology == exposure.NR {
		m.SpacingKHz = int(text.number(scs))
	}
	m.BandwidthMHz = text.number(channelWidth)
	isCyclic := technology == exposure.NR && text.take(cyclic) != nil
	if groups := text.take(modulation); len(groups) > 0 {
		m.Modulation = exposure.Modulation(groups[0])
	}
	if isCyclic {
		m.Modulation = exposure.CPOFDM
	}
	m.takeBlocks(&text)
	text.take(filler)
	known := strings.TrimSpace(string(text)) == "" && slices.Contains(technology.Traits().Modulations, m.Modulation)
	if !known || m.RBSize == 0 && m.Allocation == "" && m.Aggregation == "" {
		m.Modulation, m.Allocation, m.RBSize, m.RBOffset = "", "", 0, 0
	}
	return m
}

func (m *Mode) takeBlocks(text *phrase) {
	switch percent, words := text.number(share), strings.Join(text.take(namedShare), " "); {
	case percent == 50, words == "half", words == "inner full":
		m.Allocation = exposure.HalfRB
	case percent == 100, words == "full", words == "outer full":
		m.Allocation = exposure.FullRB
	}
	if m.Allocation != "" {
		text.take(offsetAlone)
	} else if pair := text.take(rbPair); len(pair) == 2 {
		m.RBSize, _ = strconv.Atoi(pair[0]) // a number too long for this stays out of every channel
		m.RBOffset, _ = strconv.Atoi(pair[1])
	} else {
		m.RBSize = int(text.number(rbCount))
	}
}

var offsetAlone = regexp.MustCompile(`\d+\W*$`)

var (
	modeWord = regexp.MustCompile(`(?i:802\.11 ?(?:ac|ax|be|[abgn])(?:20|40|80|160)?\b|\b(?:v?ht|he|eht)-?(?:20|40|80|160|320)\b|` +
		`\b\d+(?:\.\d)? ?Mbps\b|\bMCS ?\d+\b|\be?gprs\b|\bgmsk\b|\b8-?psk\b|\b\d ?(?:tx|ul|up)? ?(?:time ?)?slots?\b|^voice$|` +
		`\b(?:rmc|amr|(?:dc-)?hs[du]pa)\b|\bhspa\b\+?|\bsub-?test\W*\d|(?:(?:pi|π)/[24][ -]?)?\b(?:[bq]psk|dqpsk|8-?dpsk|gfsk)\b|` +
		`\b(?:16|64|256)-?qam\b|\b(?:dft-s|cp)-ofdm\b|\b[123]?-?dh[135]\b|\b(?:pc ?|power class )[23]\b|\bhpue\b|\b[ud]l[ -]?ca\b|` +
		`\b(?:15|30) ?khz\b|(?:^|[ (:=,])(?:1\.4|\d{1,2}|1[06]0|320) ?m(?:hz)?\b)|\bEDGE\b`)
	listSign = regexp.MustCompile(`(?i)^\s*(?:[/&]|and\b|, ?(?:802|[a-z]{1,2}\b))`)
)

// CutMode takes the words of a mode out of a title or a header. A list of modes, as in "GPRS/EDGE", names none.
func CutMode(text string) (mode, rest string) {
	text = strings.ReplaceAll(text, "_", " ")
	isList := false
	for _, at := range modeWord.FindAllStringIndex(text, -1) {
		word := strings.TrimLeft(text[at[0]:at[1]], " (:=,")
		isWidth := startsWithDigit(word) && strings.Contains(strings.ToLower(word), "m") && !strings.Contains(strings.ToLower(word), "qam")
		isList = isList || !isWidth && (listSign.MatchString(text[at[1]:]) || strings.HasSuffix(text[:at[0]], "/"))
		mode = join(mode, word)
	}
	if isList {
		mode = ""
	}
	return mode, modeWord.ReplaceAllString(text, " ")
}
