package scpi

import (
	"math"
	"strconv"
	"strings"
	"unicode"
)

// Range is what a numeric setting accepts.
type Range struct {
	Min, Max float64
	// Units maps each suffix to its multiplier.
	Units map[string]float64
	// Whole settings are rounded, and read back without an exponent.
	Whole bool
}

// The suffixes of numeric settings.
var (
	Hertz    = map[string]float64{"HZ": 1, "KHZ": 1e3, "MHZ": 1e6, "GHZ": 1e9}
	Decibels = map[string]float64{"DB": 1}
	DBm      = map[string]float64{"DBM": 1}
	Percent  = map[string]float64{"PCT": 1}
)

// Parse reads a number with an optional suffix, or MINimum or MAXimum.
func (r Range) Parse(args string) (float64, *Error) {
	digits := strings.TrimRightFunc(args, unicode.IsLetter)
	value, err := strconv.ParseFloat(strings.TrimSpace(digits), 64)
	switch {
	case digits == "" && Spells(args, "MINimum"):
		return r.Min, nil
	case digits == "" && Spells(args, "MAXimum"):
		return r.Max, nil
	case err != nil:
		return 0, ErrDataType
	}
	if suffix := strings.ToUpper(args[len(digits):]); suffix != "" {
		if r.Units[suffix] == 0 {
			return 0, ErrSuffix
		}
		value *= r.Units[suffix]
	}
	if r.Whole {
		value = math.Round(value)
	}
	if !(value >= r.Min && value <= r.Max) {
		return 0, ErrRange
	}
	return value, nil
}

// Format writes a number as instruments do, such as +1.23456789E-03.
func Format(value float64) string {
	text := strconv.FormatFloat(value, 'E', 8, 64)
	if text[0] == '-' {
		return text
	}
	return "+" + text
}

// setting adds a setting and its query. The hooks run after each change.
func setting[T any](p *Parser, pattern string, v *T, parse func(string) (T, *Error), format func(T) string, hooks []func()) {
	p.Report(pattern, func() string { return format(*v) })
	p.Set(pattern, func(args string) *Error {
		value, err := parse(args)
		if err != nil {
			return err
		}
		*v = value
		for _, hook := range hooks {
			hook()
		}
		return nil
	})
}

// Number adds a numeric setting and its query.
func (p *Parser) Number(pattern string, v *float64, r Range, hooks ...func()) {
	setting(p, pattern, v, r.Parse, func(value float64) string {
		if r.Whole {
			return strconv.FormatFloat(value, 'f', 0, 64)
		}
		return Format(value)
	}, hooks)
}

// ParseSwitch reads ON, OFF, 1 or 0.
func ParseSwitch(args string) (bool, *Error) {
	switch strings.ToUpper(args) {
	case "ON", "1":
		return true, nil
	case "OFF", "0":
		return false, nil
	}
	return false, ErrIllegalValue
}

// Switch adds an on-off setting and its query.
func (p *Parser) Switch(pattern string, v *bool, hooks ...func()) {
	setting(p, pattern, v, ParseSwitch, FormatSwitch, hooks)
}

// FormatSwitch writes 1 or 0.
func FormatSwitch(on bool) string {
	if on {
		return "1"
	}
	return "0"
}

// ParseChoice returns the short form of the word that args spells, from words such as "IMMediate|BUS".
func ParseChoice(args, words string) (string, *Error) {
	for word := range strings.SplitSeq(words, "|") {
		if Spells(args, word) {
			return short(word), nil
		}
	}
	return "", ErrIllegalValue
}

// Choice adds a setting that holds the short form of one of the words, and its query.
func (p *Parser) Choice(pattern string, v *string, words string, hooks ...func()) {
	parse := func(args string) (string, *Error) { return ParseChoice(args, words) }
	setting(p, pattern, v, parse, func(word string) string { return word }, hooks)
}

// Quoted adds a setting that holds the short form of one of the quoted words, and its query.
func (p *Parser) Quoted(pattern string, v *string, words string) {
	setting(p, pattern, v, func(args string) (string, *Error) {
		last := len(args) - 1
		if last < 1 || args[0] != args[last] || args[0] != '"' && args[0] != '\'' {
			return "", ErrDataType
		}
		word, err := ParseChoice(args[1:last], words)
		return strings.NewReplacer("[", "", "]", "").Replace(word), err
	}, strconv.Quote, nil)
}

// List adds a setting of comma-separated values, and its query. It writes to the elements of v.
func List[T any](p *Parser, pattern string, v []T, parse func(string) (T, *Error), format func(T) string, hooks ...func()) {
	setting(p, pattern, &v, func(args string) ([]T, *Error) {
		var values []T
		for text := range strings.SplitSeq(args, ",") {
			value, err := parse(strings.TrimSpace(text))
			if err != nil {
				return nil, err
			}
			values = append(values, value)
		}
		if len(values) != len(v) {
			return nil, ErrMissing
		}
		copy(v, values)
		return v, nil
	}, func(values []T) string {
		var texts []string
		for _, value := range values {
			texts = append(texts, format(value))
		}
		return strings.Join(texts, ",")
	}, hooks)
}
