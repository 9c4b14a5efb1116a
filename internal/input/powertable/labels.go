package powertable

import (
	"regexp"
	"slices"
	"strings"

	"sard/internal/base/quantity"
	"sard/internal/base/table"
)

// role is what a column holds.
type role int

const (
	unknown role = iota
	ignored
	// These say what a row is about.
	radio
	technology
	antenna
	state
	mode
	modePart
	bandAndWidth
	bandwidth
	spacing
	slots
	powerClass
	rbSize
	rbOffset
	channel
	frequency
	// These hold figures.
	conducted
	limit
	target
	tolerance
	duty
	// bound is "Max" or "Limit" alone, whose meaning depends on the rest of the header.
	bound
)

func (r role) isKey() bool    { return r >= radio && r <= frequency }
func (r role) isMode() bool   { return r >= mode && r <= rbOffset }
func (r role) isValue() bool  { return r >= conducted && r <= duty }
func (r role) isTuneUp() bool { return r >= limit && r <= tolerance }

// rank orders the columns that could hold the same thing; the lowest is read.
type rank int

const (
	byName rank = iota
	byOtherName
	byKeyword
	byLooseWord
	lastResort
)

// label is what one cell of a header says.
type label struct {
	role role
	rank rank
	unit string
	// exact is set where the cell is a name and nothing more.
	exact bool
}

func named(quantity quantity.Kind, names string) table.Column {
	list := strings.Split(names, ", ")
	return table.Column{Name: list[0], Aliases: list[1:], Quantity: quantity}
}

var (
	channelColumn = named(quantity.Number, "channel, ch, chan, channel no, channel number, ch no, ARFCN, UARFCN, EARFCN, NR-ARFCN, "+
		"TX channel, UL channel, uplink channel, UL ch, TX ch, test channel, RF channel, channel/frequency, ch/freq, channel/freq, 信道")
	frequencyColumn = named(quantity.Frequency, "frequency, freq, f, frequency/channel, freq/ch, 频率")
	conductedColumn = named(quantity.Power, "conducted power, conducted, power, measured, measured power, output power, burst power")
	dutyColumn      = named(quantity.Fraction, "duty cycle, duty")
)

// columnNames are tried in order, before any keyword.
var columnNames = []struct {
	role role
	rank rank
	table.Column
}{
	{radio, byName, named(0, "radio")},
	{radio, byOtherName, named(0, "band")},
	{radio, byKeyword, named(0, "name")},
	{radio, byLooseWord, named(0, "frequency band, freq band, operating band, test band, LTE band, NR band, band/mode, mode/band, 频段")},
	{technology, byName, named(0, "technology, tech, RAT, system, air interface, radio technology, wireless technology")},
	{antenna, byName, named(0, "antenna, ant, ant no, antenna no, antenna port, ant port, TX antenna, TX ant, chain, antenna ID, 天线")},
	{state, byName, named(0, "state, states, power state, power states, device state, DSI, ECI, DSI state, power mode, power index, "+
		"power reduction, power scenario")},
	{mode, byName, named(0, "mode")},
	{mode, byOtherName, named(0, "configuration")},
	{modePart, byName, named(0, "modulation, mod, modulation type, waveform, OFDM, MCS, MCS index, data rate, rate, test mode, config, "+
		"test configuration, subtest, 3GPP subtest, 3GPP 34.121 subtest, service, coding scheme, packet type, packet, PHY, standard, "+
		"protocol, RU config, tones, CA, aggregation, RB config, RB configuration, RB size/offset, 模式")},
	{bandwidth, byName, named(quantity.Frequency, "bandwidth, BW, channel bandwidth, channel BW, ch BW, CBW, width")},
	{bandAndWidth, byName, named(quantity.Frequency, "band/BW, band/bandwidth")},
	{spacing, byName, named(quantity.Frequency, "SCS, subcarrier spacing")},
	{slots, byName, named(0, "slots, slot, time slots, time slot, TX slots, TX slot, uplink slots, UL slots, no of slots, number of slots")},
	{powerClass, byName, named(0, "power class, PC")},
	{rbSize, byName, named(0, "RB size, RB, RBs, size, RB allocation, RB no, RB num, RB number, no of RB, no of RBs, number of RBs, "+
		"UL RB, UL RB allocation, UL RB size, allocation, LCRB")},
	{rbOffset, byName, named(0, "RB offset, RB start, start RB, RB position, RB pos, UL RB offset, UL RB start")},
	{rbOffset, lastResort, named(0, "offset")},
	{channel, byName, channelColumn},
	{frequency, byName, frequencyColumn},
	{conducted, byName, conductedColumn},
	{conducted, byLooseWord, named(quantity.Power, "average, avg, AV, meas, max power, maximum power, test result, 功率")},
	{conducted, lastResort, named(quantity.Power, "peak, PK, result")},
	{limit, byName, TuneUpColumns[0]},
	{target, byName, TuneUpColumns[1]},
	{tolerance, byName, TuneUpColumns[2]},
	{tolerance, byOtherName, named(quantity.Tolerance, "tol, upper tolerance, upper tol, plus tolerance")},
	{ignored, byName, named(quantity.Tolerance, "lower tolerance, lower tol, minus tolerance")},
	{duty, byName, dutyColumn},
	{bound, byName, named(quantity.Power, "max, maximum, upper limit, max limit")},
	{bound, lastResort, named(quantity.Power, "limit")},
}

