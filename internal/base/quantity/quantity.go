// Package quantity reads figures that carry their unit, as people type them in a table or on a
// command line.
package quantity

import (
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"
)

// Kind is a physical quantity. Each comment gives the unit that values come back in.
type Kind int

// The kinds. The zero value is none of them.
const (
	Number       Kind = iota + 1 // no unit
	Length                       // mm
	Frequency                    // MHz
	Power                        // dBm
	Gain                         // dBi
	Tolerance                    // dB; it may be typed with its ±
	SAR                          // W/kg
	Conductivity                 // S/m
	Fraction                     // 0 to 1; it needs no unit, and may be a percentage
	Temperature                  // °C; it needs no unit
	Time                         // s
	duration                     // ms
)

// unit converts a value to its kind's own unit: value*scale + shift or, if linear is set, 10*log10(value) + shift.
type unit struct {
	name         string
	scale, shift float64
	linear       bool
}

// units lists each kind's own unit first.
var units = map[Kind][]unit{
	Length:    {{name: "mm", scale: 1}, {name: "cm", scale: 10}, {name: "m", scale: 1000}, {name: "in", scale: 25.4}},
	Frequency: {{name: "MHz", scale: 1}, {name: "GHz", scale: 1e3}, {name: "kHz", scale: 1e-3}, {name: "Hz", scale: 1e-6}},
	Power: {{name: "dBm", scale: 1}, {name: "dBW", scale: 1, shift: 30}, {name: "mW", linear: true},
		{name: "W", shift: 30, linear: true}, {name: "uW", shift: -30, linear: true}},
	Gain:      {{name: "dBi", scale: 1}, {name: "dBd", scale: 1, shift: 2.15}},
	Tolerance: {{name: "dB", scale: 1}, {name: "dBm", scale: 1}},
	SAR: {{name: "W/kg", scale: 1}, {name: "mW/g", scale: 1}, {name: "mW/kg", scale: 1e-3},
		{name: "uW/g", scale: 1e-3}, {name: "W/g", scale: 1e3}},
	Conductivity: {{name: "S/m", scale: 1}, {name: "mho/m", scale: 1}, {name: "mS/cm", scale: 0.1}, {name: "mS/m", scale: 1e-3}},
	Fraction:     {{name: "%", scale: 0.01}, {name: "percent", scale: 0.01}},
	Temperature:  {{name: "°C", scale: 1}, {name: "degC", scale: 1}, {name: "°F", scale: 5.0 / 9, shift: -160.0 / 9}},
	Time:         {{name: "s", scale: 1}, {name: "sec", scale: 1}, {name: "ms", scale: 1e-3}, {name: "min", scale: 60}},
	duration:     {{name: "ms", scale: 1}, {name: "s", scale: 1e3}, {name: "us", scale: 1e-3}},
}

// Normalise prepares a unit or a name for comparison: lower case, with no spaces or punctuation.
func Normalise(text string) string {
	return strings.Map(func(r rune) rune {
		switch {
		case r == 'µ' || r == 'μ':
			return 'u'
		case r == '℃':
			return 'c'
		case r == 'º':
		case r == '%' || unicode.IsLetter(r) || unicode.IsDigit(r):
			return unicode.ToLower(r)
		}
		return -1
	}, text)
}

func (k Kind) find(name string) (unit, bool) {
	name = Normalise(name)
	i := slices.IndexFunc(units[k], func(u unit) bool { return Normalise(u.name) == name })
	if i < 0 {
		return unit{}, false
	}
	return units[k][i], true
}

// Knows reports whether name is one of the kind's units.
func (k Kind) Knows(name string) bool {
	_, ok := k.find(name)
	return ok
}

// Unit names the kind's own unit, in which values are returned. It is empty if the kind has none.
func (k Kind) Unit() string {
	if len(units[k]) == 0 {
		return ""
	}
	return units[k][0].name
}

// Units lists the kind's units, for messages.
func (k Kind) Units() string {
	var names []string
	for _, u := range units[k] {
		names = append(names, u.name)
	}
	return strings.Join(names, ", ")
}

func (u unit) convert(value float64) float64 {
	switch {
	case u.linear:
		return 10*math.Log10(value) + u.shift
	case u.scale == 1 && u.shift == 0:
		return value
	}
	return roundSignificant(value*u.scale+u.shift, exactFigures)
}

// exactFigures are kept in a conversion, so that 2.412 GHz is exactly 2412 MHz.
const exactFigures = 12

func roundSignificant(x float64, figures int) float64 {
	x, _ = strconv.ParseFloat(strconv.FormatFloat(x, 'e', figures-1, 64), 64) // what was just printed parses
	return x
}

// Milliwatts converts from dBm.
func Milliwatts(dBm float64) float64 { return roundSignificant(math.Pow(10, dBm/10), exactFigures) }

// Format gives four significant figures, with no exponent.
func Format(x float64) string {
	if math.Abs(x) >= 1e4 {
		return strconv.FormatFloat(x, 'f', 0, 64)
	}
	return strconv.FormatFloat(roundSignificant(x, 4), 'f', -1, 64)
}
