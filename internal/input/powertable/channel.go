package powertable

import (
	"regexp"
	"strconv"
	"strings"

	"sard/internal/base/quantity"
)

// carrier is a channel as a header or a cell gives it.
type carrier struct {
	number    int
	hasNumber bool
	freqMHz   float64
	// place is low, middle or high.
	place string
}

func (c carrier) isKnown() bool { return c.hasNumber || c.freqMHz != 0 }

var (
	channelPlace = regexp.MustCompile(`(?i)\b(?:low(?:est)?|mid(?:dle)?|high(?:est)?|[lmh]ch)\b|^[LMH]$|^[低中高]`)
	channelWords = regexp.MustCompile(`(?i)power|channel|ch\b|ch(\d)|frequency|freq|[eu]?arfcn|[(\[]?dBm[)\]]?`)
	channelPair  = regexp.MustCompile(`(?i)^[\s\pP]*(\d+(?:[.,]\d+)*)\s*([MG]Hz)?(?:[\s/(@:]+(\d+(?:[.,]\d+)*)\s*([MG]Hz)?)?[\s\pP]*$`)
	thousands    = regexp.MustCompile(`^(\d{1,2}),(\d{3}(?:\.\d+)?)$`)
)

// read takes in a text such as "128", "CH 128", "824.2 MHz", "128/824.2" or "Low", and reports whether it is one.
// Numbers with no unit are the channel and then the frequency, or the other way round with freqFirst. unit is the header's.
func (c *carrier) read(text, unit string, freqFirst bool) bool {
	place := strings.ToLower(strings.Join(channelPlace.FindAllString(text, -1), "-"))
	m := channelPair.FindStringSubmatch(channelWords.ReplaceAllString(channelPlace.ReplaceAllString(text, " "), " $1"))
	if c.place == "" {
		c.place = place
	}
	if m == nil {
		return place != ""
	}
	first, second := [2]string{m[1], m[2]}, [2]string{m[3], m[4]}
	if isFrequency(first) || freqFirst && !isFrequency(second) || second[0] == "" && c.hasNumber {
		first, second = second, first
	}
	if number, err := strconv.Atoi(strings.ReplaceAll(first[0], ",", "")); err == nil {
		c.number, c.hasNumber = number, true
	}
	if second[1] != "" {
		unit = second[1]
	}
	// A frequency with no unit is left out; the channel's number then gives it.
	if mhz, err := quantity.Frequency.Value(quantity.Figure{Number: second[0], Unit: unit}, decimal); err == nil {
		c.freqMHz = mhz
	}
	return true
}

func isFrequency(figure [2]string) bool {
	return figure[1] != "" || strings.ContainsAny(thousands.ReplaceAllString(figure[0], "$1$2"), ".,")
}

// decimal reads a frequency. No test channel lies under 100 MHz with three decimals, so 1,880 has a thousands separator.
func decimal(text string) (float64, error) {
	return strconv.ParseFloat(strings.ReplaceAll(thousands.ReplaceAllString(text, "$1$2"), ",", "."), 64)
}

// isChannelText reports whether a cell could head the column of one channel.
func isChannelText(cell string) bool { return new(carrier).read(cell, "", false) }