// keywords find a column in a longer header, once that is in lower case with no spaces or punctuation. The first that fits counts.
var keywords = []struct {
	role    role
	rank    rank
	pattern *regexp.Regexp
}{
	{ignored, 0, regexp.MustCompile(`factor|scaling|drift|setting|gain|eirp|^erp|cable|loss|margin|remark|comment|^notes?$|wkg|` +
		`^(rx|dl|downlink)(ch|freq|[eu]?arfcn)|^min(imum)?(dbm)?$|tuneupmin|mintuneup|^(no|date|plot|plotno|item|index|verdict)$|position$`)},
	{limit, byKeyword, regexp.MustCompile(`t(une|urn)uplimit|max(imum)?t(une|urn)up|t(une|urn)up(power)?max`)},
	{ignored, 0, regexp.MustCompile(`^(3gpp|target|allowed|meas|measured|max|expected)?mpr|^sar|sar(test|required)?$`)},
	{target, byKeyword, regexp.MustCompile(`t(une|urn)up`)},
	{limit, byLooseWord, regexp.MustCompile(`max(imum)?allowed|allowedmax`)},
	{ignored, 0, regexp.MustCompile(`limit|delta|deviation|powerlevel$|pcl`)},
	{target, byLooseWord, regexp.MustCompile(`target|nominal`)},
	{tolerance, byKeyword, regexp.MustCompile(`tolerance`)},
	{duty, byKeyword, regexp.MustCompile(`^(test|tx|meas|measured|actual)?duty`)},
	{conducted, lastResort, regexp.MustCompile(`peak.*(power|conducted)|(power|conducted).*peak`)},
	{conducted, byKeyword, regexp.MustCompile(`conducted|burst`)},
	{conducted, byLooseWord, regexp.MustCompile(`power|pwr|measured|average|avg|^frame`)},
	{frequency, byKeyword, regexp.MustCompile(`freq`)},
}

var (
	powerUnit     = regexp.MustCompile(`(?i)(?:^|[^\pL])(dBm|dBW|mW|[uµμ]W|W)(?:$|[^\pL-])`)
	frequencyUnit = regexp.MustCompile(`(?i)(?:^|[^\pL])([kMG]?Hz)(?:$|[^\pL])`)
	decibels      = regexp.MustCompile(`(?i)(?:^|[^\pL])(dBm?)(?:$|[^\pL])`)
	percent       = regexp.MustCompile(`(?i)(%|percent)`)
	frameAverage  = regexp.MustCompile(`(?i)\bframe|time[- ]?(based[- ])?av|source[- ]based`)
	burstAverage  = regexp.MustCompile(`(?i)burst|slot[- ]av`)
)

// unitIn returns the unit that a cell of a header gives a column of this role, if any.
func unitIn(cell string, r role) string {
	pattern := powerUnit
	switch r {
	case frequency, channel, bandwidth, spacing:
		pattern = frequencyUnit
	case tolerance:
		pattern = decibels
	case duty:
		pattern = percent
	}
	if m := pattern.FindStringSubmatch(cell); m != nil {
		return m[1]
	}
	return ""
}

var (
	plusMinusAlone      = regexp.MustCompile(`(?i)^(±|\+ ?/ ?-) ?([(\[]?dB[)\]]?)?$`)
	dutyFactorInPercent = regexp.MustCompile(`(?i)^duty[ -]*factor\W*%\W*$`)
)

func labelOf(cell string) label {
	const maxNameBytes = 200
	if cell == "" || len(cell) > maxNameBytes {
		return label{}
	}
	switch {
	case plusMinusAlone.MatchString(cell):
		return label{tolerance, byOtherName, unitIn(cell, tolerance), true}
	case dutyFactorInPercent.MatchString(cell):
		return label{duty, byOtherName, "%", true}
	}
	for _, name := range columnNames {
		unit, ok := name.MatchName(cell)
		switch known := name.Quantity.Knows(unit); {
		case !ok:
		case known || unit == "":
			return label{name.role, name.rank, unit, true}
		case name.role == state && decibels.MatchString(unit):
			return label{role: ignored}
		case name.role.isKey() && !startsWithDigit(unit):
			return label{name.role, name.rank, "", true}
		}
	}
	plain := quantity.Normalise(cell)
	for _, keyword := range keywords {
		if keyword.pattern.MatchString(plain) {
			return label{role: keyword.role, rank: keyword.rank, unit: unitIn(cell, keyword.role)}
		}
	}
	return label{}
}

// vocabulary keeps what was found out about each text, since a large table repeats a few.
type vocabulary struct {
	Options
	labels map[string]label
	scopes map[string]found
}

type found struct {
	scope Scope
	err   error
}

func (v *vocabulary) label(cell string) label {
	if cell == "" || isFigure(cell) {
		return label{}
	}
	l, known := v.labels[cell]
	if !known {
		l = labelOf(cell)
		v.labels[cell] = l
	}
	return l
}

func (v *vocabulary) scope(text string) (Scope, error) {
	f, known := v.scopes[text]
	if !known {
		f.scope, f.err = v.ScopeOf(oneLine(text))
		v.scopes[text] = f
	}
	return f.scope, f.err
}

func startsWithDigit(text string) bool { return text != "" && text[0] >= '0' && text[0] <= '9' }

// isFigure reports whether a cell is a number or a power. "16QAM" and "20 MHz" are not.
func isFigure(cell string) bool {
	if cell == "" || cell[0] >= 'A' && cell[0] <= 'z' || strings.HasSuffix(cell, "QAM") { // the usual cells of a large table
		return false
	}
	figure, ok := quantity.Power.Split(cell)
	return ok && (figure.Unit == "" || quantity.Power.Knows(figure.Unit))
}

func hasFigure(l table.Line) bool { return slices.ContainsFunc(l.Cells, isFigure) }
